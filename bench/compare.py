"""Times whole katr processes beside foma, checks their output and prints the ratios.

    python bench/compare.py [--forms N] [--baseline OTHER_KATR] [--all] [THEORY[+EXTRA] ...]

Each theory is given lexemes by growing.py until it has about N forms. It is then generated from its
.katrc, on one thread, to the null device. Without theories, those of workloads.py and
table_workloads.py are used, which can also be named. F is flookup's lookups a second, in its faster
direction, on the forms of --table. foma's `print pairs` lists forms of the theory being timed. Peak
memory needs POSIX.
"""

from __future__ import annotations

import argparse
import math
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

import measures
import peers
import table_workloads
import workloads
from subjects import Subject, build, checked_rows, generate_command, subject_of
from timing import Bench, require

import katr

FORMS = 1_000_000
TABLE_LEXEMES = 2500


def measure(
    bench: Bench, subject: Subject, flookup: float, options: argparse.Namespace
) -> dict[str, float]:
    """Prints the figures for one theory, and returns them by their units."""
    lexemes = math.ceil(options.forms / subject.forms_each)
    text = subject.theory(lexemes)
    compiled = build(bench, "theory", text)
    rows = checked_rows(bench, subject, lexemes, compiled)
    seconds = bench.time(*generate_command(compiled), keep=False)
    rate = len(rows) / seconds
    bench.note(f"generate {subject.name}", rate, "forms", flookup)
    ratios = {"million a second": rate / 1e6, "F": rate / flookup}
    ratios["times print pairs"] = rate / peers.print_pairs_rate(bench, rows)
    if other := options.baseline:
        command = generate_command(build(bench, "baseline", text, other), program=other)
        require(bench.printed(*command) == rows, f"{subject.name}, against the baseline")
        ratios["times the baseline"] = bench.time(*command, keep=False) / seconds
    figures = "".join(f"{ratio:8.2f} {unit}" for unit, ratio in ratios.items())
    print(f"{subject.name:24}{len(rows):11,} forms{seconds:8.3f} s{figures}", flush=True)
    if options.all:
        tenfold = build(bench, "tenfold", subject.theory(10 * lexemes))
        measures.memory(compiled)
        measures.memory(tenfold)
        sizes = {lexemes: compiled, 10 * lexemes: tenfold}
        measures.threads(bench, subject, sizes, least=min(options.forms / FORMS, 1))
        measures.queries(bench, compiled, rows, options.forms, flookup)
        measures.start_up(bench, subject)
    return ratios


def summarise(results: list[tuple[str, dict[str, float]]]) -> None:
    for unit in results[0][1]:
        ratios = [(figures[unit], name) for name, figures in results]
        mean, (least, name) = geometric_mean(ratio for ratio, _ in ratios), min(ratios)
        print(f"geometric mean {mean:.2f} {unit}; slowest {name}, {least:.2f} {unit}")


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("theories", nargs="*", default=[*workloads.STYLES, *table_workloads.STYLES])
    parser.add_argument("--forms", type=int, default=FORMS, help="forms, and queries, per theory")
    parser.add_argument("--baseline", help="another katr executable, to give the gain over")
    parser.add_argument(
        "--all", action="store_true", help="also memory, threads, queries and start-up"
    )
    parser.add_argument("--table", type=Path, help="the theory whose forms flookup is given")
    return checked_options(parser)


def checked_options(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """For a script that has --forms and --baseline, and times katr beside foma."""
    parser.add_argument("--runs", type=int, default=3, help="the best of how many runs")
    options = parser.parse_args()
    if min(options.forms, options.runs) < 1:
        parser.error("--forms and --runs must be at least 1")
    for program in filter(None, ("katr", "foma", "flookup", options.baseline)):
        if not shutil.which(program):
            parser.error(f"there is no program {program}")
    return options


def main() -> None:
    options, results = read_options(), []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options.runs)
        table = options.table or bench.write("table.katr", workloads.theory(TABLE_LEXEMES))
        flookup = peers.flookup_rate(bench, bench.printed(*generate_command(table)))
        print(f"F = {flookup:,.0f} lookups a second", flush=True)
        for argument in options.theories:
            try:
                subject = subject_of(argument)
            except (katr.KatrError, ValueError) as error:
                sys.exit(f"{argument}: {error}")
            results.append((subject.name, measure(bench, subject, flookup, options)))
    summarise(results)


if __name__ == "__main__":
    main()
