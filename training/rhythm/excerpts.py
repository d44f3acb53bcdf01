"""Excerpts for the rhythm network, made harder than the clips, whose beat is too plain."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from chordscribe.audio.recording import RATE_HZ, Recording
from chordscribe.beats import network as rhythm
from chordscribe.nn.layers import Floats

from ..nn.metre import IGNORED, metre_targets

_FRAMES = 760
_LOG_SPEED = (0.05, 0.1)  # Mean and deviation; the clips alone teach it to count too slowly.
_BEAT_WIDTH_S = 0.02
_CLUTTER_DRAWS = 20  # One in five such draws holds a clip with no beat.
_BANDS = np.arange(rhythm.BANDS)
# Mean log gains at these bands: records have more bass than the rendered clips.
_GAINS = {0: 0.6, 3: 0.6, 8: 0.2, 20: 0.05, 45: 0.05, 75: 0.1, 95: 0.1}
_REGISTERS = np.array([np.interp(_BANDS, [4, 20, 55], one) for one in np.eye(3)], np.float32)


class Example(NamedTuple):
    spectrum: Floats
    beats: NDArray[np.float64]
    compound: bool


def _at(spectrum: Floats, frames: NDArray[np.float64]) -> Floats:
    below, part = np.floor(frames).astype(int), (frames % 1).astype(np.float32)[:, None]
    rows = spectrum.take(below, axis=0, mode="clip")
    return rows + (spectrum.take(below + 1, axis=0, mode="clip") - rows) * part


@cache
def _noise() -> Floats:
    """The band spectrum of two minutes of white noise, with a mean of 1 in each band."""
    samples = np.random.default_rng(0).standard_normal(120 * RATE_HZ, np.float32)
    spectrum = rhythm.band_spectrum(Recording(samples))
    return spectrum / spectrum.mean(axis=0)


def _wash(rng: np.random.Generator, spectrum: Floats) -> Floats:
    """Noise that follows the outline of the sound, as cymbals and distorted guitars do."""
    outline = ndimage.uniform_filter(spectrum, (rng.integers(6, 60), rng.integers(1, 7)))
    noise = _noise()[rng.integers(len(_noise()) - _FRAMES) :][:_FRAMES]
    return outline * noise * np.float32(0.2 * 12 ** rng.random())


def _clutter(rng: np.random.Generator, examples: list[Example]) -> Floats:
    """Other music, softly and out of time; or now and then speech or noise, which may be loud."""
    drawn = (examples[index] for index in rng.integers(len(examples), size=_CLUTTER_DRAWS))
    other = min(drawn, key=lambda example: len(example.beats) > 0)
    gain = rng.uniform(0.05, 0.45) if len(other.beats) else rng.uniform(0.3, 1.5)
    return other.spectrum[:_FRAMES] * np.float32(gain)


def _counterpart(
    rng: np.random.Generator, clip: Example, frames: NDArray[np.float64], examples: list[Example]
) -> Floats | float:
    """One register of another clip, in time with this one but often syncopated against it."""
    for index in rng.integers(len(examples), size=6):
        other = examples[index]
        if other.compound == clip.compound and 0.75 < len(other.beats) / len(clip.beats) < 1.35:
            beats = np.interp(frames * rhythm.FRAME_S, clip.beats[:, 0], range(len(clip.beats)))
            beats += clip.beats[0, 1] - other.beats[0, 1]
            beats += 0 if clip.compound else rng.choice([0, 0, 0.5, 0.5, 0.5, 0.25, 0.75])
            times_s = np.interp(beats, range(len(other.beats)), other.beats[:, 0])
            gains = _REGISTERS[rng.choice([0, 1, 1, 2, 2])] * np.float32(rng.uniform(0.4, 1.3))
            return _at(other.spectrum, times_s / rhythm.FRAME_S) * gains
    return 0.0


def _disturbed(
    rng: np.random.Generator, clip: Example, frames: NDArray[np.float64], examples: list[Example]
) -> Floats:
    spectrum = _at(clip.spectrum, frames)
    if rng.random() < 0.4:  # Accents fall anywhere.
        knots = np.exp(rng.normal(0, rng.uniform(0.1, 0.4), (_FRAMES // 10 + 1, 3)))
        spectrum *= _at(knots.astype(np.float32), np.arange(_FRAMES) / 10) @ _REGISTERS
    power = spectrum**2
    # Never under speech: that would teach it that a loud voice over a band has no beat.
    if len(clip.beats) and rng.random() < 0.4:
        power += _counterpart(rng, clip, frames, examples) ** 2
    if len(clip.beats) and rng.random() < 0.4:
        power += _clutter(rng, examples) ** 2
    if len(clip.beats) and rng.random() < 0.3:
        power += _wash(rng, spectrum) ** 2
    bands = np.minimum(_BANDS * rng.uniform(0.85, 1.18) + 0.5, _BANDS[-1]).astype(int)
    gains = np.exp(np.interp(_BANDS, list(_GAINS), rng.normal(list(_GAINS.values()), 0.5)))
    return np.sqrt(power)[:, bands] * gains.astype(np.float32)


def excerpt(rng: np.random.Generator, examples: list[Example]) -> tuple[NDArray[Any], ...]:
    """Inputs from part of a clip, then its targets: beat, position, tempo and compound time."""
    clip, speed = examples[rng.integers(len(examples))], np.exp(rng.normal(*_LOG_SPEED))
    spare = len(clip.spectrum) / speed - _FRAMES
    first = rng.integers(-100, max(spare, 0) + 100)
    frames = np.arange(first, first + _FRAMES) * speed
    inside = (frames >= 0) & (frames < len(clip.spectrum))
    spectrum = _disturbed(rng, clip, frames, examples) * inside[:, None]
    beats = clip.beats / [speed, 1]
    ticks_s = (2 * first + np.arange(2 * _FRAMES)) * rhythm.TICK_S
    beats_s = np.concatenate([[-99], beats[:, 0], [999]])
    index = np.rint(np.interp(ticks_s, beats_s, np.arange(len(beats_s)))).astype(int)
    distance_s = np.abs(ticks_s - beats_s[index]) + ~inside.repeat(2)
    beat = np.exp(-0.5 * (distance_s / _BEAT_WIDTH_S) ** 2).astype(np.float32).reshape(-1, 2)
    position, bpm = metre_targets(beats, ticks_s[::2])
    position[distance_s[::2] > 0.08] = IGNORED
    inputs = rhythm.network_input(spectrum)
    for _ in range(rng.integers(3)):  # No band may be relied on.
        inputs[:, (low := rng.integers(rhythm.INPUTS)) : low + rng.integers(20)] = 0
    return (
        inputs,
        beat,
        position,
        bpm * inside,
        np.full(_FRAMES, clip.compound, np.float32),
    )
