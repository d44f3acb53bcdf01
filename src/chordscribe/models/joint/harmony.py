"""The harmony network: activations for chord, bass, key, chord change, beat position and tempo.

It is made of dilated convolutions over time and circular ones over pitch class, so all twelve
transpositions share their weights. A trunk reads chroma alone, and so could learn from Billboard's
recordings; where there is audio, a branch refines it from the spectrum. See training/harmony.
"""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...beats.network import POSITIONS, TEMPO_CLASSES
from ...nn.layers import Floats, log_softmax, sigmoid
from ...nn.weights import load_layers

WEIGHTS = Path(__file__).with_name("harmony.npy")
QUALITIES = ("maj", "min", "7", "maj7", "min7", "maj6", "min6", "dim", "dim7", "hdim7", "aug",
             "sus2", "sus4")  # fmt: skip
NO_CHORD_CLASS = 12 * len(QUALITIES)
# Most blocks work on groups of frames, and their dilations count groups.
GROUP_FRAMES = 4
TRUNK_DILATIONS = (1, 2, 4, 8, 16)
BRANCH_DILATIONS = (1, 2, 4, 8)
CONTEXT_FRAMES = GROUP_FRAMES * (sum(TRUNK_DILATIONS) + sum(BRANCH_DILATIONS) + 2)
PITCHED_OUTPUTS = len(QUALITIES) + 3
POOLED_OUTPUTS = 2 + len(POSITIONS) + TEMPO_CLASSES
# Which logits are about the chord, the bass or a change.
ABOUT_CHORDS = np.concatenate(
    [*[np.arange(PITCHED_OUTPUTS) <= len(QUALITIES)] * 12, np.arange(POOLED_OUTPUTS) < 2]
)


class HarmonyActivations(NamedTuple):
    """Log probabilities, except for `change`. Chords and keys are in music.indexing's order."""

    chords: Floats  # Frames x (12 roots x QUALITIES, then no chord).
    bass: Floats  # Frames x 12.
    keys: Floats  # Frames x 24.
    change: Floats  # Frames: the probability that a chord begins.
    positions: Floats  # Frames x POSITIONS.
    tempo: Floats  # Frames x TEMPO_BPM.


def _block(name: str, x: Floats, dilation: int) -> Floats:
    layers = load_layers(WEIGHTS)
    x = layers[f"{name}.time"](x, dilation=12 * dilation, relu=True, residual=x)
    return layers[f"{name}.pitch"](x, layers[f"{name}.narrow"], layers[f"{name}.widen"])


def _stack(name: str, x: Floats, dilations: tuple[int, ...]) -> Floats:
    layers, width = load_layers(WEIGHTS), x.shape[1]
    by_group = x.reshape(-1, GROUP_FRAMES, 12, width)
    groups = layers[f"{name}.down"](by_group.swapaxes(1, 2).reshape(-1, GROUP_FRAMES * width))
    for index, dilation in enumerate(dilations):
        groups = _block(f"{name}.coarse.{index}", groups, dilation)
    by_group += layers[f"{name}.up"](groups).reshape(-1, 12, GROUP_FRAMES, width).swapaxes(1, 2)
    return _block(f"{name}.fine", by_group.reshape(x.shape), 1)


def _head(name: str, x: Floats) -> Floats:
    layers, frames = load_layers(WEIGHTS), len(x) // 12
    pitched = layers[f"{name}.pitched"](x).reshape(frames, -1)
    hidden = layers[f"{name}.hidden"](x, relu=True).reshape(frames, 12, -1)
    return np.hstack([pitched, layers[f"{name}.pooled"](np.einsum("rpc->rc", hidden) / 12)])


def _whole_groups(frames: Floats) -> Floats:
    return np.pad(frames, [(0, -len(frames) % GROUP_FRAMES), (0, 0), (0, 0)], "edge")


def logits(chroma: Floats, audio: Floats | None) -> tuple[Floats, Floats | None]:
    """Frames x outputs of the trunk and, given audio, of the branch. See `inputs`."""
    layers, frames, chroma = load_layers(WEIGHTS), len(chroma), _whole_groups(chroma)
    x = layers["stem"](chroma.reshape(len(chroma), -1), relu=True).reshape(12 * len(chroma), -1)
    x = _stack("trunk", x, TRUNK_DILATIONS)
    trunk = _head("trunk_head", x)[:frames]
    if audio is None:
        return trunk, None
    y = layers["audio"](_whole_groups(audio).reshape(len(x), -1), relu=True, residual=x)
    return trunk, _head("branch_head", _stack("branch", y, BRANCH_DILATIONS))[:frames]


def activations(raw: Floats) -> HarmonyActivations:
    """Split frames x outputs of logits into their heads, and normalise each."""
    frames, count = len(raw), len(QUALITIES)
    pitched = raw[:, : 12 * PITCHED_OUTPUTS].reshape(frames, 12, PITCHED_OUTPUTS)
    pooled = raw[:, 12 * PITCHED_OUTPUTS :]
    return HarmonyActivations(
        chords=log_softmax(np.hstack([pitched[..., :count].reshape(frames, -1), pooled[:, :1]])),
        bass=log_softmax(pitched[..., count]),
        keys=log_softmax(pitched[..., count + 1 :].reshape(frames, -1)),
        change=sigmoid(pooled[:, 1]),
        positions=log_softmax(pooled[:, 2 : 2 + len(POSITIONS)]),
        tempo=log_softmax(pooled[:, 2 + len(POSITIONS) :]),
    )
