"""What each bar sounds like: its harmony, eighth by eighth, and its timbre."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis, ChordSpan, Chromagram
from ..recording import RATE_HZ, Recording

Floats = NDArray[np.float32]

SLOTS = 8

# Timbre is sampled, not measured throughout: so many short frames in each bar.
_FRAMES = 16
_FRAME_SAMPLES = 256
_BAND_STARTS = (1, 3, 5, 8, 13, 20, 32, 50, 80)  # bins of 43 Hz, about 2/3 of an octave apart
_POWER_FLOOR = 1e-3  # 30 dB below a bin of white noise at the recording's level
_LONGEST_BAR_S = 12.0


@dataclass(frozen=True, eq=False)
class Bars:
    """`treble` and `bass` are bars x SLOTS x 12. `timbre` is bars x any, in bels, or absent."""

    seconds: Floats
    treble: Floats
    bass: Floats
    timbre: Floats | None = None

    def __len__(self) -> int:
        return len(self.seconds)

    def __getitem__(self, which: slice | NDArray[np.intp]) -> Bars:
        timbre = None if self.timbre is None else self.timbre[which]
        return Bars(self.seconds[which], self.treble[which], self.bass[which], timbre)


def describe(analysis: Analysis, recording: Recording | None, lines_s: NDArray[np.float64]) -> Bars:
    """The bars between `lines_s`. The chords stand in for whichever chroma is missing."""
    edges_s = np.interp(
        np.arange((len(lines_s) - 1) * SLOTS + 1) / SLOTS, np.arange(len(lines_s)), lines_s
    )
    chroma = analysis.chroma if analysis.chroma and len(analysis.chroma.treble) else None
    if chroma is None or chroma.bass is None:
        treble, bass = _chord_chroma(analysis.chords, (edges_s[1:] + edges_s[:-1]) / 2)
    else:
        bass = _slot_means(chroma.bass, chroma, edges_s)
    if chroma is not None:
        treble = _slot_means(chroma.treble, chroma, edges_s)
    return Bars(
        np.diff(lines_s).astype(np.float32),
        treble.reshape(-1, SLOTS, 12),
        bass.reshape(-1, SLOTS, 12),
        None if recording is None else _timbre(recording, lines_s),
    )


def _slot_means(frames: Floats, chroma: Chromagram, edges_s: NDArray[np.float64]) -> Floats:
    edges = np.ceil((edges_s - chroma.start_s) / chroma.hop_s).astype(int).clip(0, len(frames) - 1)
    sums = np.add.reduceat(frames, edges)[:-1]
    return (sums / np.diff(edges).clip(1)[:, None]).clip(0).astype(np.float32)


def _chord_chroma(
    chords: tuple[ChordSpan, ...], times_s: NDArray[np.float64]
) -> tuple[Floats, Floats]:
    rows = {chord: row for row, chord in enumerate({span.chord for span in chords})}
    treble, bass = np.zeros((2, len(rows), 12), np.float32)
    for chord, row in rows.items():
        if chord.bass_note:
            treble[row, list(chord.pitch_classes)] = bass[row, chord.bass_note.pitch_class] = 1
    spans = np.searchsorted([span.start_s for span in chords[1:]], times_s, side="right")
    sounding = np.array([rows[span.chord] for span in chords])[spans]
    return treble[sounding], bass[sounding]


def _timbre(recording: Recording, lines_s: NDArray[np.float64]) -> Floats:
    """For each bar and band, the mean level and how much it varies, which drums raise."""
    window = np.hanning(_FRAME_SAMPLES).astype(np.float32)
    rows = []
    for start_s, end_s in zip(lines_s, lines_s[1:], strict=False):
        step = max(int(min(end_s - start_s, _LONGEST_BAR_S) * RATE_HZ / _FRAMES), _FRAME_SAMPLES)
        first = int(start_s * RATE_HZ)
        frames = recording.block(first, first + step * _FRAMES).reshape(_FRAMES, step)
        power = np.abs(np.fft.rfft(frames[:, :_FRAME_SAMPLES] * window)) ** 2
        rows.append(np.add.reduceat(power, _BAND_STARTS, axis=1))
    levels = np.log10(np.array(rows, np.float32) + _POWER_FLOOR)
    return np.hstack([levels.mean(axis=1), levels.std(axis=1)])
