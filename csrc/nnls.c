#include "nnls.h"

#include <math.h>

#include "simd.h"

enum { L = 16, BINS = CS_NNLS_BINS, NOTES = CS_NNLS_NOTES, EDGE = CS_NNLS_SMOOTHING / 2 };
typedef float lanes[L];

/* Four running sums, so that no addition waits for the one before. */
CS_INLINE void dot(const float *weights, lanes *rows, int count, float *CS_RESTRICT out) {
    lanes a = {0}, b = {0}, c = {0}, d = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4)
        CS_LANES for (int l = 0; l < L; l++) {
            a[l] += weights[i] * rows[i][l];
            b[l] += weights[i + 1] * rows[i + 1][l];
            c[l] += weights[i + 2] * rows[i + 2][l];
            d[l] += weights[i + 3] * rows[i + 3][l];
        }
    for (; i < count; i++)
        CS_LANES for (int l = 0; l < L; l++) a[l] += weights[i] * rows[i][l];
    CS_LANES for (int l = 0; l < L; l++) out[l] = a[l] + b[l] + (c[l] + d[l]);
}

CS_INLINE void smooth(lanes *x, const float *smoothing, lanes *out) {
    for (int k = EDGE; k < BINS - EDGE; k++) dot(smoothing, x + k - EDGE, 2 * EDGE + 1, out[k]);
    for (int k = 0; k < EDGE; k++) {
        memcpy(out[k], out[EDGE], sizeof(lanes));
        memcpy(out[BINS - 1 - k], out[BINS - 1 - EDGE], sizeof(lanes));
    }
}

CS_INLINE void whiten(lanes *x, const float *smoothing) {
    _Alignas(64) lanes smoothed[BINS], squares[BINS];
    smooth(x, smoothing, smoothed);
    for (int k = 0; k < BINS; k++)
        CS_LANES for (int l = 0; l < L; l++) {
            x[k][l] -= smoothed[k][l];
            squares[k][l] = x[k][l] * x[k][l];
        }
    smooth(squares, smoothing, smoothed);
    for (int k = 0; k < BINS; k++)
        CS_LANES for (int l = 0; l < L; l++)
            x[k][l] = (x[k][l] > 0 ? x[k][l] : 0) / sqrtf(smoothed[k][l] + 1e-30f);
}

CS_INLINE void descend(lanes *x, const float *profiles, const float *gram, int sweeps,
                       lanes *amount) {
    _Alignas(64) lanes target[NOTES], rate[NOTES], explained;
    for (int n = 0; n < NOTES; n++) {
        const float inverse = 1 / gram[n * NOTES + n];
        const int own = 3 * n + 2;
        dot(profiles + n * BINS + own, x + own, BINS - own, target[n]);
        CS_LANES for (int l = 0; l < L; l++) {
            rate[n][l] = x[own][l] + x[own + 1][l] + x[own + 2][l] > 0 ? inverse : 0;
            amount[n][l] = 0;
        }
    }
    for (int sweep = 0; sweep < sweeps; sweep++)
        for (int n = 0; n < NOTES; n++) {
            dot(gram + n * NOTES, amount, NOTES, explained);
            CS_LANES for (int l = 0; l < L; l++) {
                const float moved = amount[n][l] + (target[n][l] - explained[l]) * rate[n][l];
                amount[n][l] = moved > 0 ? moved : 0;
            }
        }
}

CS_INLINE int cs_nnls_body(const float *spectra, ptrdiff_t frames, const float *smoothing,
                           const float *profiles, const float *gram, int sweeps, float *notes) {
    if (sweeps < 1) return CS_BAD_ARGUMENT;
    _Alignas(64) lanes x[BINS], amount[NOTES];
    for (ptrdiff_t first = 0; first < frames; first += L) {
        const int used = frames - first < L ? (int)(frames - first) : L;
        if (used < L) memset(x, 0, sizeof x);
        for (int l = 0; l < used; l++)
            for (int k = 0; k < BINS; k++) x[k][l] = spectra[(first + l) * BINS + k];
        whiten(x, smoothing);
        descend(x, profiles, gram, sweeps, amount);
        for (int l = 0; l < used; l++)
            for (int n = 0; n < NOTES; n++) notes[(first + l) * NOTES + n] = amount[n][l];
    }
    return CS_OK;
}

CS_KERNEL(cs_nnls,
          (const float *spectra, ptrdiff_t frames, const float *smoothing, const float *profiles,
           const float *gram, int sweeps, float *notes),
          (spectra, frames, smoothing, profiles, gram, sweeps, notes))
