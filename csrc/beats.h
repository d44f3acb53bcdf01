/* The best sequence of beats: an exact search over the time of a beat and the gap before it. */
#ifndef CS_BEATS_H
#define CS_BEATS_H

#include <stddef.h>
#include <stdint.h>

#define CS_BEATS_BLOCK 16    /* Ticks searched at once; no gap may be shorter. */
#define CS_BEATS_HISTORY 256 /* No gap may be longer. */

/* Gap g is `shortest + g` ticks long, for g < gaps. A beat on tick t after gap g scores
 * beat[t] * gain[g] + tempo[t / BLOCK][g]. Going from gap f to gap g adds change[g][f] if they are
 * within `reach` of each other, or else `leap`, whichever is more. The first beat lies less than
 * its gap after the start, and the last less than its gap before the end.
 *
 * `work` has room for gaps * (2 * HISTORY + BLOCK) floats, and `back` for gaps bytes per tick,
 * with `ticks` rounded up to whole blocks, as `beat` is too. Sets chosen[t] to 1 on the beats. */
int cs_beats(const float *beat, ptrdiff_t ticks, int shortest, int gaps, const float *gain,
             const float *tempo, const float *change, int reach, float leap, float *work,
             uint8_t *back, uint8_t *chosen);

#endif
