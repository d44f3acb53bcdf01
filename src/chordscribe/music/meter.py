"""Time signatures."""

from __future__ import annotations

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Meter:
    """A time signature. In 6/8, 9/8 and 12/8 the beat is the dotted quarter."""

    numerator: int
    denominator: int = 4

    @classmethod
    def parse(cls, text: str) -> Meter:
        """Read `3/4`, `6/8`, or a bare number of quarter notes. Raises ValueError."""
        match = re.fullmatch(r"([1-9][0-9]?)(?:/(1|2|4|8|16))?", text.strip())
        if not match:
            raise ValueError(f"{text!r} is not a metre such as 4/4, 3/4 or 6/8")
        return cls(int(match[1]), int(match[2] or 4))

    @property
    def compound(self) -> bool:
        """Whether each beat divides in three."""
        return self.denominator >= 8 and self.numerator % 3 == 0

    @property
    def beats(self) -> int:
        """Beats in a bar: 2 for 6/8."""
        return self.numerator // 3 if self.compound else self.numerator

    def with_beats(self, beats: int) -> Meter:
        """The signature of a bar that holds `beats` of this metre's beats."""
        return Meter(beats * 3 if self.compound else beats, self.denominator)

    def __str__(self) -> str:
        return f"{self.numerator}/{self.denominator}"
