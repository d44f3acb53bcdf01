"""Batches for the harmony network, disturbed so that no song is heard twice alike.

Undisturbed, even a small network learns Billboard's 465 songs by heart, sevenths above all.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from chordscribe.models.joint import inputs

from .examples import Example

_FRAMES = 200
_CLUTTER = 0.5  # At most, of the excerpt's own level.
_HIDDEN = 0.06


def _gains(rng: np.random.Generator, spread: float, *shape: int) -> NDArray[np.float32]:
    return np.exp(rng.normal(0, spread, shape)).astype(np.float32)


def _some(rng: np.random.Generator, array: NDArray[Any], frames: int) -> NDArray[np.float32]:
    return array.take(rng.integers(len(array)) + np.arange(frames), 0, mode="wrap").astype(
        np.float32
    )


def _disturbed_chroma(
    rng: np.random.Generator, chroma: NDArray[np.float32], other: Example
) -> NDArray[np.float32]:
    """With another song behind it, another contrast, and each pitch class louder or softer."""
    clutter = np.roll(_some(rng, other["chroma"], len(chroma)), rng.integers(12), -1)
    level = np.minimum(chroma.mean((1, 2, 3), keepdims=True), chroma.mean())
    share = _CLUTTER * rng.random((2, 1), np.float32)
    chroma = (chroma + clutter * share * level / (clutter.mean() + 0.01)) / (1 + _CLUTTER / 4)
    return chroma ** _gains(rng, 0.2, 1) * _gains(rng, 0.3, 2, 1) * _gains(rng, 0.25, 2, 12)


def _disturbed_audio(
    rng: np.random.Generator, audio: NDArray[np.float32], other: Example
) -> NDArray[np.float32]:
    """Likewise, with each register of each pitch class louder or softer."""
    clutter = np.roll(_some(rng, other["audio"], len(audio)), rng.integers(12), 1)
    clutter -= clutter.mean(1, keepdims=True)
    audio = (
        audio
        + clutter * (0.6 * _CLUTTER * rng.random()) * (audio.mean((1, 2)) > 0.02)[:, None, None]
    )
    planes = audio.reshape(len(audio), 12, 2, 3, -1)
    gains = _gains(rng, 0.2, 12, 1, 1, planes.shape[-1]) * _gains(rng, 0.2, 3, planes.shape[-1])
    return (planes * gains).reshape(audio.shape)


def _excerpt(rng: np.random.Generator, examples: list[Example], chance: float) -> Example:
    example, other = (examples[index] for index in rng.integers(len(examples), size=2))
    spare = len(example["key"]) - _FRAMES
    first = int(np.clip(rng.integers(-30, spare + 30), 0, spare))
    excerpt = {name: array[first : first + _FRAMES] for name, array in example.items()}
    wide = max(first - inputs.MEAN_REACH_FRAMES, 0)
    chroma = example["chroma"][wide : first + _FRAMES + inputs.MEAN_REACH_FRAMES].astype(np.float32)

    def as_input(chroma: NDArray[np.float32]) -> NDArray[np.float32]:
        frames = inputs.chroma_input(*chroma.reshape(-1, 2, 12).swapaxes(0, 1))
        return frames[first - wide :][:_FRAMES]

    frames = as_input(_disturbed_chroma(rng, chroma, other) if rng.random() < chance else chroma)
    excerpt["chroma"] = frames * (rng.random((_FRAMES // 4, 1, 1)) > _HIDDEN).repeat(4, 0)
    if "audio" not in excerpt:
        excerpt["undisturbed"] = as_input(chroma)
    else:
        excerpt["audio"] = torch.from_numpy(excerpt["audio"]).float().numpy()
        if rng.random() < chance:
            excerpt["audio"] = _disturbed_audio(rng, excerpt["audio"], other)
    return excerpt


def batch(
    rng: np.random.Generator, examples: list[Example], count: int, chance: float
) -> dict[str, Tensor]:
    """Random excerpts, time first, each disturbed with this chance. A few frames are hidden."""
    excerpts = [_excerpt(rng, examples, chance) for _ in range(count)]
    return {
        name: torch.from_numpy(np.stack([e[name] for e in excerpts], 1)) for name in excerpts[0]
    }
