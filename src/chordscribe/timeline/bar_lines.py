"""Lay bar lines over all the music of an analysis, from whatever beats it has.

Missing beats are counted on, and missing downbeats are put where most chords change.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from ..analysis import Analysis, Beat, ChordSpan, MeterSpan
from ..music import NO_CHORD, Meter
from .bars import Bar, bar_meter
from .beats import LONGEST_ODD_BAR, divided_evenly
from .spans import Timed

_SHORTEST_BEAT_S = 0.05
_GAP_BEATS = 2.75  # A longer wait than this is missing beats, not a slower tempo.
_EDGE_BEATS = 8  # Beats whose mean length carries the pulse past either end.
_WALTZ_MARGIN = 0.1  # Share of changes by which 3/4 must fit better than 4/4.
_LONGEST_BAR = 16
_SLACK = 0.35  # Of a beat: how far music may overhang the grid without taking another beat.


@dataclass(frozen=True)
class BarLines:
    """`beats_s` ends with the end of the last bar. `downbeats` are indices into it, the last too.

    The beats before the first downbeat, if any, are a pickup. `meter` is the prevailing metre,
    and `meters` are those of the analysis. The downbeats were guessed if they are `estimated`.
    """

    beats_s: tuple[float, ...]
    downbeats: tuple[int, ...]
    meter: Meter
    meters: tuple[MeterSpan, ...] = ()
    free_time: bool = False
    estimated: bool = False

    def meter_at(self, beat: int) -> Meter:
        """The metre that says what kind of note this beat is."""
        return _meter_at(self.meters, self.beats_s[beat]) or self.meter

    def bar(self, start: int, end: int) -> Bar:
        """An empty bar from one beat up to another, with the signature of that many beats."""
        meter = bar_meter(self.meter_at(start), end - start)
        return Bar(meter=meter, beats_s=self.beats_s[start : end + 1])


def bar_lines_of(analysis: Analysis) -> BarLines:
    """The bars of an analysis. With fewer than two beats, each chord is a bar in free time."""
    music = without_silent_ends(analysis.chords)
    runs = groupby(_apart(analysis.beats), lambda beat: _meter_at(analysis.meters, beat.time_s))
    beats = [beat for kind, run in runs for beat in _felt_beats(list(run), kind or analysis.meter)]
    if len(beats) < 2:
        edges = sorted({round(t, 3) for span in music for t in (span.start_s, span.end_s)})
        return BarLines(tuple(edges), tuple(range(len(edges))), Meter(1), free_time=True)
    beats = _covering(_without_gaps(beats), [music, analysis.melody, analysis.words])
    times = [beat.time_s for beat in beats]
    downbeats = _downbeats(beats)
    estimated = not downbeats
    if estimated:
        meter, first = _likely_bars(times, music, analysis.meter)
        downbeats = [first]
    else:
        lengths = Counter(b - a for a, b in pairwise(downbeats) if b - a <= _LONGEST_BAR)
        meter = analysis.meter or Meter(max(lengths, key=lengths.__getitem__, default=4))

    def usual_beats(beat: int) -> int:
        return (_meter_at(analysis.meters, times[min(beat, len(times) - 1)]) or meter).beats

    downbeats = _counted_on(downbeats, usual_beats, len(times))
    step_s = _mean_step(times[-_EDGE_BEATS:])
    times += [times[-1] + step_s * n for n in range(1, downbeats[-1] - len(times) + 2)]
    return BarLines(tuple(times), tuple(downbeats), meter, analysis.meters, estimated=estimated)


def _meter_at(meters: Sequence[MeterSpan], beat_s: float) -> Meter | None:
    index = bisect_right(meters, beat_s + _SHORTEST_BEAT_S, key=lambda span: span.start_s)
    return meters[max(index - 1, 0)].meter if meters else None


def without_silent_ends(chords: Sequence[ChordSpan]) -> Sequence[ChordSpan]:
    heard = [i for i, c in enumerate(chords) if c.chord != NO_CHORD and c.end_s > c.start_s]
    return chords[heard[0] : heard[-1] + 1] if heard else ()


def nearest(times_s: Sequence[float], time_s: float) -> int:
    """The index of the nearest of some ascending times."""
    after = bisect_left(times_s, time_s, hi=len(times_s) - 1)
    return after - (after > 0 and time_s - times_s[after - 1] <= times_s[after] - time_s)


def _apart(beats: Sequence[Beat]) -> list[Beat]:
    kept: list[Beat] = []
    for beat in beats:
        if not kept or beat.time_s - kept[-1].time_s >= _SHORTEST_BEAT_S:
            kept.append(beat)
    return kept


def _felt_beats(beats: list[Beat], meter: Meter | None) -> list[Beat]:
    """Beats as the metre counts them, where labels mark every eighth of 6/8 or only bars."""
    places = Counter(beat.position for beat in beats)
    if meter and meter.compound and places[meter.numerator] > places[1] / 2:
        counted = [(beat.time_s, divmod((beat.position or 2) + 2, 3)) for beat in beats]
        return [Beat(time_s, place) for time_s, (place, rest) in counted if not rest]
    if len(beats) > 2 and set(places) == {1}:
        return list(divided_evenly(beats, meter.beats if meter else 4))
    return beats


def _without_gaps(beats: list[Beat]) -> list[Beat]:
    steps = [b.time_s - a.time_s for a, b in pairwise(beats)]
    filled = []
    for index, step_s in enumerate(steps):
        filled.append(beats[index])
        around = steps[max(index - 1, 0) : index] + steps[index + 1 : index + 2]
        ratio = step_s / max(around, default=step_s)
        count = round(ratio) if ratio > _GAP_BEATS else 1
        filled += [Beat(beats[index].time_s + step_s * n / count) for n in range(1, count)]
    return [*filled, beats[-1]]


def _covering(beats: list[Beat], parts: Sequence[Sequence[Timed]]) -> list[Beat]:
    """The beats, carried on at either end for as long as any of the parts lasts."""
    music = [span for part in parts for span in (*part[:1], *part[-1:])]
    if not music:
        return beats
    times = [beat.time_s for beat in beats]
    early_s, late_s = _mean_step(times[:_EDGE_BEATS]), _mean_step(times[-_EDGE_BEATS:])
    before = int((times[0] - min(span.start_s for span in music)) / early_s + 1 - _SLACK)
    after = int((max(span.end_s for span in music) - times[-1]) / late_s - _SLACK)
    return [
        *(Beat(times[0] - early_s * n) for n in range(before, 0, -1)),
        *beats,
        *(Beat(times[-1] + late_s * n) for n in range(1, after + 1)),
    ]


def _mean_step(times_s: Sequence[float]) -> float:
    return (times_s[-1] - times_s[0]) / (len(times_s) - 1)


def _downbeats(beats: Sequence[Beat]) -> list[int]:
    return [index for index, beat in enumerate(beats) if beat.position == 1]


def _likely_bars(
    times_s: Sequence[float], music: Sequence[ChordSpan], meter: Meter | None
) -> tuple[Meter, int]:
    """The metre and first downbeat that put most chord changes on downbeats."""
    changes = [nearest(times_s, span.start_s) for span in music] or [0]

    def best(count: int) -> tuple[float, int]:
        phase, hits = Counter(change % count for change in changes).most_common(1)[0]
        return hits / len(changes) - 1 / count, phase

    if meter is None:
        meter = Meter(3 if best(3)[0] > best(4)[0] + _WALTZ_MARGIN else 4)
    return meter, best(meter.beats)[1]


def _counted_on(downbeats: list[int], usual: Callable[[int], int], beat_count: int) -> list[int]:
    """Downbeats, with usual bars added before, after, and where a bar is too long to be one."""
    first, last = downbeats[0], downbeats[-1]
    counted = list(range(first % usual(first), first, usual(first)))
    for start, end in pairwise(downbeats):
        too_long = end - start >= max(2 * usual(start), LONGEST_ODD_BAR + 1)
        counted += range(start, end, usual(start)) if too_long else [start]
    return counted + list(range(last, max(beat_count, last + 1) + usual(last), usual(last)))
