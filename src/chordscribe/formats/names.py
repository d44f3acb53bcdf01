"""What a file's name says it holds: `song.keys.lab` is the keys of `song`."""

from __future__ import annotations

from pathlib import Path

# Where several files hold the same part of a song, the earlier word here is preferred.
PART_OF_WORD = {
    "chords": "chords",
    "labels": "chords",
    "beats": "beats",
    "downbeats": "beats",
    "keys": "keys",
    "tonics": "keys",
    "bass": "bass",
    "sections": "sections",
    "segments": "sections",
}


def word_of(path: Path) -> str | None:
    """The word that names a part, as in `song.beats.txt`, `song.beats` or `beats.csv`."""
    words = reversed(path.name.lower().split(".")[-2:])
    return next((word for word in words if word in PART_OF_WORD), None)


def part_named(path: Path) -> str | None:
    """The field of Analysis that the name promises."""
    return PART_OF_WORD.get(word_of(path) or "")
