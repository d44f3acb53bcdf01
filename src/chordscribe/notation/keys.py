"""Keys as a page needs them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ..analysis import ChordSpan
from ..music import Key

_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
_TONIC_CREDIT = 0.5  # Against 1 for each chord tone outside the scale: it settles near ties.
_MOST_ACCIDENTALS = 6


def likely_key(chords: Sequence[ChordSpan]) -> Key | None:
    """The key whose scale holds most of the chords, for spelling where no key is known."""
    lengths_s: defaultdict[tuple[int, frozenset[int]], float] = defaultdict(float)
    for span in chords:
        if span.chord.root:
            sound = span.chord.root.pitch_class, span.chord.pitch_classes
            lengths_s[sound] += span.end_s - span.start_s

    def fit(key: Key) -> float:
        tonic = key.tonic.pitch_class
        scale = {(7 * key.signature + step) % 12 for step in _MAJOR_SCALE}
        third = (tonic + (3 if key.minor else 4)) % 12
        total = 0.0
        for (root, tones), length_s in lengths_s.items():
            leading = {(tonic - 1) % 12} if (root - tonic) % 12 == 7 else set()
            at_home = root == tonic and third in tones
            total += length_s * (_TONIC_CREDIT * at_home - len(tones - scale - leading))
        return total

    keys = [Key.of(pitch_class, minor) for minor in (False, True) for pitch_class in range(12)]
    return max(keys, key=fit) if lengths_s else None


def readable(key: Key) -> Key:
    """The key under the name that players know: Eb major for D# major."""
    if abs(key.signature) <= _MOST_ACCIDENTALS:
        return key
    return Key.of(key.tonic.pitch_class, key.minor)


def signature_alter(key: Key | None, letter: str) -> int:
    """What the key signature does to a letter: 1, 0 or -1."""
    return ((key.signature if key else 0) + 6 - "FCGDAEB".index(letter)) // 7
