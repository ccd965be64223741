"""Times `katr analyze` and `katr lookup`, with a saved index, beside flookup on the same table.

    python bench/analysis.py [THEORY] [--words N] [--runs N]

Whole processes are timed, on shuffled words. Without THEORY, a generated one is used.
For --text, the words are made into sentences, while flookup gets them one a line as before. In one
text all forms are equally likely, and in the other they follow Zipf's law, as those of prose do.
"""

from __future__ import annotations

import argparse
import random
import tempfile
from pathlib import Path

import workloads
from timing import Bench, require

SENTENCE, PARAGRAPH = 12, 8  # in words, and in sentences


def as_prose(words: list[str]) -> str:
    """A sentence on each line, with a capital, a comma and a full stop."""
    lines = []
    for number, start in enumerate(range(0, len(words), SENTENCE), 1):
        middle, end = start + SENTENCE // 2, start + SENTENCE
        text = f"{' '.join(words[start:middle])}, {' '.join(words[middle:end])}"
        lines += [text[0].upper(), text[1:], ".\n" if number % PARAGRAPH else ".\n\n"]
    return "".join(lines)


def measure(bench: Bench, source: Path, count: int) -> None:
    compiled, lexc, binary, index = (
        bench.folder / f"table.{suffix}" for suffix in ("katrc", "lexc", "bin", "index")
    )
    bench.time("katr", "compile", "-q", source, "-o", compiled, runs=1)
    bench.time("katr", "generate", "-q", compiled, "-o", lexc, runs=1)
    bench.time("foma", "-e", f"read lexc {lexc}", "-e", f"save stack {binary}", "-s", runs=1)
    bench.time("katr", "lookup", "-q", compiled, "--index", index, runs=1)
    bench.time("katr", "generate", "-q", compiled, runs=1)
    rows = [row.split("\t") for row in bench.lines() if not row.endswith("\t")]
    asked = random.Random(1).choices(rows, k=count)
    print(f"{len(rows):,} forms in the table, {count:,} words")

    def report(name: str, seconds: float, peer: float) -> None:
        print(f"  {name:22}{seconds:7.3f} s {count / seconds:12,.0f}/s {peer / seconds:6.2f} times")

    stdin = bench.write("words", "".join(f"{form}\n" for _, _, form in asked))
    peer = bench.time("flookup", binary, stdin=stdin)
    expected = set(bench.lines())
    report("flookup", peer, peer)
    seconds = bench.time("katr", "lookup", compiled, "--index", index, stdin=stdin)
    require(set(bench.lines()) == expected, "lookup")
    report("katr lookup", seconds, peer)
    bench.note("lookup", count / seconds, "words", count / peer)
    for flags in ([], ["--loose"]):
        seconds = bench.time("katr", "analyze", *flags, compiled, "--index", index, stdin=stdin)
        found = set(bench.lines())
        require(all("\t".join([row[2], *row]) in found for row in asked), "analyze")
        report(" ".join(["katr analyze", *flags]), seconds, peer)
        bench.note(" ".join(["analyze", *flags]), count / seconds, "words", count / peer)

    forms = random.Random(2).sample([form for _, _, form in rows], len(rows))
    zipf = random.Random(3).choices(forms, [1 / (rank + 1) for rank in range(len(rows))], k=count)
    for title, words in (("equally likely", [row[2] for row in asked]), ("by Zipf's law", zipf)):
        print(f"running text, with {len(set(words)):,} different forms, {title}")
        peer = bench.time("flookup", binary, stdin=bench.write("words", "\n".join(words) + "\n"))
        report("flookup", peer, peer)
        command = "katr", "analyze", compiled, "--index", index, "--text"
        text = bench.write("text", as_prose(words))
        for flags in (["-f", "tsv"], ["-f", "conllu"], ["-f", "jsonl"], ["--loose"]):
            seconds = bench.time(*command, text, *flags)
            output = bench.output.read_bytes()
            # Two neighbours may be one form, and a few capitals have no way back.
            known = sum(map(output.count, (b"\tknown\t", b"Analyses=", b'"kind": "known"')))
            require(known > 0.95 * count, "analyze --text")
            report(" ".join(["--text", *flags]), seconds, peer)
            if words is zipf:
                job = " ".join(["analyze --text", *flags])
                bench.note(job, count / seconds, "words", count / peer)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("theory", nargs="?", type=Path)
    parser.add_argument("--words", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3, help="the best of how many runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.runs)
        source = arguments.theory or bench.write("table.katr", workloads.theory(2500))
        measure(bench, source, arguments.words)


if __name__ == "__main__":
    main()
