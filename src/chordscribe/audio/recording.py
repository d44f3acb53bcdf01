"""The input of every model: mono, at one rate and one level."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

RATE_HZ = 11025
LEVEL_RMS = 0.1


class Recording:
    """Mono samples at RATE_HZ, brought to LEVEL_RMS unless they are silence, which is zeros."""

    def __init__(self, samples: NDArray[np.float32]) -> None:
        self._samples = samples

    @property
    def samples(self) -> NDArray[np.float32]:
        """All of them at once. Those of a long recording are read from disk at each use."""
        return self._samples

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def duration_s(self) -> float:
        return len(self) / RATE_HZ

    def block(self, start: int, stop: int) -> NDArray[np.float32]:
        """A copy of samples `start` to `stop`, with zeros where they lie outside the recording.

        Code that must keep its memory small on hours of audio reads through this alone.
        It may be called from several threads.
        """
        first, last = max(start, 0), min(stop, len(self))
        out = (np.empty if (first, last) == (start, stop) else np.zeros)(stop - start, np.float32)
        if first < last:
            self._copy(first, out[first - start : last - start])
        return out

    def _copy(self, first: int, out: NDArray[np.float32]) -> None:
        out[:] = self._samples[first : first + len(out)]
