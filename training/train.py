"""Rebuild the default model's weights and tables from a seed. Run it again to resume.

    python -m training.train DATA WORK

Needs the `train` extra, and Debian's fluidsynth, mma, espeak-ng, fluid-soundfont-gm,
musescore-general-soundfont-small, timgm6mb-soundfont, csound-soundfont and avldrums.lv2-soundfont.
"""

from __future__ import annotations

import argparse
import shutil
from pathlib import Path

from chordscribe.models.joint import harmony, tables
from chordscribe.rhythm import learned_evidence

from . import harmony_network, render, rhythm_network, transitions
from .fitting import Stage

# The harmony network takes in the later blocks of clips part of the way through.
HARMONY_STAGES = (
    Stage(18250, 24000, 3000),
    Stage(28000, 28000, 4400),
    Stage(31000, 31000, render.CLIPS),
)
RHYTHM_STAGE = Stage(8000, 8000, 5000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds billboard/ and pop909/")
    parser.add_argument("work", type=Path, help="for the rendered clips (4 GB) and checkpoints")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    transitions.count(args.data, tables.TABLES)
    render.render(args.data, args.work, args.seed, range(render.CLIPS))
    for stage in HARMONY_STAGES:
        weights = harmony_network.train(args.data, args.work, args.seed, stage)
    shutil.copyfile(weights, harmony.WEIGHTS)
    weights = rhythm_network.train(args.work, args.seed, RHYTHM_STAGE)
    shutil.copyfile(weights, learned_evidence.WEIGHTS)


if __name__ == "__main__":
    main()
