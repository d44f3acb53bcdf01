"""Precision, recall and F-measure of beats and downbeats, by the conventions of MIREX."""

from __future__ import annotations

import mir_eval
import numpy as np

from ..analysis import Analysis
from .scores import Scores, retrieval

TOLERANCE_S = 0.07
SKIPPED_S = 5.0


def beat_times(analysis: Analysis) -> list[float]:
    """The beats, or none where the labels mark the downbeats alone."""
    if all(beat.position == 1 for beat in analysis.beats):
        return []
    return [beat.time_s for beat in analysis.beats]


def downbeat_times(analysis: Analysis) -> list[float]:
    return [beat.time_s for beat in analysis.beats if beat.position == 1]


def score_beats(reference: Analysis, estimate: Analysis) -> Scores:
    return _match("beat", beat_times(reference), [beat.time_s for beat in estimate.beats])


def score_downbeats(reference: Analysis, estimate: Analysis) -> Scores:
    return _match("downbeat", downbeat_times(reference), downbeat_times(estimate))


def _match(name: str, true_s: list[float], guessed_s: list[float]) -> Scores:
    truth, guess = (mir_eval.beat.trim_beats(np.array(t), SKIPPED_S) for t in (true_s, guessed_s))
    if not len(truth):
        return {}
    hits = len(mir_eval.util.match_events(truth, guess, TOLERANCE_S))
    precision, recall = hits / max(len(guess), 1), hits / len(truth)
    return retrieval(name, precision, recall, mir_eval.util.f_measure(precision, recall))
