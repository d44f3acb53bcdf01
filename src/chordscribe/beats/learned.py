"""The learned beat tracker: a Viterbi search of the rhythm network's activations.

A state is the tick of a beat and the interval since the beat before, so tempo and phase are found
together, as in the HMM of Krebs, Böck and Widmer (ISMIR 2015). Scores are weighted log
probabilities. The search itself is csrc/beats.c.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native import beats as kernel
from ..nn.layers import Floats, matmul, running_mean, sigmoid
from .level import level_factor
from .network import FRAME_S, TEMPO_BPM, TICK_S, RhythmActivations
from .parameters import TrackerParameters

_USUAL_BPM = (40.0, 240.0)
_HINT_TOLERANCE = 1.15
_CHANGES_PER_S = (0.3, 1.0)  # Beyond these, the pace of the chords says no more.
_IN_TIME_OCTAVES = 0.045
_STIFF_RANGE = 0.15
_LEVEL_OCTAVES = 0.85
_FEWEST_BEATS = 8
_ENDING_BLOCKS = int(2.5 / TICK_S / kernel.BLOCK)  # A last ritardando may slow by any ratio.
_REACH_TICKS = 10
_LONGEST_BREAK_S = 5.0
_SILENT_LEVEL = 0.004  # About 45 dB under the usual level.
_WEAKEST_ONSET = 0.25  # Against the mean of the beats.
_CLEAR_ONSET = 0.6  # So is this, which makes a beat though the network doubts it.
_NEAR_S = 0.06
_ATTACK_S = 0.007  # The training instruments speak this long after their beat.


class HarmonyCues(NamedTuple):
    """What the harmony network adds, on frames `hop_s` apart that are centred on `times_s`."""

    hop_s: float
    times_s: NDArray[np.float64]
    change: Floats  # Frames: the probability of a chord change.
    tempo: Floats  # Frames x TEMPO_BPM: log probabilities.


class TrackedBeats(NamedTuple):
    """Beat times, and the probability that the network gave each."""

    times_s: NDArray[np.float64]
    strength: Floats


def best_ticks(
    beat: NDArray[Any],
    shortest: int,
    gain: NDArray[Any],
    tempo: NDArray[Any],
    change: NDArray[Any],
    reach: int,
    leap: float,
) -> NDArray[np.intp]:
    """The ticks of the best sequence of beats; csrc/beats.h explains the arguments."""
    blocks, intervals = -(-len(beat) // kernel.BLOCK), len(gain)
    if tempo.shape != (blocks, intervals) or change.shape != (intervals, intervals):
        raise ValueError(f"{tempo.shape} and {change.shape} do not fit {blocks, intervals}")
    padded = np.zeros(blocks * kernel.BLOCK, np.float32)
    padded[: len(beat)] = beat
    gain, tempo, change = (np.ascontiguousarray(a, np.float32) for a in (gain, tempo, change))
    work = np.empty(intervals * (2 * kernel.HISTORY + kernel.BLOCK), np.float32)
    back, chosen = np.empty(len(padded) * intervals, np.uint8), np.zeros(len(beat), np.uint8)
    kernel.search(padded, shortest, gain, tempo, change, reach, leap, work, back, chosen)
    return np.flatnonzero(chosen)


def _intervals(tempo_bpm: float | None) -> NDArray[np.intp]:
    slow, fast = (
        (tempo_bpm / _HINT_TOLERANCE, tempo_bpm * _HINT_TOLERANCE) if tempo_bpm else _USUAL_BPM
    )
    ticks = np.clip(60 / TICK_S / np.array([fast, slow]), kernel.BLOCK, kernel.HISTORY - 1)
    return np.arange(int(ticks[0]), int(np.ceil(ticks[1])) + 1)


def _tempo_scores(
    rhythm: RhythmActivations, cues: HarmonyCues, intervals: NDArray[np.intp], p: TrackerParameters
) -> Floats:
    """Blocks of ticks x intervals: the score of each tempo, from both networks and the priors."""
    frames = np.arange(0, len(rhythm.tempo), kernel.BLOCK // 2)
    cue_frames = np.searchsorted(cues.times_s, frames * FRAME_S).clip(max=len(cues.times_s) - 1)
    reach = int(p.tempo_reach_s / TICK_S / kernel.BLOCK)
    scores = np.log(running_mean(np.exp(rhythm.tempo[frames]), reach) + 0.005)
    scores += np.log(running_mean(np.exp(cues.tempo[cue_frames]), reach) + 0.005)
    changes = running_mean(cues.change[cue_frames], 2 * reach)[:, None] / cues.hop_s
    chord_beats = TEMPO_BPM / 60 / np.clip(changes, *_CHANGES_PER_S)
    scores -= p.chord_beats_weight * np.log2(chord_beats / p.chord_beats) ** 2
    scores -= p.tapped_weight * np.log2(TEMPO_BPM / p.tapped_bpm) ** 2
    scores -= scores.max(axis=1, keepdims=True)
    bpm = 60 / (intervals * TICK_S)
    shares = np.array([np.interp(bpm, TEMPO_BPM, one) for one in np.eye(len(TEMPO_BPM))])
    return matmul(scores, shares * intervals * TICK_S)


def _usual_interval(ticks: NDArray[np.intp]) -> float:
    """The interval in ticks that most beats keep to. Half and twice it give it some support."""
    spans = (ticks[4:] - ticks[:-4]) / 4
    candidates = np.flatnonzero(counts := np.bincount(ticks[4:] - ticks[:-4])) / 4
    octaves = np.abs(np.log2(candidates[:, None] / candidates))
    support = (octaves < 0.06) + 0.5 * (np.abs(octaves - 1) < 0.06)
    best = candidates[(support @ (counts[counts > 0] * np.sqrt(candidates))).argmax()]
    return float(spans[np.abs(spans / best - 1) < 0.04].mean())


def _one_level(
    tempo: Floats, intervals: NDArray[np.intp], usual: float, p: TrackerParameters
) -> Floats:
    """Tempo scores under which no passage is counted at a simple ratio to the `usual` interval."""
    octaves = np.log2(intervals / usual)
    scores = np.where(np.abs(octaves) < _LEVEL_OCTAVES, tempo, -np.inf)
    # What speaks for a simple multiple of the tempo speaks for the tempo.
    near = np.flatnonzero(np.abs(octaves) < 0.2)
    for ratio in (0.5, 2, 3):
        other = np.searchsorted(intervals, ratio * intervals[near]).clip(max=len(intervals) - 1)
        scores[:, near] = np.maximum(scores[:, near], tempo[:, other] / ratio)
    crossing = np.abs(np.abs(octaves)[:, None] - np.log2([4 / 3, 3 / 2])).min(axis=1) < 0.07
    scores[:-_ENDING_BLOCKS] -= p.cross_rhythm * crossing * intervals * TICK_S
    return scores


def _not_three_to_the_bar(
    bars: NDArray[np.intp], intervals: NDArray[np.intp], blocks: int
) -> NDArray[np.bool_]:
    """Blocks of ticks x intervals: those that would put two or four beats between `bars`."""
    lengths = np.interp(np.arange(blocks) * kernel.BLOCK, bars[:-1], np.diff(bars))
    return np.abs(lengths[:, None] / intervals - 3) > 0.5


def _strict_blocks(
    ticks: NDArray[np.intp], usual: float, blocks: int, p: TrackerParameters
) -> NDArray[np.bool_]:
    """The blocks of ticks to hold to the `usual` interval: none unless the music is metronomic.

    Even then an introduction or ending may be out of time, and so may any long passage.
    """
    in_time = np.abs(np.log2((ticks[2:] - ticks[:-2]) / (2 * usual))) < _IN_TIME_OCTAVES
    anchors = ticks[2:-3][in_time[:-3] & in_time[1:-2] & in_time[2:-1] & in_time[3:]]
    strict = np.zeros(blocks, bool)
    if len(ticks) < 16 or not len(anchors) or in_time.mean() < p.metronomic_share:
        return strict
    strict[:] = True
    edges = np.concatenate([[0], anchors, [blocks * kernel.BLOCK]])
    for gap in np.flatnonzero(np.diff(edges) > p.free_end_beats * usual):
        first, last = edges[gap : gap + 2]
        if gap in (0, len(anchors)) or last - first > p.free_beats * usual:
            strict[first // kernel.BLOCK : last // kernel.BLOCK] = False
    return strict


def _interpolate_peaks(logits: Floats, ticks: NDArray[np.intp]) -> NDArray[np.float64]:
    """Times between ticks, from a parabola through each peak."""
    before, at, after = (logits.take(ticks + step, mode="clip") for step in (-1, 0, 1))
    shift = 0.5 * (after - before) / np.maximum(2 * at - before - after, 0.2)
    return np.maximum((ticks + shift.clip(-0.7, 0.7).astype(float)) * TICK_S + _ATTACK_S, 0)


def _played(
    beats: TrackedBeats, rhythm: RhythmActivations, p: TrackerParameters
) -> NDArray[np.bool_]:
    """Which beats to keep: not those at either end where nothing begins, nor in a long silence."""
    frames = (beats.times_s / FRAME_S).astype(int)
    levels = rhythm.level.take(frames[:, None] + np.arange(1, 4), mode="clip")
    audible, keep = levels.max(axis=1) > _SILENT_LEVEL, np.zeros(len(frames), bool)
    # Sound that is cut off makes an onset too, but nothing follows it.
    audible &= levels[:, 1] >= 0.2 * rhythm.level.take(frames - 2, mode="clip") * (frames > 1)
    onsets = rhythm.onsets_at(beats.times_s)
    likely = audible & (beats.strength > p.faint)
    if likely.sum() < 3 or beats.strength[audible].mean() < p.no_pulse:
        return keep
    shares = np.where(likely, _WEAKEST_ONSET, _CLEAR_ONSET)
    heard = np.flatnonzero(audible & (onsets >= shares * onsets[likely].mean()))
    keep[heard[0] : heard[-1] + 1] = True
    sounding = np.flatnonzero(audible)
    for gap in np.flatnonzero(np.diff(beats.times_s[sounding]) > _LONGEST_BREAK_S):
        keep[sounding[gap] + 1 : sounding[gap + 1]] = False
    return keep


def track(
    rhythm: RhythmActivations,
    cues: HarmonyCues,
    duration_s: float,
    p: TrackerParameters,
    tempo_bpm: float | None = None,
    beat_s: float | None = None,
) -> TrackedBeats:
    """Find the beats, if there is a pulse. They keep near `tempo_bpm`, and one is at `beat_s`."""
    intervals = _intervals(tempo_bpm)
    ticks_s = np.arange(len(rhythm.beat), dtype=np.float64) * TICK_S
    beat = np.maximum(rhythm.beat, p.beat_floor) + p.beat_bias
    beat += p.onset_weight * np.interp(ticks_s, ticks_s[::2], rhythm.onset)
    beat += p.change_weight * np.interp(ticks_s, cues.times_s, cues.change)
    if beat_s is not None:
        beat[np.abs(ticks_s - beat_s) < _NEAR_S] -= 8 * p.leap
    # A steady tempo alternates between two intervals, so a change of one tick is nearly free.
    apart = np.abs(intervals[:, None] - intervals)
    change = -p.steadiness * np.maximum(apart - 1, 0) / intervals - p.jitter * np.minimum(apart, 1)
    gain = (intervals * TICK_S / 0.5) ** p.interval_exponent

    def search(tempo: Floats) -> NDArray[np.intp]:
        first, last = np.flatnonzero(tempo.max(axis=0) > -np.inf)[[0, -1]]
        open_ = slice(first, last + 1)
        scores = gain[open_], tempo[:, open_], change[open_, open_]
        return best_ticks(beat, int(intervals[first]), *scores, _REACH_TICKS, p.leap)

    local_tempo = _tempo_scores(rhythm, cues, intervals, p)
    ticks = search(local_tempo)
    if len(ticks) > _FEWEST_BEATS:
        usual = _usual_interval(ticks)
        ticks = search(tempo := _one_level(local_tempo, intervals, usual, p))
        bpm = 60 / (usual * TICK_S)
        factor = 1 if tempo_bpm else level_factor(rhythm, cues.tempo, ticks_s[ticks], bpm, p)
        if factor != 1:
            usual /= factor
            tempo = _one_level(local_tempo, intervals, usual, p)
            if factor == 3:
                tempo += p.leap * _not_three_to_the_bar(ticks, intervals, len(tempo))
            ticks = search(tempo)
        if (strict := _strict_blocks(ticks, usual, len(tempo), p)).any():
            strain = p.stiffness * np.maximum(np.abs(intervals - usual) - 1, 0)
            strain[np.abs(intervals / usual - 1) > _STIFF_RANGE] = np.inf
            tempo[strict] -= strain
            ticks = search(tempo)
    beats = TrackedBeats(_interpolate_peaks(rhythm.beat, ticks), sigmoid(rhythm.beat[ticks]))
    keep = _played(beats, rhythm, p) & (beats.times_s < duration_s)
    return TrackedBeats(beats.times_s[keep], beats.strength[keep])
