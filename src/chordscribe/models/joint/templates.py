"""Evidence from plain templates, which steadies the network on music unlike any it has heard."""

from __future__ import annotations

import numpy as np

from ...features.linear import Floats, matmul, running_mean, unit_rows
from ...music import Chord, Note
from .harmony import QUALITIES
from .vocabulary import TRIADS

# Krumhansl and Kessler's ratings of each degree, in major and in minor.
_KEY_PROFILES = (
    (6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88),
    (6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17),
)
_KEY_REACH_ROWS = 40
SHARPNESS = 8.0


def _cosines(chroma: Floats, templates: Floats) -> Floats:
    """Rows x (12 transpositions x templates)."""
    moved = np.vstack([np.roll(unit_rows(templates), step, axis=1) for step in range(12)])
    return matmul(unit_rows(chroma), moved.T)


def triad_fit(treble: Floats) -> Floats:
    """Rows x the network's pitched classes: near 1 if little but the triad sounds, else near 0."""
    triads = [Chord(Note(0), TRIADS.get(quality, quality)).intervals for quality in QUALITIES]
    templates = np.array([[step in triad for step in range(12)] for triad in triads], np.float32)
    return _cosines(treble, templates) ** np.float32(SHARPNESS)


def key_fit(chroma: Floats) -> Floats:
    """Rows x 24 keys: the correlation of the surrounding seconds with each key's profile."""
    around, profiles = running_mean(chroma, _KEY_REACH_ROWS), np.array(_KEY_PROFILES, np.float32)
    return _cosines(around - around.mean(1)[:, None], profiles - profiles.mean(1)[:, None])
