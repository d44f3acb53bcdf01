"""Bars of music, and the step from bars back to seconds that every reader of sheets shares.

A place in a bar is an exact fraction of beats from its start. The beat is the one that is
counted: a dotted quarter in 6/8. `bar_lines` goes the other way, from beats in seconds to bars.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple, TypeVar

from ..analysis import Analysis, Beat, ChordSpan, KeySpan, MeterSpan, Section, Source
from ..music import NO_CHORD, Chord, Key, Meter, Note
from .beats import LONGEST_ODD_BAR

_Span = TypeVar("_Span")
_Value = TypeVar("_Value")


class Change(NamedTuple):
    place: Fraction
    chord: Chord


class BassChange(NamedTuple):
    place: Fraction
    note: Note | None


@dataclass(frozen=True, kw_only=True)
class Bar:
    """A bar as it is played. `beats_s` has the time of each beat, then of the next bar line.

    `section` and `name` are the label and name of a section that begins here. A pickup has fewer
    beats than its `meter`. In the bars of a sheet, `changes` and `bass` always start at place 0,
    and `tempo_bpm` is the metronome mark in force.
    """

    meter: Meter
    beats_s: tuple[float, ...]
    key: Key | None = None
    changes: tuple[Change, ...] = ()
    bass: tuple[BassChange, ...] = ()
    section: str | None = None
    name: str | None = None
    tempo_bpm: float | None = None

    @property
    def beats(self) -> int:
        return len(self.beats_s) - 1

    @property
    def pickup(self) -> bool:
        return self.beats < self.meter.beats

    def time_s(self, place: Fraction | float) -> float:
        """When a place sounds. Outside the bar, its first or last beat's pace goes on."""
        beat = min(max(int(place), 0), self.beats - 1)
        start_s, end_s = self.beats_s[beat : beat + 2]
        return end_s if place == beat + 1 else start_s + (end_s - start_s) * float(place - beat)

    def place_at(self, time_s: float) -> float:
        """The inverse of `time_s`."""
        return beats_until(self.beats_s, time_s)


def beats_until(beats_s: Sequence[float], time_s: float) -> float:
    """How many beats lie between the first of two or more beats and a time."""
    beat = min(max(bisect_right(beats_s, time_s) - 1, 0), len(beats_s) - 2)
    return beat + (time_s - beats_s[beat]) / (beats_s[beat + 1] - beats_s[beat])


def analysis_of(bars: Sequence[Bar]) -> Analysis:
    """The chords, keys, beats, sections and metres of bars in playing order, in seconds.

    A chord holds until the next change, in whichever bar. What lies before time zero is cut off.
    """
    if not bars:
        return Analysis()
    end_s = bars[-1].beats_s[-1]
    changes = [(bar.time_s(place), chord) for bar in bars for place, chord in bar.changes]
    keys = [(bar.beats_s[0], bar.key) for bar in bars if bar.key]
    marks = [(bar.beats_s[0], (bar.section, bar.name)) for bar in bars if bar.section]
    kinds = [list(run) for _, run in groupby(bars, _kind_of_beat)]
    meters = [(run[0].beats_s[0], _commonest_meter(run)) for run in kinds]
    beats = (
        Beat(time_s, bar.meter.beats - bar.beats + position)
        for bar in bars
        for position, time_s in enumerate(bar.beats_s[:-1], 1)
    )
    return Analysis(
        source=Source(duration_s=end_s),
        chords=_spans(ChordSpan, _news([(0, NO_CHORD), *changes]), end_s) if changes else (),
        keys=_spans(KeySpan, _news([(0, keys[0][1]), *keys]), end_s) if keys else (),
        sections=_spans(lambda a, b, mark: Section(a, b, *mark), marks, end_s),
        beats=tuple(beat for beat in beats if beat.time_s >= 0),
        meter=_commonest_meter(bars),
        meters=_spans(MeterSpan, meters, end_s) if len(meters) > 1 else (),
    )


def _kind_of_beat(bar: Bar) -> tuple[Fraction, int]:
    return beat_value(bar.meter), max(bar.meter.beats, LONGEST_ODD_BAR)


def _commonest_meter(bars: Sequence[Bar]) -> Meter:
    counts = Counter(bar.meter for bar in bars)
    return max(counts, key=lambda meter: (type(meter) is Meter, counts[meter]))


def _news(starts: Iterable[tuple[float, _Value]]) -> list[tuple[float, _Value]]:
    return [next(run) for _, run in groupby(starts, lambda start: start[1])]


def _spans(
    span: Callable[[float, float, _Value], _Span],
    starts: Sequence[tuple[float, _Value]],
    end_s: float,
) -> tuple[_Span, ...]:
    edges_s = pairwise([*(max(time_s, 0.0) for time_s, _ in starts), end_s])
    values = (value for _, value in starts)
    return tuple(span(a, b, value) for (a, b), value in zip(edges_s, values, strict=True) if b > a)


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


def subdivision(meter: Meter) -> int:
    """Into how many parts a beat naturally divides: two, or three in compound time."""
    return 3 if meter.compound else 2


def beat_value(meter: Meter) -> Fraction:
    """A beat's written length, in whole notes."""
    return Fraction(3 if meter.compound else 1, meter.denominator)
