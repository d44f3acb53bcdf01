/* Short-time magnitude spectra, computed for CS_FFT_LANES frames at once. */
#ifndef CS_FFT_H
#define CS_FFT_H

#include <stddef.h>
#include <stdint.h>

#define CS_FFT_LANES 16

/* Band b is the weighted sum of FFT bins first[b] onwards; its weights are
 * weights[offset[b]] up to weights[offset[b + 1]]. */
typedef struct {
    int count;
    const int32_t *first, *offset;
    const float *weights;
} cs_bands;

/* Frame i is samples[i * hop ...] times `window`, padded with zeros to `size`, a power of two
 * from 8 up. `twiddles` holds cos and -sin of 2 pi k / size, interleaved, for k < size.
 * `out` gets a row per frame: size / 2 + 1 unscaled magnitudes or, given `bands`, their sums.
 * A frame whose largest magnitude is under `floor` comes out as zeros.
 * `work` has room for (3 * size / 2 + 2) * CS_FFT_LANES floats. */
int cs_spectra(const float *samples, ptrdiff_t frames, int hop, const float *window, int length,
               int size, const float *twiddles, const cs_bands *bands, float floor, float *work,
               float *out);

#endif
