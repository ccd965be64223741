"""Prints what analysis costs on a large lexicon, beside foma and hfst on the same lexicon.

    python bench/indexes.py [THEORY WORDS [LEXC]] [--runs N]

WORDS has a form on each line, and LEXC has the same lexicon as stems and continuation classes.
Without them, two invented languages are used: a wide one, and a deep one for katr alone.
"""

from __future__ import annotations

import argparse
import random
import tempfile
from pathlib import Path

from table_workloads import Deep, ManyClasses
from timing import Bench, peak_megabytes, require

WIDE_LEXEMES, DEEP_LEXEMES, WORDS = 200_000, 20_000, 1_000_000
HEADINGS = "from source to the first answer", "files", "first word", "words a second", "memory"


def answers(bench: Bench) -> set[tuple[str, str]]:
    """Each word with its tags. The peers may name a lexeme by its lemma."""
    rows = (line.split("\t") for line in bench.lines() if line)
    return {(word, analysis.partition("+")[2]) for word, analysis, *_ in rows}


def measure_tool(
    bench: Bench, name: str, build: float, files: list[Path], command: list[object], words: Path
) -> set[tuple[str, str]]:
    """Print a tool's row, and return its answers. `build` is the time to its first answer."""
    lines = words.read_text("utf-8").splitlines()
    first = bench.time(*command, stdin=bench.write("first", f"{lines[0]}\n"), runs=5 * bench.runs)
    seconds = bench.time(*command, stdin=words, keep=False)
    size = sum(file.stat().st_size for file in files) / 1e6
    memory = peak_megabytes(*command, stdin=words)
    rate = float(f"{len(lines) / seconds:.2g}")
    figures = f"{build:.1f} s | {size:.1f} MB | {first:.2f} s | {rate:,.0f} | {memory:.0f} MB"
    print(f"| {name} | {figures} |")
    bench.time(*command, stdin=words, runs=1)
    return answers(bench)


def measure(bench: Bench, title: str, theory: Path, words: Path, lexc: Path | None) -> None:
    print(f"| {title} | {' | '.join(HEADINGS)} |\n| --- |{' ---: |' * len(HEADINGS)}")
    compiled, index, foma, hfst = (
        bench.folder / f"lexicon.{suffix}" for suffix in ("katrc", "index", "foma", "hfstol")
    )
    bench.time("katr", "compile", "-q", theory, "-o", compiled, runs=1)
    command: list[object] = ["katr", "lookup", "-q", compiled, "--index", index]
    bench.time(*command, runs=1)
    build = bench.time("katr", "lookup", "-q", theory)
    found = measure_tool(bench, "`katr lookup`", build, [compiled, index], command, words)
    require(all(tags != "?" for _, tags in found), "katr lookup")
    if lexc is None:
        return
    build = bench.time("foma", "-e", f"read lexc {lexc}", "-e", f"save stack {foma}", "-s", runs=1)
    theirs = measure_tool(bench, "`flookup`", build, [foma], ["flookup", foma], words)
    require(theirs == found, "flookup")
    steps = f"hfst-lexc -q '{lexc}' | hfst-invert | hfst-minimize | hfst-fst2fst -w -o '{hfst}'"
    build, command = bench.time("sh", "-c", steps, runs=1), ["hfst-optimized-lookup", hfst]
    theirs = measure_tool(bench, "`hfst-optimized-lookup`", build, [hfst], command, words)
    require(theirs == found, "hfst-optimized-lookup")


def measure_invented(bench: Bench) -> None:
    wide, deep, chance = ManyClasses(), Deep(), random.Random(1)
    forms = [row.split()[-1] for row in wide.rows(WIDE_LEXEMES)]
    words = bench.write("words", "\n".join(chance.choices(forms, k=WORDS)) + "\n")
    theory = bench.write("wide.katr", wide.theory(WIDE_LEXEMES))
    lexc = bench.write("wide.lexc", wide.lexc(WIDE_LEXEMES))
    measure(bench, f"{len(forms):,} forms", theory, words, lexc)
    print()
    words = bench.write("words", "\n".join(deep.some_forms(DEEP_LEXEMES, WORDS)) + "\n")
    theory = bench.write("deep.katr", deep.theory(DEEP_LEXEMES))
    measure(bench, f"{DEEP_LEXEMES * deep.forms_each:,} forms", theory, words, None)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name in ("theory", "words", "lexc"):
        parser.add_argument(name, nargs="?", type=Path)
    parser.add_argument("--runs", type=int, default=3, help="the best of how many runs")
    options = parser.parse_args()
    if options.theory and not options.words:
        parser.error("THEORY needs WORDS")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options.runs)
        if options.theory:
            measure(bench, options.theory.stem, options.theory, options.words, options.lexc)
        else:
            measure_invented(bench)


if __name__ == "__main__":
    main()
