"""Times every format of `katr generate` and `katr query` beside TSV, and the API's loops.

    python bench/exports.py [--forms N] [--baseline OTHER_KATR] [--format NAME] [THEORY[+EXTRA] ...]

Each theory is given lexemes by growing.py until it has about N forms, and is run from its .katrc.
Formats are timed as whole processes that write to the null device; Paralex is written to disk, and
so is the TSV that it is compared with. The baseline's Python must lie beside OTHER_KATR.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import shutil
import sys
import tempfile
from pathlib import Path

import peers
import workloads
from compare import TABLE_LEXEMES, checked_options
from measures import query_of, report
from subjects import Subject, build, checked_rows, subject_of
from timing import Bench, require

from katr.cli.commands.query import QUERY_FORMATS
from katr.formats import FORMATS

LOOPS = Path(__file__).with_name("loops.py")


def exports(
    bench: Bench, compiled: Path, other: Path | None, options: argparse.Namespace
) -> dict[str, float]:
    """Print the figures of each format, and return its seconds on one thread."""
    times = {}

    def seconds(flags: tuple[object, ...], jobs: int = 1) -> float:
        return bench.time("katr", "generate", "-q", compiled, "-j", jobs, *flags, keep=False)

    def measure(label: str, name: str, file: str = "") -> None:
        flags = ("-f", name, "-o", bench.folder / file) if file else ("-f", name)
        shutil.rmtree(bench.folder / "package", ignore_errors=True)
        # TSV is timed again each time, as a shared machine changes its pace.
        tsv = seconds(("-o", bench.folder / "forms.tsv") if file else ("-f", "tsv"))
        alone, together = seconds(flags), seconds(flags, 2)
        times[label] = alone
        figures = f"{alone:7.3f} s{alone / tsv:7.2f} times TSV's time"
        figures += f"{alone / together:6.2f} times as fast with --jobs 2"
        if other and f" {name} " in known:
            shutil.rmtree(bench.folder / "package", ignore_errors=True)
            command = options.baseline, "generate", "-q", other, "-j", 1, *flags
            figures += f"{bench.time(*command, runs=1, keep=False) / alone:7.1f} times the baseline"
        report(label, figures)

    known = "".join(bench.printed(options.baseline, "generate", "--help")) if other else ""
    for name in options.format or FORMATS:
        if name == "paralex":
            measure("paralex, a folder", name, "package")
            measure("paralex, a zip file", name, "package.zip")
        else:
            measure(name, name)
    return times


def queries(bench: Bench, compiled: Path, rows: list[str], flookup: float) -> None:
    asked = random.Random(1).choices(rows, k=len(rows))
    stdin = bench.write("in", "".join(f"{query_of(row)}\n" for row in asked))
    for name in QUERY_FORMATS:
        command = "katr", "query", "-q", compiled, "-f", name
        require(len(bench.printed(*command, stdin=stdin)) == len(asked), f"query -f {name}")
        seconds = bench.time(*command, stdin=stdin, keep=False)
        bench.note(f"query as {name}", len(asked) / seconds, "forms", flookup)
        report(f"query -f {name}", f"{seconds:7.3f} s{len(asked) / seconds / flookup:7.2f} F")


def loops(
    bench: Bench, compiled: Path, other: Path | None, flookup: float, options: argparse.Namespace
) -> None:
    def timed(python: Path | str, theory: Path) -> dict[str, tuple[float, str]]:
        return json.loads(bench.printed(python, LOOPS, theory, options.runs)[0])

    theirs = timed(Path(options.baseline).with_name("python"), other) if other else {}
    for name, (seconds, digest) in timed(sys.executable, compiled).items():
        bench.note(f"`Theory.{name}`", 1 / seconds, "forms", flookup)
        figures = f"{1 / seconds:12,.0f} a second"
        if name in theirs:
            require(digest == theirs[name][1], f"{name}, against the baseline")
            figures += f"{theirs[name][0] / seconds:7.1f} times the baseline"
        report(name, figures)


def measure(bench: Bench, subject: Subject, flookup: float, options: argparse.Namespace) -> None:
    lexemes = math.ceil(options.forms / subject.forms_each)
    text = subject.theory(lexemes)
    compiled = build(bench, "theory", text)
    other = build(bench, "baseline", text, options.baseline) if options.baseline else None
    rows = checked_rows(bench, subject, lexemes, compiled)
    print(f"{subject.name}: {len(rows):,} forms", flush=True)
    for label, seconds in exports(bench, compiled, other, options).items():
        bench.note(f"generate as {label}", len(rows) / seconds, "forms", flookup)
    queries(bench, compiled, rows, flookup)
    loops(bench, compiled, other, flookup, options)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("theories", nargs="*", default=list(workloads.STYLES)[:1])
    parser.add_argument("--forms", type=int, default=500_000, help="xlsx holds under a million")
    parser.add_argument("--baseline", help="another katr executable, to give the gain over")
    parser.add_argument("--format", action="append", choices=FORMATS, help="only this; repeatable")
    options = checked_options(parser)
    options.baseline = options.baseline and shutil.which(options.baseline)
    return options


def main() -> None:
    options = read_options()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options.runs)
        flookup = peers.flookup_rate(bench, "".join(workloads.rows(TABLE_LEXEMES)).splitlines())
        print(f"F = {flookup:,.0f} lookups a second", flush=True)
        for argument in options.theories:
            measure(bench, subject_of(argument), flookup, options)


if __name__ == "__main__":
    main()
