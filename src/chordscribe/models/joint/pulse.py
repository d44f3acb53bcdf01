"""The beats that the search runs on, and what is known of their place in the bar."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...analysis import Beat
from ...features.linear import Floats, log_softmax
from ...rhythm import learned_tracker
from ...rhythm.learned_evidence import FRAME_S, PLACES, TEMPO_BPM, Rhythm
from ..base import Request
from .listening import Heard
from .steps import Steps

HARMONY_SHARE = 0.65  # Of the evidence for a place in the bar; the rest is the rhythm network's.
COMPOUND_CHANCE = 0.6
_STEADY_SPREAD = 0.12


class Counted(NamedTuple):
    """`strength` is None for beats that were given. They divide in three if `compound`."""

    beats: tuple[Beat, ...]
    strength: Floats | None
    compound: bool


def _hears_compound(rhythm: Rhythm) -> bool:
    beats = np.exp(np.minimum(rhythm.beat[::2], 0))
    return bool(
        (beats / (1 + np.exp(-rhythm.compound.clip(-20, 20)))).sum() > COMPOUND_CHANCE * beats.sum()
    )


def _tempo_for_meter(rhythm: Rhythm, request: Request) -> float | None:
    """A quick 3/4 and a slow 6/8 sound alike: the user's metre says which level is the beat."""
    if not request.meter:
        return None
    bpm = float(TEMPO_BPM[np.exp(rhythm.tempo).sum(axis=0).argmax()])
    in_three = (
        np.exp(rhythm.places[:, [length == 3 for length, _ in PLACES]]).sum(axis=1).mean() > 0.5
    )
    if request.meter.compound and in_three and not _hears_compound(rhythm) and bpm > 105:
        return bpm / 3
    if (
        request.meter.numerator == 3
        and not request.meter.compound
        and _hears_compound(rhythm)
        and bpm < 85
    ):
        return bpm * 3
    return None


def count(heard: Heard, rhythm: Rhythm | None, request: Request) -> Counted:
    compound = (
        request.meter.compound if request.meter else rhythm is not None and _hears_compound(rhythm)
    )
    if request.beats is not None or rhythm is None:
        return Counted(request.beats or (), None, compound)
    change = np.exp(-np.logaddexp(0, -heard.evidence.change))
    votes = learned_tracker.Votes(heard.times_s, change, heard.evidence.tempo)
    tempo_bpm = request.tempo_bpm or _tempo_for_meter(rhythm, request)
    pulse = learned_tracker.track(rhythm, votes, request.duration_s, tempo_bpm, request.downbeat_s)
    return Counted(tuple(map(Beat, pulse.times_s.round(3).tolist())), pulse.strength, compound)


def places(heard: Heard, rhythm: Rhythm | None, steps: Steps) -> Floats:
    """Counts x PLACES, in log probabilities."""
    times_s = steps.grid.edges_s[:-1]
    scores = np.column_stack(
        [np.interp(times_s, heard.times_s, c) for c in heard.evidence.places.T]
    )
    if rhythm is not None:
        by_rhythm = rhythm.places.take(np.rint(times_s / FRAME_S).astype(int), axis=0, mode="clip")
        scores = HARMONY_SHARE * scores + (1 - HARMONY_SHARE) * by_rhythm
    return log_softmax(scores.astype(np.float32))


def tempo_bpm(beats: tuple[Beat, ...]) -> float | None:
    """The slope of one line through each steady run of beats, which averages their jitter out."""
    times_s = np.array([beat.time_s for beat in beats])
    gaps_s = np.diff(times_s)
    if not len(gaps_s) or not (usual_s := np.sort(gaps_s)[len(gaps_s) // 2]):
        return None
    moment = spread = 0.0
    for run in np.split(times_s, np.flatnonzero(np.abs(gaps_s / usual_s - 1) > _STEADY_SPREAD) + 1):
        index = np.arange(len(run)) - (len(run) - 1) / 2
        moment, spread = moment + (index * run).sum(), spread + (index * index).sum()
    return round(float(60 * spread / moment), 1)
