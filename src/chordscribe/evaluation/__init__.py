"""Scores of an analysis against reference labels, by mir_eval wherever it has the measure.

Every score runs from 0 to 1, and higher is better for all but `hamming`. A measure that the
reference cannot support is absent. Only the stretch of time that the reference covers counts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from statistics import fmean

from ..analysis import Analysis
from . import beats, chords, keys, sections
from .scores import Score, Scores

# For each kind of label: whether an analysis has any, and its measures.
_PARTS: tuple[tuple[Callable[[Analysis], object], Callable[[Analysis, Analysis], Scores]], ...] = (
    (lambda analysis: analysis.chords, chords.score),
    (beats.beat_times, beats.score_beats),
    (beats.downbeat_times, beats.score_downbeats),
    (keys.global_key, keys.score),
    (lambda analysis: analysis.sections, sections.score),
)


@dataclass(frozen=True)
class Evaluation:
    """`pieces` are in the order given. `confusions` holds seconds by reference and estimate."""

    pieces: list[dict[str, float]]
    overall: dict[str, float]
    confusions: Counter[tuple[str, str]]


def evaluate(pairs: Iterable[tuple[Analysis, Analysis]]) -> Evaluation:
    """Score (reference, estimate) pairs.

    A kind of label is scored if any estimate has it, so that a piece in which a system found
    nothing counts against it. Overall, chords and local keys are weighted by the length of the
    reference, and in the other measures each piece counts once.
    """
    pairs = list(pairs)
    pieces: list[Scores] = [{} for _ in pairs]
    for labels_of, score in _PARTS:
        if any(labels_of(estimate) for _, estimate in pairs):
            for piece, (reference, estimate) in zip(pieces, pairs, strict=True):
                if labels_of(reference):
                    piece.update(score(reference, estimate))
    confusions: Counter[tuple[str, str]] = Counter()
    for piece, (reference, estimate) in zip(pieces, pairs, strict=True):
        if "root" in piece:
            confusions.update(chords.confusions(reference, estimate))
    values = [{name: score.value for name, score in piece.items()} for piece in pieces]
    return Evaluation(values, _overall(pieces), confusions)


def _overall(pieces: list[Scores]) -> dict[str, float]:
    by_measure: dict[str, list[Score]] = {}
    for piece in pieces:
        for name, score in piece.items():
            by_measure.setdefault(name, []).append(score)
    return {name: fmean(*zip(*scores, strict=True)) for name, scores in by_measure.items()}
