"""Chords, keys and tuning of the default model."""

from dataclasses import replace

import numpy as np
import pytest
from loops import LEAD_S, Tape, band, names
from support import shared

import chordscribe
from chordscribe.beats import network as rhythm_network
from chordscribe.models.joint import Parameters, evidence, scores
from chordscribe.music import NO_CHORD

ROUND = ["C", "A:min", "F", "G"]


@pytest.fixture(scope="module")
def usual():
    return band(ROUND * 2).analyze()


def test_level_does_not_matter(usual):
    tape = band(ROUND * 2)
    tape.samples *= 10 ** (-50 / 20)
    assert tape.analyze() == usual


@pytest.mark.parametrize("rate", [11025, 44100, 48000, 96000])
def test_sample_rate_does_not_matter(usual, rate):
    found = band(ROUND * 2, rate=rate).analyze()
    assert (names(found), str(found.key)) == (ROUND * 2, "C major")
    assert found.tempo_bpm == pytest.approx(usual.tempo_bpm, abs=0.101)


def test_instruction_set_and_threads_do_not_matter(usual, simd):
    tape = band(ROUND * 2)
    found = chordscribe.analyze(tape.samples, sample_rate=tape.rate, threads=2)
    assert (found.beats, found.keys, found.bass) == (usual.beats, usual.keys, usual.bass)
    assert names(found) == names(usual)


def test_blocks_leave_no_seams(usual, monkeypatch):
    monkeypatch.setattr(evidence, "_BLOCK_FRAMES", 50)
    monkeypatch.setattr(rhythm_network, "_BLOCK_FRAMES", 200)
    assert band(ROUND * 2).analyze() == usual


def test_chords_that_never_contend_are_left_out_at_no_cost(usual, monkeypatch):
    kept, contenders = [], scores.contenders

    def every_chord(chord):
        kept.append(len(contenders(chord)) / chord.shape[1])
        return np.arange(chord.shape[1], dtype=np.int32)

    monkeypatch.setattr(scores, "contenders", every_chord)
    assert band(ROUND * 2).analyze() == usual
    assert 0 < kept[0] < 0.5


@pytest.fixture(scope="module")
def clatter():
    rng = np.random.default_rng(0)
    bass, treble = 2 * rng.random((2, 1403, 12), np.float32) ** 4
    return evidence.Features(bass, treble, rng.random((1403, 252), np.float32), None, None)


@pytest.mark.parametrize("frames", [250, 800])
def test_blocks_of_any_length_give_the_same_evidence(clatter, monkeypatch, frames):
    whole = evidence.predict_harmony(clatter, Parameters())
    monkeypatch.setattr(evidence, "_BLOCK_FRAMES", frames)
    for found, expected in zip(evidence.predict_harmony(clatter, Parameters()), whole, strict=True):
        np.testing.assert_allclose(found, expected, atol=1e-3)


def test_transposed_chroma_gives_transposed_evidence(clatter):
    plain = clatter._replace(planes=None)
    up = plain._replace(bass=np.roll(plain.bass, 5, 1), treble=np.roll(plain.treble, 5, 1))
    a, b = (evidence.predict_harmony(features, Parameters()) for features in (plain, up))
    np.testing.assert_allclose(np.roll(a.chords[:, :-1], 5 * 13, 1), b.chords[:, :-1], atol=1e-3)
    np.testing.assert_allclose(np.roll(a.keys, 5 * 2, 1), b.keys, atol=1e-3)


@pytest.mark.parametrize("a4", [432, 445])
def test_tuning(a4):
    found = band(ROUND * 2, a4=a4).analyze()
    assert names(found) == ROUND * 2
    assert found.tuning_hz == pytest.approx(a4, abs=1)


def test_modulation(tmp_path):
    found = band(["C", "F", "G", "C"] * 6 + ["D", "G", "A", "D"] * 2).analyze()
    assert [str(span.key) for span in found.keys] == ["C major", "D major"]
    assert found.keys[1].start_s == pytest.approx(LEAD_S + 48, abs=0.05)
    chordscribe.write(found, tmp_path / "song.ly")
    assert "\\key d \\major" in (tmp_path / "song.ly").read_text("utf-8")


