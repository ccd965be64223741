"""Times whole katr processes beside foma's flookup, checks their output and prints the ratios.

    python bench/compare.py [THEORY ...] [--table THEORY] [--runs N]

F is flookup's lookups a second, in its faster direction, on a lexc that lists the forms of --table.
Without arguments, generated theories are used. Peak memory needs a POSIX system.
"""

from __future__ import annotations

import argparse
import filecmp
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

import workloads

import katr

QUERIES = 1_000_000
SAMPLED_LEXEMES = 50
# A child inherits its parent's peak memory, so a small process starts the one that is measured.
PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)"
)


class Bench:
    def __init__(self, folder: Path, runs: int) -> None:
        self.folder, self.runs = folder, runs
        self.output = folder / "output"

    def time(self, *command: object, stdin: Path | None = None, runs: int = 0) -> float:
        """The best wall-clock time. The output is left in `self.output`."""
        times = []
        for _ in range(runs or self.runs):
            self.output.unlink(missing_ok=True)
            with open(stdin or os.devnull, "rb") as source, self.output.open("wb") as target:
                start = time.perf_counter()
                subprocess.run(list(map(str, command)), stdin=source, stdout=target, check=True)
                times.append(time.perf_counter() - start)
        return min(times)

    def write(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text, "utf-8")
        return self.folder / name

    def lines(self) -> list[str]:
        return self.output.read_text("utf-8").splitlines()


def require(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"wrong output: {what}")


def peak_megabytes(*command: object) -> int:
    return int(subprocess.check_output([sys.executable, "-c", PEAK, *map(str, command)]))


def flookup_rate(bench: Bench, table: Path) -> float:
    results = katr.load(table).generate(on_error=lambda _: None)
    pairs = [("+".join((r.node, *r.path)), r.form) for r in results if r.form]
    tags = {tag for upper, _ in pairs for tag in re.findall(r"\+[^+]+", upper)}

    def escaped(text: str) -> str:
        return re.sub(r"[^\w+]|0", r"%\g<0>", text)

    entries = "".join(f"{escaped(upper)}:{escaped(form)} # ;\n" for upper, form in pairs)
    symbols = " ".join(map(escaped, sorted(tags)))
    lexc = bench.write("table.lexc", f"Multichar_Symbols {symbols}\nLEXICON Root\n{entries}")
    binary = bench.folder / "table.bin"
    bench.time("foma", "-e", f"read lexc {lexc}", "-e", f"save stack {binary}", "-s", runs=1)

    def rate(side: int, count: int) -> float:
        words = "".join(pair[side] + "\n" for pair in islice(cycle(pairs), count))
        flags = ["-i"] if side == 0 else []
        seconds = bench.time("flookup", *flags, binary, stdin=bench.write("in", words))
        found = set(bench.lines())
        require(all(f"{p[side]}\t{p[1 - side]}" in found for p in pairs[:count]), "flookup")
        return count / seconds

    # One direction can be a hundred times slower, so a short trial chooses between them.
    return rate(max((0, 1), key=lambda side: rate(side, QUERIES // 50)), QUERIES)


def measure(bench: Bench, source: Path, peer: float, expected: list[str] | None) -> None:
    def report(work: str, count: int, seconds: float, note: str = "") -> None:
        rate = count / seconds
        print(f"  {work:22}{seconds:7.3f} s {rate:13,.0f}/s {rate / peer:6.2f} F  {note}")

    compiled = bench.folder / "theory.katrc"
    command: tuple[object, ...] = ("katr", "compile", "-q", source, "-o", compiled)
    seconds = bench.time(*command)
    theory = katr.load(compiled)
    lexemes = theory.lexemes
    print(f"{source.name}: {len(lexemes):,} lexemes, .katrc {compiled.stat().st_size / 1e6:.1f} MB")
    rate = f"{len(lexemes) / seconds:13,.0f}/s"
    print(f"  {'compile':22}{seconds:7.3f} s {rate}           {peak_megabytes(*command)} MB")

    command = ("katr", "generate", "-q", compiled, "--format", "tsv", "--jobs")
    alone = bench.time(*command, 1)
    rows = bench.lines()
    first = bench.output.replace(bench.folder / "first")
    require(expected in (None, rows), "generate")
    sample = random.Random(1).sample(lexemes, min(len(lexemes), SAMPLED_LEXEMES))
    plain = b"".join(theory.configured(memo=False).generate_tsv(sample, on_error=lambda _: None))
    require(set(plain.decode().splitlines()) <= set(rows), "generate, against the memo off")
    report(
        "generate --jobs 1",
        len(rows),
        alone,
        f"{len(rows):,} forms, {peak_megabytes(*command, 1)} MB",
    )
    together = bench.time(*command, 2)
    require(filecmp.cmp(first, bench.output, shallow=False), "generate --jobs 2")
    report("generate --jobs 2", len(rows), together, f"{alone / together:.2f} times --jobs 1")

    asked = random.Random(1).choices(rows, k=QUERIES)
    queries = ["{}:<{}>".format(*row.split("\t")) for row in asked]
    stdin = bench.write("in", "\n".join(queries))
    seconds = bench.time("katr", "query", compiled, "--format", "tsv", stdin=stdin)
    require(bench.lines() == asked, "query")
    report("query, shuffled", QUERIES, seconds)
    seconds = bench.time("katr", "query", compiled, "--format", "tsv", queries[0], runs=20)
    require(bench.lines() == asked[:1], "one query")
    bare = bench.time(sys.executable, "-c", "pass", runs=20)
    print(f"  {'one query':22}{seconds:7.3f} s  {seconds / bare:.1f} times python -c pass")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("theories", nargs="*", type=Path)
    parser.add_argument("--table", type=Path, help="the theory whose forms flookup is given")
    parser.add_argument("--runs", type=int, default=3, help="the best of how many runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.runs)
        table = arguments.table or bench.write("table.katr", workloads.theory(2500))
        peer = flookup_rate(bench, table)
        print(f"F = {peer:,.0f} lookups a second")
        for source in arguments.theories:
            measure(bench, source, peer, None)
        for size in () if arguments.theories else (10_000, 100_000):
            source = bench.write(f"generated-{size}.katr", workloads.theory(size))
            measure(bench, source, peer, "".join(workloads.rows(size)).splitlines())


if __name__ == "__main__":
    main()
