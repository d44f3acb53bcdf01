"""Train the harmony network of chordscribe.models.joint.harmony."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from chordscribe.models.joint import harmony, inputs
from chordscribe.rhythm.learned_evidence import PLACES

from .corpus import songs
from .fitting import Dense, Stage, class_loss, fit, tempo_loss
from .harmony_examples import Example, from_billboard, from_clip
from .render import clips

_WIDTH = 48
_ROWS = 200
_REAL, _RENDERED = 5, 4
_SPEEDS = (0.82, 0.91, 1.0, 1.1, 1.22)


class Circular(Dense):
    """Mixes the twelve pitch classes, with weights that depend on the interval alone."""

    def __init__(self, inputs: int, outputs: int, gain: float = 1.0) -> None:
        super().__init__(12 * inputs, outputs, gain=gain)

    def matrix(self) -> tuple[Tensor, Tensor]:
        width = self.weight.shape[1] // 12
        return torch.cat(
            [self.weight.roll(width * root, 1) for root in range(12)]
        ), self.bias.repeat(12)

    def forward(self, x: Tensor, step: int = 1) -> Tensor:
        return super().forward(x.flatten(-2)).unflatten(-1, (12, -1))


class Block(nn.Module):
    def __init__(self, dilation: int) -> None:
        super().__init__()
        self.dilation = dilation
        self.time = Dense(_WIDTH, _WIDTH, 3, gain=0.3)
        self.narrow = Dense(_WIDTH, 16)
        self.pitch = Circular(16, 32)
        self.widen = Dense(32, _WIDTH, gain=0.3)

    def forward(self, x: Tensor) -> Tensor:
        x = x + self.time(x, self.dilation).relu()
        return x + self.widen(self.pitch(self.narrow(x)).relu())


class Head(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.pitched = Dense(_WIDTH, harmony.PITCHED_OUTPUTS, gain=0.1)
        self.hidden = Dense(_WIDTH, 32)
        self.pooled = Dense(32, harmony.POOLED_OUTPUTS, gain=0.1)

    def forward(self, x: Tensor) -> tuple[Tensor, Tensor]:
        return self.pitched(x).float(), self.pooled(self.hidden(x).relu().mean(-2)).float()


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = Circular(inputs.CHROMA_CHANNELS, _WIDTH)
        self.trunk = nn.Sequential(*map(Block, harmony.TRUNK_DILATIONS))
        self.trunk_head = Head()
        self.audio = Dense(inputs.AUDIO_CHANNELS, _WIDTH, gain=2)
        self.branch = nn.Sequential(*map(Block, harmony.BRANCH_DILATIONS))
        self.branch_head = Head()


def _loss(pitched: Tensor, pooled: Tensor, batch: dict[str, Tensor]) -> tuple[Tensor, Tensor]:
    """That of the chords, and that of everything else."""
    count = len(harmony.QUALITIES)
    chords = torch.cat([pitched[..., :count].flatten(-2), pooled[..., :1]], -1).log_softmax(-1)
    admitted = batch["chord"] >= 0
    picked = chords.gather(-1, batch["chord"].clamp(min=0)).masked_fill(~admitted, -1e4)
    rest = (
        0.4 * class_loss(pitched[..., count], batch["bass"])
        + 0.3 * class_loss(pitched[..., count + 1 :].flatten(-2), batch["key"])
        + 1.5 * functional.binary_cross_entropy_with_logits(pooled[..., 1], batch["change"])
        + 0.25 * class_loss(pooled[..., 2 : 2 + len(PLACES)], batch["place"])
        + 0.1 * tempo_loss(pooled[..., 2 + len(PLACES) :], batch["bpm"])
    )
    return -(picked.logsumexp(-1) * admitted[..., 0]).mean(), rest


def _batch(rng: np.random.Generator, examples: list[Example], count: int) -> dict[str, Tensor]:
    """Random excerpts, time first. A tenth of the rows are hidden, to make it use context."""
    excerpts = []
    for index in rng.integers(len(examples), size=count):
        spare = len(examples[index]["key"]) - _ROWS
        first = np.clip(rng.integers(-30, spare + 30), 0, spare)
        excerpts.append(
            {name: array[first : first + _ROWS] for name, array in examples[index].items()}
        )
    batch = {
        name: torch.from_numpy(np.stack([e[name] for e in excerpts], 1)) for name in excerpts[0]
    }
    shown = torch.from_numpy(rng.random((_ROWS // 4, count, 1, 1)) > 0.06).repeat_interleave(4, 0)
    batch["chroma"] = batch["chroma"].bfloat16() * shown
    return batch


def train(data: Path, work: Path, seed: int, stage: Stage) -> Path:
    torch.manual_seed(seed)
    real = [
        from_billboard(song, speed) for song in songs(data / "billboard/train") for speed in _SPEEDS
    ]
    rendered = [from_clip(clip) for clip in clips(work, stage.clips)]
    network = Network()

    def losses(rng: np.random.Generator) -> dict[str, Tensor]:
        a, b = _batch(rng, real, _REAL), _batch(rng, rendered, _RENDERED)
        with torch.autocast("cpu", torch.bfloat16):
            x, y = (network.trunk(network.stem(batch["chroma"])) for batch in (a, b))
            z = network.branch(y + network.audio(b["audio"].bfloat16()).relu())
            heads = network.trunk_head(x), network.trunk_head(y), network.branch_head(z)
        terms = {}
        for name, weight, head, batch in zip(
            ("real", "chroma", "audio"), (1, 0.25, 0.7), heads, (a, b, b), strict=True
        ):
            terms[name], terms[f"{name}+"] = (weight * term for term in _loss(*head, batch))
        return terms

    fit(network, losses, stage, seed, work / "harmony.pt", rate=0.003)
    return work / "harmony.npy"
