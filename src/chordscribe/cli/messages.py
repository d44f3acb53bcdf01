"""What the command line prints: results on stdout, all else on stderr."""

from __future__ import annotations

import sys


def printable(text: object) -> str:
    """One line that no file name or tag can turn into a command to the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def say(kind: str, message: object) -> None:
    """Print `error: ...` or `warning: ...`."""
    print(f"{kind}: {printable(message)}", file=sys.stderr, flush=True)


def show(content: bytes) -> None:
    """Print a rendered file: as it is to a pipe, in its own encoding to a terminal."""
    if sys.stdout.isatty():
        encoding = sys.stdout.encoding
        sys.stdout.write(
            content.decode(errors="replace").encode(encoding, "replace").decode(encoding)
        )
    else:
        sys.stdout.buffer.write(content)
    sys.stdout.flush()
