"""Time a folder of many short clips with one worker and with two, and watch their memory.

    python -m benchmarks.collection [--files 1000] [--rounds 3] [--model NAME]

Runs are interleaved and the quickest of each kind counts. Needs psutil, and an idle machine.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from chordscribe import demo, models

DISTINCT_CLIPS = 12
CLIP_BARS = 8
FILES_PER_FOLDER = 20
SAMPLING_S = 0.25


@dataclass(frozen=True)
class Run:
    """`memory_mib` is that of the command and its workers together, sampled through the run."""

    seconds: float
    memory_mib: list[float]

    def peak_mib(self, quarter: int) -> float:
        count = len(self.memory_mib)
        return max(self.memory_mib[count * quarter // 4 : count * (quarter + 1) // 4 + 1])


def make_collection(folder: Path, files: int) -> None:
    """Eight bars of the demo in twelve keys and tempi, under as many names as are asked for."""
    paths = [folder / f"{n // FILES_PER_FOLDER}" / f"{n}.wav" for n in range(files)]
    for n, path in enumerate(paths):
        path.parent.mkdir(parents=True, exist_ok=True)
        if n < DISTINCT_CLIPS:
            path.write_bytes(demo.wav(demo.perform(demo.BARS[:CLIP_BARS], 84 + 4 * n, n - 6)))
        else:
            os.link(paths[n % DISTINCT_CLIPS], path)


def measure(music: Path, files: int, jobs: int, model: str) -> Run:
    with tempfile.TemporaryDirectory() as out:
        options = ["--out-dir", out, "--jobs", str(jobs), "--model", model]
        command = [sys.executable, "-m", "chordscribe", "analyze", str(music), *options]
        began_s, memory_mib = time.perf_counter(), []
        process = psutil.Popen(command, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children()]
                memory_mib.append(sum(p.memory_info().rss for p in family) / 2**20)
                process.wait(SAMPLING_S)
        seconds = time.perf_counter() - began_s
        if (written := len(list(Path(out).rglob("*.jams")))) != files:
            raise SystemExit(f"only {written} of {files} files were analysed")
    return Run(seconds, memory_mib)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=1000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--model", default=models.DEFAULT)
    given = parser.parse_args()
    runs: dict[int, list[Run]] = {1: [], 2: []}
    with tempfile.TemporaryDirectory() as music:
        make_collection(Path(music), given.files)
        for jobs in [1, 2] * given.rounds:
            runs[jobs].append(measure(Path(music), given.files, jobs, given.model))
    best = {jobs: min(runs[jobs], key=lambda run: run.seconds) for jobs in runs}
    print("| Workers | Seconds | Speed-up | Peak MiB, first quarter | Last quarter |")
    print("| --- | --- | --- | --- | --- |")
    for jobs, run in best.items():
        times = f"{run.seconds:.1f} | {best[1].seconds / run.seconds:.2f}"
        print(f"| {jobs} | {times} | {run.peak_mib(0):.0f} | {run.peak_mib(3):.0f} |")


if __name__ == "__main__":
    main()
