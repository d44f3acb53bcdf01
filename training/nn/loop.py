"""The training loop: Muon for the hidden matrices, AdamW for the rest, and checkpoints."""

from __future__ import annotations

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from .layers import export
from .muon import Muon

_CHECKPOINT_STEPS = 250
_AVERAGED_SHARE = 1 / 8  # Of the steps so far: about how far back the average of the weights looks.


def mixed_precision() -> torch.autocast:
    """A context for the forward pass: bfloat16 if the processor has it, or else float32."""
    has = torch.cpu.get_capabilities()
    native = any(has.get(name) for name in ("avx512_bf16", "amx_bf16", "bf16"))
    return torch.autocast("cpu", torch.bfloat16, enabled=native)


class Schedule(NamedTuple):
    """Each step sums the gradients of `batches` batches, a thread for each.

    The rate falls in a line over about the second half of the steps, to `last_rate` times itself.
    """

    steps: int
    rate: float
    weight_decay: float
    batches: int = 1
    last_rate: float = 0.01

    def rate_at(self, step: int) -> float:
        return self.rate * min(step / 100, 1, (1 - step / self.steps) / 0.6 + self.last_rate)


def fit(
    model: nn.Module,
    losses: Callable[[np.random.Generator], dict[str, Tensor]],
    schedule: Schedule,
    seed: int,
    checkpoint: Path,
    average: nn.Module | None = None,
) -> None:
    """Minimise the sum of `losses`, which draws one batch and names each term of its loss.

    Resumes from `checkpoint` (NAME.pt) and exports the weights beside it as NAME.npy. Matrices
    with "head" in their name are output layers, which Muon leaves to AdamW. If `average` is
    given, a copy of the model, it holds a moving average of the weights and is exported instead.
    """
    torch.set_num_threads(1)
    inner = [p for name, p in model.named_parameters() if p.ndim == 2 and "head" not in name]
    rest = [p for p in model.parameters() if all(p is not q for q in inner)]
    optimisers = [
        Muon(inner, schedule.weight_decay),
        torch.optim.AdamW(rest, betas=(0.9, 0.98), weight_decay=0.01, fused=True),
    ]
    parts, done = [model, *optimisers, *([average] if average else [])], 0
    if checkpoint.exists():
        done, *states = torch.load(checkpoint)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)
    parameters, pool = [*inner, *rest], ThreadPoolExecutor(schedule.batches)

    def batch(step: int, number: int) -> tuple[dict[str, Tensor], tuple[Tensor, ...]]:
        terms = losses(np.random.default_rng([seed, step, number]))
        return terms, torch.autograd.grad(sum(terms.values()) / schedule.batches, parameters)

    totals: dict[str, float] = {}
    for step in range(done + 1, schedule.steps + 1):
        terms, gradients = zip(
            *pool.map(partial(batch, step), range(schedule.batches)), strict=True
        )
        for parameter, *each in zip(parameters, *gradients, strict=True):
            parameter.grad = sum(each[1:], each[0])
        nn.utils.clip_grad_norm_(parameters, 2.0)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = schedule.rate_at(step)
            optimiser.step()
        if average:
            for mean, latest in zip(average.parameters(), model.parameters(), strict=True):
                mean.detach().lerp_(latest.detach(), 1 / (1 + _AVERAGED_SHARE * (step - 1)))
        for name, term in terms[0].items():
            totals[name] = totals.get(name, 0) + term.item()
        if step % _CHECKPOINT_STEPS == 0 or step == schedule.steps:
            means = " ".join(
                f"{name} {total / (step - done):.3f}" for name, total in totals.items()
            )
            print(f"{time.strftime('%X')} {checkpoint.stem}, step {step}: {means}", flush=True)
            totals, done = {}, step
            torch.save(
                [step, *(part.state_dict() for part in parts)], checkpoint.with_suffix(".part")
            )
            checkpoint.with_suffix(".part").replace(checkpoint)
            export(average or model, checkpoint.with_suffix(".npy"))
