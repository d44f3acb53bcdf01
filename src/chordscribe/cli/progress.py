"""How far a batch is and how long it has left: a bar in a terminal, a line at times in a log."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

_LOG_INTERVAL_S = 10.0


@contextmanager
def progress(total: int) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each file."""
    if not sys.stderr.isatty():
        yield _Log(total).advance
        return
    from rich import progress as rich
    from rich.console import Console

    columns = (rich.BarColumn(), rich.MofNCompleteColumn(), rich.TimeRemainingColumn(), "left")
    console = Console(stderr=True, soft_wrap=True)
    with rich.Progress(*columns, console=console, transient=True, refresh_per_second=2) as bar:
        files = bar.add_task("", total=total)
        yield lambda: bar.advance(files)


class _Log:
    def __init__(self, total: int) -> None:
        self._total, self._done = total, 0
        self._began_s = self._due_s = time.monotonic()

    def advance(self) -> None:
        self._done += 1
        now_s = time.monotonic()
        if now_s >= self._due_s and self._done < self._total:
            left_s = (now_s - self._began_s) / self._done * (self._total - self._done)
            left = timedelta(seconds=round(left_s))
            print(f"{self._done}/{self._total} files, {left} left", file=sys.stderr, flush=True)
            self._due_s = now_s + _LOG_INTERVAL_S
