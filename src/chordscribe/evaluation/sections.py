"""How well sections agree: in their boundaries, and in which moments they call the same music.

As in mir_eval, both start at 0 and stop at the reference's end, and those two count as
boundaries. Labels are compared whole. Unlabelled time is one more kind of section.
"""

from __future__ import annotations

import mir_eval

from ..analysis import Analysis
from .scores import Scores, retrieval
from .timeline import cover, intervals

TOLERANCE_S = 3.0
_FRAME_S = 0.1
# mir_eval compares every frame with every other, so past ten minutes the frames grow instead.
_MOST_FRAMES = 6000


def score(reference: Analysis, estimate: Analysis) -> Scores:
    """Precision, recall and F of `boundary` and of `pairwise`."""
    end_s = reference.sections[-1].end_s
    if end_s < TOLERANCE_S:
        return {}
    truth, guess = (
        cover(((s.start_s, s.end_s, s.label) for s in analysis.sections), 0.0, end_s, "")
        for analysis in (reference, estimate)
    )
    if not estimate.sections:
        return retrieval("boundary", 0, 0, 0) | retrieval("pairwise", 0, 0, 0)
    boundary = mir_eval.segment.detection(intervals(truth), intervals(guess), window=TOLERANCE_S)
    pairwise = mir_eval.segment.pairwise(
        intervals(truth),
        [label for *_, label in truth],
        intervals(guess),
        [label for *_, label in guess],
        frame_size=max(_FRAME_S, end_s / _MOST_FRAMES),
    )
    return retrieval("boundary", *boundary) | retrieval("pairwise", *pairwise)
