"""Collect resampled blocks into a Recording, without DC offset and at the standard RMS level."""

from __future__ import annotations

import math
import threading
import weakref
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .._native import samples as kernel
from .recording import LEVEL_RMS, RATE_HZ, Recording

IN_MEMORY_S = 15 * 60  # 38 MiB
_SILENT_PEAK = 1e-4  # -80 dB of full scale: the dither on 16-bit silence stays below it.
_HARMLESS_OFFSET = 0.05  # Of the level. Removing less would only make true silence nonzero.
_CHUNK_SAMPLES = 1 << 16
_SAMPLE_BYTES = 4


class _OnDisk(Recording):
    """A long recording in a temporary file that no other process can see."""

    def __init__(self, first: bytearray, rest: Iterable[NDArray[np.float32]]) -> None:
        import tempfile

        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self._file.write(first)
        first.clear()
        for block in rest:
            self._file.write(block.data)
        self._length = self._file.tell() // _SAMPLE_BYTES
        self.offset, self.gain = 0.0, 1.0

    def __len__(self) -> int:
        return self._length

    @property
    def samples(self) -> NDArray[np.float32]:
        return self.block(0, len(self))

    def _copy(self, first: int, out: NDArray[np.float32]) -> None:
        with self._lock:
            self._file.seek(first * _SAMPLE_BYTES)
            self._file.readinto(out.data)
        _level(out, self.offset, self.gain)


def collect(blocks: Iterable[NDArray[np.float32]]) -> Recording:
    """Join mono blocks at RATE_HZ: in memory, or on disk if they last over IN_MEMORY_S."""
    blocks, data = iter(blocks), bytearray()
    for block in blocks:
        data += block.data
        if len(data) > IN_MEMORY_S * RATE_HZ * _SAMPLE_BYTES:
            stored = _OnDisk(data, blocks)
            stored.offset, stored.gain = _offset_and_gain(stored)
            return stored
    recording = Recording(np.frombuffer(data, np.float32))
    _level(recording.samples, *_offset_and_gain(recording))
    return recording


def _level(samples: NDArray[np.float32], offset: float, gain: float) -> None:
    if offset:
        samples -= offset
    samples *= gain


def _offset_and_gain(recording: Recording) -> tuple[float, float]:
    total, energy, lowest, highest = 0.0, 0.0, math.inf, -math.inf
    for first in range(0, len(recording), _CHUNK_SAMPLES):
        chunk = recording.block(first, min(first + _CHUNK_SAMPLES, len(recording)))
        low, high, summed, squares = kernel.moments(chunk)
        lowest, highest = min(lowest, low), max(highest, high)
        total, energy = total + summed, energy + squares
    if highest - lowest < 2 * _SILENT_PEAK:
        return 0.0, 0.0
    mean = total / len(recording)
    rms = math.sqrt(max(energy / len(recording) - mean**2, 1e-30))
    return mean if abs(mean) > _HARMLESS_OFFSET * rms else 0.0, LEVEL_RMS / rms
