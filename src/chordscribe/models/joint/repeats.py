"""Pool chord evidence over repeats of the same passage (after Cho and Bello, ISMIR 2011)."""

from __future__ import annotations

import numpy as np

from ...nn.layers import Floats, matmul, running_mean, unit_rows
from .evidence import Evidence
from .harmony import NO_CHORD_CLASS
from .parameters import Parameters
from .vocabulary import sum_by_triad

_PASSAGE_FRAMES = 3 * np.arange(-7, 8)  # The frames around one that are compared.
_STRIDE_FRAMES = 4
_APART_FRAMES = 40
_BLOCK_FRAMES = 3300  # Repeats are sought within about five minutes.
_REST_FRAMES = 10  # A chord may last through a rest of about two seconds.


def chord_probabilities(evidence: Evidence, p: Parameters) -> Floats:
    """Frames x chord classes, each frame averaged with its repeats. Silence is no chord."""
    probabilities = np.exp(evidence.harmony.chords)
    if p.repeats == "on":
        for block in np.array_split(probabilities, -(-len(probabilities) // _BLOCK_FRAMES)):
            block[:] = _pool_block(block, p)
    sounding = running_mean(np.asarray(evidence.treble.any(axis=1), np.float32), _REST_FRAMES)
    probabilities[sounding == 0] = np.arange(probabilities.shape[1]) == NO_CHORD_CLASS
    return probabilities


def _passages(probabilities: Floats) -> Floats:
    """For each frame, a unit vector of the roots heard in the seconds around it."""
    by_root = probabilities[:, :-1].reshape(len(probabilities), 12, -1)
    roots = np.sqrt(
        matmul(by_root.reshape(-1, by_root.shape[2]), np.ones((by_root.shape[2], 1)))
    ).reshape(-1, 12)
    roots -= roots.mean(axis=0)
    around = np.arange(len(roots))[:, None] + _PASSAGE_FRAMES
    passages = roots.take(around, axis=0, mode="clip").reshape(len(roots), -1)
    return unit_rows(passages)


def _pool_block(probabilities: Floats, p: Parameters) -> Floats:
    passages, frames = _passages(probabilities), np.arange(len(probabilities))
    queries = frames[::_STRIDE_FRAMES]
    similarity = matmul(passages[queries], passages.T)
    lines = np.arange(len(queries))
    total, weights, found = probabilities.copy(), np.ones(len(frames), np.float32), queries
    # What is heard beyond doubt is left as it is: that pass may really differ.
    doubt = 1 - sum_by_triad(probabilities).max(axis=1).clip(max=1) ** p.repeat_doubt_exponent
    for _ in range(p.repeat_count):
        for line, frame in zip(similarity, found.tolist(), strict=True):
            line[max(frame - _APART_FRAMES, 0) : frame + _APART_FRAMES + 1] = -1
        found = similarity.argmax(axis=1)
        weight = (
            p.repeat_share
            * np.maximum(similarity[lines, found] - p.repeat_similarity, 0)
            / (1 - p.repeat_similarity)
        )
        weight = weight[frames // _STRIDE_FRAMES] * doubt
        partners = frames + (found - queries)[frames // _STRIDE_FRAMES]
        total += weight[:, None] * probabilities.take(partners, axis=0, mode="clip")
        weights += weight
    return total / weights[:, None]
