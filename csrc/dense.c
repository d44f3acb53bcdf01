#include "dense.h"

#include <math.h>
#include <stdint.h>

#include "simd.h"

typedef struct {
    const float *x, *zeros, *weights, *bias, *residual;
    float *out;
    ptrdiff_t rows, step;
    int inputs, outputs, taps, relu;
} layer;

#ifdef __GNUC__
#define UNROLLED _Pragma("GCC unroll 8")
#define TWELVE _Pragma("GCC unroll 12")
#else
#define UNROLLED
#define TWELVE
#endif

#define NAME(x) portable_##x
#define TARGET
#define ROWS 4
#if defined(__GNUC__) && defined(__aarch64__) /* NEON has 32 registers, twice as many as SSE. */
#define WIDTH 4
#define VECTORS 4
#elif defined(__GNUC__)
#define WIDTH 4
#define VECTORS 2
#else
#define WIDTH 1
#define VECTORS 8
#endif
#include "dense_tiles.h"

#ifdef CS_X86
#define NAME(x) avx2_##x
#define TARGET CS_TARGET_AVX2
#define ROWS 6
#define WIDTH 8
#define VECTORS 2
#include "dense_tiles.h"

#define NAME(x) avx512_##x
#define TARGET CS_TARGET_AVX512
#define ROWS 6
#define WIDTH 16
#define VECTORS 4
#include "dense_tiles.h"
#endif

int cs_dense(const float *x, ptrdiff_t rows, int inputs, const float *zeros, const float *weights,
             int taps, ptrdiff_t step, int outputs, const float *bias, int relu,
             const float *residual, float *out) {
    if (outputs % CS_DENSE_COLUMNS || taps < 1) return CS_BAD_ARGUMENT;
    const layer p = {x, zeros, weights, bias, residual, out, rows, step, inputs, outputs, taps, relu};
    switch (cs_simd_level()) {
#ifdef CS_X86
    case CS_AVX512: avx512_run(p); break;
    case CS_AVX2: avx2_run(p); break;
#endif
    default: portable_run(p);
    }
    return CS_OK;
}

enum { GROUPS = CS_WINOGRAD_GROUPS };

CS_INLINE void to_winograd(const float *const d[6], int count, float *CS_RESTRICT t0,
                           float *CS_RESTRICT t1, float *CS_RESTRICT t2, float *CS_RESTRICT t3,
                           float *CS_RESTRICT t4, float *CS_RESTRICT t5) {
    const float *d0 = d[0], *d1 = d[1], *d2 = d[2], *d3 = d[3], *d4 = d[4], *d5 = d[5];
    for (int i = 0; i < count; i++) {
        const float even = d4[i] - 4 * d2[i], odd = d3[i] - 4 * d1[i];
        const float outer = d4[i] - d2[i], inner = d3[i] - d1[i];
        t0[i] = outer + 4 * (d0[i] - d2[i]);
        t1[i] = even + odd;
        t2[i] = even - odd;
        t3[i] = outer + 2 * inner;
        t4[i] = outer - 2 * inner;
        t5[i] = d5[i] - d3[i] - 4 * inner;
    }
}

CS_INLINE float at_least(float least, float x) { return x > least ? x : least; }

/* The six products lie `apart` from each other. */
CS_INLINE void from_winograd(const float *m, int apart, int count, float least,
                             const float *const added[4], float *CS_RESTRICT y0,
                             float *CS_RESTRICT y1, float *CS_RESTRICT y2, float *CS_RESTRICT y3) {
    const float *a0 = added[0], *a1 = added[1], *a2 = added[2], *a3 = added[3];
    for (int i = 0; i < count; i++) {
        const float m1 = m[apart + i], m2 = m[2 * apart + i];
        const float m3 = m[3 * apart + i], m4 = m[4 * apart + i];
        y0[i] = at_least(least, m[i] + (m1 + m2) + (m3 + m4)) + a0[i];
        y1[i] = at_least(least, (m1 - m2) + 2 * (m3 - m4)) + a1[i];
        y2[i] = at_least(least, (m1 + m2) + 4 * (m3 + m4)) + a2[i];
        y3[i] = at_least(least, (m1 - m2) + 8 * (m3 - m4) + m[5 * apart + i]) + a3[i];
    }
}

CS_INLINE int cs_winograd_body(const float *x, ptrdiff_t rows, int inputs, const float *zeros,
                               const float *weights, ptrdiff_t step, int outputs, const float *bias,
                               int relu, const float *residual, float *scratch, float *out) {
    if (outputs % CS_DENSE_COLUMNS || step < 1) return CS_BAD_ARGUMENT;
    const int in = GROUPS * inputs, apart = GROUPS * outputs;
    float *products = scratch, *spare = products + 6 * apart, *before = spare + 4 * outputs;
    for (ptrdiff_t row = 0, offset = 0; row < rows;) {
        ptrdiff_t firsts[GROUPS];
        int count = 0;
        for (; count < GROUPS && row < rows; count++) {
            const float *d[6];
            for (int k = 0; k < 6; k++) { /* cold */
                const ptrdiff_t source = row + (k - 1) * step;
                d[k] = source >= 0 && source < rows ? x + source * inputs : zeros;
            }
            float *t = before + count * inputs;
            to_winograd(d, inputs, t, t + in, t + 2 * in, t + 3 * in, t + 4 * in, t + 5 * in);
            firsts[count] = row++;
            if (++offset == step) row += 3 * step, offset = 0;
        }
        /* The second product goes once into each output, so it carries the bias. */
        for (int k = 0; k < 6; k++)
            cs_dense(before + k * in, count, inputs, zeros, weights + k * inputs * outputs, 1, 1,
                     outputs, k == 1 ? bias : zeros, 0, NULL, products + k * apart);
        for (int g = 0; g < count; g++) {
            const float *added[4];
            float *y[4];
            for (int k = 0; k < 4; k++) { /* cold */
                const ptrdiff_t target = firsts[g] + k * step;
                y[k] = target < rows ? out + target * outputs : spare + k * outputs;
                added[k] = target < rows && residual ? residual + target * outputs : zeros;
            }
            from_winograd(products + g * outputs, apart, outputs, relu ? 0 : -INFINITY, added, y[0],
                          y[1], y[2], y[3]);
        }
    }
    return CS_OK;
}

