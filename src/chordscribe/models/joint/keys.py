"""The evidence for each key, and the mode of a blues or of a turn to the parallel key.

The network hears about 20 s to either side, which steadies the key but hides a short modulation.
So two cues from the frame alone are added: the fit of its chroma to Temperley's key profiles
(Music Perception 17(1), 1999), and the notes of its chord that lie outside the key's scale.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from ...hmm.factored import FactoredPath
from ...music import Chord, Note
from ...nn.layers import Floats, matmul, unit_rows
from ..papers.triads import TEMPERLEY_PROFILES, on_every_root
from .evidence import Evidence
from .harmony import QUALITIES
from .parameters import Parameters
from .steps import Steps
from .vocabulary import TRIAD_OF_EACH_QUALITY, Vocabulary

_FLOOR = 1e-3
# The least that makes a passage in the parallel key: seconds, and returns to its tonic chord.
_PARALLEL_S, _PARALLEL_TONICS = 12.0, 4
# Major, and minor with both of its sevenths.
_SCALES = (1, 0, 1, 0, 1, 1, 0, 1, 0, 1, 0, 1), (1, 0, 1, 1, 0, 1, 0, 1, 1, 0, 1, 1)


def key_scores(evidence: Evidence, steps: Steps, p: Parameters) -> Floats:
    """Steps x 24 keys."""
    harmony, profiles = evidence.harmony, on_every_root(TEMPERLEY_PROFILES).astype(np.float32)
    profiles = unit_rows(profiles - profiles.mean(axis=1, keepdims=True))
    frames = p.key_weight * np.log(np.exp(harmony.keys) + _FLOOR)
    frames += p.tonic_weight * np.exp(harmony.bass).repeat(2, axis=1)
    frames += p.profile_weight * matmul(unit_rows(evidence.treble), profiles.T)
    frames += p.foreign_note * matmul(np.exp(harmony.chords[:, :-1]), _foreign_notes())
    frames[:, 1::2] += p.minor_bias
    scores = steps.sums(frames)
    scores[0, 1::2] += p.minor_opening
    return scores


@cache
def _foreign_notes() -> Floats:
    """Pitched classes x keys: how many notes of the chord are outside the scale."""
    on_c = [[n in Chord(Note(0), quality).intervals for n in range(12)] for quality in QUALITIES]
    chords = np.vstack([np.roll(on_c, root, axis=1) for root in range(12)])
    return matmul(chords, 1 - on_every_root(_SCALES).T)


def with_blues_in_major(path: FactoredPath, vocabulary: Vocabulary) -> FactoredPath:
    """The path with a minor key made major if its chords are those of a major blues.

    The tonic chord is then mostly a dominant seventh and the subdominant has a major third, so
    only the tune's blue notes spoke for the minor.
    """
    roots, qualities = np.divmod(vocabulary.classes_of(path.chords), len(QUALITIES))
    seventh, major = (qualities == QUALITIES.index(name) for name in ("7", "maj"))
    keys = path.keys.copy()
    for key in {key for key in keys.tolist() if key % 2}:
        inside = path.keys == key
        tonic, fourth = (inside & (roots == (key // 2 + step) % 12) for step in (0, 5))
        if (
            2 * seventh[tonic].sum() > tonic.sum()
            and 2 * (seventh | major)[fourth].sum() > fourth.sum()
        ):
            keys[inside] = key - 1
    return path._replace(keys=keys)


def with_parallel_keys(path: FactoredPath, steps: Steps, vocabulary: Vocabulary) -> FactoredPath:
    """The path with a passage in the parallel key where the tonic chord keeps the other third.

    The two keys share their tonic and dominant, so their scores differ too little to pay for a
    change. A key is left alone if its own tonic chord is rare, as in a blues.
    """
    roots, qualities = np.divmod(vocabulary.classes_of(path.chords), len(QUALITIES))
    triads = np.array(TRIAD_OF_EACH_QUALITY)[qualities]
    keys, edges_s = path.keys.copy(), steps.grid.edges_s
    for key in set(keys.tolist()):
        own, other = ("min", "maj") if key % 2 else ("maj", "min")
        inside = path.keys == key
        tonic = np.flatnonzero(inside & (roots == key // 2) & np.isin(triads, (own, other)))
        if 3 * np.count_nonzero(triads[tonic] == own) < len(tonic):
            continue
        for run in np.split(tonic, np.flatnonzero(np.diff(triads[tonic] == own)) + 1):
            if (
                1 + np.count_nonzero(np.diff(run) > 1) >= _PARALLEL_TONICS
                and triads[run[0]] == other
                and edges_s[run[-1] + 1] - edges_s[run[0]] >= _PARALLEL_S
            ):
                passage = slice(run[0], run[-1] + 1)
                keys[passage][inside[passage]] = key ^ 1
    return path._replace(keys=keys)
