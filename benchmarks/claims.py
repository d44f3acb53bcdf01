"""Test each paper's central claims, and print the tables of docs/models/.

    python -m benchmarks.claims DATA WORK [--models NAME ...] [--every N]

A row marked + or - is better or worse than the row that it builds on, song by song, by Wilcoxon's
signed-rank test at the 5% level. All four models take about eight minutes of one core.
"""

from __future__ import annotations

from dataclasses import replace

from chordscribe import audio, models
from chordscribe.analysis import Beat, Chromagram
from chordscribe.models import steps
from chordscribe.models.base import Request

from . import datasets


def request_for(item: datasets.Item, beats: bool = False) -> Request:
    """The piece as a model gets it, with tracked beats or, for `beats`, the labelled times."""
    given = item.input()
    if isinstance(given, Chromagram):
        request = Request(duration_s=given.start_s + len(given.treble) * given.hop_s, chroma=given)
    else:
        recording, _ = audio.load(given)
        request = Request(duration_s=recording.duration_s, recording=recording)
    if not beats:
        return replace(request, beats=steps.beat_grid(request).beats)
    times_s = (beat.time_s for beat in item.reference.beats)
    return replace(request, beats=tuple(Beat(t) for t in times_s if t < request.duration_s))


def heard_once(request: Request, model: str) -> Request:
    """The request with the model's own chroma in place of its sound, for quick repeats."""
    analysis = models.load(model).transcribe(request, models.resolve_settings(model))
    return replace(request, recording=None, chroma=analysis.chroma)
