"""Resample block by block, with no delay and whatever the blocks' sizes.

High rates are first halved by a short filter, in a fifth of the time that the SoX resampler would
take for it. That library makes the last step, which needs a sharp filter.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from .._native import samples as kernel
from .recording import RATE_HZ
from .stream import skip_frames


def resampled(blocks: Iterable[NDArray[np.float32]], rate_hz: int) -> Iterator[NDArray[np.float32]]:
    """Mono samples at `rate_hz`, as samples at RATE_HZ."""
    blocks, rate_hz = thinned(blocks, rate_hz)
    if rate_hz == RATE_HZ:
        return iter(blocks)
    return skip_frames(_padded_and_resampled(blocks, rate_hz), RATE_HZ)


def thinned(
    blocks: Iterable[NDArray[np.float32]], rate_hz: int
) -> tuple[Iterable[NDArray[np.float32]], int]:
    """The first step of `resampled`, which another thread can take: the blocks and their rate."""
    while rate_hz >= 4 * RATE_HZ and rate_hz % 2 == 0:
        blocks, rate_hz = _halved(blocks), rate_hz // 2
    return blocks, rate_hz


def _halved(blocks: Iterable[NDArray[np.float32]]) -> Iterator[NDArray[np.float32]]:
    """Every other sample. What would alias into the lower half of the new band is 100 dB down."""
    reach = kernel.HALVE_REACH
    offsets = np.arange(1, reach + 1, 2)
    taps = np.sinc(offsets / 2) * np.kaiser(2 * reach + 3, 11)[reach + 1 + offsets]
    taps = (taps / (4 * taps.sum())).astype(np.float32)

    def halve(samples: NDArray[np.float32]) -> NDArray[np.float32]:
        out = np.empty(max((len(samples) + 1) // 2 - reach, 0), np.float32)
        if len(out):
            kernel.halve(samples, taps, out)
        return out

    left = None
    for block in filter(len, blocks):
        left = np.concatenate([np.full(reach, block[0]) if left is None else left, block])
        yield (out := halve(left))
        left = left[2 * len(out) :]
    if left is not None:
        yield halve(np.pad(left, (0, reach), "edge"))


def _padded_and_resampled(
    blocks: Iterable[NDArray[np.float32]], rate_hz: int
) -> Iterator[NDArray[np.float32]]:
    """Each end sample is held for a second, so that a DC offset does not become a click.

    The second at the start is still in the output.
    """
    import soxr

    resampler = soxr.ResampleStream(rate_hz, RATE_HZ, 1)
    taken = given = 0
    for block in filter(len, blocks):
        if not taken:
            block = np.append(np.full(rate_hz, block[0]), block)
        out = resampler.resample_chunk(block)
        taken, given = taken + len(block), given + len(out)
        yield out
    if taken:
        rest = resampler.resample_chunk(np.full(rate_hz, block[-1]), last=True)
        yield rest[: -(-taken * RATE_HZ // rate_hz) - given]
