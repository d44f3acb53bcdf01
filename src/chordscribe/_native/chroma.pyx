"""csrc/chroma.h. The modules of `features` make the buffers."""

from libc.stdint cimport int64_t


cdef extern from "chroma.h" nogil:
    enum:
        CS_ATOM_LANES
        CS_ATOM_FRAMES

    ctypedef struct cs_partials:
        size_t count
        const int64_t *semitones
        const float *limits

    int cs_range_medians(
        const float *, size_t, size_t, const int64_t *, size_t, float *, float *, size_t
    )
    int cs_atom_magnitudes(const float *, size_t, size_t, const float *, size_t, float *, size_t)
    int cs_note_peaks(const float *, size_t, size_t, size_t, float, float *, size_t)
    int cs_claim_partials(
        float *, size_t, size_t, const cs_partials *, size_t, float *, size_t, float *
    )

ATOM_LANES = CS_ATOM_LANES
ATOM_FRAMES = CS_ATOM_FRAMES


def range_medians(
    const float[:, ::1] values,
    const int64_t[:, ::1] ranges,
    float[:, ::1] out,
    float[:, ::1] scratch,
):
    cdef int status
    with nogil:
        status = cs_range_medians(
            &values[0, 0], values.shape[0], values.shape[1], &ranges[0, 0], ranges.shape[0],
            &out[0, 0], &scratch[0, 0], scratch.shape[0],
        )
    if status:
        raise ValueError("a range is empty or lies outside the rows")


def atom_magnitudes(const float[::1] samples, size_t hop, const float[:, ::1] atom, float[::1] out):
    cdef int status
    with nogil:
        status = cs_atom_magnitudes(
            &samples[0], samples.shape[0], hop, &atom[0, 0], atom.shape[1], &out[0], out.shape[0]
        )
    if status:
        raise ValueError("the atom and the frames do not fit the samples")


def note_peaks(const float[:, ::1] spectra, size_t reach, float lowest_bin, float[:, ::1] out):
    cdef int status
    with nogil:
        status = cs_note_peaks(
            &spectra[0, 0], spectra.shape[0], spectra.shape[1], reach, lowest_bin, &out[0, 0],
            out.shape[1],
        )
    if status:
        raise ValueError("the lowest note needs a frequency above zero")


def claim_partials(
    float[:, ::1] peaks,
    const int64_t[::1] semitones,
    const float[::1] limits,
    size_t voices,
    float[:, ::1] out,
    float[::1] scratch,
):
    cdef cs_partials partials = cs_partials(semitones.shape[0], &semitones[0], &limits[0])
    cdef int status
    with nogil:
        status = cs_claim_partials(
            &peaks[0, 0], peaks.shape[0], peaks.shape[1], &partials, voices, &out[0, 0],
            out.shape[1], &scratch[0],
        )
    if status:
        raise ValueError("a candidate's partials lie outside the peaks")
