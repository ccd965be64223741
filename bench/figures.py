"""Prints the table of docs/performance.md, from one run of the other scripts' measurements.

    python bench/figures.py SAMPLE THEORY[+EXTRA] ...

Generation is timed on each THEORY, and every other job on SAMPLE. The scripts' own lines go to
stderr, and the table to stdout.
"""

from __future__ import annotations

import argparse
import math
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path
from statistics import geometric_mean

import analysis
import checking
import compare
import exports
import fitting
import peers
import workloads
from subjects import Subject, compile_command, generate_command, subject_of
from timing import Bench, Figure

EXPORTED_FORMS = 500_000
INDEXED_FORMS = 125_000
ANALYZED_WORDS = 1_000_000
COMPILED_WORDS = 100_000
FITTED_WORDS = 500


def generation(bench: Bench, theories: list[str], flookup: float) -> None:
    options = argparse.Namespace(forms=compare.FORMS, baseline=None, all=False)
    for theory in theories:
        compare.measure(bench, subject_of(theory), flookup, options)
    mean = geometric_mean(figure.rate for figure in bench.figures)
    bench.figures.sort(key=lambda figure: -figure.rate)
    bench.note("generate: geometric mean", mean, "forms", flookup)


def compiling_and_checking(bench: Bench, sample: Subject) -> None:
    """foma compiles the list of forms of fewer words, as it would take minutes for all."""
    few = math.ceil(peers.LISTED / sample.forms_each)
    rows = bench.printed(*generate_command(bench.write("few.katr", sample.theory(few))))
    foma = few / peers.compiling_seconds(bench, peers.pairs_of(rows))
    text = sample.theory(COMPILED_WORDS)
    seconds = bench.time(*compile_command(bench.write("many.katr", text)))
    bench.note("compile", COMPILED_WORDS / seconds, "words", foma)
    seconds, _ = checking.measure(bench, "katr", text, ".katr")
    bench.note("check", COMPILED_WORDS / seconds, "words")


def measure(bench: Bench, sample: Subject, theories: list[str]) -> float:
    """Note all the figures, and return flookup's rate."""
    table = "".join(workloads.rows(compare.TABLE_LEXEMES)).splitlines()
    flookup = peers.flookup_rate(bench, table)
    generation(bench, theories, flookup)
    options = argparse.Namespace(forms=EXPORTED_FORMS, baseline=None, format=None, runs=bench.runs)
    exports.measure(bench, sample, flookup, options)
    indexed = sample.theory(math.ceil(INDEXED_FORMS / sample.forms_each))
    analysis.measure(bench, bench.write("indexed.katr", indexed), ANALYZED_WORDS)
    compiling_and_checking(bench, sample)
    fitting.measure(bench, "latin", FITTED_WORDS)
    return flookup


def rounded(number: float) -> str:
    """The number to two digits, which is all that a shared machine can tell."""
    return f"{float(f'{number:.2g}'):,.10g}"


def table_row(figure: Figure) -> str:
    ratio = rounded(figure.rate / figure.peer_rate) if figure.peer_rate else ""
    return f"| {figure.job} | {rounded(figure.rate)} {figure.unit} | {ratio} |"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sample")
    parser.add_argument("theories", nargs="+")
    parser.add_argument("--runs", type=int, default=3, help="the best of how many runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(sys.stderr):
        bench = Bench(Path(folder), options.runs)
        flookup = measure(bench, subject_of(options.sample), options.theories)
    print("| job | in a second | ratio to foma |\n| --- | ---: | ---: |")
    print(table_row(Figure("`flookup`", flookup, "forms", flookup)))
    print(*map(table_row, bench.figures), sep="\n")


if __name__ == "__main__":
    main()
