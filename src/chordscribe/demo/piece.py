"""The demo's music: a tune in G major and 4/4, as verse, chorus and verse."""

from __future__ import annotations

from dataclasses import dataclass

from ..music import Chord, Note

TITLE = "First Light"
TEMPO_BPM = 108.0
BEATS_PER_BAR = 4

# A bar is its chords, which share it equally, then its tune in eighths: `-` holds and `.` rests.
_VERSE = """
    G       | B4 -  -  A4 G4 -  D5 -
    D/3     | A4 -  -  -  .  F#4 G4 A4
    E:min   | B4 -  -  A4 G4 -  E5 -
    C       | E5 -  -  D5 C5 -  .  .
    G       | B4 -  D5 -  G5 -  D5 -
    A:min   | E5 -  C5 -  A4 -  B4 C5
    C D     | E5 -  C5 -  A4 -  F#4 -
    G       | G4 -  -  -  -  -  .  .
"""
_CHORUS = """
    C       | G5 -  -  -  E5 -  G5 -
    D       | F#5 - -  -  D5 -  .  .
    B:min   | F#5 - -  -  D5 -  F#5 -
    E:min   | E5 -  -  -  B4 -  .  .
    A:min7  | C5 -  E5 -  A5 -  G5 -
    B:7     | F#5 - -  -  D#5 - B4 -
    E:min C | E5 -  G5 -  G5 -  E5 -
    D:7     | D5 -  -  -  C5 -  A4 -
"""


@dataclass(frozen=True)
class Bar:
    """`tune` holds the first eighth, the length in eighths and the MIDI pitch of each note."""

    chords: tuple[Chord, ...]
    tune: tuple[tuple[int, int, int], ...]
    chorus: bool
    opens_section: bool


def _section(text: str, *, chorus: bool) -> tuple[Bar, ...]:
    rows = (line.split("|") for line in text.strip().splitlines())
    return tuple(
        Bar(tuple(map(Chord.parse, chords.split())), _tune(tune.split()), chorus, number == 0)
        for number, (chords, tune) in enumerate(rows)
    )


def _tune(eighths: list[str]) -> tuple[tuple[int, int, int], ...]:
    changes = [i for i, name in enumerate(eighths) if name != "-"]
    return tuple(
        (first, stop - first, Note.parse(name[:-1]).pitch_class + 12 * (int(name[-1]) + 1))
        for first, stop in zip(changes, [*changes[1:], len(eighths)], strict=True)
        if (name := eighths[first]) != "."
    )


BARS = (
    *_section(_VERSE, chorus=False),
    *_section(_CHORUS, chorus=True),
    *_section(_VERSE, chorus=False),
)
