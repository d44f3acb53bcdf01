"""Time and memory of whole commands, beside Chordino in the same run.

    python -m benchmarks.speed DATA WORK

Commands take turns in shuffled order, since each is slower after some than after others. A ratio
is the median over those turns. Needs ffmpeg and vamp-simple-host,
and a system with `os.wait4`.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from random import Random
from statistics import median
from typing import NamedTuple

from training.data import datasets

from . import melody_peers, peers

BATCH_FILES = 12
MODELS = ("joint", "mauch", "bello", "papadopoulos", "pauwels")
_SLOW = ("Melodia", "2 hours", "2 hours, melody", *(f"batch, {model}" for model in MODELS[1:]))
_CHORDSCRIBE = str(Path(sys.executable).with_name("chordscribe"))


class Cost(NamedTuple):
    wall_s: float
    peak_mib: float


def run(command: list[str | Path], plugins: Path) -> Cost:
    # The peak of a child starts from its parent's size, so this process stays small.
    started = time.perf_counter()
    process = subprocess.Popen(
        command,
        env={**os.environ, "VAMP_PATH": str(plugins), "PYTHONDONTWRITEBYTECODE": ""},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(map(str, command))}")
    return Cost(
        time.perf_counter() - started,
        usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    )


def prepare(song: Path, folder: Path) -> None:
    """The song as 44.1 kHz stereo WAV: once, in a batch, and looped to 12 minutes and 2 hours."""
    (folder / "batch").mkdir(parents=True, exist_ok=True)
    for name, length in {"song": [], "short": ["-t", "720"], "long": ["-t", "7200"]}.items():
        if not (target := folder / f"{name}.wav").exists():
            looping = ["-stream_loop", "-1", "-i", folder / "song.wav"] if length else ["-i", song]
            subprocess.run(
                ["ffmpeg", "-v", "error", *looping, *length, "-ar", "44100", "-ac", "2", target],
                check=True,
            )
    for number in range(BATCH_FILES):
        shutil.copyfile(folder / "song.wav", folder / "batch" / f"{number}.wav")


def commands(song: Path, folder: Path, work: Path) -> dict[str, list[str | Path]]:
    def analyze(audio: Path) -> list[str | Path]:
        return [_CHORDSCRIBE, "analyze", audio, "-o", folder / f"{audio.stem}.jams"]

    sheet = ["--melody", "-o", folder / "song.pdf"]
    batch = [
        _CHORDSCRIBE,
        "analyze",
        folder / "batch",
        "--out-dir",
        folder / "out",
        "--format",
        "jams",
        "--jobs",
        "1",
    ]
    return {
        "Chordino": ["vamp-simple-host", peers.CHORDINO_OUTPUT, folder / "song.wav"],
        "WAV": analyze(folder / "song.wav"),
        "MP3": analyze(song),
        "WAV, mauch": [*analyze(folder / "song.wav"), "--model", "mauch"],
        "WAV, chords to PDF": [_CHORDSCRIBE, "analyze", folder / "song.wav", *sheet[1:]],
        "WAV, melody to PDF": [_CHORDSCRIBE, "analyze", folder / "song.wav", *sheet],
        "Melodia": melody_peers.command("Melodia", work, folder / "song.wav", folder / "melodia"),
        **{f"batch, {model}": [*batch, "--model", model] for model in MODELS},
        "import numpy": [sys.executable, "-c", "import numpy"],
        "--help": [_CHORDSCRIBE, "--help"],
        "convert": [_CHORDSCRIBE, "convert", folder / "song.jams", "-o", folder / "song.txt"],
        "12 minutes": analyze(folder / "short.wav"),
        "2 hours": analyze(folder / "long.wav"),
        "2 hours, melody": [*analyze(folder / "long.wav"), "--melody"],
    }


def report(costs: dict[str, list[Cost]]) -> None:
    def ratio(a: str, b: str) -> float:
        return median(x.wall_s / y.wall_s for x, y in zip(costs[a], costs[b], strict=False))

    print("| Command | Seconds | Peak MiB | Ratio |\n| --- | --- | --- | --- |")
    for name, runs in costs.items():
        files = BATCH_FILES if name.startswith("batch") else 1
        verdict = ""
        if name.startswith(("WAV", "MP3", "batch")):
            verdict = f"{files * ratio('Chordino', name):.1f} times as fast as Chordino"
            if "melody" in name:
                verdict += f", {ratio('Melodia', name):.1f} times as fast as Melodia"
        elif name in ("--help", "convert"):
            verdict = f"{ratio(name, 'import numpy'):.2f} times the import of NumPy"
        elif name == "2 hours":
            verdict = f"{ratio(name, '12 minutes'):.1f} times as long as 12 minutes"
        seconds, peak = median(r.wall_s for r in runs) / files, max(r.peak_mib for r in runs)
        print(f"| {name} | {seconds:.3f} | {peak:.0f} | {verdict} |")


def main() -> None:
    parser = datasets.argument_parser(__doc__)
    parser.add_argument("--turns", type=int, default=9)
    parser.add_argument("--slow-turns", type=int, default=1, help="for the slowest commands")
    args = parser.parse_args()
    song, folder = args.data / "songs" / "better.mp3", args.work / "speed"
    prepare(song, folder)
    named = commands(song, folder, args.work)
    plugins, costs = peers.chordino_folder(args.work), {name: [] for name in named}
    # For `convert` to read, and to leave the bytecode that some installers do not write.
    for name in ("WAV", "MP3", "WAV, melody to PDF", *(f"batch, {model}" for model in MODELS)):
        shutil.rmtree(folder / "out", ignore_errors=True)
        run(named[name], plugins)
    for turn in range(args.turns):
        for name, command in Random(turn).sample(list(named.items()), len(named)):
            if name in _SLOW and turn >= args.slow_turns:
                continue
            shutil.rmtree(folder / "out", ignore_errors=True)
            costs[name].append(run(command, plugins))
    report(costs)


if __name__ == "__main__":
    main()
