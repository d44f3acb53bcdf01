/* What is done to every sample of a file as it is read. */
#ifndef CS_SAMPLES_H
#define CS_SAMPLES_H

#include <stddef.h>
#include <stdint.h>

/* out[i] = left * stereo[2 i] + right * stereo[2 i + 1]. Samples are int16 if `whole`, or float. */
int cs_mix(const void *stereo, int whole, ptrdiff_t frames, float left, float right, float *out);

#define CS_HALVE_TAPS 7 /* On either side, not counting the zeros between them. */
#define CS_HALVE_REACH (2 * CS_HALVE_TAPS - 1)

/* Every other sample, through a half-band filter: out[i] is half of x[c] plus the sum over k of
 * taps[k] * (x[c - 2 k - 1] + x[c + 2 k + 1]), where c = 2 i + CS_HALVE_REACH. */
int cs_halve(const float *x, ptrdiff_t count, const float *taps, float *out);

/* `out` gets the least and greatest of `count` samples, their sum and the sum of their squares. */
int cs_moments(const float *x, ptrdiff_t count, double *out);

#endif
