"""The `chordscribe` program, and `python -m chordscribe`."""

import gc
import sys


def run() -> None:
    """Run the command line, with garbage collection tuned for a short-lived process."""
    # Imports leave almost no garbage, and looking for it costs a tenth of a song's analysis.
    gc.set_threshold(200_000)
    # A thread that returns from a kernel would wait 5 ms for one that is running Python.
    sys.setswitchinterval(0.0005)
    from .cli import main

    try:
        main(prog_name="chordscribe")
    finally:
        gc.freeze()  # Nor is it worth collecting on the way out.


if __name__ == "__main__":
    run()
