"""The short-time Fourier transform (STFT) of a recording, computed in csrc/fft.c.

Frame i is centred on sample i * hop, and the recording is zero beyond its ends.
"""

from __future__ import annotations

from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native import fft
from .._system.threads import side_by_side
from ..audio.recording import Recording
from ..nn.layers import Floats

_BLOCK_SAMPLES = 1 << 18


class Bands(NamedTuple):
    """A filterbank: each band is a weighted sum of adjacent FFT bins (see csrc/fft.h)."""

    first: NDArray[np.int32]
    offset: NDArray[np.int32]
    weights: Floats

    @classmethod
    def of(cls, matrix: NDArray[Any]) -> Bands:
        """From a matrix of bands x bins, in which no row is all zeros."""
        used = matrix != 0
        first = used.argmax(axis=1)
        stop = matrix.shape[1] - used[:, ::-1].argmax(axis=1)
        runs = [row[a:b] for row, a, b in zip(matrix, first, stop, strict=True)]
        offset = np.concatenate([[0], np.cumsum(stop - first)])
        return cls(
            first.astype(np.int32), offset.astype(np.int32), np.concatenate(runs, dtype=np.float32)
        )


def hann(length: int) -> Floats:
    """The periodic Hann window."""
    return (0.5 - 0.5 * np.cos(2 * np.pi * np.arange(length) / length)).astype(np.float32)


def frame_count(recording: Recording, hop: int) -> int:
    """The number of STFT frames, for a hop in samples."""
    return len(recording) // hop + 1


@cache
def _twiddles(size: int) -> Floats:
    return np.exp(-2j * np.pi * np.arange(size) / size).astype(np.complex64).view(np.float32)


def stft_magnitudes(
    recording: Recording,
    window: NDArray[Any],
    hop: int,
    first: int = 0,
    count: int | None = None,
    fft_size: int | None = None,
    *,
    bands: Bands | None = None,
    floor: float = 0.0,
    threads: int = 1,
) -> Floats:
    """Unscaled STFT magnitudes of `count` frames from `first` on: frames x bins, or x `bands`.

    The FFT size, by default the window's, is a power of two. A frame with no magnitude as large
    as `floor` is all zeros.
    """
    window = np.ascontiguousarray(window, np.float32)
    size = fft_size or len(window)
    if count is None:
        count = max(frame_count(recording, hop) - first, 0)
    out = np.empty((count, len(bands.first) if bands else size // 2 + 1), np.float32)
    sums = (bands.first, bands.offset, bands.weights) if bands else (None, None, None)
    batch = max(_BLOCK_SAMPLES // hop // fft.LANES, 1) * fft.LANES
    twiddles = _twiddles(size)

    def transform(done: int) -> None:
        rows = out[done : done + batch]
        work = np.empty((3 * size // 2 + 2) * fft.LANES, np.float32)
        start = (first + done) * hop - len(window) // 2
        samples = recording.block(start, start + (len(rows) - 1) * hop + len(window))
        fft.spectra(samples, hop, window, twiddles, floor, work, rows, *sums)

    side_by_side([partial(transform, done) for done in range(0, count, batch)], threads)
    return out
