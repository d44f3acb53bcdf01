"""A circular convolution over the twelve pitch classes, followed by a gated linear unit.

The weights depend on the interval alone, so transposing the input transposes the output.
The gate is that of Dauphin et al. (ICML 2017).
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import dense
from .layers import Conv, Floats, aligned, matmul

INPUTS, OUTPUTS = dense.CIRCLE_INPUTS, dense.CIRCLE_OUTPUTS


@cache
def _fourier() -> tuple[Floats, Floats]:
    """The basis that csrc/dense.h asks for, and what each interval gives to each of its pairs."""
    angles = np.outer(np.arange(7), np.arange(12)) * np.pi / 6
    pairs = np.stack([np.cos(angles[:6]), np.sin(angles[:6])], axis=1) / np.sqrt(6)
    pairs[0] = np.cos(angles[::6]) / np.sqrt(12)
    above = (np.arange(12)[:, None] + np.arange(12)) % 12
    shares = np.einsum("jadr,jbr->jabd", pairs[:, :, above], pairs)
    return pairs.reshape(12, 12).astype(np.float32), shares.reshape(24, 12).astype(np.float32)


class CircularConv:
    """`weights` is 12 intervals upwards x INPUTS x 2 OUTPUTS: the values, then their gates."""

    def __init__(self, weights: NDArray[Any], bias: NDArray[Any]) -> None:
        mixed = matmul(_fourier()[1], weights.reshape(12, INPUTS * 2 * OUTPUTS))
        self._weights = aligned(6, 2 * INPUTS, 4 * OUTPUTS)
        by_pair = mixed.reshape(6, 2, 2, INPUTS, -1).swapaxes(2, 3)
        self._weights[:] = by_pair.reshape(self._weights.shape)
        self._bias = np.ascontiguousarray(bias.reshape(2 * OUTPUTS), np.float32)

    def __call__(self, x: Floats, narrow: Conv, widen: Conv) -> Floats:
        """Add `widen(self(narrow(x)))` to x in place: (frames x 12 pitch classes) x channels."""
        width = x.shape[1]
        shapes = narrow.arrays[0].shape, widen.arrays[0].shape
        if len(x) % 12 or shapes != ((1, width, INPUTS), (1, OUTPUTS, width)):
            raise ValueError(f"expected twelves of rows that fit {shapes}, not {x.shape}")
        zeros, scratch = np.zeros(width + 4 * OUTPUTS, np.float32), aligned(dense.CIRCLE_SCRATCH)
        circle = self._weights, self._bias
        dense.circular_block(x, zeros, narrow.arrays, _fourier()[0], circle, widen.arrays, scratch)
        return x
