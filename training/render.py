"""Render the training clips. Each depends on the seed and its number alone, so a run can resume."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from pathlib import Path
from random import Random

from .corpus import songs
from .studio import borrowed, ensembles
from .studio.performance import Clip, no_music, perform
from .studio.piece import pick

# Up to each clip number: the shares of each kind, and the chance of insisting on time in three.
BLOCKS = (
    (
        3000,
        {"band": 33, "mma": 16, "pop909": 21, "classical": 17, "solo": 9, "drums": 2, "none": 2},
        0,
    ),
    (3800, {"band": 60, "solo": 24, "classical": 14, "drums": 2}, 0.6),
    (4400, {"sketch": 45, "synth band": 17, "solo": 30, "none": 8}, 0),
    (5000, {"driving": 1}, 0),
    (5700, {"comping": 1}, 0),
)
CLIPS = BLOCKS[-1][0]
_ARRANGERS = {
    "band": ensembles.band,
    "synth band": ensembles.band,
    "driving": ensembles.driving,
    "comping": ensembles.comping,
    "sketch": ensembles.sketch,
    "mma": borrowed.mma,
    "pop909": borrowed.pop909,
    "classical": ensembles.classical,
    "solo": ensembles.solo,
    "drums": ensembles.drums_alone,
}


def clip(data: Path, seed: int, number: int) -> Clip:
    rng = Random(f"{seed}/{number}")
    _, shares, in_three = next(block for block in BLOCKS if number < block[0])
    kind = pick(rng, shares)
    if kind == "none":
        return no_music(rng, lively=number >= BLOCKS[0][0])
    source = songs(data / ("pop909" if kind == "pop909" else "billboard") / "train")
    piece = _ARRANGERS[kind](rng, source)
    if in_three and rng.random() < in_three:
        while not (piece.compound or max(piece.places) == 3):
            piece = _ARRANGERS[kind](rng, source)
    return perform(rng, piece, kind)


def render(data: Path, work: Path, seed: int, numbers: range) -> None:
    (work / "clips").mkdir(parents=True, exist_ok=True)
    for number in numbers:
        path = work / "clips" / f"{number:05}.pickle"
        if not path.exists():
            path.with_suffix(".part").write_bytes(pickle.dumps(clip(data, seed, number)))
            path.with_suffix(".part").replace(path)


def clips(work: Path, count: int) -> Iterator[Clip]:
    for path in sorted((work / "clips").glob("*.pickle"))[:count]:
        yield pickle.loads(path.read_bytes())
