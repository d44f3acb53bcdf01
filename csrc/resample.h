/* Mixing down and changing the sample rate. */
#ifndef CS_RESAMPLE_H
#define CS_RESAMPLE_H

#include <stddef.h>
#include <stdint.h>

enum { CS_TAP_MULTIPLE = 16 };

/* out[i] is the sum over channels c of weights[c] * in[i * channels + c]. */
int cs_mix_int16(const int16_t *in, size_t frames, size_t channels, const float *weights,
                 float *out);
int cs_mix_float(const float *in, size_t frames, size_t channels, const float *weights, float *out);

/* Polyphase filtering. `filters` is phases x taps, and taps a multiple of CS_TAP_MULTIPLE.
 *
 * Output i stands at p = position + i * step, counted in 1/phases of an input sample. It is row
 * p % phases of `filters` times the input from p / phases on, all of which must lie in `in`.
 */
int cs_polyphase(const float *in, size_t in_count, const float *filters, size_t phases, size_t taps,
                 size_t position, size_t step, float *out, size_t out_count);

#endif
