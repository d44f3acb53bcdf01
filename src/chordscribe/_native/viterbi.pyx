"""csrc/viterbi.h. Shapes are checked by models.decoding."""

from libc.stdint cimport int32_t


cdef extern from "viterbi.h" nogil:
    ctypedef struct cs_network:
        size_t positions, keys, chords
        const float *position_moves
        const float *key_moves
        const float *chord_moves
        const float *leave
        const float *affinity

    int cs_viterbi_forward(
        const cs_network *, size_t, const float *, const float *, float *, float *, double *
    )
    int cs_viterbi_backtrack(const cs_network *, size_t, const float *, const float *, int32_t *)


cdef class Search:
    cdef cs_network network
    cdef object tables

    def __cinit__(
        self,
        const float[:, :, ::1] position_moves not None,
        const float[:, :, ::1] key_moves not None,
        const float[:, :, ::1] chord_moves,
        const float[:, :, ::1] leave not None,
        const float[:, ::1] affinity not None,
    ):
        self.tables = position_moves, key_moves, chord_moves, leave, affinity  # Keeps them alive.
        self.network.positions = leave.shape[0]
        self.network.keys = leave.shape[1]
        self.network.chords = leave.shape[2]
        self.network.position_moves = &position_moves[0, 0, 0]
        self.network.key_moves = &key_moves[0, 0, 0]
        self.network.chord_moves = NULL
        if chord_moves is not None:
            self.network.chord_moves = &chord_moves[0, 0, 0]
        self.network.leave = &leave[0, 0, 0]
        self.network.affinity = &affinity[0, 0]

    def forward(
        self,
        const float[:, :, ::1] chord_scores,
        const float[:, :, ::1] context_scores,
        float[:, ::1] lattice,
        float[:, ::1] scratch,
    ):
        cdef double gain = 0
        cdef int status
        with nogil:
            status = cs_viterbi_forward(
                &self.network, chord_scores.shape[0], &chord_scores[0, 0, 0],
                &context_scores[0, 0, 0], &lattice[0, 0], &scratch[0, 0], &gain,
            )
        if status:
            raise ValueError("no path is possible")
        return gain

    def backtrack(
        self, const float[:, :, ::1] chord_scores, const float[:, ::1] lattice, int32_t[::1] path
    ):
        cdef int status
        with nogil:
            status = cs_viterbi_backtrack(
                &self.network, chord_scores.shape[0], &chord_scores[0, 0, 0], &lattice[0, 0],
                &path[0],
            )
        if status:
            raise ValueError("the path ends in no state")
