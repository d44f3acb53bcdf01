"""Sound as the models hear it: mono, at one rate and one level."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

RATE_HZ = 11025
LEVEL_RMS = 0.1


@dataclass(frozen=True, eq=False)
class Recording:
    """Mono samples at RATE_HZ, brought to LEVEL_RMS unless they are silence."""

    samples: NDArray[np.float32]

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def duration_s(self) -> float:
        return len(self) / RATE_HZ

    def block(self, start: int, stop: int) -> NDArray[np.float32]:
        """A copy of samples `start` to `stop`, with zeros where they lie outside the recording.

        Code that must keep its memory small on hours of audio reads through this alone.
        """
        out = np.zeros(stop - start, np.float32)
        first, last = max(start, 0), min(stop, len(self))
        if first < last:
            out[first - start : last - start] = self.samples[first:last]
        return out
