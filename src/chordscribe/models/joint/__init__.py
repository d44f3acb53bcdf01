"""The default model: two networks, then one exact search over bars, keys, chords and bass.

The search is Viterbi decoding of an HMM like that of Mauch and Dixon (IEEE TASLP 2010), with the
networks' activations in place of Gaussian observations. docs/models/joint.md describes each stage.
"""

from __future__ import annotations

from functools import partial

from ..._system.threads import side_by_side
from ...analysis import Analysis, ChordSpan
from ...errors import UsageError
from ...hmm.factored import FactoredHmm, FactoredPath, viterbi_factored
from ...music import NO_CHORD
from ...nn.layers import Floats
from ...timeline.beats import tempo_bpm
from ...timeline.spans import prevailing
from ..base import Request
from ..papers import bars
from . import keys, metre, passes, pulse, repeats, results, scores
from .evidence import Evidence, predict
from .inputs import FRAME_S
from .parameters import Parameters
from .steps import Steps
from .vocabulary import build_vocabulary

__all__ = ["HINTS", "SUMMARY", "Parameters", "decode", "predict", "transcribe"]

SUMMARY = "Learned evidence, and one exact search over bars, keys, chords and bass"
HINTS = ("tempo_bpm", "meter", "downbeat_s", "key")
_LONGEST_BAR = 16


def transcribe(request: Request, p: Parameters) -> Analysis:
    if request.meter and request.meter.beats > _LONGEST_BAR:
        raise UsageError(f"a bar can have at most {_LONGEST_BAR} beats, not {request.meter}")
    if request.duration_s < FRAME_S:
        nothing = ChordSpan(0.0, request.duration_s, NO_CHORD)
        return Analysis(chords=(nothing,) if request.duration_s else ())
    return decode(predict(request, p), request, p)


def _search(hmm: FactoredHmm) -> FactoredPath:
    """The best path among the chords that come near the best on at least one step."""
    heard = scores.contenders(hmm.chord)
    path = viterbi_factored(hmm._replace(chord=hmm.chord[:, heard], prior=hmm.prior[:, heard]))
    return path._replace(chords=heard[path.chords])


def decode(evidence: Evidence, request: Request, p: Parameters) -> Analysis:
    """Everything after the networks: beats first, then bars, keys and chords together."""
    vocabulary = build_vocabulary(p.vocabulary, p.bass == "on")

    def on_frames() -> tuple[Floats, Floats]:
        probabilities = repeats.chord_probabilities(evidence, p)
        return probabilities, scores.class_scores(probabilities, evidence, vocabulary, p)

    jobs = partial(pulse.find_pulse, evidence, request, p), on_frames
    found, (probabilities, frames) = side_by_side(jobs, request.threads)
    steps = Steps.on_pulse(found, request.duration_s, p)
    chord_scores = scores.chord_scores(frames, evidence, steps, vocabulary, p)
    del frames  # Over hours they are large.
    build = partial(scores.build_hmm, evidence, chord_scores, steps, vocabulary, request.key, p)

    beats, beat_grid, guessed = found.beats, steps.beat_grid, False
    if beat_grid.beats and p.bars == "on" and not bars.has_given_bars(beat_grid, request):
        phases = metre.free_phases(
            evidence, beat_grid, request.meter, found.compound_on(beat_grid), p
        )
        path = _search(hmm := build(phases))
        if request.downbeat_s is not None:
            beat = int(abs(beat_grid.edges_s[:-1] - request.downbeat_s).argmin())
            phases = metre.with_downbeat(phases, beat, phases.decoded(path, steps)[beat])
            path = _search(hmm := build(phases))
        beats = results.numbered_beats(beat_grid, phases.decoded(path, steps))
        if request.downbeat_s is None:
            guessed = metre.bar_confidence(evidence, beats, found.strength, p) < p.sure_bars
    else:
        path = _search(hmm := build(metre.given_phase(beat_grid, request)))
    if p.repeats == "on":
        path = passes.tie_passes(hmm, path, steps, beats, p)
    if request.key is None:
        path = keys.with_blues_in_major(path, vocabulary)
        path = keys.with_parallel_keys(path, steps, vocabulary)

    chords = results.chord_spans(path, steps, vocabulary, probabilities)
    local_keys, key = results.key_spans(path, steps, vocabulary)
    meters = results.meter_spans(beats, found.compound, request)
    return Analysis(
        chords=chords,
        bass=results.bass_spans(chords),
        keys=local_keys,
        key=key,
        beats=beats,
        meters=meters if len(meters) > 1 else (),
        meter=prevailing(meters, "meter"),
        bars_guessed=guessed,
        swing=found.swing,
        tempo_bpm=tempo_bpm(beats),
        tuning_hz=round(evidence.tuning_hz, 1) if key and evidence.tuning_hz else None,
        chroma=evidence.chroma,
    )
