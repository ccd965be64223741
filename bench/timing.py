"""Runs whole processes, for their time, their memory or their output."""

from __future__ import annotations

import hashlib
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

# A child inherits its parent's peak memory, so a small process starts the one that is measured.
PEAK = (
    "import resource, subprocess, sys;"
    "done = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss);"
    "sys.exit(done.returncode)"
)
# Some published theories lose cells. katr then writes the rest, and ends with status 1.
LOST_CELLS = re.compile(rb"> (loops|never ends|passes the limit)| no form at all")


class Figure(NamedTuple):
    """How many `unit`s a job does in a second, and how many foma does, if it has such a job."""

    job: str
    rate: float
    unit: str
    peer_rate: float | None


class Bench:
    """Times commands in a scratch folder, and keeps the figures that figures.py prints."""

    def __init__(self, folder: Path, runs: int) -> None:
        self.folder, self.runs = folder, runs
        self.output = folder / "output"
        self.figures: list[Figure] = []

    def note(self, job: str, rate: float, unit: str, peer_rate: float | None = None) -> None:
        self.figures.append(Figure(job, rate, unit, peer_rate))

    def time(
        self,
        *command: object,
        stdin: Path | None = None,
        runs: int = 0,
        keep: bool = True,
        allowed: int = 0,
    ) -> float:
        """The best wall-clock time. The output goes to `self.output` or else the null device.

        An `allowed` exit status counts as success.
        """
        times = []
        for _ in range(runs or self.runs):
            self.output.unlink(missing_ok=True)
            with (
                open(stdin or os.devnull, "rb") as source,
                open(self.output if keep else os.devnull, "wb") as target,
            ):
                start = time.perf_counter()
                _run(command, allowed, stdin=source, stdout=target)
                times.append(time.perf_counter() - start)
        return min(times)

    def printed(self, *command: object, stdin: Path | None = None) -> list[str]:
        self.time(*command, stdin=stdin, runs=1)
        return self.lines()

    def digest(self, *command: object) -> bytes:
        self.time(*command, runs=1)
        with self.output.open("rb") as output:
            return hashlib.file_digest(output, "sha256").digest()

    def write(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text, "utf-8")
        return self.folder / name

    def lines(self) -> list[str]:
        return self.output.read_text("utf-8").splitlines()


def _run(command: tuple[object, ...], allowed: int = 0, **streams: object) -> bytes:
    """Real theories have warnings, which are shown only if the command fails."""
    words = list(map(str, command))
    done = subprocess.run(words, stderr=subprocess.PIPE, **streams)
    if done.returncode not in (0, 1 if LOST_CELLS.search(done.stderr) else allowed):
        sys.exit(f"{' '.join(words)} failed:\n{done.stderr.decode(errors='replace')[-2000:]}")
    return done.stdout


def require(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"wrong output: {what}")


def peak_megabytes(*command: object, stdin: Path | None = None) -> float:
    with open(stdin or os.devnull, "rb") as source:
        watched = sys.executable, "-c", PEAK, *command
        peak = int(_run(watched, stdin=source, stdout=subprocess.PIPE))
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
