"""Print the chords of each bar of a recording: python chords_by_bar.py song.mp3"""

import sys
from itertools import pairwise

import chordscribe

EARLY_OR_LATE_S = 0.1

analysis = chordscribe.analyze(sys.argv[1])
bar_lines_s = [beat.time_s for beat in analysis.beats if beat.position == 1]
for number, (start_s, end_s) in enumerate(pairwise([*bar_lines_s, analysis.source.duration_s]), 1):
    chords = [
        span.chord
        for span in analysis.chords
        if min(end_s, span.end_s) - max(start_s, span.start_s) > EARLY_OR_LATE_S
    ]
    print(f"{number:3} {start_s:7.2f}", *chords)
