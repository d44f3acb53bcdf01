"""The HMM's observation and transition scores, from the activations and the counted tables."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...hmm.factored import FactoredHmm
from ...music import Chord, Key, Note
from ...music.indexing import key_index
from ...nn.layers import Floats, matmul, unit_rows
from ..papers.bars import HALF_BEAT
from . import keys, tables
from .evidence import Evidence
from .harmony import QUALITIES
from .metre import Phases
from .parameters import Parameters
from .steps import Steps
from .vocabulary import TRIAD_OF_EACH_QUALITY, Vocabulary, sum_by_triad

_FLOOR = 1e-3
_BLOCK_FRAMES = 4096
_NEAR = 0.4  # Of the way from the best chord down to the mean of all.


def class_scores(
    probabilities: Floats, evidence: Evidence, vocabulary: Vocabulary, p: Parameters
) -> Floats:
    """Frames x the network's chord classes: the score of each, from its probability."""
    frames = np.empty_like(probabilities)
    for first in range(0, len(frames), _BLOCK_FRAMES):
        block = slice(first, first + _BLOCK_FRAMES)
        frames[block] = _frame_scores(probabilities[block], evidence.treble[block], vocabulary, p)
    return frames


def chord_scores(
    frames: Floats, evidence: Evidence, steps: Steps, vocabulary: Vocabulary, p: Parameters
) -> Floats:
    """Steps x the vocabulary's chords, from the `class_scores` of the frames."""
    sums = p.chord_weight * steps.sums(frames)
    scores = sums[:, :-1].reshape(len(sums), 12, len(QUALITIES))[:, :, vocabulary.qualities]
    # The bass only chooses among a chord's inversions: its root is in the chord's own score.
    shares = tables.kind_log_probs(vocabulary).astype(np.float32)
    lengths = steps.sums(np.ones((len(frames), 1), np.float32))[:, :, None]
    bass = steps.sums(np.log(np.exp(evidence.harmony.bass) + 20 * _FLOOR))[:, vocabulary.basses]
    bass += p.slash_rarity * shares * lengths
    for quality in set(vocabulary.qualities.tolist()):
        kinds = np.flatnonzero(vocabulary.qualities == quality)
        rarity = p.chord_weight * p.quality_rarity * (shares[kinds[0]] - shares[0])
        scores[:, :, kinds] += rarity * lengths
        if len(kinds) > 1:
            best = np.maximum.reduce([bass[:, :, kind] for kind in kinds])
            for kind in kinds:
                scores[:, :, kind] += p.bass_weight * (bass[:, :, kind] - best)
    return np.hstack([scores.reshape(len(sums), -1), sums[:, -1:]])


def contenders(chord: Floats) -> NDArray[np.int32]:
    """The columns of `chord_scores` that come near the best on some step: about a fifth."""
    best = chord.max(axis=1, keepdims=True)
    least = best - _NEAR * (best - chord.mean(axis=1, keepdims=True))
    return np.flatnonzero((chord >= least).any(axis=0)).astype(np.int32)


def build_hmm(
    evidence: Evidence,
    chord: Floats,
    steps: Steps,
    vocabulary: Vocabulary,
    key: Key | None,
    p: Parameters,
    phases: Phases,
) -> FactoredHmm:
    """All the scores of the search, given `chord_scores`. `key` is one that the user has fixed."""
    key_scores = keys.key_scores(evidence, steps, p)
    if key:
        key_scores[:] = np.where(np.arange(24) == key_index(key), 0, -np.inf)
    modulate = np.where(np.eye(24, dtype=bool), 0, p.modulation + tables.key_log_transitions())
    prior = (p.keys == "on") * p.chord_in_key_weight * tables.chord_given_key(vocabulary)
    hold = np.where(steps.on_beat[:, None], phases.scores[steps.beat], 0)
    staying = np.where(np.eye(hold.shape[1], dtype=bool), 0, -np.inf).astype(np.float32)
    begin = np.where(steps.on_beat[:, None, None], phases.log_transitions[steps.beat], staying)
    # Naming the same chord again must never pay, or a long chord would be begun on every step.
    change = np.minimum(_change_scores(evidence, steps, phases, p), -prior.max())
    begin += (hold + change).astype(np.float32)[:, None, :]
    return FactoredHmm(chord, key_scores, hold, begin, modulate, prior)


def _frame_scores(
    probabilities: Floats, treble: Floats, vocabulary: Vocabulary, p: Parameters
) -> Floats:
    scores = (1 - p.triad_share) * np.log(vocabulary.sum_classes(probabilities) + _FLOOR)
    scores += p.triad_share * np.log(sum_by_triad(probabilities) + _FLOOR)
    scores[:, :-1] += p.template_weight * _template_fit(treble)
    scores[:, QUALITIES.index("min7") : -1 : len(QUALITIES)] += p.minor_seventh_bias
    scores[:, -1] += p.no_chord_bias
    return scores


def _template_fit(treble: Floats) -> Floats:
    """Frames x pitched classes: near 1 if little but the class's triad sounds, else near 0.

    Plain templates steady the network on music unlike any that it was trained on.
    """
    triads = [Chord(Note(0), triad).intervals for triad in TRIAD_OF_EACH_QUALITY]
    on_c = unit_rows(np.array([[s in triad for s in range(12)] for triad in triads], np.float32))
    templates = np.vstack([np.roll(on_c, root, axis=1) for root in range(12)])
    cosines = matmul(unit_rows(treble), templates.T)
    return ((cosines**2) ** 2) ** 2  # NumPy squares in vectors, but not other powers.


def _change_scores(
    evidence: Evidence, steps: Steps, phases: Phases, p: Parameters
) -> NDArray[np.float64]:
    """Steps x phases: the score for beginning a chord."""
    accents = np.where(steps.on_beat[:, None], phases.accents[steps.beat], HALF_BEAT)
    by_accent = p.accent_weight * tables.table("change")[accents]
    near = evidence.change_near(steps.grid.edges_s[:-1])
    by_network = p.change_weight * np.log(near + 0.01)[:, None]
    return np.where(steps.loose[:, None], p.loose_change, by_accent) + by_network
