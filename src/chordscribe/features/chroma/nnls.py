"""NNLS chroma (Mauch and Dixon, ISMIR 2010), the feature that the Billboard corpus is published in.

The log-frequency spectrum has 256 bins, bin k at MIDI pitch 20 + k/3. Note n of 84 is MIDI 21 + n.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._native import nnls
from ...audio.recording import RATE_HZ, Recording
from ...nn.layers import Floats, matmul
from ..stft import Bands, hann, stft_magnitudes

WINDOW_SAMPLES = 4096
HOP_SAMPLES = 512
HOP_S = HOP_SAMPLES / RATE_HZ
BINS = 256
NOTES = 84
LOWEST_NOTE = 21

_SILENT_MAGNITUDE = 0.5
_TUNING_BINS = 162
_HARMONICS = 20
_HARMONIC_DECAY = 0.7
_BASS_NOTES, _BASS_SPAN = 37, 37.34
_SWEEPS = 8  # Within 0.5% of the exact solution.
_POINTS_PER_BIN = 16


def _raised_cosine(x: NDArray[Any], half_width: float = 1.0) -> NDArray[Any]:
    return np.where(np.abs(x) < half_width, 0.5 + 0.5 * np.cos(np.pi / half_width * x), 0)


@cache
def _log_frequency_bands() -> Bands:
    # Raised cosines of half-width 1 overlap in pairs, so each point of the integral feeds just
    # two FFT bins and two log-frequency bins.
    bin_hz = RATE_HZ / WINDOW_SAMPLES
    lowest_hz = 440 * 2 ** ((20 - 69) / 12)
    columns = int(lowest_hz * 2 ** (BINS / 36) / bin_hz) + 2
    linear = np.arange(_POINTS_PER_BIN, (columns - 1) * _POINTS_PER_BIN) / _POINTS_PER_BIN
    log = 36 * np.log2(linear * bin_hz / lowest_hz)
    inside = (log > -1) & (log < BINS)
    linear, log = linear[inside], log[inside]
    j, k = np.floor(linear).astype(int), np.floor(log).astype(int)
    to_j, to_k = _raised_cosine(linear - j), _raised_cosine(log - k)
    matrix = np.zeros((BINS + 2, columns), np.float32)
    for row, row_share in ((k + 1, to_k), (k + 2, 1 - to_k)):
        for column, share in ((j, to_j), (j + 1, 1 - to_j)):
            weight = (row_share * share / linear).astype(np.float32)
            np.add.at(matrix.ravel(), row * columns + column, weight)
    return Bands.of(matrix[1:-1] * np.float32(36 / np.log(2) / _POINTS_PER_BIN))


def log_spectrum(recording: Recording, threads: int = 1) -> Floats:
    """The log-frequency spectrum, frames x 256. A flat STFT of magnitude 1 gives about 1."""
    window, bands = hann(WINDOW_SAMPLES), _log_frequency_bands()
    return stft_magnitudes(
        recording, window, HOP_SAMPLES, bands=bands, floor=_SILENT_MAGNITUDE, threads=threads
    )


def tuning_semitones(spectrum: Floats) -> float:
    """How far the piece lies above A = 440 Hz, from -0.5 to 0.5."""
    totals = spectrum[:, :_TUNING_BINS].sum(axis=0, dtype=np.float64).reshape(-1, 3).sum(axis=0)
    return float(np.angle((totals * np.exp(2j * np.pi * np.arange(3) / 3)).sum()) / (2 * np.pi))


def retune(spectrum: Floats, semitones: float) -> Floats:
    """Frames x 256: the log-frequency spectrum shifted down by `semitones`, at most half of one."""
    whole = int(np.floor(3 * semitones))
    part = np.float32(3 * semitones - whole)
    out = np.zeros_like(spectrum)
    lower = spectrum[:, 2 + whole : BINS - 3 + whole]
    upper = spectrum[:, 3 + whole : BINS - 2 + whole]
    out[:, 2:-3] = lower * (1 - part) + upper * part
    return out


@cache
def _dictionary() -> tuple[Floats, Floats, Floats]:
    smoothing = np.hamming(19)
    harmonics = np.arange(1, _HARMONICS + 1)[:, None]
    above = np.arange(-BINS, BINS)
    shape = (
        _HARMONIC_DECAY ** (harmonics - 1) * _raised_cosine(above - 36 * np.log2(harmonics), 1.5)
    ).sum(0)
    profiles = shape[BINS + np.arange(BINS) - 3 * np.arange(1, NOTES + 1)[:, None]]
    return (
        (smoothing / smoothing.sum()).astype(np.float32),
        profiles.astype(np.float32),
        matmul(profiles, profiles.T),
    )


def note_activations(tuned: Floats) -> Floats:
    """Frames x 84 notes, by non-negative least squares (NNLS) on a retuned spectrum."""
    if tuned.shape[1:] != (BINS,):
        raise ValueError(f"expected frames x {BINS}, not {tuned.shape}")
    notes = np.empty((len(tuned), NOTES), np.float32)
    nnls.nnls(np.ascontiguousarray(tuned, np.float32), *_dictionary(), _SWEEPS, notes)
    return notes


def fold_chroma(notes: Floats) -> tuple[Floats, Floats]:
    """Bass and treble chroma, each frames x 12 with C first, from frames x 84 notes."""
    n = np.arange(NOTES)
    classes = np.eye(12)[(n + LOWEST_NOTE) % 12]
    bass = np.sin(np.pi * (n + 0.5) / _BASS_SPAN) ** 2 * (n < _BASS_NOTES)
    treble = np.sin(np.pi * (n + 0.5) / NOTES) ** 2
    return matmul(notes, classes * bass[:, None]), matmul(notes, classes * treble[:, None])
