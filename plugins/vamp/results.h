/* Feature lists, one for each output, filled from the analyser's records or with its failure. */
#ifndef CHORDSCRIBE_VAMP_RESULTS_H
#define CHORDSCRIBE_VAMP_RESULTS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "catalogue.h"

#define NANOSECONDS 1000000000LL

/* Read what chordscribe/vamp/outputs.py wrote into empty lists, adding `origin_ns` to each time.
 * If the records are incomplete or malformed, returns false and leaves the lists empty. */
bool results_read(FeatureList lists[OUTPUT_COUNT], FILE *records, int64_t origin_ns);

/* Give each empty list one feature labelled `message`: Vamp has no other way to report. */
void results_report(FeatureList lists[OUTPUT_COUNT], const char *message, int64_t origin_ns,
                    int64_t duration_ns);

void results_clear(FeatureList lists[OUTPUT_COUNT]);

#endif
