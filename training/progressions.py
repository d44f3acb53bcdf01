"""What the published systems' training scripts share: keyed chord labels, and a simple search."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import datasets
from chordscribe.analysis import Analysis, ChordSpan, KeySpan
from chordscribe.decoding import Array
from chordscribe.models import triads
from chordscribe.music import Key, Note


def train_songs(data: Path, work: Path) -> tuple[list[datasets.Item], list[datasets.Item]]:
    """The `train` parts of Billboard and of POP909."""
    midi = sorted((data / "pop909" / "train").glob("*.mid"))
    pop909 = [datasets.Item("pop909-train", path, work) for path in midi]
    return datasets.load("billboard-train", data, work), pop909


def with_keys(item: datasets.Item) -> Analysis:
    """The labels. Billboard names only tonics; their mode is that of the tonic's usual triad."""
    path = item.path.with_suffix(".tonics.lab")
    if not path.exists():
        return item.reference
    keys = []
    for start, end, name in map(str.split, path.read_text(encoding="utf-8").splitlines()):
        span = KeySpan(float(start), float(end), Key.of(Note.parse(name).pitch_class))
        tonic, seconds = span.key.tonic.pitch_class, Counter[int | None]()
        for chord in _within(item.reference, span):
            seconds[triads.triad_index(chord.chord)] += chord.end_s - chord.start_s
        keys.append(replace(span, key=Key.of(tonic, seconds[12 + tonic] > seconds[tonic])))
    return replace(item.reference, keys=tuple(keys))


def changes_in_c(labels: Analysis, qualities: int) -> Iterator[tuple[bool, Array]]:
    """For each key: whether it is minor, and its chord changes, from x to, with the tonic on C."""
    for span in labels.keys:
        heard = (triads.triad_index(chord.chord, qualities) for chord in _within(labels, span))
        chords = [chord for chord, _ in groupby(heard)]
        counts = np.zeros((12 * qualities, 12 * qualities))
        for pair in zip(chords, chords[1:], strict=False):
            if None not in pair:
                counts[tuple(triads.transposed(pair, -span.key.tonic.pitch_class))] += 1
        yield span.key.minor, counts


def triads_at(labels: Analysis, times_s: Array, qualities: int) -> Array:
    """The index of the labelled triad at each time, or -1 where there is none."""
    found = np.full(len(times_s), -1)
    for span in labels.chords:
        index = triads.triad_index(span.chord, qualities)
        if index is not None:
            found[slice(*np.searchsorted(times_s, (span.start_s, span.end_s)))] = index
    return found


def climb(
    merit: Callable[[dict[str, float]], float], ladders: Mapping[str, Sequence[float]]
) -> dict[str, float]:
    """From the middle of each ladder, move one value one rung at a time while `merit` rises."""
    rungs = {name: len(ladder) // 2 for name, ladder in ladders.items()}
    tried: dict[tuple[int, ...], float] = {}

    def values(at: dict[str, int]) -> dict[str, float]:
        return {name: ladders[name][rung] for name, rung in at.items()}

    def merit_at(at: dict[str, int]) -> float:
        if (place := tuple(at.values())) not in tried:
            tried[place] = merit(values(at))
        return tried[place]

    before = None
    while rungs != before:
        before = rungs
        for name, ladder in ladders.items():
            near = [rungs[name] + step for step in (0, -1, 1)]
            rungs = max(({**rungs, name: r} for r in near if 0 <= r < len(ladder)), key=merit_at)
    print(f"{values(rungs)} scores {merit_at(rungs):.4f}, the best of {len(tried)} tried")
    return values(rungs)


def save(path: Path, tables: Mapping[str, Any]) -> None:
    """Write JSON with one line for each table, and arrays rounded to six places."""
    lines = (
        f" {json.dumps(name)}: {json.dumps(table, default=lambda a: a.round(6).tolist())}"
        for name, table in tables.items()
    )
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def _within(labels: Analysis, span: KeySpan) -> list[ChordSpan]:
    return [c for c in labels.chords if span.start_s <= (c.start_s + c.end_s) / 2 < span.end_s]
