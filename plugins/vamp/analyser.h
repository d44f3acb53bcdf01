/* Hand recorded samples to `chordscribe vamp serve` in a child process. */
#ifndef CHORDSCRIBE_VAMP_ANALYSER_H
#define CHORDSCRIBE_VAMP_ANALYSER_H

#include "results.h"

enum { FAILURE_BYTES = 1024 };

typedef struct {
    FILE *samples; /* interleaved floats, flushed */
    int64_t frames;
    int64_t origin_ns; /* the host's time of the first frame */
    unsigned channels, rate_hz;
    unsigned choices[PARAMETER_COUNT];
} Job;

/* Fill the empty `lists`, or else `failure` with one line for the user. */
void analyse(const Job *job, FeatureList lists[OUTPUT_COUNT], char failure[FAILURE_BYTES]);

#endif
