"""The chords that the search may choose from, and how they map to the network's classes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...music import NO_CHORD, Chord, Note
from ...nn.layers import Floats, matmul
from .harmony import NO_CHORD_CLASS, QUALITIES

# The triad under each quality.
TRIADS = {
    "7": "maj", "maj7": "maj", "maj6": "maj", "min7": "min", "min6": "min", "dim7": "dim",
    "hdim7": "dim",
}  # fmt: skip
TRIAD_OF_EACH_QUALITY = tuple(TRIADS.get(quality, quality) for quality in QUALITIES)
_INVERSIONS = ("maj/3", "maj/5", "min/b3", "min/5")
FULL = (
    *QUALITIES, *_INVERSIONS, "7/3", "7/5", "7/b7", "maj/2", "maj/b7", "maj/7", "min/b7", "dim/b3",
)  # fmt: skip
VOCABULARIES = {
    "full": FULL,
    "sevenths": ("maj", "min", "7", "maj7", "min7"),
    "triads": ("maj", "min", "dim", "aug", "sus2", "sus4"),
    "inv": ("maj", "min", *_INVERSIONS),
    "maj-min": ("maj", "min"),
}


class Vocabulary(NamedTuple):
    """The chord states. A kind is a quality with its bass, such as maj/3."""

    kinds: tuple[str, ...]
    chords: tuple[Chord, ...]  # 12 roots x kinds, then no chord.
    qualities: NDArray[np.intp]  # Kinds: the index in QUALITIES.
    basses: NDArray[np.intp]  # 12 roots x kinds: the pitch class of the bass.

    def classes_of(self, states: NDArray[np.integer]) -> NDArray[np.intp]:
        """The network's class for each index into `chords`."""
        roots, kinds = np.divmod(states, len(self.kinds))
        return np.minimum(roots * len(QUALITIES) + self.qualities[kinds], NO_CHORD_CLASS)

    def sum_classes(self, probabilities: Floats) -> Floats:
        """Frames x classes, where a quality outside the vocabulary is summed with its triad."""
        names = [q if q in self.kinds else TRIADS.get(q, q) for q in QUALITIES]
        return _sum_by_name(probabilities, names)


@cache
def build_vocabulary(name: str, slashes: bool) -> Vocabulary:
    """One of VOCABULARIES, with or without its slash chords."""
    kinds = tuple(kind for kind in VOCABULARIES[name] if slashes or "/" not in kind)
    on_c = [Chord.parse(f"C:{kind}") for kind in kinds]
    chords = [Chord(Note.of(root), c.quality, (), c.bass) for root in range(12) for c in on_c]
    steps = np.array([chord.bass_note.pitch_class for chord in on_c if chord.bass_note])
    qualities = np.array([QUALITIES.index(chord.quality) for chord in on_c])
    return Vocabulary(kinds, (*chords, NO_CHORD), qualities, (np.arange(12)[:, None] + steps) % 12)


def _sum_by_name(probabilities: Floats, names: Sequence[str]) -> Floats:
    """The network's classes, each with the probability of all whose quality has its name."""
    same = np.equal.outer(names, names)
    pitched = matmul(probabilities[:, :-1].reshape(-1, len(QUALITIES)), same)
    return np.hstack([pitched.reshape(len(probabilities), -1), probabilities[:, -1:]])


def sum_by_triad(probabilities: Floats) -> Floats:
    """Frames x classes, where each class has the probability of all that share its triad."""
    return _sum_by_name(probabilities, TRIAD_OF_EACH_QUALITY)
