"""Find formats by suffix in the `chordscribe.formats` entry-point group, and load them on use."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from functools import cache, partial
from importlib import import_module
from operator import attrgetter
from typing import Literal

from .._system.files import StrPath, warn
from ..errors import ChordscribeError, UsageError
from .plugin import Format

GROUP = "chordscribe.formats"

Ability = Literal["read", "write"]


def find(path: StrPath, ability: Ability) -> Format:
    """As `lookup`, but raises UsageError, listing the choices, where there is no such format."""
    if format_ := lookup(path, ability):
        return format_
    choices = " ".join(f".{key}" for key, value in load_all().items() if getattr(value, ability))
    raise UsageError(f"{os.fspath(path)}: cannot {ability} this format; choose from {choices}")


def lookup(path: StrPath, ability: Ability) -> Format | None:
    """The format with this ability for the longest suffix of `path`, in any case.

    A bare suffix will do for a path. Raises ChordscribeError if that format fails to load.
    """
    name = "." + os.path.basename(path).lower()
    for published in (partial(_scan, *sys.path), _ask_importlib):
        targets = _by_suffix(published())
        for suffix in sorted(targets, key=len, reverse=True):
            if name.endswith("." + suffix):
                format_ = _load(suffix, targets[suffix])
                if getattr(format_, ability):
                    return format_
    return None


def load_all() -> dict[str, Format]:
    """Every format by suffix. One that fails to load is named in a warning and left out."""
    formats = {}
    for suffix, target in sorted(_by_suffix(_ask_importlib()).items()):
        try:
            formats[suffix] = _load(suffix, target)
        except ChordscribeError as error:
            warn(str(error))
    return formats


def _load(suffix: str, target: str) -> Format:
    module, _, attribute = (part.strip() for part in target.partition("[")[0].partition(":"))
    try:
        format_ = attrgetter(attribute)(import_module(module))
        if not isinstance(format_, Format):
            raise TypeError("it is not a chordscribe.formats.Format")
    except (Exception, SystemExit) as error:
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        raise ChordscribeError(
            f"the plugin for .{suffix} ({target}) failed to load: {cause}"
        ) from error
    return format_


def _by_suffix(published: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Where two packages claim a suffix chordscribe keeps it, whatever the order on disk."""
    targets: dict[str, str] = {}
    for name, target in sorted(published, key=lambda e: (not e[1].startswith("chordscribe."), e)):
        targets.setdefault(name.lower().lstrip("."), target)
    return targets


@cache
def _scan(*folders: str) -> list[tuple[str, str]]:
    """The group's entries, read straight from the `entry_points.txt` that installers write.

    Among 129 packages this took 2 ms of CPU and importlib.metadata 30, which would make a whole
    `convert` (160 ms) a fifth slower: that shows in a loop over a collection. So importlib is
    asked only when this finds nothing, as for a package inside an archive.
    """
    entries: list[tuple[str, str]] = []
    for folder in folders:
        try:
            names = os.listdir(folder or ".")
        except OSError:
            continue
        for name in names:
            if name.endswith((".dist-info", ".egg-info")):
                entries += _listed_in(os.path.join(folder, name, "entry_points.txt"))
    return entries


def _listed_in(path: str) -> Iterator[tuple[str, str]]:
    try:
        with open(path, "rb") as file:
            text = file.read().decode(errors="replace")
    except OSError:
        return
    for line in map(str.strip, text.partition(f"[{GROUP}]")[2].splitlines()):
        if line.startswith("["):
            return
        name, _, target = line.partition("=")
        if target and not name.startswith(("#", ";")):
            yield name.strip(), target.strip()


def _ask_importlib() -> Iterator[tuple[str, str]]:
    from importlib.metadata import distributions

    for distribution in distributions():
        try:
            entries = distribution.entry_points.select(group=GROUP)
        except (TypeError, ValueError):  # Another package's damaged list is not our failure.
            continue
        yield from ((entry.name, entry.value) for entry in entries)
