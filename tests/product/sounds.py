"""Small test signals, and files made from them."""

import subprocess

import numpy as np
from support import program


def chords(rate_hz=44100, duration_s=4.0):
    """Plucked C, F, G and C chords, a second each: the same sound at whatever rate."""
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    roots = np.array([48, 53, 55, 48])[time_s.astype(int) % 4]
    notes = sum(
        np.sin(2 * np.pi * 440 * 2 ** ((roots + step - 69) / 12) * time_s)
        for step in (-12, 12, 16, 19)
    )
    within = time_s % 0.5 * 2
    return (0.25 * notes * np.sin(np.pi * within**0.5) ** 2 * np.exp(-2 * within)).astype("f4")


def ffmpeg(*arguments):
    command = [program("ffmpeg"), "-v", "error", "-y", *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, stdin=subprocess.DEVNULL).stdout
