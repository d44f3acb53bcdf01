"""Give the passes of a section or loop the same chords in the same places.

Decoded alone, each pass of a riff comes out a little differently. So every bar is scored under
the chord pattern of every bar; runs of bars that fit each other's patterns are repeats; and bars
at the same place in a repeat are tied, longest repeat first, unless their evidence really differs.
Tied bars all take the pattern that scores best over them together. Mauch, Noland and Dixon
(ISMIR 2009) average the chroma of repeated sections to the same end.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...analysis import Beat
from ...hmm.factored import FactoredHmm, FactoredPath
from ...nn.layers import Floats
from .parameters import Parameters
from .steps import Steps

_BLOCK_BARS = 320  # Passes are sought within about ten minutes.
_PARTNERS = 12  # For each bar, the most that are tried.
_UNLIKE = -1.5  # What the least alike bars count against a repeat. Equal bars count 1 for it.


def tie_passes(
    hmm: FactoredHmm, path: FactoredPath, steps: Steps, beats: tuple[Beat, ...], p: Parameters
) -> FactoredPath:
    """The path with one pattern of chords for each set of tied bars. `beats` say where bars are."""
    starts = steps.grid.beat_steps[[i for i, beat in enumerate(beats) if beat.position == 1]]
    by_length = defaultdict(list)
    for bar, (first, stop) in enumerate(pairwise(starts.tolist())):
        by_length[stop - first].append(bar)
    chords = path.chords.copy()
    for length, all_bars in by_length.items():
        for bars in np.array_split(all_bars, -(-len(all_bars) // _BLOCK_BARS)):
            if len(bars) > p.shortest_pass:
                bar_steps = starts[bars, None] + np.arange(length)
                chords[bar_steps] = _tied_patterns(hmm, path, bar_steps, p)
    return path._replace(chords=chords)


def _tied_patterns(
    hmm: FactoredHmm, path: FactoredPath, bar_steps: NDArray[np.intp], p: Parameters
) -> NDArray[np.intp]:
    """Bars x steps: the chord states of bars of one length, whose steps are `bar_steps`."""
    own = path.chords[bar_steps]
    numbers: dict[tuple[int, ...], int] = {}
    pattern_of = np.array([numbers.setdefault(tuple(bar), len(numbers)) for bar in own.tolist()])
    # Patterns x 12 transpositions x steps. The last state is no chord.
    pitched, patterns = hmm.chord.shape[1] - 1, np.array(list(numbers))[:, None]
    moved = (patterns + np.arange(12)[:, None] * (pitched // 12)) % pitched
    patterns = np.where(patterns == pitched, pitched, moved)
    scores = _pattern_scores(hmm, path, bar_steps, patterns)

    # A group is named by one of its bars, and each bar lies some semitones above that one.
    group, above = np.arange(len(own)), np.zeros(len(own), int)
    sizes, best, refused = [1] * len(own), scores.max(axis=(1, 2)), set()
    tonics = path.keys[bar_steps[:, bar_steps.shape[1] // 2]] // 2
    held = (own == path.chords[bar_steps[:, :1] - 1]).all(axis=1)
    for length, a, b, semitones in _repeated_bars(scores, pattern_of, tonics, held, p):
        g, h = group[a], group[b]
        if g == h or (attempt := (g, h, sizes[g], sizes[h])) in refused:
            continue
        shift = (above[a] + semitones - above[b]) % 12
        together = scores[g] + (np.roll(scores[h], -shift, axis=1) if shift else scores[h])
        loss = best[g] + best[h] - together.max()
        if (
            loss
            < p.tie_loss * min(length / p.sure_pass, 1) * min(sizes[g], sizes[h]) ** p.tie_exponent
        ):
            scores[g], best[g], sizes[g] = together, together.max(), sizes[g] + sizes[h]
            above[group == h] += shift
            group[group == h] = g
        else:
            refused.add(attempt)
    pattern, semitones = np.divmod(scores.reshape(len(own), -1).argmax(axis=1)[group], 12)
    alone = np.bincount(group)[group] == 1
    return np.where(alone[:, None], own, patterns[pattern, (semitones + above) % 12])


def _pattern_scores(
    hmm: FactoredHmm, path: FactoredPath, bar_steps: NDArray[np.intp], patterns: NDArray[np.intp]
) -> Floats:
    """Bars x patterns x transpositions: the path's score if that bar alone took the pattern."""
    flat = patterns.reshape(-1, patterns.shape[2])
    total = np.zeros((len(bar_steps), len(flat)), np.float32)

    def beginning(at: NDArray[np.intp], chords: NDArray[np.integer]) -> Floats:
        phase = path.phases[at]
        change = hmm.begin[at, phase, phase] - hmm.hold[at, phase]
        return change[:, None] + hmm.prior[path.keys[at][:, None], chords]

    total += (path.chords[bar_steps[:, :1] - 1] != flat[:, 0]) * beginning(
        bar_steps[:, 0], flat[:, 0]
    )
    for step, at in enumerate(bar_steps.T):
        total += hmm.chord[at][:, flat[:, step]]
        if step:
            changing = np.flatnonzero(flat[:, step] != flat[:, step - 1])
            total[:, changing] += beginning(at, flat[changing, step])
    following = path.chords[bar_steps[:, -1:] + 1]
    total += (following != flat[:, -1]) * beginning(bar_steps[:, -1] + 1, following)
    return total.reshape(len(total), -1, 12)


def _repeated_bars(
    scores: Floats,
    pattern_of: NDArray[np.intp],
    tonics: NDArray[np.int32],
    held: NDArray[np.bool_],
    p: Parameters,
) -> Iterator[tuple[float, int, int, int]]:
    """A repeat's length, two bars at one place in it, and the semitones from first to second.

    The longest repeats come first. A transposed one must go with a change of key. Bars that are
    `held` from the chord before count for little, since a long chord matches itself anywhere.
    """
    bars = np.arange(len(scores))
    found, most = [], np.where(held[:, None] | held, p.held_bar_share, 1).astype(np.float32)
    intervals = (tonics - tonics[:, None]) % 12
    for shifts, shortest in (
        (0 * intervals, p.shortest_pass),
        (intervals, p.shortest_transposed_pass),
    ):
        # Entry a, b: what bar b loses by taking the pattern of bar a.
        loss = scores[bars, pattern_of, 0] - scores[bars, pattern_of[:, None], shifts]
        alike = (1 - np.minimum(loss, loss.T) / p.alike_loss).clip(_UNLIKE, most)
        lengths = _run_scores(alike) + _run_scores(alike[::-1, ::-1])[::-1, ::-1] - alike
        lengths[bars, bars] = 0
        if shifts is intervals:
            lengths[intervals == 0] = 0
        partners = np.argsort(-lengths, axis=1, kind="stable")[:, :_PARTNERS]
        a, b = bars.repeat(partners.shape[1]), partners.ravel()
        rows = np.column_stack([lengths[a, b], a, b, shifts[a, b]])
        found.append(rows[lengths[a, b] >= shortest])
        if not intervals.any():
            break
    rows = np.vstack(found)
    for length, a, b, shift in rows[np.argsort(-rows[:, 0], kind="stable")].tolist():
        yield length, int(a), int(b), int(shift)


def _run_scores(alike: Floats) -> Floats:
    """Bars x bars: the best sum of `alike` along a diagonal that ends at each pair."""
    sums = alike.copy()
    for row in range(1, len(sums)):
        sums[row, 1:] += np.maximum(sums[row - 1, :-1], 0)
    return sums
