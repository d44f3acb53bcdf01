/* What the networks are made of: a dilated convolution over rows, and a gate. */
#ifndef CS_DENSE_H
#define CS_DENSE_H

#include <stddef.h>

#define CS_DENSE_COLUMNS 16

/* out[r] = f(bias + sum over t of x[r + (t - taps / 2) * step] . weights[t]) + residual[r]
 *
 * x is rows x inputs, with `zeros` (inputs long) standing for rows outside it. weights is
 * taps x inputs x outputs, and outputs a multiple of CS_DENSE_COLUMNS. f is max(0, .) if
 * `rectify`. residual may be NULL. out must not overlap x. One tap makes it a matrix product. */
int cs_dense(const float *x, ptrdiff_t rows, int inputs, const float *zeros, const float *weights,
             int taps, ptrdiff_t step, int outputs, const float *bias, int rectify,
             const float *residual, float *out);

/* x is rows x 2 width and out rows x width: each row's first half times the logistic of its second. */
int cs_gate(const float *x, ptrdiff_t rows, int width, float *out);

#endif
