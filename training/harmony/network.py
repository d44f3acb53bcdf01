"""Train the harmony network of chordscribe.models.joint.harmony."""

from __future__ import annotations

from copy import deepcopy
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from chordscribe.beats.network import POSITIONS
from chordscribe.models.joint import harmony, inputs
from chordscribe.nn import circular

from ..data.corpus import songs
from ..nn.layers import CircularConv, Conv, PitchClassMix
from ..nn.loop import Schedule, fit, mixed_precision
from ..nn.metre import class_loss, tempo_loss
from ..synthesis.render import clips
from .batches import batch
from .examples import Example, from_billboard, from_clip

SCHEDULE = Schedule(15000, rate=0.003, weight_decay=0.3, batches=2, last_rate=0.15)
_WIDTH, _GROUP_WIDTH = 48, 64
_REAL, _RENDERED = 3, 5
_WEIGHTS = 0.9, 0.45, 0.75  # Of the trunk on Billboard, the trunk on the clips, and the branch.
_SPEEDS = (0.82, 0.91, 1.0, 1.1, 1.22)
# How often a kind of clip is drawn, where that is not 2.
_DRAWS = dict.fromkeys(("guitarist", "riff", "blues", "band"), 3)
# The share of Billboard's chord targets that comes from the network's own average, which hears
# the excerpt undisturbed: the mean teacher of Tarvainen and Valpola (NeurIPS 2017).
_TEACHER_SHARE = 0.4
_DROPOUT = 0.12  # Of whole channels, for a whole excerpt.


class Block(nn.Module):
    def __init__(self, width: int, dilation: int) -> None:
        super().__init__()
        self.dilation = dilation
        self.time = Conv(width, width, 3, gain=0.3)
        self.narrow = Conv(width, circular.INPUTS)
        self.pitch = CircularConv()
        self.widen = Conv(circular.OUTPUTS, width, gain=0.3)

    def forward(self, x: Tensor) -> Tensor:
        x = x + self.time(x, self.dilation).relu()
        mixed = self.pitch(self.narrow(x))
        kept = functional.dropout(torch.ones_like(mixed[:1, ..., :1, :]), _DROPOUT, self.training)
        return x + self.widen(mixed * kept)


class Stack(nn.Module):
    """Blocks on groups of frames, which is cheap and reaches far, and then one on every frame."""

    def __init__(self, dilations: tuple[int, ...]) -> None:
        super().__init__()
        self.down = Conv(harmony.GROUP_FRAMES * _WIDTH, _GROUP_WIDTH)
        self.coarse = nn.Sequential(*(Block(_GROUP_WIDTH, dilation) for dilation in dilations))
        self.up = Conv(_GROUP_WIDTH, harmony.GROUP_FRAMES * _WIDTH, gain=0.5)
        self.fine = Block(_WIDTH, 1)

    def forward(self, x: Tensor) -> Tensor:
        groups = x.unflatten(0, (-1, harmony.GROUP_FRAMES)).movedim(1, -2).flatten(-2)
        groups = self.up(self.coarse(self.down(groups)))
        return self.fine(x + groups.unflatten(-1, (-1, _WIDTH)).movedim(-2, 1).flatten(0, 1))


class Head(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.pitched = Conv(_WIDTH, harmony.PITCHED_OUTPUTS, gain=0.1)
        self.hidden = Conv(_WIDTH, 32)
        self.pooled = Conv(32, harmony.POOLED_OUTPUTS, gain=0.1)

    def forward(self, x: Tensor) -> tuple[Tensor, Tensor]:
        return self.pitched(x).float(), self.pooled(self.hidden(x).relu().mean(-2)).float()


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = PitchClassMix(inputs.CHROMA_CHANNELS, _WIDTH)
        self.trunk = Stack(harmony.TRUNK_DILATIONS)
        self.trunk_head = Head()
        self.audio = Conv(inputs.AUDIO_CHANNELS, _WIDTH, gain=2)
        self.branch = Stack(harmony.BRANCH_DILATIONS)
        self.branch_head = Head()

    def forward(self, chroma: Tensor, audio: Tensor) -> tuple[tuple[Tensor, Tensor], ...]:
        """The trunk's and the branch's logits. `audio` belongs to the last of the batch."""
        x = self.trunk(self.stem(chroma).relu())
        y = self.branch(x[:, -audio.shape[1] :] + self.audio(audio).relu())
        return self.trunk_head(x), self.branch_head(y)


def _any_of(logits: Tensor, classes: Tensor) -> Tensor:
    """Cross-entropy where each frame admits several classes, or none and then counts as zero."""
    admitted = classes >= 0
    picked = logits.log_softmax(-1).gather(-1, classes.clamp(min=0)).masked_fill(~admitted, -1e4)
    return -(picked.logsumexp(-1) * admitted[..., 0]).mean()


def _chord_logits(pitched: Tensor, pooled: Tensor) -> Tensor:
    return torch.cat([pitched[..., : len(harmony.QUALITIES)].flatten(-2), pooled[..., :1]], -1)


def _loss(pitched: Tensor, pooled: Tensor, targets: dict[str, Tensor]) -> tuple[Tensor, Tensor]:
    """That of the chords, and that of everything else."""
    count = len(harmony.QUALITIES)
    rest = (
        0.4 * class_loss(pitched[..., count], targets["bass"])
        + 0.3 * _any_of(pitched[..., count + 1 :].flatten(-2), targets["key"])
        + 1.5 * functional.binary_cross_entropy_with_logits(pooled[..., 1], targets["change"])
        + 0.25 * class_loss(pooled[..., 2 : 2 + len(POSITIONS)], targets["position"])
        + 0.1 * tempo_loss(pooled[..., 2 + len(POSITIONS) :], targets["bpm"])
    )
    return _any_of(_chord_logits(pitched, pooled), targets["chord"]), rest


def train(data: Path, work: Path, seed: int, schedule: Schedule = SCHEDULE) -> Path:
    """Train on Billboard and the clips in `work`; return the path of the weights."""
    torch.manual_seed(seed)
    real = [
        from_billboard(song, speed) for song in songs(data / "billboard/train") for speed in _SPEEDS
    ]
    rendered: list[Example] = []
    for clip in clips(work):
        rendered += [from_clip(clip)] * _DRAWS.get(clip.kind, 2)
    network = Network()
    average = deepcopy(network).requires_grad_(False).eval()

    def losses(rng: np.random.Generator) -> dict[str, Tensor]:
        a, b = batch(rng, real, _REAL, 0.8), batch(rng, rendered, _RENDERED, 0.6)
        with mixed_precision():
            trunk, branch = network(torch.cat([a["chroma"], b["chroma"]], 1), b["audio"])
            taught = average.trunk_head(average.trunk(average.stem(a["undisturbed"]).relu()))
        heads = (
            *zip(*(logits.split([_REAL, _RENDERED], 1) for logits in trunk), strict=True),
            branch,
        )
        terms = {}
        for name, weight, head, targets in zip(
            ("real", "chroma", "audio"), _WEIGHTS, heads, (a, b, b), strict=True
        ):
            terms[name], terms[f"{name}+"] = (weight * term for term in _loss(*head, targets))
        agreement = _chord_logits(*taught).softmax(-1) * _chord_logits(*heads[0]).log_softmax(-1)
        terms["real"] = (1 - _TEACHER_SHARE) * terms["real"]
        terms["teacher"] = -_TEACHER_SHARE * _WEIGHTS[0] * agreement.sum(-1).mean()
        return terms

    fit(network, losses, schedule, seed, work / "harmony.pt", average)
    return work / "harmony.npy"
