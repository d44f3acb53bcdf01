"""Two jobs at once. concurrent.futures would do, but takes longer to import than they save."""

from __future__ import annotations

from collections.abc import Callable
from threading import Thread
from typing import TypeVar

_A = TypeVar("_A")
_B = TypeVar("_B")


def side_by_side(first: Callable[[], _A], second: Callable[[], _B], threads: int) -> tuple[_A, _B]:
    """The results of both, the second from another thread if `threads` allows one."""
    if threads < 2:
        return first(), second()
    results: list[_B] = []
    errors: list[Exception] = []

    def run() -> None:
        try:
            results.append(second())
        except Exception as error:
            errors.append(error)

    thread = Thread(target=run, daemon=True)
    thread.start()
    try:
        result = first()
    finally:
        thread.join()
    if errors:
        raise errors[0]
    return result, results[0]
