"""Any file or array, as a Recording."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..analysis import Source
from ..errors import ChordscribeError
from ..recording import LEVEL_RMS, RATE_HZ, Recording


def load(
    path: str | os.PathLike[str], start_s: float = 0.0, end_s: float | None = None
) -> tuple[Recording, Source]:
    import soundfile

    try:
        samples, rate = soundfile.read(path, dtype="float32")
    except soundfile.SoundFileError as error:
        raise ChordscribeError(f"{path}: {error}") from None
    recording, source = from_array(samples, rate, start_s, end_s)
    return recording, Source(source.duration_s, str(Path(path).absolute()), rate)


def from_array(
    array: ArrayLike, sample_rate: float, start_s: float = 0.0, end_s: float | None = None
) -> tuple[Recording, Source]:
    import soxr

    samples = np.asarray(array, np.float32)
    source = Source(len(samples) / sample_rate, None, round(sample_rate))
    if samples.ndim == 2:
        samples = samples @ np.ones(samples.shape[1], np.float32)
    last = None if end_s is None else round(end_s * sample_rate)
    mono = soxr.resample(samples[round(start_s * sample_rate) : last], sample_rate, RATE_HZ)
    if mono.any():
        mono *= LEVEL_RMS / mono.std()
    return Recording(mono), source
