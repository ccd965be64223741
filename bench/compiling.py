"""Times whole `katr compile` processes, on lexemes, rules and a table, and the adding of one word.

    python bench/compiling.py [--lexemes N] [--rules N] [--rows N] [--baseline OTHER_KATR]
                              [THEORY[+EXTRA] ...]

Theories are named and grown as for compare.py. A baseline's program must give the same rows.
"""

from __future__ import annotations

import argparse
import random
import tempfile
import timeit
from pathlib import Path
from statistics import geometric_mean

import rule_workloads
import workloads
from subjects import compile_command, generate_command, subject_of
from timing import Bench, peak_megabytes, require

import katr

ADDED_WORDS = 200


def measure(bench: Bench, name: str, baseline: str | None, source: Path, *flags: object) -> float:
    """Prints the figures, and returns the gain over the baseline."""

    def run(program: str) -> tuple[float, float, bytes]:
        command = *compile_command(source, program), *flags
        seconds, peak = bench.time(*command), peak_megabytes(*command)
        generate = generate_command(source.with_suffix(".katrc"), program=program)
        return seconds, peak, bench.digest(*generate, "--shard", "50/50")

    seconds, peak, rows = run("katr")
    lexemes = len(katr.load(source.with_suffix(".katrc")).lexemes)
    line = f"{name:26}{lexemes:10,} lexemes{seconds:7.2f} s{lexemes / seconds:10,.0f} a second"
    line += f"{peak:5.0f} MB"
    gain = 1.0
    if baseline:
        other_seconds, other_peak, other_rows = run(baseline)
        require(rows == other_rows, f"{name}, against the baseline")
        gain = other_seconds / seconds
        line += f"{gain:6.1f} times the baseline, in {peak / other_peak:.2f} of its memory"
    print(line, flush=True)
    return gain


def latin_verbs(count: int) -> str:
    """A CSV table in which every fourth verb has a perfect stem of its own."""
    chance, lines = random.Random(0), ["name,parent,root,stem perfect"]
    for number in range(count):
        root = "".join(chance.choices("acdeilmnorstuāē", k=7))
        parent = chance.choice(["VerbA", "VerbE", "VerbC"])
        lines.append(f"Verb{number},{parent},{root},{'' if number % 4 else root + 's'}")
    return "\n".join(lines) + "\n"


def one_word() -> None:
    latin = katr.load("latin")

    def add() -> katr.Theory:
        return latin.extended("VerbA root=salt")

    require(add().query("salt", "active infinitive present").form == "saltāre", "one word")
    seconds = min(timeit.repeat(add, number=ADDED_WORDS, repeat=3)) / ADDED_WORDS
    print(f"{'one word':26}{1000 * seconds:.2f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("theories", nargs="*", default=list(workloads.STYLES))
    parser.add_argument("--lexemes", type=int, default=100_000, help="for each theory")
    parser.add_argument("--rules", type=int, default=100_000, help="for each style of rules")
    parser.add_argument("--rows", type=int, default=1_000_000, help="of the table")
    parser.add_argument("--baseline", help="another katr executable, to give the gain over")
    parser.add_argument("--runs", type=int, default=3, help="the best of how many runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench, gains = Bench(Path(folder), options.runs), []
        for subject in map(subject_of, options.theories):
            source = bench.write("t.katr", subject.theory(options.lexemes))
            gains.append(measure(bench, subject.name, options.baseline, source))
        if options.baseline:
            print(f"geometric mean {geometric_mean(gains):.1f} times the baseline")
        for style in rule_workloads.STYLES:
            source = bench.write("t.katr", rule_workloads.theory(style, options.rules))
            measure(bench, f"{options.rules:,} rules: {style}", options.baseline, source)
        files = map(Path, katr.load("latin").files)
        source, *_ = [bench.write(file.name, file.read_text("utf-8")) for file in files]
        table = bench.write("verbs.csv", latin_verbs(options.rows))
        measure(bench, "a CSV table", options.baseline, source, "--lexicon", table)
    one_word()


if __name__ == "__main__":
    main()
