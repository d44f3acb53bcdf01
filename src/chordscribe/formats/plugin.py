"""The interface between chordscribe and a file format, built in or not."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..analysis import Analysis

MAX_CAPO = 11
CHOICES = {
    "instrument": ("C", "Bb", "Eb"),
    "symbols": ("letters", "roman", "nashville"),
    "staff": ("slashes", "bass"),
    "paper": ("a4", "letter"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to lay out a sheet. Formats that hold data and no page ignore these."""

    capo: int = 0
    instrument: Literal["C", "Bb", "Eb"] = "C"
    symbols: Literal["letters", "roman", "nashville"] = "letters"
    staff: Literal["slashes", "bass"] = "slashes"
    repeats: bool = True
    paper: Literal["a4", "letter"] = "a4"


@dataclass(frozen=True, kw_only=True)
class Format:
    """A format, published in the `chordscribe.formats` entry-point group under its suffix.

    `write` returns the file's bytes; `read` takes them, with the path they came from. Either
    raises ValueError with the cause, and chordscribe adds the file's name.
    """

    description: str
    write: Callable[[Analysis, Options], bytes] | None = None
    read: Callable[[bytes, Path], Analysis] | None = None
