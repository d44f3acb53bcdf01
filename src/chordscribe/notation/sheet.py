"""The values that make up a lead sheet.

A Bar is a bar as it is played, and a Measure one as it is written: a measure inside a repeat
stands for several bars. Places in a bar are ticks: two to a beat, or three in compound time.
"""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from ..music import Chord, Key, Meter, Note

Style = Literal["letters", "roman", "nashville"]
INSTRUMENT_SEMITONES = {"C": 0, "Bb": 2, "Eb": 9}
"""How far above its sound each instrument's part is written."""

_DIRECTION_OVERRIDES = {*range(0x202A, 0x202F), *range(0x2066, 0x206A)}


class Change(NamedTuple):
    tick: int
    chord: Chord


class BassChange(NamedTuple):
    tick: int
    note: Note | None


@dataclass(frozen=True, kw_only=True)
class Bar:
    """`changes` and `bass` start at tick 0. `beats_s` ends with the start of the next bar.

    `section` is the label of one that begins here. A pickup has fewer beats than its `meter`.
    """

    meter: Meter
    key: Key | None
    beats_s: tuple[float, ...]
    changes: tuple[Change, ...]
    bass: tuple[BassChange, ...] = ()
    section: str | None = None

    @property
    def beats(self) -> int:
        return len(self.beats_s) - 1

    @property
    def ticks(self) -> int:
        return self.beats * ticks_per_beat(self.meter)

    @property
    def pickup(self) -> bool:
        return self.beats < self.meter.beats

    def time_s(self, tick: int) -> float:
        """When a tick sounds."""
        beat, part = divmod(tick, ticks_per_beat(self.meter))
        if not part:
            return self.beats_s[beat]
        length_s = self.beats_s[beat + 1] - self.beats_s[beat]
        return self.beats_s[beat] + length_s * part / ticks_per_beat(self.meter)


@dataclass(frozen=True, kw_only=True)
class Measure:
    """A written bar; `bar` is its first playing.

    `symbols` leaves out a chord held over from the measure before. `times_s` are the time
    marks over it. `plays` is how often the repeat that closes here is played, or 0. `ending`
    lists the passes that play this measure, if it lies under an ending's bracket.
    """

    bar: Bar
    number: int = 0
    symbols: tuple[Change, ...] = ()
    times_s: tuple[float, ...] = ()
    shows_meter: bool = False
    shows_key: bool = False
    opens_repeat: bool = False
    plays: int = 0
    ending: tuple[int, ...] = ()
    opens_ending: bool = False
    closes_ending: bool = False
    barline: Literal["single", "double", "final"] = "single"


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """A lead sheet, in the key that is read; `sounding_key` is the one that is heard.

    Where no beat is known the sheet is in `free_time`: each bar is one chord of any length.
    `estimated` names what the page needed and the analysis did not hold.
    """

    title: str
    artist: str
    lines: tuple[tuple[Measure, ...], ...]
    bars: tuple[Bar, ...]
    bars_per_line: int
    key: Key | None
    sounding_key: Key | None
    meter: Meter
    tempo_bpm: float | None
    free_time: bool
    estimated: tuple[str, ...]
    capo: int
    instrument: str
    style: Style
    bass_staff: bool

    @property
    def measures(self) -> list[Measure]:
        return [measure for line in self.lines for measure in line]

    @property
    def remarks(self) -> list[str]:
        """What a player must know beyond key, metre and tempo."""
        if not self.bars:
            return ["No chords were found"]
        sounds = f" (sounds in {self.sounding_key})" if self.sounding_key else ""
        remarks = [f"Capo {self.capo}"] if self.capo else []
        if self.instrument != "C":
            remarks.append(f"For {self.instrument} instruments")
        if remarks:
            remarks[-1] += sounds
        if self.free_time:
            remarks.append("Free time: one chord to a bar")
        if self.estimated:
            remarks.append(f"Estimated from the chords: {', '.join(self.estimated)}")
        return remarks


class _CountedSingly(Meter):
    """A bar of 6/8 among bars of 7/8, whose beat is still the eighth."""

    @property
    def compound(self) -> bool:
        return False


def bar_meter(prevailing: Meter, beats: int) -> Meter:
    """The signature of a bar that holds `beats` of the prevailing metre's beats."""
    meter = prevailing.with_beats(beats)
    if meter.compound and not prevailing.compound:
        return _CountedSingly(meter.numerator, meter.denominator)
    return meter


def ticks_per_beat(meter: Meter) -> int:
    return 3 if meter.compound else 2


def tick_value(meter: Meter) -> Fraction:
    """A tick's written length, in whole notes."""
    return Fraction(1, meter.denominator * (1 if meter.compound else 2))


def beat_value(meter: Meter) -> Fraction:
    """A beat's written length, in whole notes."""
    return tick_value(meter) * ticks_per_beat(meter)


def clock(time_s: float) -> str:
    """`1:05`, as a player's display shows it."""
    minutes, seconds = divmod(int(max(time_s, 0) + 0.05), 60)
    return f"{minutes}:{seconds:02}"


def one_line(text: str | None) -> str:
    """A user's text without the characters that would break a line, a terminal or XML."""

    def harmless(character: str) -> bool:
        code = ord(character)
        unprintable = unicodedata.category(character) in ("Cc", "Cs") or code & 0xFFFE == 0xFFFE
        return not unprintable and code not in _DIRECTION_OVERRIDES

    kept = unicodedata.normalize("NFC", text or "")
    if not kept.isprintable():
        kept = "".join(c if harmless(c) else " " for c in kept)
    return " ".join(kept.split())
