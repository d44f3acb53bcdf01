"""csrc/dense.h. Shapes are checked by nn.layers and nn.circular."""

cdef extern from "dense.h" nogil:
    enum: CS_DENSE_COLUMNS, CS_CIRCLE_INPUTS, CS_CIRCLE_OUTPUTS, CS_CIRCLE_SCRATCH
    enum: CS_WINOGRAD_GROUPS
    int cs_dense(const float *, Py_ssize_t, int, const float *, const float *, int, Py_ssize_t,
                 int, const float *, int, const float *, float *)
    int cs_winograd(const float *, Py_ssize_t, int, const float *, const float *, Py_ssize_t,
                    int, const float *, int, const float *, float *, float *)
    ctypedef struct cs_weights:
        const float *weights
        const float *bias
    int cs_circular_block(float *, Py_ssize_t, int, const float *, cs_weights, const float *,
                          cs_weights, cs_weights, float *)

COLUMNS = CS_DENSE_COLUMNS
WINOGRAD_GROUPS = CS_WINOGRAD_GROUPS
CIRCLE_INPUTS = CS_CIRCLE_INPUTS
CIRCLE_OUTPUTS = CS_CIRCLE_OUTPUTS
CIRCLE_SCRATCH = CS_CIRCLE_SCRATCH


def dense(const float[:, ::1] x, const float[::1] zeros, const float[:, :, ::1] weights,
          Py_ssize_t step, const float[::1] bias, bint relu, const float[:, ::1] residual,
          float[:, ::1] out, float[::1] scratch=None):
    """cs_dense or, given `scratch`, cs_winograd."""
    cdef const float *added = NULL
    cdef bint direct = scratch is None
    cdef int status
    if residual is not None:
        added = &residual[0, 0]
    with nogil:
        if direct:
            status = cs_dense(&x[0, 0], x.shape[0], x.shape[1], &zeros[0], &weights[0, 0, 0],
                              weights.shape[0], step, weights.shape[2], &bias[0], relu, added,
                              &out[0, 0])
        else:
            status = cs_winograd(&x[0, 0], x.shape[0], x.shape[1], &zeros[0], &weights[0, 0, 0],
                                 step, weights.shape[2], &bias[0], relu, added, &scratch[0],
                                 &out[0, 0])
    if status:
        needs = "a tap" if direct else "a positive step"
        raise ValueError(f"a layer needs {needs}, and outputs in multiples of {COLUMNS}")


cdef cs_weights pointers(pair):
    cdef const float[:, :, ::1] weights = pair[0]
    cdef const float[::1] bias = pair[1]
    return cs_weights(&weights[0, 0, 0], &bias[0])


def circular_block(float[:, ::1] x, const float[::1] zeros, narrow, const float[:, ::1] basis,
                   circle, widen, float[::1] scratch):
    """Each layer is a pair of arrays: its weights and its bias."""
    cdef cs_weights first = pointers(narrow), second = pointers(circle), third = pointers(widen)
    with nogil:
        cs_circular_block(&x[0, 0], x.shape[0] // 12, x.shape[1], &zeros[0], first, &basis[0, 0],
                          second, third, &scratch[0])
