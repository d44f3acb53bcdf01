#include "samples.h"

#include <math.h>

#include "simd.h"

enum { L = 16, TAPS = CS_HALVE_TAPS, REACH = CS_HALVE_REACH, CHUNK = 512 };

CS_INLINE int cs_mix_body(const void *stereo, int whole, ptrdiff_t frames, float left, float right,
                          float *CS_RESTRICT out) {
    const int16_t *integers = stereo;
    const float *floats = stereo;
    if (whole)
        for (ptrdiff_t i = 0; i < frames; i++)
            out[i] = left * integers[2 * i] + right * integers[2 * i + 1];
    else
        for (ptrdiff_t i = 0; i < frames; i++)
            out[i] = left * floats[2 * i] + right * floats[2 * i + 1];
    return CS_OK;
}

CS_KERNEL(cs_mix,
          (const void *stereo, int whole, ptrdiff_t frames, float left, float right, float *out),
          (stereo, whole, frames, left, right, out))

CS_INLINE int cs_halve_body(const float *x, ptrdiff_t count, const float *taps,
                            float *CS_RESTRICT out) {
    float even[CHUNK + REACH], odd[CHUNK + REACH];
    for (; count > 0; count -= CHUNK, x += 2 * CHUNK, out += CHUNK) {
        const int n = count < CHUNK ? (int)count : CHUNK, last = n + REACH - 1;
        for (int i = 0; i < last; i++) even[i] = x[2 * i], odd[i] = x[2 * i + 1];
        even[last] = x[2 * last];
        for (int i = 0; i < n; i++) {
            float sum = 0.5f * odd[i + TAPS - 1];
            for (int k = 0; k < TAPS; k++) sum += taps[k] * (even[i + TAPS - 1 - k] + even[i + TAPS + k]);
            out[i] = sum;
        }
    }
    return CS_OK;
}

CS_KERNEL(cs_halve, (const float *x, ptrdiff_t count, const float *taps, float *out),
          (x, count, taps, out))

CS_INLINE int cs_moments_body(const float *x, ptrdiff_t count, double *out) {
    float low[L], high[L];
    double sum[L] = {0}, squares[L] = {0};
    for (int l = 0; l < L; l++) low[l] = INFINITY, high[l] = -INFINITY; /* cold */
    for (; count >= L; count -= L, x += L)
        CS_LANES for (int l = 0; l < L; l++) {
            low[l] = cs_smaller(x[l], low[l]);
            high[l] = cs_larger(x[l], high[l]);
            sum[l] += x[l];
            squares[l] += (double)x[l] * x[l];
        }
    out[0] = INFINITY, out[1] = -INFINITY, out[2] = out[3] = 0;
    for (int l = 0; l < L; l++) { /* cold */
        const double rest = l < count ? x[l] : 0;
        out[0] = fmin(out[0], l < count ? fmin(low[l], rest) : low[l]);
        out[1] = fmax(out[1], l < count ? fmax(high[l], rest) : high[l]);
        out[2] += sum[l] + rest;
        out[3] += squares[l] + rest * rest;
    }
    return CS_OK;
}

CS_KERNEL(cs_moments, (const float *x, ptrdiff_t count, double *out), (x, count, out))
