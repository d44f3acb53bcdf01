"""Choose between F# and Gb, by key and by chord."""

from __future__ import annotations

from dataclasses import replace

from .chord import Chord, degree_fifths
from .key import Key
from .note import Note


def spell_chord(chord: Chord, key: Key | None) -> Chord:
    """Rename the root so that the chord's triad lies nearest the key on the line of fifths."""
    if chord.root is None:
        return chord
    signature = key.signature if key else 0
    degrees = chord.degrees
    if "b5" in degrees and "b3" in degrees:
        lowest = -1  # Diminished chords lead upwards: C#dim in C, not Dbdim.
    elif "b3" in degrees:
        lowest = -3
    else:
        lowest = -5 + (key is not None and key.minor)
    root = Note.of(chord.root.pitch_class, signature + lowest)
    diatonic = -1 <= root.fifths - signature <= 5
    if not diatonic and not -6 <= root.fifths <= 10:  # Players would sooner read A than Bbb.
        root = Note.of(root.pitch_class, -6 if root.fifths < 0 else -1)
    return replace(chord, root=root)


def spell_note(pitch_class: int, chord: Chord | None, key: Key | None) -> Note:
    """Name a bass note as the (already spelled) chord over it does, or else by the key."""
    if chord is not None and chord.root is not None:
        for degree in (chord.bass, *sorted(chord.degrees)):
            note = Note(chord.root.fifths + degree_fifths(degree))
            if note.pitch_class == pitch_class % 12:
                return note
    return Note.of(pitch_class, (key.signature if key else 0) - 3)
