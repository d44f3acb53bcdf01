/* The inner loops of the published systems' chromagrams. Arrays are row-major. */
#ifndef CS_CHROMA_H
#define CS_CHROMA_H

#include <stddef.h>
#include <stdint.h>

#include "status.h"

/* Row i of `out` [count][columns] is the median, column by column, of the rows of `values`
 * [rows][columns] from ranges[i][0] up to ranges[i][1]. `scratch` is [longest][columns].
 * Returns CS_BAD_ARGUMENT for a range that is empty, too long or outside `values`. */
int cs_range_medians(const float *values, size_t rows, size_t columns, const int64_t *ranges,
                     size_t count, float *out, float *scratch, size_t longest);

enum { CS_ATOM_LANES = 16, CS_ATOM_FRAMES = 4 };

/* out[i] is the magnitude of the product of a complex `atom` [2][length], real part first, with
 * the samples from i * hop on. Returns CS_BAD_ARGUMENT unless `length` is a multiple of
 * CS_ATOM_LANES, `frames` is one of CS_ATOM_FRAMES and the samples reach far enough. */
int cs_atom_magnitudes(const float *samples, size_t sample_count, size_t hop, const float *atom,
                       size_t length, float *out, size_t frames);

/* Finds the peaks of `spectra` [frames][bins] that stand above the mean of the `reach` bins to
 * either side. A peak at the interpolated bin b belongs to the note nearest to
 * 12 log2(b / lowest_bin); `out` [frames][notes] receives each note's greatest excess. */
int cs_note_peaks(const float *spectra, size_t frames, size_t bins, size_t reach, float lowest_bin,
                  float *out, size_t notes);

typedef struct {
    size_t count;
    const int64_t *semitones; /* above the fundamental, rising from 0 */
    const float *limits;      /* the most that a note may claim, relative to its fundamental */
} cs_partials;

/* Explains each row of `peaks` [frames][notes] by up to `voices` of its first `candidates` notes.
 * The note that can claim most from its partials takes that much, and the search repeats on the
 * rest, which is left in `peaks`. `out` [frames][candidates] receives what each note claimed.
 * `scratch` is [candidates]. Returns CS_BAD_ARGUMENT if a partial would lie outside `peaks`. */
int cs_claim_partials(float *peaks, size_t frames, size_t notes, const cs_partials *partials,
                      size_t voices, float *out, size_t candidates, float *scratch);

#endif
