"""The bar states of the search.

A phase is one way of laying bar lines over the beats: a bar length, and the beat on which the first
bar starts. It gives every beat a position, so the state need not change from beat to beat, and a
change of phase is an odd bar or a new metre. "Beats" here are the steps of the beat grid.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...analysis import Beat
from ...beats.network import FRAME_S, POSITIONS
from ...hmm.factored import FactoredPath
from ...music import Meter
from ...nn.layers import Floats, log_softmax, running_mean, unit_rows
from ...timeline.grid import Grid
from ..base import Request
from ..papers import bars
from .evidence import Evidence
from .parameters import Parameters
from .steps import Steps

_FLOOR = 0.01
_DOWNBEATS = [position == 1 for _, position in POSITIONS]
_PERIODICITY_REACH_BEATS = 32


class Phases(NamedTuple):
    positions: NDArray[np.intp]  # Beats x phases, from 0 on the downbeat.
    accents: NDArray[np.intp]  # Beats x phases, from bars.ACCENTS.
    scores: Floats  # Beats x phases: the evidence for that position.
    log_transitions: Floats  # Beats x phases before x phases after.

    def decoded(self, path: FactoredPath, steps: Steps) -> NDArray[np.intp]:
        """The position of each beat along a path."""
        return self.positions[np.arange(len(self.positions)), path.phases[steps.on_beat]]


def given_phase(grid: Grid, request: Request) -> Phases:
    """A single phase: the bars that came with the beats, or none."""
    nothing = np.zeros((len(grid), 1), np.float32)
    accents = np.full(nothing.shape, bars.MIDDLE_BEAT)
    if bars.has_given_bars(grid, request):
        accents = bars.given_accents(grid).argmax(axis=1)[:, None]
    return Phases(nothing.astype(np.intp), accents, nothing, nothing[:, :, None])


def free_phases(
    evidence: Evidence, grid: Grid, meter: Meter | None, compound: NDArray[np.bool_], p: Parameters
) -> Phases:
    """Every phase of bars of 2, 3 and 4 beats, or of the user's `meter` with no odd bars.

    `compound` says which beats divide in three.
    """
    biases = np.where(compound[:, None], p.compound_length_bias, p.length_bias)
    bias = {meter.beats: np.zeros((1, 1))} if meter else dict(enumerate(np.hsplit(biases, 3), 2))
    probabilities = _position_probabilities(evidence, grid.edges_s[:-1], p)
    beats = np.arange(len(grid))[:, None]
    lengths = np.repeat(list(bias), list(bias))
    positions = np.hstack([(beats + np.arange(n)) % n for n in bias])
    accents = np.hstack([bars.accents(n)[positions[:, lengths == n]] for n in bias])
    by_position = {n: _position_scores(probabilities, n, p) + bias[n] for n in bias}
    most = p.most_novelty
    for n, by_beat in by_position.items():
        by_beat[:, 0] += p.novelty_weight * n * _novelty(evidence, grid, n).clip(-most, most)
    if meter is None:
        by_position[3] += p.triple_weight * _triple_periodicity(evidence, grid)[:, None]
    scores = np.hstack([by_position[n][beats, positions[:, lengths == n]] for n in bias])
    # Another phase can take over on its downbeat, which cuts the running bar short.
    cut = np.where(positions == 0, 0, np.where(2 * positions == lengths, p.half_bar, p.odd_bar))
    transitions = cut[:, :, None] + p.new_metre * (lengths[:, None] != lengths)
    # Where the kind of beat changes, a new metre is to be expected.
    transitions[1:][np.diff(compound)] = 0
    transitions = np.where((positions == 0)[:, None, :] & (meter is None), transitions, -np.inf)
    transitions[:, np.eye(len(lengths), dtype=bool)] = 0
    return Phases(positions, accents, scores, transitions.astype(np.float32))


def with_downbeat(phases: Phases, beat: int, position: int) -> Phases:
    """Force a downbeat on a beat that was decoded at `position`, and shift all evidence as far."""
    lengths, offsets = phases.positions.max(axis=0) + 1, phases.positions[0]
    source = np.arange(len(offsets)) - offsets + (offsets + position) % lengths
    source = source.clip(0, len(offsets) - 1)
    scores = phases.scores[:, source]
    scores[beat, phases.positions[beat] != 0] = -np.inf
    return phases._replace(scores=scores, accents=phases.accents[:, source])


def bar_confidence(
    evidence: Evidence, beats: tuple[Beat, ...], strength: Floats | None, p: Parameters
) -> float:
    """From 0 to 1: the networks' mean probability for the beats, times that for the downbeats."""
    times_s = np.array([beat.time_s for beat in beats if beat.position == 1])
    if not len(times_s):
        return 0
    downbeat = _position_probabilities(evidence, times_s, p)[:, _DOWNBEATS].sum(axis=1).mean()
    return float(downbeat * (1 if strength is None else strength.mean()))


