#include "joint.h"

#include <math.h>

#include "simd.h"

/* A token is the step on which a chord began times TOKEN, plus the chord. A group is a phase
 * and a key. */
enum {
    L = CS_JOINT_LANES,
    TOKEN = CS_JOINT_MOST_CHORDS,
    GROUPS = CS_JOINT_MOST_PHASES * CS_JOINT_MOST_KEYS
};

CS_INLINE void keep_better(const float *CS_RESTRICT offers, float plus,
                           const int32_t *CS_RESTRICT offered, int32_t group, int count,
                           float *CS_RESTRICT best, int32_t *CS_RESTRICT from) {
    for (int i = 0; i < count; i++) {
        const float offer = offers[i] + plus;
        const int32_t origin = offered ? offered[i] : group;
        from[i] = cs_pick(offer > best[i], origin, from[i]);
        best[i] = offer > best[i] ? offer : best[i];
    }
}

/* The best way to begin a chord in each group: over keys first, then over phases. */
CS_INLINE void entries(const cs_joint_model *m, const float *begin, const float *best, float *entry,
                       uint16_t *origins) {
    const int keys = m->keys, groups = m->phases * keys;
    float moved[GROUPS];
    int32_t moved_from[GROUPS], from[GROUPS];
    for (int g = 0; g < groups; g++) moved[g] = entry[g] = -INFINITY, moved_from[g] = from[g] = 0;
    for (int first = 0; first < groups; first += keys)
        for (int k = 0; k < keys; k++)
            keep_better(m->modulate + k * keys, best[first + k], NULL, first + k, keys,
                        moved + first, moved_from + first);
    for (int before = 0; before < groups; before += keys)
        for (int after = 0; after < groups; after += keys, begin++)
            if (*begin > -INFINITY)
                keep_better(moved + before, *begin, moved_from + before, 0, keys, entry + after,
                            from + after);
    for (int g = 0; g < groups; g++) origins[g] = (uint16_t)from[g];
}

/* Move one group's chords on by a step. Returns the best score, and its token in `end`. */
CS_INLINE float advance(float *CS_RESTRICT scores, int32_t *CS_RESTRICT tokens, int chords,
                        float hold, float entry, const float *CS_RESTRICT prior,
                        const float *CS_RESTRICT evidence, int32_t now, int32_t *end) {
    float top[L];
    int32_t top_token[L];
    CS_LANES for (int l = 0; l < L; l++) top[l] = -INFINITY, top_token[l] = 0;
    for (int c = 0; c < chords; c += L)
        CS_LANES for (int l = 0; l < L; l++) {
            const float held = scores[c + l] + hold, begun = entry + prior[c + l];
            const float score = (begun > held ? begun : held) + evidence[c + l];
            const int32_t old = tokens[c + l], token = begun > held ? now + c + l : old;
            scores[c + l] = score;
            tokens[c + l] = token;
            top_token[l] = cs_pick(score > top[l], token, top_token[l]);
            top[l] = score > top[l] ? score : top[l];
        }
    float best = top[0];
    int lane = 0;
    for (int l = 1; l < L; l++) lane = top[l] > best ? l : lane, best = top[l] > best ? top[l] : best;
    *end = top_token[lane];
    return best;
}

CS_INLINE int cs_joint_body(const cs_joint_model *m, float *scores, int32_t *tokens, int32_t *ends,
                            uint16_t *origins, int32_t *path) {
    const int phases = m->phases, keys = m->keys, chords = m->chords, groups = phases * keys;
    if (phases < 1 || phases > CS_JOINT_MOST_PHASES || keys < 1 || keys > CS_JOINT_MOST_KEYS ||
        chords < L || chords > TOKEN || chords % L || m->steps > INT32_MAX / TOKEN)
        return CS_BAD_ARGUMENT;
    float best[GROUPS] = {0}, entry[GROUPS], lead = 0;
    int group = 0;
    for (int s = 0; s < groups * chords; s++) scores[s] = -INFINITY, tokens[s] = 0;
    for (ptrdiff_t t = 0; t < m->steps; t++) {
        entries(m, m->begin + t * phases * phases, best, entry, origins + t * groups);
        for (int h = 0, g = 0; h < phases; h++)
            for (int k = 0; k < keys; k++, g++) {
                /* Taking off the leader's score keeps float32 precise over hours. */
                const float shared = m->key[t * keys + k] - lead;
                best[g] = advance(scores + g * chords, tokens + g * chords, chords,
                                  m->hold[t * phases + h] + shared, entry[g] + shared,
                                  m->prior + k * chords, m->chord + t * chords, (int32_t)t * TOKEN,
                                  ends + t * groups + g);
            }
        for (int g = 0; g < groups; g++) group = best[g] > best[group] ? g : group;
        lead = best[group];
        if (!(lead > -INFINITY)) return CS_NO_PATH;
    }
    for (ptrdiff_t t = m->steps - 1; t >= 0;) {
        const int32_t token = ends[t * groups + group];
        for (; t >= token / TOKEN; t--)
            path[3 * t] = group / keys, path[3 * t + 1] = group % keys, path[3 * t + 2] = token % TOKEN;
        group = origins[(t + 1) * groups + group];
    }
    return CS_OK;
}

CS_KERNEL(cs_joint,
          (const cs_joint_model *model, float *scores, int32_t *tokens, int32_t *ends,
           uint16_t *origins, int32_t *path),
          (model, scores, tokens, ends, origins, path))
