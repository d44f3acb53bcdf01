"""Train the rhythm network of chordscribe.beats.network."""

from __future__ import annotations

from copy import deepcopy
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from chordscribe.audio.recording import Recording
from chordscribe.beats import network as rhythm

from ..nn.layers import Conv
from ..nn.loop import Schedule, fit, mixed_precision
from ..nn.metre import class_loss, tempo_loss
from ..synthesis.render import clips
from .excerpts import Example, excerpt

SCHEDULE = Schedule(26000, rate=0.003, weight_decay=0.05, last_rate=0.15)
_WIDTH, _GROUP_WIDTH = 48, 96
# How often a kind of clip is drawn, where that is not 2. Records are mostly of whole bands.
_DRAWS = dict.fromkeys(("guitarist", "pop909", "classical"), 1)
_DRAWS |= dict.fromkeys(("drummer", "ballroom", "club", "driving", "mma", "recorded"), 3)
_BATCH = 8


class Block(nn.Module):
    def __init__(self, width: int, dilation: int) -> None:
        super().__init__()
        self.dilation = dilation
        self.time = Conv(width, width, 3)
        self.mix = Conv(width, width, gain=0.3)

    def forward(self, x: Tensor) -> Tensor:
        return x + self.mix(self.time(x, self.dilation).relu())


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = Conv(rhythm.INPUTS, _WIDTH)
        self.early = nn.Sequential(*(Block(_WIDTH, dilation) for dilation in rhythm.EARLY))
        self.down = Conv(rhythm.GROUP_FRAMES * _WIDTH, _GROUP_WIDTH)
        self.coarse = nn.Sequential(*(Block(_GROUP_WIDTH, dilation) for dilation in rhythm.COARSE))
        self.up = Conv(_GROUP_WIDTH, rhythm.GROUP_FRAMES * _WIDTH, gain=0.5)
        self.late = nn.Sequential(*(Block(_WIDTH, dilation) for dilation in rhythm.LATE))
        self.head = Conv(_WIDTH, rhythm.OUTPUTS, gain=0.1)

    def forward(self, x: Tensor) -> Tensor:
        x = self.early(self.stem(x).relu())
        groups = x.unflatten(0, (-1, rhythm.GROUP_FRAMES)).movedim(1, -2).flatten(-2)
        groups = self.up(self.coarse(self.down(groups)))
        x = x + groups.unflatten(-1, (-1, _WIDTH)).movedim(-2, 1).flatten(0, 1)
        return self.head(self.late(x)).float()


def train(work: Path, seed: int, schedule: Schedule = SCHEDULE) -> Path:
    """Train on the clips in `work`; return the path of the weights."""
    torch.manual_seed(seed)
    examples: list[Example] = []
    for clip in clips(work):
        spectrum = rhythm.band_spectrum(Recording(clip.samples.astype(np.float32)))
        examples += [Example(spectrum, clip.beats, clip.compound)] * _DRAWS.get(clip.kind, 2)
    network, entropy = Network(), functional.binary_cross_entropy_with_logits

    def losses(rng: np.random.Generator) -> dict[str, Tensor]:
        excerpts = zip(*(excerpt(rng, examples) for _ in range(_BATCH)), strict=True)
        x, beat, position, bpm, compound = (torch.from_numpy(np.stack(e, 1)) for e in excerpts)
        with mixed_precision():
            out = network(x)
        positions = 3 + len(rhythm.POSITIONS)
        return {
            "beat": 6 * entropy(out[..., :2], beat),
            "compound": 0.3 * entropy(out[..., 2], compound),
            "position": class_loss(out[..., 3:positions], position),
            "tempo": 0.15 * tempo_loss(out[..., positions:], bpm),
        }

    fit(network, losses, schedule, seed, work / "rhythm.pt", deepcopy(network))
    return work / "rhythm.npy"