def _position_probabilities(
    evidence: Evidence, times_s: NDArray[np.float64], p: Parameters
) -> Floats:
    """Times x POSITIONS, from both networks."""
    by_class = evidence.harmony.positions.T
    logits = np.column_stack([np.interp(times_s, evidence.times_s, each) for each in by_class])
    if evidence.rhythm is not None:
        frames = np.rint(times_s / FRAME_S).astype(int)
        by_rhythm = evidence.rhythm.positions.take(frames, axis=0, mode="clip")
        logits = p.harmony_share * logits + (1 - p.harmony_share) * by_rhythm
    return np.exp(log_softmax(logits.astype(np.float32)))


def _position_scores(probabilities: Floats, length: int, p: Parameters) -> Floats:
    """Beats x positions in a bar of `length` beats.

    Each term compares with chance, or the networks' liking for 4/4 would count on every beat.
    """
    downbeat = probabilities[:, _DOWNBEATS].sum(axis=1, keepdims=True)
    odds = np.log((downbeat + _FLOOR) / (1 - downbeat + _FLOOR))
    scores = p.downbeat_weight * (odds - odds.mean()) * (np.arange(length) == 0)
    if (length, 1) in POSITIONS:
        own = probabilities[:, [beats == length for beats, _ in POSITIONS]] + _FLOOR
        total = own.sum(axis=1, keepdims=True)
        scores += p.position_weight * np.log(length * own / total) + p.length_weight * np.log(total)
    return scores


def _novelty(evidence: Evidence, grid: Grid, length: int) -> Floats:
    """For each beat, how much the chroma of the `length` beats after it differs from those before.

    Harmony differs most across a bar line (Davies and Plumbley, EUSIPCO 2006). This is the cosine
    distance less its mean over the bar around, and 0 near either end.
    """
    novelty = np.zeros(len(grid), np.float32)
    if len(grid) > 3 * length:
        totals = np.cumsum(evidence.treble, axis=0, dtype=float)
        totals = totals.take(np.searchsorted(evidence.times_s, grid.edges_s) - 1, 0, mode="clip")
        spans = unit_rows((totals[length:] - totals[:-length]).astype(np.float32))
        distances = 1 - (spans[length:] * spans[:-length]).sum(axis=1)
        means = np.convolve(distances, np.ones(length) / length, "valid")
        first = length // 2
        novelty[length + first :][: len(means)] = distances[first:][: len(means)] - means
    return novelty


def _triple_periodicity(evidence: Evidence, grid: Grid) -> Floats:
    """Around each beat, how much more the chord changes recur in threes than in fours, from 0.

    It is a difference of autocorrelations. The networks lean toward 4/4 even in a plain waltz.
    """
    changes = evidence.change_near(grid.edges_s[:-1]).astype(np.float32)
    changes -= running_mean(changes, _PERIODICITY_REACH_BEATS)
    power, three, six, four, eight = (
        running_mean(changes * np.roll(changes, lag), _PERIODICITY_REACH_BEATS)
        for lag in (0, 3, 6, 4, 8)
    )
    return (np.maximum(three, six) - np.maximum(four, eight)).clip(min=0) / (power + 1e-3)
