#include "resample.h"

#include "simd.h"

/* Stereo has a loop of its own because a known stride lets the compiler use vectors. */
#define MIX(name, sample)                                                                       \
    CS_INLINE int name##_body(const sample *CS_RESTRICT in, size_t frames, size_t channels,     \
                              const float *CS_RESTRICT weights, float *CS_RESTRICT out) {       \
        if (!channels) return CS_BAD_ARGUMENT;                                                  \
        if (channels == 2) {                                                                    \
            for (size_t i = 0; i < frames; i++)                                                 \
                out[i] = weights[0] * in[2 * i] + weights[1] * in[2 * i + 1];                   \
            return CS_OK;                                                                       \
        }                                                                                       \
        for (size_t i = 0; i < frames; i++) out[i] = weights[0] * in[i * channels];             \
        for (size_t c = 1; c < channels; c++)                                                   \
            for (size_t i = 0; i < frames; i++) out[i] += weights[c] * in[i * channels + c];    \
        return CS_OK;                                                                           \
    }                                                                                           \
    CS_KERNEL(name,                                                                             \
              (const sample *in, size_t frames, size_t channels, const float *weights,          \
               float *out),                                                                     \
              (in, frames, channels, weights, out))

MIX(cs_mix_int16, int16_t)
MIX(cs_mix_float, float)

enum { LANES = CS_TAP_MULTIPLE, GROUP = 16, RUNS = 4 };

typedef struct {
    const float *in, *filters;
    size_t phases, taps, position, step;
    float *out;
} job;

CS_INLINE void add_products(const float *CS_RESTRICT x, const float *CS_RESTRICT filter,
                            float *CS_RESTRICT sums) {
    CS_LANES for (size_t k = 0; k < LANES; k++) sums[k] += x[k] * filter[k];
}

CS_INLINE void add_pairs(const float *CS_RESTRICT in, size_t count, float *CS_RESTRICT out) {
    for (size_t i = 0; i < count; i++) out[i] = in[2 * i] + in[2 * i + 1];
}

/* Adding up the lanes of a group of outputs together keeps that work in vectors too. */
CS_INLINE void add_lanes(const float *lanes, size_t count, float *out) {
    float eights[GROUP * 8], fours[GROUP * 4], twos[GROUP * 2];
    add_pairs(lanes, GROUP * 8, eights);
    add_pairs(eights, GROUP * 4, fours);
    add_pairs(fours, GROUP * 2, twos);
    add_pairs(twos, count, out);
}

/* `runs` runs of `length` outputs from `first` on. With several, `length` is a multiple of the
 * phases, so that all use the same filter at the same time and it is loaded once. */
CS_INLINE void filter_runs(const job *j, size_t first, size_t length, const size_t runs) {
    const uint64_t position = j->position + (uint64_t)first * j->step;
    const size_t whole_step = j->step / j->phases, phase_step = j->step % j->phases;
    const size_t apart = length / j->phases * j->step;
    size_t at = (size_t)(position / j->phases), phase = (size_t)(position % j->phases);
    float lanes[RUNS][GROUP * LANES] = {{0}};
    for (size_t done = 0; done < length; done += GROUP) {
        const size_t count = length - done < GROUP ? length - done : GROUP;
        for (size_t i = 0; i < count; i++) {
            const float *x = j->in + at, *filter = j->filters + phase * j->taps;
            float sums[RUNS][LANES] = {{0}};
            for (size_t t = 0; t < j->taps; t += LANES)
                for (size_t r = 0; r < runs; r++)
                    add_products(x + r * apart + t, filter + t, sums[r]);
            for (size_t r = 0; r < runs; r++) {
                CS_LANES for (size_t k = 0; k < LANES; k++) lanes[r][i * LANES + k] = sums[r][k];
            }
            phase += phase_step;
            at += whole_step + (phase >= j->phases);
            phase -= phase >= j->phases ? j->phases : 0;
        }
        for (size_t r = 0; r < runs; r++)
            add_lanes(lanes[r], count, j->out + first + r * length + done);
    }
}

CS_INLINE int cs_polyphase_body(const float *in, size_t in_count, const float *filters,
                                size_t phases, size_t taps, size_t position, size_t step,
                                float *out, size_t out_count) {
    if (!phases || !taps || taps % LANES) return CS_BAD_ARGUMENT;
    if (out_count && (position + (uint64_t)(out_count - 1) * step) / phases + taps > in_count)
        return CS_BAD_ARGUMENT;
    const job j = {in, filters, phases, taps, position, step, out};
    const size_t length = out_count / RUNS / phases * phases;
    filter_runs(&j, 0, length, RUNS);
    filter_runs(&j, RUNS * length, out_count - RUNS * length, 1);
    return CS_OK;
}

CS_KERNEL(cs_polyphase,
          (const float *in, size_t in_count, const float *filters, size_t phases, size_t taps,
           size_t position, size_t step, float *out, size_t out_count),
          (in, in_count, filters, phases, taps, position, step, out, out_count))