CS_KERNEL(cs_winograd,
          (const float *x, ptrdiff_t rows, int inputs, const float *zeros, const float *weights,
           ptrdiff_t step, int outputs, const float *bias, int relu, const float *residual,
           float *scratch, float *out),
          (x, rows, inputs, zeros, weights, step, outputs, bias, relu, residual, scratch, out))

/* Within 1e-5 of expf for |x| up to 60, in steps that a compiler can vectorise. */
CS_INLINE float exponential(float x) {
    x = x > -60 ? x : -60;
    x = x < 60 ? x : 60;
    const int32_t biased = (int32_t)(x * 1.44269504f + 127.5f), bits = biased << 23;
    const float r = x - (float)(biased - 127) * 0.693147181f;
    float power;
    memcpy(&power, &bits, sizeof power);
    return power * (1 + r * (1 + r * (1 / 2.f + r * (1 / 6.f + r * (1 / 24.f + r * (1 / 120.f))))));
}

enum { IN = CS_CIRCLE_INPUTS, OUT = CS_CIRCLE_OUTPUTS, TILE = CS_CIRCLE_ROWS };

/* Component k of a row, in an array of 6 pairs x TILE rows x 2 x width. */
#define COMPONENT(array, k, row, width) ((array) + (((k) / 2 * TILE + (row)) * 2 + (k) % 2) * (width))

CS_INLINE void to_fourier(const float *CS_RESTRICT x, int rows, const float *CS_RESTRICT basis,
                          float *CS_RESTRICT out) {
    for (int row = 0; row < rows; row++, x += 12 * IN)
        for (int k = 0; k < 12; k++) {
            float *CS_RESTRICT to = COMPONENT(out, k, row, IN);
            CS_LANES for (int i = 0; i < IN; i++) {
                float sum = 0;
                TWELVE for (int p = 0; p < 12; p++) sum += basis[12 * k + p] * x[p * IN + i];
                to[i] = sum;
            }
        }
}

/* Half a turn on, the odd frequencies change sign, so one sum serves two pitch classes. */
CS_INLINE void from_fourier(const float *CS_RESTRICT y, int row, const float *CS_RESTRICT basis,
                            const float *CS_RESTRICT bias, float *CS_RESTRICT out) {
    for (int i = 0; i < 2 * OUT; i++)
        UNROLLED for (int p = 0; p < 6; p++) {
            float even = bias[i], odd = 0;
            TWELVE for (int k = 0; k < 12; k++) {
                const float term = basis[12 * k + p] * COMPONENT(y, k, row, 2 * OUT)[i];
                if (k / 2 % 2) odd += term;
                else even += term;
            }
            out[p * 2 * OUT + i] = even + odd;
            out[(p + 6) * 2 * OUT + i] = even - odd;
        }
}

CS_INLINE void gate(const float *CS_RESTRICT sums, float *CS_RESTRICT out) {
    for (int p = 0; p < 12; p++, sums += 2 * OUT, out += OUT)
        CS_LANES for (int i = 0; i < OUT; i++) out[i] = sums[i] / (1 + exponential(-sums[OUT + i]));
}

CS_INLINE int cs_circular_block_body(float *x, ptrdiff_t rows, int width, const float *zeros,
                                     cs_weights narrow, const float *basis, cs_weights circle,
                                     cs_weights widen, float *scratch) {
    if (width % CS_DENSE_COLUMNS) return CS_BAD_ARGUMENT;
    float *before = scratch, *after = before + TILE * 12 * IN, *plain = after + TILE * 12 * 2 * OUT;
    _Alignas(64) float sums[12 * 2 * OUT];
    for (; rows > 0; rows -= TILE, x += TILE * 12 * width) {
        const int count = rows < TILE ? (int)rows : TILE;
        cs_dense(x, 12 * count, width, zeros, narrow.weights, 1, 1, IN, narrow.bias, 0, NULL, plain);
        to_fourier(plain, count, basis, before);
        for (int k = 0; k < 12; k += 2)
            cs_dense(COMPONENT(before, k, 0, IN), count, 2 * IN, zeros,
                     circle.weights + k * IN * 4 * OUT, 1, 1, 4 * OUT, zeros, 0, NULL,
                     COMPONENT(after, k, 0, 2 * OUT));
        for (int row = 0; row < count; row++) {
            from_fourier(after, row, basis, circle.bias, sums);
            gate(sums, plain + row * 12 * OUT);
        }
        cs_dense(plain, 12 * count, OUT, zeros, widen.weights, 1, 1, width, widen.bias, 0, x, x);
    }
    return CS_OK;
}

CS_KERNEL(cs_circular_block,
          (float *x, ptrdiff_t rows, int width, const float *zeros, cs_weights narrow,
           const float *basis, cs_weights circle, cs_weights widen, float *scratch),
          (x, rows, width, zeros, narrow, basis, circle, widen, scratch))
