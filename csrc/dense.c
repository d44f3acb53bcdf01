#include "dense.h"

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