@pytest.mark.parametrize(
    "labels",
    [
        ["G", "D:maj/3", "E:min", "C"],
        ["F", "Bb", "C", "F", "D:min"],
        ["C", "C:7", "A:min", "A:min7"],
        ["C:maj7", "C#:dim7", "D:min7", "G:7", "B:hdim7", "E:7", "A:min", "G:sus4", "G", "G:aug"],
    ],
)
def test_chords_and_their_spelling(labels):
    assert names(band(labels * 2).analyze()) == labels * 2


def test_vocabulary_narframes_the_search():
    tape = band(["C:maj7", "A:min7", "D:min7", "G:7/3"] * 2)
    assert names(tape.analyze(vocabulary="maj-min")) == ["C", "A:min", "D:min", "G"] * 2
    assert names(tape.analyze(vocabulary="sevenths")) == ["C:maj7", "A:min7", "D:min7", "G:7"] * 2


def test_a_key_can_be_forced():
    found = band(["F#", "B", "C#", "D#:min"] * 2).analyze(key="Gb")
    assert ([str(span.key) for span in found.keys], names(found)[1]) == (["Gb major"], "Cb")


def test_a_pushed_change_falls_on_the_half_beat():
    tape = band(["N"] * 8)
    starts_s = LEAD_S + 2 * np.arange(9) - 0.25 * (np.arange(9) % 2)
    for start_s, end_s, label in zip(starts_s, starts_s[1:], ROUND * 2, strict=False):
        tape.chord(start_s, end_s - start_s, label)
        tape.bass(start_s, end_s - start_s, label)
    found = [span.start_s for span in tape.analyze().chords if span.chord.root]
    assert found[1:] == pytest.approx(starts_s[1:-1], abs=0.05)


@pytest.mark.parametrize("partials", [1, 5])
def test_chords_without_a_pulse(partials):
    starts_s = np.cumsum([0, 2.9, 1.3, 2.2, 3.7, 1.7, 2.5, 1.1, 3.1])
    tape = Tape(starts_s[-1])
    for start_s, end_s, label in zip(starts_s, starts_s[1:], ROUND * 2, strict=False):
        tape.chord(start_s, end_s - start_s, label, partials=partials)
    found = tape.analyze(vocabulary="triads")
    assert names(found) == ROUND * 2
    assert [s.start_s for s in found.chords if s.chord.root] == pytest.approx(
        starts_s[:-1], abs=0.2
    )


def test_noise_has_no_chords_beats_or_tuning():
    found = chordscribe.analyze(np.random.default_rng(0).normal(0, 0.1, 220500), sample_rate=22050)
    assert (names(found), found.beats, found.key, found.tuning_hz) == ([], (), None, None)


def test_drums_alone_have_beats_and_no_chords():
    found = band(["N"] * 8).analyze()
    assert (names(found), len(found.beats)) == ([], 32)


def test_speech_has_no_chords_or_beats():
    found = chordscribe.analyze(shared("data/songs/speech.ogg"))
    assert ([span.chord for span in found.chords], found.beats) == ([NO_CHORD], ())


def test_chroma_alone_at_any_scale(usual):
    scaled = replace(usual.chroma, treble=usual.chroma.treble * 100, bass=usual.chroma.bass * 100)
    for chroma in (usual.chroma, scaled):
        found = chordscribe.analyze(chroma)
        assert (names(found), found.beats) == (ROUND * 2, ())


def test_each_chord_has_three_alternatives_likeliest_first(usual):
    for span in usual.chords:
        probabilities = [other.probability for other in span.alternatives]
        assert len({span.chord, *(other.chord for other in span.alternatives)}) == 4
        assert probabilities == sorted(probabilities, reverse=True)
        assert 0 <= sum(probabilities) <= 1


def test_alternatives_keep_to_the_vocabulary_and_are_spelled_by_the_key():
    found = band(["E", "C#:min7", "A", "B"] * 2).analyze(vocabulary="maj-min")
    others = [
        other.chord for span in found.chords if span.chord.root for other in span.alternatives
    ]
    assert {chord.quality for chord in others} <= {"maj", "min", "N"}
    assert "C#:min" in map(str, others) and "Db:min" not in map(str, others)
