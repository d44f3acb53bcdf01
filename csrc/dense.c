#include "dense.h"

#include <stdint.h>

#include "simd.h"

typedef struct {
    const float *x, *zeros, *weights, *bias, *residual;
    float *out;
    ptrdiff_t rows, step;
    int inputs, outputs, taps, rectify;
} layer;

#ifdef __GNUC__
#define UNROLLED _Pragma("GCC unroll 8")
#else
#define UNROLLED
#endif

#define NAME(x) portable_##x
#define TARGET
#define ROWS 4
#ifdef __GNUC__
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
             int taps, ptrdiff_t step, int outputs, const float *bias, int rectify,
             const float *residual, float *out) {
    if (outputs % CS_DENSE_COLUMNS || taps < 1) return CS_BAD_ARGUMENT;
    const layer p = {x, zeros, weights, bias, residual, out, rows, step, inputs, outputs, taps, rectify};
    switch (cs_simd_level()) {
#ifdef CS_X86
    case CS_AVX512: avx512_run(p); break;
    case CS_AVX2: avx2_run(p); break;
#endif
    default: portable_run(p);
    }
    return CS_OK;
}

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

CS_INLINE int cs_gate_body(const float *CS_RESTRICT x, ptrdiff_t rows, int width,
                           float *CS_RESTRICT out) {
    for (ptrdiff_t row = 0; row < rows; row++, x += 2 * width, out += width)
        for (int i = 0; i < width; i++) out[i] = x[i] / (1 + exponential(-x[width + i]));
    return CS_OK;
}

CS_KERNEL(cs_gate, (const float *x, ptrdiff_t rows, int width, float *out), (x, rows, width, out))
