/* Approximate note transcription (Mauch and Dixon, ISMIR 2010), sixteen frames at once. */
#ifndef CS_NNLS_H
#define CS_NNLS_H

#include <stddef.h>

#define CS_NNLS_BINS 256
#define CS_NNLS_NOTES 84
#define CS_NNLS_SMOOTHING 19

/* Whiten each row of `spectra` (frames x BINS, in tune, note n on bin 3 n + 3) with the
 * `smoothing` window, then fit it with non-negative amounts of `profiles` (NOTES x BINS) by
 * `sweeps` rounds of coordinate descent. `gram` is profiles times its transpose.
 * `notes` gets frames x NOTES. */
int cs_nnls(const float *spectra, ptrdiff_t frames, const float *smoothing, const float *profiles,
            const float *gram, int sweeps, float *notes);

#endif
