"""Major and minor keys."""

from __future__ import annotations

import re
from dataclasses import dataclass

from .note import Note

_KEY = re.compile(r"([A-Ga-g])([#b♯♭]?)[\s:_-]*(M|m|(?i:maj|major|ionian|min|minor|aeolian))?")


@dataclass(frozen=True)
class Key:
    tonic: Note
    minor: bool = False

    @classmethod
    def parse(cls, text: str) -> Key:
        """Read `Eb`, `F#m`, `C# minor` or `Bb:major`. Raises ValueError."""
        match = _KEY.fullmatch(text.strip())
        if not match:
            raise ValueError(f"{text!r} is not a key such as Eb, F#m or C minor")
        mode = match[3] or "M"
        minor = mode == "m" or mode.lower() in ("min", "minor", "aeolian")
        return cls(Note.parse(match[1].upper() + match[2]), minor)

    @classmethod
    def of(cls, pitch_class: int, minor: bool = False) -> Key:
        """The key on a pitch class, spelled with the smaller signature (F# major, Eb minor)."""
        return cls(Note.of(pitch_class, -3 if minor else -5), bool(minor))

    @property
    def signature(self) -> int:
        """Sharps in the key signature, or flats if negative."""
        return self.tonic.fifths - 3 * self.minor

    def transposed(self, semitones: int) -> Key:
        if semitones % 12 == 0:
            return self
        return Key.of(self.tonic.pitch_class + semitones, self.minor)

    def __str__(self) -> str:
        return f"{self.tonic} {'minor' if self.minor else 'major'}"
