"""Beat positions from the labels that other programs and people give to beats."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from .._system.files import warn
from .._system.limits import MAX_BEATS_PER_BAR
from .._system.numbers import parse_number
from ..analysis import Beat
from .beats import LONGEST_ODD_BAR
from .rows import Row, checked_time

_BAR_AND_BEAT = re.compile(r"\d+[.,:]([1-9]\d?)")
_SUBDIVISION = re.compile(r"\d+[.,](50*|250*|750*|33+|6+7|[1368][27]5)")
_DOWNBEAT_WORDS = ("downbeat", "db", "bar", "true")
_LONGEST_LONE_BAR = 16  # A count that runs on past this without returning is not a bar.
_SLOWEST_BEAT_S = 1.2  # Rows further apart that are numbered one by one are bars.


def beats_from(rows: Iterable[Row]) -> tuple[Beat, ...]:
    """Beats at the rows' starts, in order. Raises ValueError.

    Labels may be positions in the bar (`3`), bars and positions (`12.3`), bar numbers, or
    downbeat flags. An unlabelled beat is counted on from the one before. Labels that only
    number the rows give no bars, unless the rows are too far apart to be beats. Rows between
    beats (`1`, `1.5`, `2`) are left out.
    """
    ordered = _without_subdivisions(_distinct(rows))
    beats: list[Beat] = []
    for row, position in zip(ordered, _positions(ordered), strict=True):
        if position is None and beats and beats[-1].position:
            position = beats[-1].position % MAX_BEATS_PER_BAR + 1
        beats.append(Beat(row.start_s, position))
    return tuple(beats)


def bar_and_beat_labels(beats: Sequence[Beat]) -> list[str]:
    """`bar.position` for each beat, as Sonic Visualiser counts. A pickup is bar 0."""
    labels, bar = [], 0
    for beat in beats:
        bar += beat.position == 1
        labels.append(f"{bar}.{beat.position}" if beat.position else "")
    return labels


def _distinct(rows: Iterable[Row]) -> list[Row]:
    by_time: dict[float, Row] = {}
    for row in rows:
        time_s = checked_time(row.start_s, row.where)
        other = by_time.setdefault(time_s, Row(time_s, time_s, row.label.strip(), row.where))
        if other.label != row.label.strip():
            raise ValueError(
                f"{row.where}: a second beat at {time_s:g} s, after {other.where}; remove one"
            )
    return sorted(by_time.values())


def _without_subdivisions(rows: list[Row]) -> list[Row]:
    """Among whole numbers `1.5` is half a beat. Among `1.4` and `1.6` it is beat 5 of bar 1."""
    fractions = [row for row in rows if (parse_number(row.label) or 0) % 1]
    if len(fractions) == len(rows) or not all(_SUBDIVISION.fullmatch(r.label) for r in fractions):
        return rows
    return [row for row in rows if not (parse_number(row.label) or 0) % 1]


def _positions(rows: list[Row]) -> Sequence[int | None]:
    counts = [_count(row.label) for row in rows]
    known = [count for count in counts if count is not None]
    steps = {after - before for before, after in pairwise(known)}
    if steps == {1} and len(known) == len(rows) > LONGEST_ODD_BAR:
        step_s = (rows[-1].start_s - rows[0].start_s) / (len(rows) - 1)
        if step_s > _SLOWEST_BEAT_S:
            return [1] * len(rows)
    if not any(known) or (steps and min(steps) > 0 and known[-1] > _LONGEST_LONE_BAR):
        return [None] * len(rows)
    if len(known) == len(counts):
        if set(known) == {0, 1} and 2 * known.count(1) < len(known):  # Downbeat flags.
            return [count or None for count in known]
        if steps == {0, 1} and 2 * len(set(known)) < len(known):  # Each beat has its bar's number.
            return [1 if a != b else None for a, b in pairwise([-1, *known])]
        from_zero = all(b == a + 1 or b == 0 < a for a, b in pairwise(known))
        if from_zero and known.count(0) > 1 < max(known):
            counts = [count + 1 for count in known]  # Counted from 0.
    counts = [count or None for count in counts]  # Otherwise 0 is an unknown place, as in a pickup.
    for row, count in zip(rows, counts, strict=True):
        if count is not None and not 1 <= count <= MAX_BEATS_PER_BAR:
            warn(f"{row.where}: {row.label[:40]!r} is not a place in the bar, so bars are ignored")
            return [None] * len(rows)
    return counts


def _count(label: str) -> int | None:
    """The whole number that a label gives its beat: -1 for another number, None for text."""
    if match := _BAR_AND_BEAT.fullmatch(label):
        return int(match[1])
    value = parse_number(label)
    if value is None:
        return 1 if label.lower() in _DOWNBEAT_WORDS else None
    return int(value) if value.is_integer() else -1
