"""What `compare.py --all` measures besides generation on one thread."""

from __future__ import annotations

import math
import random
import sys
from pathlib import Path
from statistics import median

from subjects import Subject, build, generate_command
from timing import Bench, peak_megabytes, require

import katr

SMALL_LEXICON = 10
STARTS = 20


def report(work: str, figures: str) -> None:
    print(f"    {work:20}{figures}", flush=True)


def lexeme_count(compiled: Path) -> int:
    return len(katr.load(compiled).lexemes)


def memory(compiled: Path) -> None:
    peak, size = peak_megabytes(*generate_command(compiled)), compiled.stat().st_size / 1e6
    lexemes = lexeme_count(compiled)
    report("peak memory", f"{peak:.0f} MB for {lexemes:,} lexemes, whose .katrc is {size:.1f} MB")


def threads(bench: Bench, subject: Subject, sizes: dict[int, Path], least: float) -> None:
    """Starting the process takes one thread, so the run must last `least` seconds to be fair."""
    for lexemes in sorted(sizes):
        compiled = sizes[lexemes]
        if (alone := bench.time(*generate_command(compiled), keep=False)) >= least:
            break
    # A theory whose roots have run out has fewer lexemes than were asked for.
    while alone < least and lexeme_count(compiled) >= lexemes:
        lexemes = math.ceil(lexemes * 1.3 * least / alone)
        compiled = build(bench, "long", subject.theory(lexemes))
        alone = bench.time(*generate_command(compiled), keep=False)
    together = bench.time(*generate_command(compiled, 2), keep=False)
    one, two = (bench.digest(*generate_command(compiled, jobs)) for jobs in (1, 2))
    require(one == two, "generate --jobs 2")
    note = "" if alone >= least else ", which is too short, but the roots ran out"
    report("--jobs 2", f"{alone / together:.2f} times --jobs 1, on a run of {alone:.2f} s{note}")


def query_of(row: str) -> str:
    return "{}:<{}>".format(*row.split("\t"))


def queries(bench: Bench, compiled: Path, rows: list[str], count: int, flookup: float) -> None:
    asked = random.Random(1).choices(rows, k=count)
    stdin = bench.write("in", "".join(f"{query_of(row)}\n" for row in asked))
    command = "katr", "query", compiled, "--format", "tsv"
    require(bench.printed(*command, stdin=stdin) == asked, "query")
    seconds = bench.time(*command, stdin=stdin, keep=False)
    report("shuffled queries", f"{count:,} in {seconds:.2f} s, {count / seconds / flookup:.2f} F")


def start_up(bench: Bench, subject: Subject) -> None:
    compiled = build(bench, "small", subject.theory(SMALL_LEXICON))
    rows = bench.printed(*generate_command(compiled))
    node = rows[-1].partition("\t")[0]
    own = [row for row in rows if row.startswith(f"{node}\t")]
    bare = sys.executable, "-c", "pass"
    for name, arguments, expected in (
        ("generate", (node, "-f", "tsv", "-j", 1), own),
        ("query", (query_of(rows[-1]), "-f", "tsv"), rows[-1:]),
    ):
        command = "katr", name, compiled, *arguments
        require(bench.printed(*command) == expected, f"a short {name}")
        # In turns, as a shared machine changes its pace from one second to the next.
        ratio = median(
            bench.time(*command, runs=1, keep=False) / bench.time(*bare, runs=1, keep=False)
            for _ in range(STARTS)
        )
        report(f"start-up, {name}", f"{ratio:.1f} times python -c pass")
