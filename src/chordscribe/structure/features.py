"""Bar-synchronous features: chroma for each eighth of a bar, and band levels for timbre."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis, ChordSpan
from ..audio.recording import RATE_HZ, Recording
from ..features.beat_sync import sync_means
from ..features.stft import stft_magnitudes
from ..nn.layers import Floats, matmul
from ..timeline.grid import Grid

SLOTS = 8

# Timbre is sampled, not measured throughout: so many short frames in each bar.
_FRAMES = 16
_FRAME_SAMPLES = 256
_BAND_STARTS = (1, 3, 5, 8, 13, 20, 32, 50, 80)  # bins of 43 Hz, about 2/3 of an octave apart
_POWER_FLOOR = 1e-3  # 30 dB below a bin of white noise at the recording's level
_LONGEST_BAR_S = 12.0
_BARS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class BarFeatures:
    """`treble` and `bass` are bars x SLOTS x 12. `timbre` is bars x any, in bels, or absent."""

    seconds: Floats
    treble: Floats
    bass: Floats
    timbre: Floats | None = None

    def __len__(self) -> int:
        return len(self.seconds)

    def __getitem__(self, which: slice | NDArray[np.intp]) -> BarFeatures:
        timbre = None if self.timbre is None else self.timbre[which]
        return BarFeatures(self.seconds[which], self.treble[which], self.bass[which], timbre)


def bar_features(
    analysis: Analysis, recording: Recording | None, lines_s: NDArray[np.float64]
) -> BarFeatures:
    """The bars between `lines_s`. The chords stand in for whichever chroma is missing."""
    slots = Grid(lines_s, (), np.empty(0, np.intp)).subdivided(np.full(len(lines_s) - 1, SLOTS))
    chroma = analysis.chroma if analysis.chroma and len(analysis.chroma.treble) else None
    if chroma is None or chroma.bass is None:
        treble, bass = _chord_chroma(analysis.chords, (slots.edges_s[1:] + slots.edges_s[:-1]) / 2)
    else:
        bass = sync_means(slots, chroma.bass, chroma).clip(0)
    if chroma is not None:
        treble = sync_means(slots, chroma.treble, chroma).clip(0)
    return BarFeatures(
        np.diff(lines_s).astype(np.float32),
        treble.reshape(-1, SLOTS, 12),
        bass.reshape(-1, SLOTS, 12),
        None if recording is None else _timbre(recording, lines_s),
    )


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
    bars_s = list(pairwise(lines_s.tolist()))
    band_of_bin = np.searchsorted(_BAND_STARTS, np.arange(_FRAME_SAMPLES // 2 + 1), "right") - 1
    bands, in_band = [], band_of_bin[:, None] == np.arange(len(_BAND_STARTS))
    for first in range(0, len(bars_s), _BARS_AT_ONCE):
        frames = np.stack([_frames(recording, *bar) for bar in bars_s[first:][:_BARS_AT_ONCE]])
        # End to end, the frames are a recording whose STFT does not overlap.
        joined = Recording(np.pad(frames.ravel(), (_FRAME_SAMPLES // 2, 0)))
        spectra = stft_magnitudes(joined, window, _FRAME_SAMPLES, 1, _FRAMES * len(frames))
        bands.append(matmul(spectra**2, in_band))
    levels = np.log10(np.concatenate(bands) + _POWER_FLOOR).reshape(len(bars_s), _FRAMES, -1)
    timbre = np.hstack([levels.mean(axis=1), levels.std(axis=1)])
    # A break or a dying last chord would otherwise make all the other bars seem alike.
    extreme = len(timbre) // 12
    return timbre.clip(*np.sort(timbre, axis=0)[[extreme, -1 - extreme]])


def _frames(recording: Recording, start_s: float, end_s: float) -> Floats:
    step = max(int(min(end_s - start_s, _LONGEST_BAR_S) * RATE_HZ / _FRAMES), _FRAME_SAMPLES)
    first = int(start_s * RATE_HZ)
    return recording.block(first, first + step * _FRAMES).reshape(_FRAMES, step)[:, :_FRAME_SAMPLES]
