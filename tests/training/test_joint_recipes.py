"""Tiny runs of the default model's recipes, and each network in PyTorch against the package."""

import json

import numpy as np
import pytest
import torch

from chordscribe.beats import network as rhythm_network
from chordscribe.models.joint import Parameters, harmony, inputs, tables
from chordscribe.nn import weights
from training import rhythm, transitions, tune
from training.harmony import network as harmony_recipe
from training.nn.layers import export
from training.synthesis import performance, render
from training.synthesis.render import KINDS


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """One made-up song in each part of each set."""
    root, loop = tmp_path_factory.mktemp("data"), ["C:maj", "A:min7", "F:maj", "G:7"] * 16
    for part in ("billboard/train", "billboard/dev", "pop909/train"):
        (folder := root / part).mkdir(parents=True)
        rows = (f"{2 * bar}\t{2 * bar + 2}\t{label}\n" for bar, label in enumerate(loop))
        (folder / "a.chords.lab").write_text("".join(rows))
        (folder / "a.tonics.lab").write_text("0\t128\tC\n")
        np.savetxt(folder / "a.beats.txt", [(beat / 2, beat % 4 + 1) for beat in range(256)], "%g")
        np.save(
            folder / "a.npy", np.random.default_rng(0).integers(40, size=(2756, 24), dtype="u1")
        )
    return root


@pytest.fixture(scope="module")
def work(data, tmp_path_factory):
    """Two clips, of the kinds that need no sound font."""
    folder = tmp_path_factory.mktemp("work")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(performance, "_REAL_VOICE", 0)
        for number, name in enumerate(("sketch", "guitarist")):
            patch.setattr(render, "KINDS", {name: KINDS[name]._replace(made_up=1)})
            render.render(data, folder, 0, range(number, number + 1))
    return folder


def assert_trained_like(path, shipped):
    found, expected = weights.load(path), weights.load(shipped)
    assert {k: v.shape for k, v in found.items()} == {k: v.shape for k, v in expected.items()}
    assert all(np.isfinite(array).all() and array.any() for array in found.values())


def test_the_harmony_recipe_runs(data, work):
    path = harmony_recipe.train(data, work, 0, harmony_recipe.SCHEDULE._replace(steps=1))
    assert_trained_like(path, harmony.WEIGHTS)


def test_the_rhythm_recipe_runs_and_resumes(work, capsys):
    for steps in (1, 1, 2):
        path = rhythm.train(work, 0, rhythm.SCHEDULE._replace(steps=steps))
    assert capsys.readouterr().out.count("step") == 2
    assert_trained_like(path, rhythm_network.WEIGHTS)


def test_transitions_are_counted(data, tmp_path):
    transitions.count(data, tmp_path / "tables.json")
    found = json.loads((tmp_path / "tables.json").read_text())
    assert all(np.shape(table) == tables.table(name).shape for name, table in found.items())
    assert np.argmax(found["change"]) == 0  # The downbeat.


def test_tuning_scores_each_trial(data, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["tune", str(data), str(tmp_path), "billboard", "keys=off"])
    tune.main()
    assert capsys.readouterr().out.count("majmin") == 2
    p = tune.with_values(Parameters(), {"modulation": "-3", "tracker.leap": "-9"})
    assert (p.modulation, p.tracker.leap) == (-3, -9)


def exported(network, module, tmp_path, monkeypatch):
    """The network with random weights that float16 holds exactly, installed in the package."""
    with torch.no_grad():
        for parameter in network.parameters():
            parameter.copy_((parameter + 0.02 * torch.randn_like(parameter)).half())
    export(network, tmp_path / "weights.npy")
    monkeypatch.setattr(module, "WEIGHTS", tmp_path / "weights.npy")
    return network.requires_grad_(False).eval()


def test_the_rhythm_network_is_the_same_in_torch(tmp_path, monkeypatch):
    torch.manual_seed(0)
    network = exported(rhythm.Network(), rhythm_network, tmp_path, monkeypatch)
    x = torch.randn(300, rhythm_network.INPUTS)
    np.testing.assert_allclose(rhythm_network.logits(x.numpy()), network(x), atol=1e-4)


def test_the_harmony_network_is_the_same_in_torch(tmp_path, monkeypatch):
    torch.manual_seed(0)
    network = exported(harmony_recipe.Network(), harmony, tmp_path, monkeypatch)
    chroma, audio = (
        torch.randn(120, 12, n) for n in (inputs.CHROMA_CHANNELS, inputs.AUDIO_CHANNELS)
    )
    found = harmony.logits(chroma.numpy(), audio.numpy())
    for logits, head in zip(found, network(chroma[:, None], audio[:, None]), strict=True):
        np.testing.assert_allclose(logits, torch.hstack([x.flatten(1) for x in head]), atol=1e-4)
