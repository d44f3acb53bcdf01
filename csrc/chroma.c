#include "chroma.h"

#include <math.h>

#include "simd.h"

CS_INLINE void order_rows(float *CS_RESTRICT low, float *CS_RESTRICT high, size_t columns) {
    for (size_t c = 0; c < columns; c++) {
        float a = low[c], b = high[c];
        low[c] = cs_smaller(a, b);
        high[c] = cs_larger(b, a);
    }
}

CS_INLINE int cs_range_medians_body(const float *values, size_t rows, size_t columns,
                                    const int64_t *ranges, size_t count, float *out,
                                    float *scratch, size_t longest) {
    for (size_t i = 0; i < count; i++, out += columns) {
        int64_t start = ranges[2 * i], stop = ranges[2 * i + 1];
        if (start < 0 || stop <= start || (size_t)stop > rows) return CS_BAD_ARGUMENT;
        size_t length = (size_t)(stop - start);
        if (length > longest) return CS_BAD_ARGUMENT;
        memcpy(scratch, values + (size_t)start * columns, length * columns * sizeof *values);
        /* Half a selection sort. Ranges are short, and without branches it runs on all columns. */
        for (size_t low = 0; low <= length / 2; low++)
            for (size_t high = low + 1; high < length; high++)
                order_rows(scratch + low * columns, scratch + high * columns, columns);
        const float *below = scratch + (length - 1) / 2 * columns;
        const float *above = scratch + length / 2 * columns;
        for (size_t c = 0; c < columns; c++) out[c] = 0.5f * (below[c] + above[c]);
    }
    return CS_OK;
}

CS_KERNEL(cs_range_medians,
          (const float *values, size_t rows, size_t columns, const int64_t *ranges, size_t count,
           float *out, float *scratch, size_t longest),
          (values, rows, columns, ranges, count, out, scratch, longest))

CS_INLINE float lane_sum(const float *lanes) {
    float sum = 0;
    for (size_t lane = 0; lane < CS_ATOM_LANES; lane++) sum += lanes[lane];
    return sum;
}

/* Several frames share each load of the atom, and their sums do not wait for one another. */
CS_INLINE void project_frames(const float *samples, size_t hop, const float *atom, size_t length,
                              float *out) {
    float real[CS_ATOM_FRAMES][CS_ATOM_LANES] = {{0}}, imag[CS_ATOM_FRAMES][CS_ATOM_LANES] = {{0}};
    for (size_t i = 0; i < length; i += CS_ATOM_LANES)
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC unroll 1 /* Unrolled first, this loop would not be turned into vectors. */
#endif
        for (size_t lane = 0; lane < CS_ATOM_LANES; lane++)
            for (size_t frame = 0; frame < CS_ATOM_FRAMES; frame++) {
                float sample = samples[frame * hop + i + lane];
                real[frame][lane] += sample * atom[i + lane];
                imag[frame][lane] += sample * atom[length + i + lane];
            }
    for (size_t frame = 0; frame < CS_ATOM_FRAMES; frame++) { /* cold */
        float re = lane_sum(real[frame]), im = lane_sum(imag[frame]);
        out[frame] = sqrtf(re * re + im * im);
    }
}

CS_INLINE int cs_atom_magnitudes_body(const float *samples, size_t sample_count, size_t hop,
                                      const float *atom, size_t length, float *out,
                                      size_t frames) {
    if (length % CS_ATOM_LANES || frames % CS_ATOM_FRAMES) return CS_BAD_ARGUMENT;
    if (frames && (frames - 1) * hop + length > sample_count) return CS_BAD_ARGUMENT;
    for (size_t frame = 0; frame < frames; frame += CS_ATOM_FRAMES)
        project_frames(samples + frame * hop, hop, atom, length, out + frame);
    return CS_OK;
}

CS_KERNEL(cs_atom_magnitudes,
          (const float *samples, size_t sample_count, size_t hop, const float *atom, size_t length,
           float *out, size_t frames),
          (samples, sample_count, hop, atom, length, out, frames))

static void frame_peaks(const float *spectrum, size_t bins, size_t reach, float lowest_bin,
                        float *out, size_t notes) {
    size_t low = 0, high = 0;
    double around = 0; /* The sum of spectrum[low .. high - 1]. */
    for (size_t bin = 1; bin + 1 < bins; bin++) {
        for (; high < bins && high <= bin + reach; high++) around += spectrum[high];
        for (; low + reach < bin; low++) around -= spectrum[low];
        float left = spectrum[bin - 1], top = spectrum[bin], right = spectrum[bin + 1];
        float excess = top - (float)around / (float)(high - low);
        if (!((top > left) & (top >= right) & (excess > 0))) continue;
        float vertex = (float)bin + 0.5f * (right - left) / ((top - left) + (top - right));
        float note = 12 * log2f(vertex / lowest_bin) + 0.5f;
        if (note >= 0 && note < (float)notes) out[(size_t)note] = cs_larger(excess, out[(size_t)note]);
    }
}

int cs_note_peaks(const float *spectra, size_t frames, size_t bins, size_t reach, float lowest_bin,
                  float *out, size_t notes) {
    if (!(lowest_bin > 0)) return CS_BAD_ARGUMENT;
    memset(out, 0, frames * notes * sizeof *out);
    for (size_t frame = 0; frame < frames; frame++)
        frame_peaks(spectra + frame * bins, bins, reach, lowest_bin, out + frame * notes, notes);
    return CS_OK;
}

CS_INLINE size_t strongest_claim(const float *peaks, const cs_partials *partials,
                                 size_t candidates, float *CS_RESTRICT claims) {
    memset(claims, 0, candidates * sizeof *claims);
    for (size_t h = 0; h < partials->count; h++) {
        const float *partial = peaks + partials->semitones[h];
        for (size_t note = 0; note < candidates; note++)
            claims[note] += cs_smaller(partial[note], partials->limits[h] * peaks[note]);
    }
    size_t winner = 0;
    float best = 0;
    for (size_t note = 0; note < candidates; note++)
        if (claims[note] > best) best = claims[winner = note];
    return winner;
}

CS_INLINE int cs_claim_partials_body(float *peaks, size_t frames, size_t notes,
                                     const cs_partials *partials, size_t voices, float *out,
                                     size_t candidates, float *scratch) {
    if (!candidates) return CS_BAD_ARGUMENT;
    for (size_t h = 0; h < partials->count; h++)
        if (partials->semitones[h] < 0 || (size_t)partials->semitones[h] + candidates > notes)
            return CS_BAD_ARGUMENT;
    memset(out, 0, frames * candidates * sizeof *out);
    for (size_t frame = 0; frame < frames; frame++, peaks += notes, out += candidates)
        for (size_t voice = 0; voice < voices; voice++) {
            size_t note = strongest_claim(peaks, partials, candidates, scratch);
            float fundamental = peaks[note];
            out[note] += scratch[note];
            for (size_t h = 0; h < partials->count; h++) {
                float *partial = peaks + note + partials->semitones[h];
                *partial -= cs_smaller(*partial, partials->limits[h] * fundamental);
            }
        }
    return CS_OK;
}

CS_KERNEL(cs_claim_partials,
          (float *peaks, size_t frames, size_t notes, const cs_partials *partials, size_t voices,
           float *out, size_t candidates, float *scratch),
          (peaks, frames, notes, partials, voices, out, candidates, scratch))
