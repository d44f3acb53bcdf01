"""ChordPro for chordscribe, using nothing but its public interface."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from chordscribe import Analysis
from chordscribe.formats import Format, Options
from chordscribe.music import NO_CHORD, Chord, Key, Note
from chordscribe.music.symbols import symbol

BARS_PER_LINE = 4
SLACK_S = 0.1  # A chord that overlaps a bar by less than this belongs to its neighbour.
_BRACKETS = str.maketrans("{}[]\\", "()()/")


def write(analysis: Analysis, options: Options) -> bytes:
    key = analysis.key and analysis.key.transposed(-options.capo)
    facts = {
        "title": analysis.source.title,
        "artist": analysis.source.artist,
        "key": key and f"{key.tonic}{'m' * key.minor}",
        "capo": options.capo,
        "time": analysis.meter,
        "tempo": round(analysis.tempo_bpm or 0),
    }
    lines = [_directive(name, value) for name, value in facts.items() if value]
    starts_s = [section.start_s for section in analysis.sections]
    section, bars_on_line = 0, BARS_PER_LINE
    for start_s, end_s, chords in _bars(analysis):
        if (now := bisect_right(starts_s, (start_s + end_s) / 2)) != section:
            section, bars_on_line = now, BARS_PER_LINE
            minutes, seconds = divmod(int(start_s), 60)
            label = analysis.sections[now - 1].label
            lines += ["", _directive("comment", f"{label} ({minutes}:{seconds:02})")]
        if bars_on_line == BARS_PER_LINE:
            lines.append("|")
            bars_on_line = 0
        lines[-1] += "".join(f" [{_shape(chord, options.capo, key)}]" for chord in chords) + " |"
        bars_on_line += 1
    return "".join(line + "\n" for line in lines).encode()


def _directive(name: str, value: object) -> str:
    text = "".join(c if c.isprintable() else " " for c in str(value).translate(_BRACKETS))
    return f"{{{name}: {text}}}"


def _shape(chord: Chord, capo: int, key: Key | None) -> str:
    """The chord as it is fingered, with flats or sharps to suit the key of the shapes."""
    shape = chord.transposed(-capo)
    if capo and key and shape.root:
        shape = replace(shape, root=Note.of(shape.root.pitch_class, key.signature - 4))
    return symbol(shape)


def _bars(analysis: Analysis) -> Iterator[tuple[float, float, list[Chord]]]:
    """The start, end and chords of each bar. Without bar lines, each chord has one to itself."""
    heard = [span for span in analysis.chords if span.chord != NO_CHORD]
    if not heard:
        return
    first_s, last_s = heard[0].start_s, heard[-1].end_s
    starts_s = [span.start_s for span in analysis.chords]
    downbeats_s = [beat.time_s for beat in analysis.beats if beat.position == 1]
    inner_s = [t for t in downbeats_s or starts_s if first_s + SLACK_S < t < last_s - SLACK_S]
    for start_s, end_s in pairwise([first_s, *inner_s, last_s]):
        first, last = (bisect_right(starts_s, t) for t in (start_s + SLACK_S, end_s - SLACK_S))
        yield start_s, end_s, [span.chord for span in analysis.chords[first - 1 : max(first, last)]]


FORMAT = Format(description="ChordPro, for songbook apps", write=write)
