"""From a request to the harmony network's evidence, a block at a time."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...analysis import Chromagram
from ...features import nnls
from ...features.linear import Floats, running_mean
from ...recording import Recording
from . import harmony, inputs

# The branch is the sharper, but has heard only synthesised audio; the trunk has heard records.
BRANCH_SHARE = 0.6
KEY_BRANCH_SHARE = 0.25  # For bars and tempo too.
# Billboard's labels fall this long before the centre of the window that shows the same chord.
# The network learned with that taken out, so it is put back for chroma that comes without audio.
PUBLISHED_LEAD_S = 0.12

_BLOCK_ROWS = 1200
_REST_ROWS = 10  # A chord may last through a rest of about two seconds.
_NNLS_BLOCK_FRAMES = 512
_USUAL_PEAK = 2.0  # A typical frame's strongest treble value, in NNLS chroma.


class Heard(NamedTuple):
    """Row i of `evidence`, `bass` and `treble` is centred on `times_s[i]`."""

    evidence: harmony.Harmony
    times_s: NDArray[np.float64]
    bass: Floats
    treble: Floats
    chroma: Chromagram
    tuning_hz: float | None

    @property
    def silent(self) -> NDArray[np.bool_]:
        """The rows that lie well inside a silence."""
        return running_mean(np.asarray(self.treble.any(axis=1), np.float32), _REST_ROWS) == 0


def _evidence(chroma: Floats, audio: Callable[[slice], Floats] | None) -> harmony.Harmony:
    blocks, shares = [], np.where(harmony.ABOUT_CHORDS, BRANCH_SHARE, KEY_BRANCH_SHARE)
    shares = shares.astype(np.float32)
    for first in range(0, len(chroma), _BLOCK_ROWS):
        rows = slice(max(first - harmony.REACH_ROWS, 0), first + _BLOCK_ROWS + harmony.REACH_ROWS)
        trunk, branch = harmony.scores(chroma[rows], audio(rows) if audio else None)
        raw = trunk if branch is None else trunk + shares * (branch - trunk)
        blocks.append(harmony.probabilities(raw[first - rows.start :][:_BLOCK_ROWS]))
    return harmony.Harmony(*map(np.concatenate, zip(*blocks, strict=True)))


def to_recording(recording: Recording) -> Heard:
    spectrum = nnls.log_spectrum(recording)
    semitones = nnls.tuning_semitones(spectrum)
    notes = np.empty((len(spectrum), nnls.NOTES), np.float32)
    for first in range(0, len(spectrum), _NNLS_BLOCK_FRAMES):
        frames = slice(first, first + _NNLS_BLOCK_FRAMES)
        spectrum[frames] = nnls.in_tune(spectrum[frames], semitones)
        notes[frames] = nnls.note_activations(spectrum[frames])

    def audio(rows: slice) -> Floats:
        frames = slice(2 * rows.start, 2 * rows.stop)
        return inputs.audio_input(spectrum[frames], notes[frames])

    bass, treble = nnls.fold(notes)
    evidence = _evidence(inputs.chroma_input(bass, treble), audio)
    chroma = Chromagram(treble, bass, nnls.HOP_S)
    return Heard(
        evidence,
        inputs.row_times(len(evidence.change)),
        bass[::2],
        treble[::2],
        chroma,
        440 * 2 ** (semitones / 12),
    )


def to_chroma(chroma: Chromagram, duration_s: float, lead_s: float) -> Heard:
    """Any chromagram, brought to the frame rate and scale of NNLS chroma."""
    both = np.zeros((2, int(duration_s / nnls.HOP_S) + 1, 12), np.float32)
    if len(chroma.treble):
        at = (np.arange(both.shape[1]) * nnls.HOP_S + lead_s - chroma.start_s) / chroma.hop_s
        frames = np.rint(at).astype(int).clip(0, len(chroma.treble) - 1)
        both[0] = 0.5 * chroma.treble[frames] if chroma.bass is None else chroma.bass[frames]
        both[1] = chroma.treble[frames]
        peaks = both[1].max(axis=1)
        scale = _USUAL_PEAK / peaks[peaks > 0].mean() if peaks.any() else 1
        both *= 1 if 0.55 < scale < 1.9 else scale
    evidence = _evidence(inputs.chroma_input(both[0], both[1]), None)
    return Heard(
        evidence, inputs.row_times(len(evidence.change)), both[0, ::2], both[1, ::2], chroma, None
    )
