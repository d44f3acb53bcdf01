#include "fft.h"

#include <math.h>

#include "simd.h"

#ifdef CS_X86
#include <xmmintrin.h>
#endif

enum { L = CS_FFT_LANES, CACHED_POINTS = 128 };
typedef struct { float re[L], im[L]; } point;

/* Four samples of four frames, windowed, and turned so that the frames lie side by side. */
CS_INLINE void four_by_four(const float *in, ptrdiff_t hop, const float *window, float *out) {
#ifdef CS_X86
    const __m128 w = _mm_loadu_ps(window);
    __m128 a = _mm_loadu_ps(in) * w, b = _mm_loadu_ps(in + hop) * w;
    __m128 c = _mm_loadu_ps(in + 2 * hop) * w, d = _mm_loadu_ps(in + 3 * hop) * w;
    _MM_TRANSPOSE4_PS(a, b, c, d);
    _mm_storeu_ps(out, a), _mm_storeu_ps(out + L, b);
    _mm_storeu_ps(out + 2 * L, c), _mm_storeu_ps(out + 3 * L, d);
#else
    for (int l = 0; l < 4; l++)
        for (int n = 0; n < 4; n++) out[n * L + l] = in[l * hop + n] * window[n];
#endif
}

/* The real frame is packed into a complex one of half the size: even samples, odd samples. */
CS_INLINE void load(const float *CS_RESTRICT samples, int lanes, ptrdiff_t hop,
                    const float *CS_RESTRICT window, ptrdiff_t length, int size,
                    float *CS_RESTRICT packed) {
    ptrdiff_t n = 0;
    for (; lanes == L && n + 4 <= length; n += 4)
        for (int l = 0; l < L; l += 4)
            four_by_four(samples + l * hop + n, hop, window + n, packed + n * L + l);
    memset(packed + n * L, 0, sizeof(float) * L * (size_t)(size - n));
    for (; n < length; n++)
        for (int l = 0; l < lanes; l++) packed[n * L + l] = samples[l * hop + n] * window[n];
}

/* Two radix-2 decimation-in-frequency stages in one pass, so the order stays bit-reversed. */
CS_INLINE void butterfly(point *CS_RESTRICT a, point *CS_RESTRICT b, point *CS_RESTRICT c,
                         point *CS_RESTRICT d, const float *twiddles, int k) {
    const float c1 = twiddles[2 * k], s1 = twiddles[2 * k + 1];
    const float c2 = twiddles[4 * k], s2 = twiddles[4 * k + 1];
    const float c3 = twiddles[6 * k], s3 = twiddles[6 * k + 1];
    CS_LANES for (int l = 0; l < L; l++) {
        const float pr = a->re[l] + c->re[l], pi = a->im[l] + c->im[l];
        const float mr = a->re[l] - c->re[l], mi = a->im[l] - c->im[l];
        const float qr = b->re[l] + d->re[l], qi = b->im[l] + d->im[l];
        const float nr = b->re[l] - d->re[l], ni = b->im[l] - d->im[l];
        a->re[l] = pr + qr;
        a->im[l] = pi + qi;
        b->re[l] = (pr - qr) * c2 - (pi - qi) * s2;
        b->im[l] = (pr - qr) * s2 + (pi - qi) * c2;
        c->re[l] = (mr + ni) * c1 - (mi - nr) * s1;
        c->im[l] = (mr + ni) * s1 + (mi - nr) * c1;
        d->re[l] = (mr - ni) * c3 - (mi + nr) * s3;
        d->im[l] = (mr - ni) * s3 + (mi + nr) * c3;
    }
}

/* The stages from `span` down to just over `least`, on `count` of a transform's `half` points. */
CS_INLINE void stages(point *z, int count, int span, int least, int half, const float *twiddles) {
    for (; span >= 4 && span > least; span /= 4) {
        const int quarter = span / 4, step = 2 * half / span;
        for (point *p = z; p < z + count; p += span)
            for (int j = 0; j < quarter; j++)
                butterfly(p + j, p + j + quarter, p + j + 2 * quarter, p + j + 3 * quarter,
                          twiddles, j * step);
    }
    if (span == 2)
        for (point *p = z; p < z + count; p += 2)
            CS_LANES for (int l = 0; l < L; l++) {
                const float re = p[1].re[l], im = p[1].im[l];
                p[1].re[l] = p[0].re[l] - re;
                p[1].im[l] = p[0].im[l] - im;
                p[0].re[l] += re;
                p[0].im[l] += im;
            }
}

