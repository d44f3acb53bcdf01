from libc.stdint cimport int16_t


cdef extern from "resample.h" nogil:
    enum: CS_TAP_MULTIPLE
    int cs_mix_int16(const int16_t *, size_t, size_t, const float *, float *)
    int cs_mix_float(const float *, size_t, size_t, const float *, float *)
    int cs_polyphase(const float *, size_t, const float *, size_t, size_t, size_t, size_t,
                     float *, size_t)

TAP_MULTIPLE = CS_TAP_MULTIPLE


def mix_int16(const int16_t[:, ::1] block, const float[::1] weights, float[::1] out):
    cdef int status = block.shape[0] != out.shape[0] or block.shape[1] != weights.shape[0]
    if not status:
        with nogil:
            status = cs_mix_int16(&block[0, 0], out.shape[0], block.shape[1], &weights[0], &out[0])
    if status:
        raise ValueError("shapes do not agree")


def mix_float(const float[:, ::1] block, const float[::1] weights, float[::1] out):
    cdef int status = block.shape[0] != out.shape[0] or block.shape[1] != weights.shape[0]
    if not status:
        with nogil:
            status = cs_mix_float(&block[0, 0], out.shape[0], block.shape[1], &weights[0], &out[0])
    if status:
        raise ValueError("shapes do not agree")


def polyphase(const float[::1] samples, const float[:, ::1] filters, size_t position, size_t step,
              float[::1] out):
    cdef int status
    with nogil:
        status = cs_polyphase(&samples[0], samples.shape[0], &filters[0, 0], filters.shape[0],
                              filters.shape[1], position, step, &out[0], out.shape[0])
    if status:
        raise ValueError("the filters do not fit the samples")
