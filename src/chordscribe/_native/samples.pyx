"""csrc/samples.h"""

from libc.stdint cimport int16_t

cdef extern from "samples.h" nogil:
    enum: CS_HALVE_TAPS, CS_HALVE_REACH
    int cs_mix(const void *, int, Py_ssize_t, float, float, float *)
    int cs_halve(const float *, Py_ssize_t, const float *, float *)
    int cs_moments(const float *, Py_ssize_t, double *)

HALVE_TAPS = CS_HALVE_TAPS
HALVE_REACH = CS_HALVE_REACH


def mix(stereo, float left, float right, float[::1] out):
    """`stereo` is frames x 2, as int16 or float32."""
    cdef const int16_t[:, ::1] integers
    cdef const float[:, ::1] floats
    cdef const void *start
    cdef bint whole = stereo.itemsize == 2
    if stereo.shape != (out.shape[0], 2):
        raise ValueError(f"expected {out.shape[0]} frames of stereo, not {stereo.shape}")
    if whole:
        integers = stereo
        start = &integers[0, 0]
    else:
        floats = stereo
        start = &floats[0, 0]
    with nogil:
        cs_mix(start, whole, out.shape[0], left, right, &out[0])


def halve(const float[::1] x, const float[::1] taps, float[::1] out):
    if taps.shape[0] != CS_HALVE_TAPS or x.shape[0] < 2 * (out.shape[0] + CS_HALVE_REACH) - 1:
        raise ValueError("the samples or the taps are too few")
    with nogil:
        cs_halve(&x[0], out.shape[0], &taps[0], &out[0])


def moments(const float[::1] x):
    """The least, the greatest, the sum and the sum of squares. NaN shows in the sums alone."""
    cdef double out[4]
    with nogil:
        cs_moments(&x[0], x.shape[0], out)
    return out[0], out[1], out[2], out[3]
