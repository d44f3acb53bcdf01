"""The tempo and bar length of a list of beats, whether tracked or read from a file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from ..analysis import Beat

LONGEST_ODD_BAR = 7
"""Beats that a bar may have in any metre. A longer one needs a span in `Analysis.meters`."""

_STEADY = 0.12  # An interval within this share of the median carries a run on.
_SHORTEST_INTERVAL_S = 0.01


def tempo_bpm(beats: Sequence[Beat]) -> float | None:
    """Beats per minute, from a line fitted to each steady run of beats so that jitter cancels."""
    intervals_s = [b.time_s - a.time_s for a, b in pairwise(beats)]
    usual_s = sorted(intervals_s)[len(intervals_s) // 2] if intervals_s else 0
    if usual_s < _SHORTEST_INTERVAL_S:
        return None
    total_s = weights = 0.0
    for steady, group in groupby(intervals_s, lambda each_s: abs(each_s / usual_s - 1) <= _STEADY):
        run = list(group) if steady else []
        for index, interval_s in enumerate(run):
            # A least-squares slope is the mean of the intervals, weighted by this parabola.
            weight = (index + 1) * (len(run) - index)
            total_s, weights = total_s + weight * interval_s, weights + weight
    return round(60 * weights / total_s, 1) or None


def bar_length(beats: Sequence[Beat]) -> int | None:
    """The commonest number of beats from one downbeat to the next; None without a whole bar."""
    downbeats = [index for index, beat in enumerate(beats) if beat.position == 1]
    lengths = Counter(b - a for a, b in pairwise(downbeats))
    return max(lengths, key=lengths.__getitem__, default=None)


def divided_evenly(downbeats: Sequence[Beat], count: int) -> tuple[Beat, ...]:
    """`count` evenly spaced beats from each downbeat up to the next, and the last downbeat."""
    beats = (
        Beat(a.time_s + (b.time_s - a.time_s) * index / count, index + 1)
        for a, b in pairwise(downbeats)
        for index in range(count)
    )
    return (*beats, downbeats[-1])
