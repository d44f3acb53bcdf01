/* Exact Viterbi search over states (position, key, chord), one factor at a time.
 *
 * All scores are natural logarithms, -INFINITY where a move is impossible. Arrays are row-major,
 * a state's index is (position * keys + key) * chords + chord, and square tables are [from][to].
 * A step either holds the chord or changes it; tables with a leading [2] give both cases, in
 * that order. The step from (p, k, c) to (P, K, C) at time t, with x = (c != C), scores
 *
 *     leave[p][k][c] + position_moves[x][p][P] + key_moves[x][k][K] + chord_moves[k][c][C]
 *     + chord_scores[t][x][C] + context_scores[t][P][K] + affinity[K][C].
 */
#ifndef CS_VITERBI_H
#define CS_VITERBI_H

#include <stddef.h>
#include <stdint.h>

#include "status.h"

typedef struct {
    size_t positions, keys, chords;
    const float *position_moves; /* [2][positions][positions] */
    const float *key_moves;      /* [2][keys][keys] */
    const float *chord_moves;    /* [keys][chords][chords], or NULL for all zero, which is faster */
    const float *leave;          /* [positions][keys][chords] */
    const float *affinity;       /* [keys][chords] */
} cs_network;

/* Given row 0 of `lattice` [steps + 1][states], fills row t + 1 with the score of the best path
 * to each state, less the row's maximum. `gain` receives the sum of those maxima.
 * `chord_scores` is [steps][2][chords], `context_scores` [steps][positions][keys] and `scratch`
 * [4][states]. Returns CS_NO_PATH if some step leaves no state possible. */
int cs_viterbi_forward(const cs_network *network, size_t steps, const float *chord_scores,
                       const float *context_scores, float *lattice, float *scratch, double *gain);

/* Given path[steps], a state of the last row of a filled lattice, writes the best way there into
 * path[0 .. steps - 1]. Searching again for one state per row is cheaper than keeping pointers
 * for all of them. Returns CS_BAD_ARGUMENT if path[steps] is no state. */
int cs_viterbi_backtrack(const cs_network *network, size_t steps, const float *chord_scores,
                         const float *lattice, int32_t *path);

#endif