/* Once the parts fit the first cache, each is finished before the next is begun. */
CS_INLINE void transform(point *z, int half, const float *twiddles) {
    int part = half;
    while (part > CACHED_POINTS) part /= 4;
    stages(z, half, half, part, half, twiddles);
    for (point *p = z; p < z + half; p += part) stages(p, part, part, 0, half, twiddles);
}

CS_INLINE uint32_t reversed(uint32_t x, int bits) {
    x = (x & 0x55555555u) << 1 | (x >> 1 & 0x55555555u);
    x = (x & 0x33333333u) << 2 | (x >> 2 & 0x33333333u);
    x = (x & 0x0f0f0f0fu) << 4 | (x >> 4 & 0x0f0f0f0fu);
    x = x << 24 | (x & 0xff00u) << 8 | (x >> 8 & 0xff00u) | x >> 24;
    return x >> (32 - bits);
}

/* Undo the packing, and set keep[l] to 1 for frames that reach the floor, else 0. */
CS_INLINE void unpack(const point *CS_RESTRICT z, int half, const float *twiddles, float floor,
                      float *CS_RESTRICT magnitudes, float *CS_RESTRICT keep) {
    int bits = 0;
    while (1 << bits < half) bits++;
    float peak[L] = {0};
    for (int k = 0; k <= half; k++) {
        const point *a = z + reversed(k & (half - 1), bits);
        const point *b = z + reversed((half - k) & (half - 1), bits);
        const float c = twiddles[2 * k], s = twiddles[2 * k + 1];
        CS_LANES for (int l = 0; l < L; l++) {
            const float odd_re = a->im[l] + b->im[l], odd_im = b->re[l] - a->re[l];
            const float re = a->re[l] + b->re[l] + odd_re * c - odd_im * s;
            const float im = a->im[l] - b->im[l] + odd_re * s + odd_im * c;
            const float magnitude = 0.5f * sqrtf(re * re + im * im);
            magnitudes[k * L + l] = magnitude;
            peak[l] = magnitude > peak[l] ? magnitude : peak[l];
        }
    }
    for (int l = 0; l < L; l++) keep[l] = peak[l] >= floor;
}

CS_INLINE int cs_spectra_body(const float *samples, ptrdiff_t frames, int hop, const float *window,
                              int length, int size, const float *twiddles, const cs_bands *bands,
                              float floor, float *work, float *out) {
    if (size < 8 || size & (size - 1) || length > size || hop < 1) return CS_BAD_ARGUMENT;
    const int half = size / 2, width = bands ? bands->count : half + 1;
    for (int b = 0; bands && b < width; b++)
        if (bands->first[b] < 0 ||
            bands->first[b] + bands->offset[b + 1] - bands->offset[b] > half + 1)
            return CS_BAD_ARGUMENT;
    work += (64 - (uintptr_t)work % 64) % 64 / sizeof(float);
    float *magnitudes = work + size * L, keep[L];
    for (ptrdiff_t first = 0; first < frames; first += L, out += L * width) {
        const int lanes = frames - first < L ? (int)(frames - first) : L;
        load(samples + first * hop, lanes, hop, window, length, size, work);
        transform((point *)work, half, twiddles);
        unpack((point *)work, half, twiddles, floor, magnitudes, keep);
        if (!bands) {
            for (int l = 0; l < lanes; l++)
                for (int k = 0; k < width; k++) /* cold */
                    out[l * width + k] = magnitudes[k * L + l] * keep[l];
            continue;
        }
        for (int b = 0; b < width; b++) {
            float sum[L] = {0};
            const float *bin = magnitudes + bands->first[b] * L;
            for (int i = bands->offset[b]; i < bands->offset[b + 1]; i++, bin += L)
                CS_LANES for (int l = 0; l < L; l++) sum[l] += bands->weights[i] * bin[l];
            for (int l = 0; l < lanes; l++) out[l * width + b] = sum[l] * keep[l]; /* cold */
        }
    }
    return CS_OK;
}

CS_KERNEL(cs_spectra,
          (const float *samples, ptrdiff_t frames, int hop, const float *window, int length,
           int size, const float *twiddles, const cs_bands *bands, float floor, float *work,
           float *out),
          (samples, frames, hop, window, length, size, twiddles, bands, floor, work, out))
