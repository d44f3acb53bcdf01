"""From a request to the activations of both networks."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._system.threads import side_by_side
from ...analysis import Chromagram
from ...audio.recording import Recording
from ...beats import network as rhythm_network
from ...features.chroma import nnls
from ...nn.blocks import predict_in_blocks
from ...nn.layers import Floats
from ..base import Request
from . import harmony, inputs
from .parameters import Parameters

# Billboard's labels fall this long before the centre of the window that shows the same chord.
# The network learned with that taken out, so it is put back for chroma that comes without audio.
PUBLISHED_LEAD_S = 0.12

# Each seam costs twice the network's context. Blocks do not depend on the number of threads, since
# rounding depends on where a block begins, and every run should give the same result to the bit.
_BLOCK_FRAMES = 2400
_NNLS_BLOCK_FRAMES = 512
_USUAL_PEAK = 2.0  # A typical frame's strongest treble value, in NNLS chroma.


class Evidence(NamedTuple):
    """Frame i of `harmony` and of the `treble` chroma is centred on `times_s[i]`."""

    harmony: harmony.HarmonyActivations
    rhythm: rhythm_network.RhythmActivations | None  # None without audio.
    times_s: NDArray[np.float64]
    treble: Floats
    chroma: Chromagram
    tuning_hz: float | None

    def change_near(self, times_s: NDArray[np.float64]) -> NDArray[np.float64]:
        """The probability that a chord begins within about a frame of each time."""
        smoothed = np.convolve(np.pad(self.harmony.change, 1), [0.5, 1, 0.5], "valid")
        return np.interp(times_s, self.times_s, smoothed)


class Features(NamedTuple):
    """NNLS frames of both chromas and, from audio, of `inputs.note_planes`."""

    bass: Floats
    treble: Floats
    planes: Floats | None
    chroma: Chromagram
    tuning_hz: float | None


def predict(request: Request, p: Parameters) -> Evidence:
    """Run the harmony network and, given audio or notes, the rhythm network."""
    recording, notes = request.recording, request.notes
    if notes is not None:
        from ...symbolic import spectra

        p = replace(p, branch_share=p.notes_branch_share)
        features = spectrum_features(spectra.log_spectrum(notes, request.duration_s), 0.0)
    elif request.chroma is not None:
        lead_s = PUBLISHED_LEAD_S if recording is None else 0.0
        features = chroma_features(request.chroma, request.duration_s, lead_s)
    else:
        assert recording is not None
        features = audio_features(recording, request.threads)

    def predict_rhythm() -> rhythm_network.RhythmActivations | None:
        if notes is not None:
            return spectra.predict_rhythm(notes, request.duration_s)
        return None if recording is None else rhythm_network.predict(recording)

    jobs = partial(predict_harmony, features, p), predict_rhythm
    activations, rhythm = side_by_side(jobs, request.threads)
    treble = features.treble[::2]
    times_s = inputs.frame_times_s(len(treble))
    return Evidence(activations, rhythm, times_s, treble, features.chroma, features.tuning_hz)


def audio_features(recording: Recording, threads: int = 1) -> Features:
    """NNLS chroma and note planes, after correcting the tuning."""
    spectrum = nnls.log_spectrum(recording, threads)
    return spectrum_features(spectrum, nnls.tuning_semitones(spectrum), threads)


def spectrum_features(spectrum: Floats, semitones: float, threads: int = 1) -> Features:
    """The same from a log-frequency spectrum that lies `semitones` sharp, which is overwritten."""
    planes = spectrum[:, : 3 * nnls.NOTES]  # They take its place, which matters over hours.
    bass, treble = np.empty((2, len(spectrum), 12), np.float32)

    def fill(first: int) -> None:
        frames = slice(first, first + _NNLS_BLOCK_FRAMES)
        planes[frames] = inputs.note_planes(nnls.retune(spectrum[frames], semitones))
        bass[frames], treble[frames] = nnls.fold_chroma(planes[frames, : nnls.NOTES])

    side_by_side([partial(fill, at) for at in range(0, len(spectrum), _NNLS_BLOCK_FRAMES)], threads)
    chroma = Chromagram(treble, bass, nnls.HOP_S)
    return Features(bass, treble, planes, chroma, 440 * 2 ** (semitones / 12))


def chroma_features(chroma: Chromagram, duration_s: float, lead_s: float) -> Features:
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
    return Features(both[0], both[1], None, chroma, None)


def predict_harmony(features: Features, p: Parameters) -> harmony.HarmonyActivations:
    """The harmony network's activations, with the logits of its trunk and branch blended."""
    shares = np.where(harmony.ABOUT_CHORDS, p.branch_share, p.key_branch_share).astype(np.float32)

    def block(start: int, stop: int) -> harmony.HarmonyActivations:
        wide = max(start - inputs.MEAN_REACH_FRAMES, 0)
        around = slice(2 * wide, 2 * (stop + inputs.MEAN_REACH_FRAMES))
        chroma = inputs.chroma_input(features.bass[around], features.treble[around])
        planes = features.planes
        audio = None if planes is None else inputs.audio_input(planes[2 * start : 2 * stop])
        logits, branch = harmony.logits(chroma[start - wide : stop - wide], audio)
        if branch is not None:
            logits += shares * (branch - logits)
        return harmony.activations(logits)

    outputs = predict_in_blocks(
        block, (len(features.treble) + 1) // 2, block_frames=_BLOCK_FRAMES,
        context_frames=harmony.CONTEXT_FRAMES, stride=harmony.GROUP_FRAMES,
    )  # fmt: skip
    return harmony.HarmonyActivations(*outputs)
