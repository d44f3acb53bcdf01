/* What the networks are made of: convolutions over time and over pitch class. */
#ifndef CS_DENSE_H
#define CS_DENSE_H

#include <stddef.h>

#define CS_DENSE_COLUMNS 16

/* out[r] = f(bias + sum over t of x[r + (t - taps / 2) * step] . weights[t]) + residual[r]
 *
 * x is rows x inputs, with `zeros` (inputs long) standing for rows outside it. weights is
 * taps x inputs x outputs, and outputs a multiple of CS_DENSE_COLUMNS. f is max(0, .) if
 * `relu`. residual may be NULL. out may be residual, but must not overlap x. One tap makes it a
 * matrix product. */
int cs_dense(const float *x, ptrdiff_t rows, int inputs, const float *zeros, const float *weights,
             int taps, ptrdiff_t step, int outputs, const float *bias, int relu,
             const float *residual, float *out);

#define CS_WINOGRAD_GROUPS 48

/* The same for three taps, in half the multiplications: Winograd's F(4, 3), as Lavin and Gray
 * give it (CVPR 2016). Each group of four output rows, `step` apart, takes six products.
 *
 * weights is 6 x inputs x outputs, already transformed. `zeros` is as long as the longer of a row
 * of x and of out. scratch holds 6 * CS_WINOGRAD_GROUPS * (inputs + outputs) + 4 * outputs. */
int cs_winograd(const float *x, ptrdiff_t rows, int inputs, const float *zeros, const float *weights,
                ptrdiff_t step, int outputs, const float *bias, int relu, const float *residual,
                float *scratch, float *out);

#define CS_CIRCLE_INPUTS 16
#define CS_CIRCLE_OUTPUTS 32
#define CS_CIRCLE_ROWS 24
#define CS_CIRCLE_SCRATCH (CS_CIRCLE_ROWS * 12 * (CS_CIRCLE_INPUTS + 3 * CS_CIRCLE_OUTPUTS))

typedef struct {
    const float *weights, *bias;
} cs_weights;

/* Add to x, which is rows x 12 pitch classes x width, the result of four steps: a dense layer that
 * narrows it to INPUTS; a convolution round the pitch classes; a gate, which is the first half of
 * each result times the logistic of the second; and a dense layer that widens those OUTPUTS again.
 * A few rows go through all four at a time, so they stay in the cache.
 *
 * In a real Fourier basis the convolution mixes only pairs of components, a sixth of the work.
 * basis is 12 x 12, orthonormal, with the pairs in adjacent rows: frequencies 0 and 6, then 1 to 5.
 * circle's weights are 6 pairs x 2 INPUTS x 4 OUTPUTS, and its bias 2 OUTPUTS. `zeros` is as long
 * as the greater of width and 4 OUTPUTS. */
int cs_circular_block(float *x, ptrdiff_t rows, int width, const float *zeros, cs_weights narrow,
                      const float *basis, cs_weights circle, cs_weights widen, float *scratch);

#endif
