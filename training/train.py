"""Rebuild the default model's weights and tables from a seed. Run it again to resume.

    python -m training.train DATA WORK

Needs the `train` extra, and Debian's fluidsynth, mma, espeak-ng, fluid-soundfont-gm,
musescore-general-soundfont-small, timgm6mb-soundfont, csound-soundfont, avldrums.lv2-soundfont
and fretsonfire-songs-sectoid.
"""

from __future__ import annotations

import argparse
import shutil
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from chordscribe._system import cores
from chordscribe._system.heap import keep_freed_memory
from chordscribe.beats import network as rhythm_network
from chordscribe.models.joint import harmony, tables

from . import rhythm, transitions
from .harmony import network as harmony_network
from .synthesis import render


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of labelled sets")
    parser.add_argument("work", type=Path, help="for the rendered clips (6 GB) and checkpoints")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    cores.keep_libraries_to_one_thread()
    transitions.count(args.data, tables.TABLES)
    count = cores.usable()
    with ProcessPoolExecutor(count, get_context("spawn"), keep_freed_memory) as pool:
        shares = (range(first, render.CLIPS, count) for first in range(count))
        list(pool.map(partial(render.render, args.data, args.work, args.seed), shares))
        runs = {
            harmony.WEIGHTS: pool.submit(harmony_network.train, args.data, args.work, args.seed),
            rhythm_network.WEIGHTS: pool.submit(rhythm.train, args.work, args.seed),
        }
        for shipped, run in runs.items():
            shutil.copyfile(run.result(), shipped)


if __name__ == "__main__":
    main()
