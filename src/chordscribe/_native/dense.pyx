cdef extern from "dense.h" nogil:
    enum: CS_DENSE_COLUMNS
    int cs_dense(const float *, Py_ssize_t, int, const float *, const float *, int, Py_ssize_t,
                 int, const float *, int, const float *, float *)
    int cs_gate(const float *, Py_ssize_t, int, float *)

COLUMNS = CS_DENSE_COLUMNS


def dense(const float[:, ::1] x, const float[::1] zeros, const float[:, :, ::1] weights,
          Py_ssize_t step, const float[::1] bias, bint rectify, const float[:, ::1] residual,
          float[:, ::1] out):
    cdef const float *added = NULL
    cdef int status
    if residual is not None:
        added = &residual[0, 0]
    with nogil:
        status = cs_dense(&x[0, 0], x.shape[0], x.shape[1], &zeros[0], &weights[0, 0, 0],
                          weights.shape[0], step, weights.shape[2], &bias[0], rectify, added,
                          &out[0, 0])
    if status:
        raise ValueError(f"a layer needs a tap, and outputs in multiples of {COLUMNS}")


def gate(const float[:, ::1] x, float[:, ::1] out):
    if x.shape[0] != out.shape[0] or x.shape[1] != 2 * out.shape[1]:
        raise ValueError("a gate needs two inputs for each output")
    with nogil:
        cs_gate(&x[0, 0], out.shape[0], out.shape[1], &out[0, 0])
