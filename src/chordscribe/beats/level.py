"""The metrical level: whether a band would count the tracked beats, or a level above or below.

It is judged once for a piece. Of two tempi an octave apart, the faster is the beat if the networks
favour it and alternate beats at that tempo are struck about evenly. Where the slower would drag,
the harmony network has a larger say.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..nn.layers import Floats, running_mean
from .network import FRAME_S, TEMPO_BPM, TICK_S, RhythmActivations, peaks_at
from .parameters import TrackerParameters
from .subdivision import is_compound

_SLOWEST_BPM, _FASTEST_BPM = 50, 220
_EVEN_THIRDS = 1.6
_BACKBEAT = 0.45  # The log of how much harder a backbeat may be struck.


def level_factor(
    rhythm: RhythmActivations,
    harmony_tempo: Floats,
    times_s: NDArray[np.float64],
    bpm: float,
    p: TrackerParameters,
) -> float:
    """0.5, 1, 2 or 3: what to multiply `bpm` by, which most of the beats at `times_s` keep to.

    `harmony_tempo` is the harmony network's log probabilities, frames x TEMPO_BPM.
    """
    if is_compound(rhythm, times_s, p):
        return 1

    def counts(times_s: NDArray[np.float64], bpm: float) -> bool:
        """Whether all of these are beats, and not every other one."""
        times_s = times_s[:-1][np.abs(np.diff(times_s) * bpm / 60 - 1) < 0.25]
        if bpm / 2 < _SLOWEST_BPM or len(times_s) < 4:
            return True
        tempo = rhythm.tempo.take((times_s / FRAME_S).astype(int), axis=0, mode="clip")
        by_rhythm, by_harmony = (_log_odds_over_half(t, bpm) for t in (tempo, harmony_tempo))
        if (
            bpm / 2 < p.slow_bpm
            and by_rhythm + p.slow_harmony_weight * by_harmony > p.slow_log_odds
        ):
            return True
        by_networks = by_rhythm + p.level_harmony_weight * by_harmony
        return p.level_bias + by_networks + p.evenness_weight * _evenness(rhythm, times_s) > 0

    sixths_s = _subdivided(times_s, 6)[:-1].reshape(-1, 6)
    onsets = rhythm.onsets_at(sixths_s).mean(axis=0)
    by_tempo = np.exp(rhythm.tempo).mean(axis=0)
    single, double, triple = np.interp([bpm, 2 * bpm, 3 * bpm], TEMPO_BPM, by_tempo)
    weaker, stronger = sorted(onsets[[2, 4]])  # A shuffle has only the second of the thirds.
    if (
        bpm < p.slow_bpm
        and triple > max(double, single / 3)
        and onsets[3] < stronger < _EVEN_THIRDS * weaker
    ):
        return 3  # These are the bars of a quick waltz.
    if 2 * bpm < _FASTEST_BPM and counts(_subdivided(times_s, 2), 2 * bpm):
        return 2
    return 1 if counts(times_s, bpm) else 0.5


def _subdivided(times_s: NDArray[np.float64], parts: int) -> NDArray[np.float64]:
    beats = np.arange(parts * (len(times_s) - 1) + 1) / parts
    return np.interp(beats, np.arange(len(times_s)), times_s)


def _log_odds_over_half(log_probs: Floats, bpm: float) -> float:
    half, whole = np.interp([bpm / 2, bpm], TEMPO_BPM, np.exp(log_probs).mean(axis=0)) + 0.005
    return float(np.log(whole / half))


def _evenness(rhythm: RhythmActivations, times_s: NDArray[np.float64]) -> float:
    """From -1 to 0: how far the less likely alternate beats are struck softer, or much harder."""
    logits, signs = peaks_at(rhythm.beat, times_s / TICK_S, 2), np.resize([1, -1], len(times_s))
    strong = running_mean((logits - logits.mean()) * signs, 8) * signs > 0
    onsets = rhythm.onsets_at(times_s)
    if strong.all() or not strong.any():
        return 0
    on, off = (onsets[beats].mean() + 1e-3 for beats in (strong, ~strong))
    ratio = float(np.log(off / on))
    return max(min(ratio, 0, _BACKBEAT - ratio), -1)
