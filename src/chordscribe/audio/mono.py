"""Downmix a decoder's stream to a mono Recording.

The correlation between channels is measured on the way. If one is in opposite phase it would
cancel the others, so the file is decoded a second time with that channel inverted.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import closing

import numpy as np
from numpy.typing import NDArray

from .._native import samples as kernel
from .._system.limits import MAX_DURATION_S
from .._system.threads import read_ahead
from .recording import Recording
from .resampling import resampled, thinned
from .store import collect
from .stream import INT16_SCALE, Block, Stream, as_float

RATE_RANGE_HZ = (1000, 768_000)
MAX_CHANNELS = 64
_OPPOSED_CORRELATION = -0.25  # Widely spaced microphones can come out a little below zero.
_CORRELATION_STRIDE = 61
_BLOCKS_AHEAD = 6
_ABSURD_PEAK = 1e15  # Squares of more would overflow.


def to_mono(
    open_stream: Callable[[], Stream], start_s: float, end_s: float | None, threads: int = 1
) -> tuple[Recording, Stream, float]:
    """The excerpt, the stream that it came from, and that stream's seconds. Raises ValueError."""
    downmix = _Downmix(open_stream(), start_s, end_s)
    recording = downmix.mix(np.ones(downmix.stream.channels), threads)
    if (signs := downmix.polarities()).min() < 0:
        del recording
        downmix = _Downmix(open_stream(), start_s, end_s)
        recording = downmix.mix(signs, threads)
    return recording, downmix.stream, downmix.frames / downmix.stream.rate


def _mixed(block: Block, weights: NDArray[np.float32]) -> NDArray[np.float32]:
    weights = weights * INT16_SCALE if block.dtype == np.int16 else weights
    if len(weights) != 2 or not block.flags.c_contiguous:
        return block.dot(weights)
    kernel.mix(block, weights[0], weights[1], out := np.empty(len(block), np.float32))
    return out


class _Downmix:
    def __init__(self, stream: Stream, start_s: float, end_s: float | None) -> None:
        if not RATE_RANGE_HZ[0] <= stream.rate <= RATE_RANGE_HZ[1]:
            limits = "{} to {} Hz".format(*RATE_RANGE_HZ)
            raise ValueError(f"has a sample rate of {stream.rate} Hz, outside {limits}")
        if not 1 <= stream.channels <= MAX_CHANNELS:
            raise ValueError(f"has {stream.channels} channels; the limit is {MAX_CHANNELS}")
        self.stream, self.frames = stream, 0
        self._start_s, self._end_s = start_s, end_s
        self._products = np.zeros((stream.channels, stream.channels))
        self._check_length(stream.frames or 0)

    def mix(self, signs: NDArray[np.float64], threads: int) -> Recording:
        """The mean of the channels, each multiplied by its sign."""
        weights = (signs / len(signs)).astype(np.float32)
        blocks, rate_hz = thinned((_mixed(b, weights) for b in self._excerpt()), self.stream.rate)
        if threads <= self.stream.threads:
            return collect(resampled(blocks, rate_hz))
        # Closed before the decoder is, even at an interrupt.
        with closing(read_ahead(iter(blocks), _BLOCKS_AHEAD)) as ahead:
            return collect(resampled(ahead, rate_hz))

    def polarities(self) -> NDArray[np.float64]:
        """1 for the first channel and those in phase with it, -1 for the others."""
        levels = np.sqrt(self._products.diagonal())
        loudest = levels.argmax()
        opposed = self._products[loudest] < _OPPOSED_CORRELATION * levels * levels[loudest]
        return np.where(opposed == opposed[0], 1.0, -1.0)

    def _excerpt(self) -> Iterator[Block]:
        rate = self.stream.rate
        first = round(min(self._start_s, 2 * MAX_DURATION_S) * rate)
        stop = round(min(self._end_s or math.inf, 2 * MAX_DURATION_S) * rate)
        for block in self.stream.blocks:
            part = block[max(0, first - self.frames) : max(0, stop - self.frames)]
            self._check_finite(part, max(first, self.frames))
            self.frames += len(block)
            self._check_length(self.frames)
            if self.stream.channels > 1:
                sampled = as_float(part.T[:, ::_CORRELATION_STRIDE].copy()).astype(np.float64)
                self._products += np.einsum("if,jf->ij", sampled, sampled)
            yield part
            if self.frames >= stop and self.stream.frames:
                self.frames = self.stream.frames
                return

    def _check_finite(self, block: Block, first_frame: int) -> None:
        if block.dtype == np.int16 or not block.size:
            return
        lowest, highest, total, _ = kernel.moments(block.ravel("K"))
        if math.isnan(total) or not -_ABSURD_PEAK < lowest <= highest < _ABSURD_PEAK:
            frame = first_frame + np.argmin((np.abs(block) < _ABSURD_PEAK).all(axis=1))
            time_s = frame / self.stream.rate
            raise ValueError(f"holds NaN or infinite samples, first at {time_s:.1f} s")

    def _check_length(self, frames: int) -> None:
        if frames > MAX_DURATION_S * self.stream.rate:
            raise ValueError(f"is longer than the limit of {MAX_DURATION_S // 3600} hours")
