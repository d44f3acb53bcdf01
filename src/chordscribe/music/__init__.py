"""Notes, chords, keys and metres as immutable values. Pitch class 0 is C."""

from .chord import NO_CHORD, UNKNOWN_CHORD, Chord
from .key import Key
from .meter import Meter
from .note import Note

__all__ = ["NO_CHORD", "UNKNOWN_CHORD", "Chord", "Key", "Meter", "Note"]
