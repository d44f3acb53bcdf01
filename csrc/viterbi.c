#include "viterbi.h"

#include <math.h>

#include "simd.h"

enum { HOLD, CHANGE };

CS_INLINE float larger(float a, float b) { return a > b ? a : b; }

CS_INLINE void fill(float *out, size_t count, float value) {
    for (size_t i = 0; i < count; i++) out[i] = value;
}

CS_INLINE void relax(float *CS_RESTRICT best, const float *CS_RESTRICT from, float move,
                     size_t count) {
    for (size_t i = 0; i < count; i++) best[i] = larger(from[i] + move, best[i]);
}

/* When every change scores alike, each chord comes from the best chord, and that one from the
 * second best. */
CS_INLINE void change_anywhere(const float *from, size_t chords, float *changed) {
    float best = -INFINITY, second = -INFINITY;
    size_t winner = 0;
    for (size_t c = 0; c < chords; c++) {
        if (from[c] <= second) continue;
        if (from[c] > best) {
            second = best;
            best = from[c];
            winner = c;
        } else {
            second = from[c];
        }
    }
    fill(changed, chords, best);
    changed[winner] = second;
}

CS_INLINE void change_by_table(const float *from, const float *moves, size_t chords,
                               float *changed) {
    fill(changed, chords, -INFINITY);
    for (size_t c = 0; c < chords; c++) {
        float without_holding = changed[c];
        relax(changed, moves + c * chords, from[c], chords);
        changed[c] = without_holding;
    }
}

CS_INLINE void move_chords(const cs_network *net, const float *previous, float *held,
                           float *changed) {
    size_t chords = net->chords, rows = net->positions * net->keys;
    for (size_t i = 0; i < rows * chords; i++) held[i] = previous[i] + net->leave[i];
    for (size_t row = 0; row < rows; row++, held += chords, changed += chords) {
        if (!net->chord_moves) {
            change_anywhere(held, chords, changed);
            continue;
        }
        const float *moves = net->chord_moves + row % net->keys * chords * chords;
        change_by_table(held, moves, chords, changed);
        for (size_t c = 0; c < chords; c++) held[c] += moves[c * chords + c];
    }
}

/* Maximises over the middle axis of [outer][size][inner]. */
CS_INLINE void move_factor(const float *in, const float *moves, size_t outer, size_t size,
                           size_t inner, float *out) {
    fill(out, outer * size * inner, -INFINITY);
    for (size_t block = 0; block < outer; block++, in += size * inner, out += size * inner)
        for (size_t from = 0; from < size; from++)
            for (size_t to = 0; to < size; to++) {
                float move = moves[from * size + to];
                if (move > -INFINITY) relax(out + to * inner, in + from * inner, move, inner);
            }
}

/* Joins the two cases, adds the evidence and returns the best score. */
CS_INLINE float arrive(const cs_network *net, const float *held, const float *changed,
                       const float *chord_scores, const float *context_scores,
                       float *CS_RESTRICT next, float *CS_RESTRICT chord_best) {
    size_t chords = net->chords;
    fill(chord_best, chords, -INFINITY);
    for (size_t row = 0; row < net->positions * net->keys; row++) {
        const float *affinity = net->affinity + row % net->keys * chords;
        for (size_t c = 0, i = row * chords; c < chords; c++, i++) {
            float way = larger(held[i] + chord_scores[c], changed[i] + chord_scores[chords + c]);
            next[i] = way + context_scores[row] + affinity[c];
            chord_best[c] = larger(next[i], chord_best[c]);
        }
    }
    float best = -INFINITY;
    for (size_t c = 0; c < chords; c++) best = larger(chord_best[c], best);
    return best;
}

CS_INLINE int cs_viterbi_forward_body(const cs_network *net, size_t steps,
                                      const float *chord_scores, const float *context_scores,
                                      float *lattice, float *scratch, double *gain) {
    size_t positions = net->positions, keys = net->keys, chords = net->chords;
    size_t states = positions * keys * chords;
    float *ways[2] = {scratch, scratch + states}, *between = scratch + 2 * states;
    *gain = 0;
    for (size_t t = 0; t < steps; t++) {
        float *next = lattice + (t + 1) * states;
        move_chords(net, next - states, ways[HOLD], ways[CHANGE]);
        for (size_t x = HOLD; x <= CHANGE; x++) {
            move_factor(ways[x], net->key_moves + x * keys * keys, positions, keys, chords,
                        between);
            move_factor(between, net->position_moves + x * positions * positions, 1, positions,
                        keys * chords, ways[x]);
        }
        float best = arrive(net, ways[HOLD], ways[CHANGE], chord_scores + t * 2 * chords,
                            context_scores + t * positions * keys, next, scratch + 3 * states);
        if (!isfinite(best)) return CS_NO_PATH;
        /* Scores near zero keep single precision exact enough for hours of music. */
        for (size_t i = 0; i < states; i++) next[i] -= best;
        *gain += best;
    }
    return CS_OK;
}

CS_KERNEL(cs_viterbi_forward,
          (const cs_network *net, size_t steps, const float *chord_scores,
           const float *context_scores, float *lattice, float *scratch, double *gain),
          (net, steps, chord_scores, context_scores, lattice, scratch, gain))

static size_t predecessor(const cs_network *net, const float *previous, const float *chord_scores,
                          size_t state) {
    size_t positions = net->positions, keys = net->keys, chords = net->chords;
    size_t chord = state % chords, key = state / chords % keys, position = state / chords / keys;
    size_t winner = 0;
    float best = -INFINITY;
    for (size_t row = 0; row < positions * keys; row++) {
        size_t p = row / keys, k = row % keys;
        float move[2];
        for (size_t x = HOLD; x <= CHANGE; x++)
            move[x] = net->position_moves[(x * positions + p) * positions + position] +
                      net->key_moves[(x * keys + k) * keys + key] +
                      chord_scores[x * chords + chord];
        if (larger(move[HOLD], move[CHANGE]) == -INFINITY) continue;
        for (size_t c = 0, i = row * chords; c < chords; c++, i++) {
            float score = previous[i] + net->leave[i] + move[c != chord];
            if (net->chord_moves) score += net->chord_moves[(k * chords + c) * chords + chord];
            /* A tie goes to the same state, so that nothing changes without a reason. */
            if (score > best || (score == best && i == state)) {
                best = score;
                winner = i;
            }
        }
    }
    return winner;
}

int cs_viterbi_backtrack(const cs_network *net, size_t steps, const float *chord_scores,
                         const float *lattice, int32_t *path) {
    size_t states = net->positions * net->keys * net->chords;
    if (path[steps] < 0 || (size_t)path[steps] >= states) return CS_BAD_ARGUMENT;
    for (size_t t = steps; t-- > 0;)
        path[t] = (int32_t)predecessor(net, lattice + t * states,
                                       chord_scores + t * 2 * net->chords, (size_t)path[t + 1]);
    return CS_OK;
}
