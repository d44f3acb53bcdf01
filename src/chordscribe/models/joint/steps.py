"""The time steps of the search: subdivisions of beats, or single frames where there is no pulse."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...nn.layers import Floats
from ...timeline.grid import Grid
from .inputs import FRAME_S
from .parameters import Parameters
from .pulse import Pulse

_LOOSE_STEP_S = 0.13


class Steps(NamedTuple):
    """A grid of subdivisions, and how each of its steps lies in the grid of beats."""

    grid: Grid
    beat_grid: Grid
    beat: NDArray[np.intp]  # The step of `beat_grid` that holds each step.
    on_beat: NDArray[np.bool_]  # Whether it is the first there.
    loose: NDArray[np.bool_]  # Whether that beat is in doubt, and so cut finer.

    @classmethod
    def on_pulse(cls, pulse: Pulse, duration_s: float, p: Parameters) -> Steps:
        if len(pulse.beats) < 2:
            grid = Grid.fixed(duration_s, FRAME_S)
            every = np.ones(len(grid), bool)
            return cls(grid, grid, np.arange(len(grid)), every, every)
        grid = Grid.on_beats(pulse.beats, duration_s)
        sure = np.zeros(len(grid), bool)
        sure[grid.beat_steps] = True
        if pulse.strength is not None:
            around = np.convolve(np.pad(pulse.strength, 3, "edge"), np.ones(7) / 7, "valid")
            sure[grid.beat_steps] = around > p.sure_strength
        fine = np.rint(np.diff(grid.edges_s) / _LOOSE_STEP_S).clip(min=1).astype(int)
        parts = np.where(sure, 2 + pulse.compound_on(grid), fine)
        beat = np.repeat(np.arange(len(grid)), parts)
        return cls(grid.subdivided(parts), grid, beat, np.diff(beat, prepend=-1) > 0, ~sure[beat])

    def sums(self, frames: NDArray[Any]) -> Floats:
        """Steps x columns: frames x columns added up in each step. A frame on an edge is shared."""
        at = np.minimum(self.grid.edges_s / FRAME_S + 0.25, len(frames) - 1e-3)
        whole, part = at.astype(int), (at % 1).astype(np.float32)[:, None]
        cut, lengths = frames[whole] * part, np.diff(whole)
        sums = cut[1:] - cut[:-1]
        for offset in range(lengths.max()):  # Steps are short, which makes `reduceat` slow.
            longer = np.flatnonzero(lengths > offset)
            sums[longer] += frames[whole[longer] + offset]
        return sums
