"""Local keys, and the mode of a blues."""

import pytest
from loops import LEAD_S, band
from support import shared

import chordscribe


def blues(tonic, fourth, **options):
    """Twelve bars in E under a tune on the minor pentatonic scale."""
    tape = band([*[tonic] * 4, fourth, fourth, tonic, tonic, "B:7", fourth, tonic, "B:7"])
    for eighth, step in enumerate([0, 3, 5, 7, 10, 7, 3, 0, 12, 3, 5, 3] * 8):
        tape.tone(LEAD_S + eighth / 4, 0.24, 64 + step, 0.12)
    return str(tape.analyze(**options).key)


def test_a_blues_takes_its_mode_from_its_chords():
    assert (blues("E:7", "A:7"), blues("E:min7", "A:min7")) == ("E major", "E minor")


def test_a_blues_may_be_called_minor_by_the_user():
    assert blues("E:7", "A:7", key="E minor") == "E minor"


def test_a_recorded_blues_is_in_major():
    (path,) = shared("data/gtzan").glob("blues-00002.[fo][lg]*")
    assert str(chordscribe.analyze(path).key) == "E major"


def test_a_turn_to_the_parallel_major_is_a_key_of_its_own():
    (path,) = shared("data/winterreise").glob("Schubert_D911-22_HU33.[fom][lgp]*")
    keys = chordscribe.analyze(path).keys
    assert [str(span.key) for span in keys[:2]] == ["F# minor", "F# major"]
    assert keys[1].start_s == pytest.approx(39, abs=1)


@pytest.mark.parametrize(
    ("rounds", "keys"), [(1, ["A minor"]), (4, ["A minor", "A major", "A minor"])]
)
def test_a_major_tonic_must_return_to_change_the_mode(rounds, keys):
    minor = ["A:min", "D:min", "A:min", "E"] * 3
    found = band(minor + ["A", "E"] * rounds + minor).analyze()
    assert [str(span.key) for span in found.keys] == keys


def test_a_bridge_has_its_own_key():
    keys = chordscribe.analyze(shared("data/karaoke/better.mp3"), start=80, end=150).keys
    assert [str(span.key) for span in keys] == ["C major", "Ab major", "C major"]
    assert [span.start_s for span in keys[1:]] == pytest.approx([108, 124], abs=2)


def test_a_song_on_one_round_of_chords_keeps_one_key():
    keys = chordscribe.analyze(shared("data/jamendo/de-bonne-humeur.mp3")).keys
    assert [str(span.key) for span in keys] == ["C minor"]
