"""Network layers, activations and matrix products in float32.

The products run in csrc/dense.c on the calling thread, so no BLAS thread pool competes with ours.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import dense

Floats = NDArray[np.float32]

_SAFE_LOGIT = 70  # Sums of exponentials up to this stay within float32.
_WINOGRAD_CHANNELS = 32  # With fewer, its transforms cost more than it saves.
# From three taps to the six of cs_winograd.
_WINOGRAD = np.array([[6, 0, 0], [-4, -4, -4], [-4, 4, -4], [1, 2, 4], [1, -2, 4], [0, 0, 24]]) / 24


def aligned(*shape: int) -> Floats:
    """An uninitialised array that starts on a cache line, where vector loads are fastest."""
    size = math.prod(shape)
    room = np.empty(size + 16, np.float32)
    skip = -room.__array_interface__["data"][0] % 64 // 4
    return room[skip : skip + size].reshape(shape)


class Conv:
    """A convolution over time, padded with zeros. With one tap it is a dense layer.

    `weights` is taps x inputs x outputs, with an odd number of taps; `bias` is one per output.
    """

    def __init__(self, weights: NDArray[Any], bias: NDArray[Any] | None = None) -> None:
        if len(weights) == 3 and min(weights.shape[1:]) >= _WINOGRAD_CHANNELS:
            by_tap = weights.reshape(3, -1).astype(np.float32)
            weights = (_WINOGRAD.astype(np.float32) @ by_tap).reshape(6, *weights.shape[1:])
        taps, inputs, self.outputs = weights.shape
        padded = self.outputs + -self.outputs % dense.COLUMNS
        self._weights = aligned(taps, inputs, padded)
        self._weights[..., : self.outputs] = weights
        self._weights[..., self.outputs :] = 0
        self._bias = np.zeros(padded, np.float32)
        self._bias[: self.outputs] = 0 if bias is None else bias
        self._zeros = np.zeros(max(inputs, padded), np.float32)

    @property
    def arrays(self) -> tuple[Floats, Floats]:
        """The weights and the bias, as the kernels take them."""
        return self._weights, self._bias

    def __call__(
        self,
        x: NDArray[Any],
        *,
        dilation: int = 1,
        relu: bool = False,
        residual: Floats | None = None,
    ) -> Floats:
        """Map frames x inputs to frames x outputs, with the taps `dilation` frames apart.

        `residual` is added after the ReLU, and needs a multiple of 16 outputs.
        """
        x = np.ascontiguousarray(x, np.float32)
        taps, inputs, padded = self._weights.shape
        out = aligned(len(x), padded)
        if x.shape[1:] != (inputs,) or (residual is not None and residual.shape != out.shape):
            raise ValueError(f"an input of shape {x.shape} does not fit {self._weights.shape}")
        scratch = None
        if taps == len(_WINOGRAD):
            scratch = aligned(taps * dense.WINOGRAD_GROUPS * (inputs + padded) + 4 * padded)
        dense.dense(
            x, self._zeros, self._weights, dilation, self._bias, relu, residual, out, scratch
        )
        return out[:, : self.outputs]


def matmul(a: NDArray[Any], b: NDArray[Any]) -> Floats:
    """The product of two matrices."""
    return np.ascontiguousarray(Conv(b[None])(a))


def running_mean(x: Floats, reach: int) -> Floats:
    """For each frame (axis 0), the mean of the frames within `reach` of it."""
    # In double precision, so that the result does not depend on where a block of rows begins.
    sums = np.zeros((len(x) + 1, *x.shape[1:]))
    np.cumsum(x, axis=0, dtype=sums.dtype, out=sums[1:])
    rows = np.arange(len(x))
    first, stop = np.maximum(rows - reach, 0), np.minimum(rows + reach + 1, len(x))
    counts = (stop - first).astype(np.float32).reshape(-1, *[1] * (x.ndim - 1))
    return (sums[stop] - sums[first]).astype(np.float32) / counts


def sigmoid(logits: Floats) -> Floats:
    """Logits turned into probabilities, without overflow."""
    return np.exp(-np.logaddexp(0, -logits))


def unit_rows(rows: Floats) -> Floats:
    """Rows scaled to length 1; those near zero stay so."""
    return rows / (np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None] + np.float32(1e-3))


def log_softmax(x: Floats) -> Floats:
    """Logits turned into log probabilities along the last axis."""
    x = x.copy()
    # The usual shift by each row's maximum is slow for short rows, and only far values need it.
    if not x.size or not -_SAFE_LOGIT < x.min() <= x.max() < _SAFE_LOGIT:
        x -= x.max(axis=-1, keepdims=True)
    x -= np.log(np.einsum("...i->...", np.exp(x)))[..., None]
    return x
