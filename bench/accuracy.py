"""How many cells of a gold table a theory gets right, given a few forms of each word.

    python bench/accuracy.py THEORY GOLD [--from TAGS ...] [--half 1|2] [--examples N]

`fit` makes a lexicon from the lemmas and the cells with those TAGS, or else from all the cells. It
lists no exceptions. Then the whole table is tested, as by `katr test`.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path

import katr
from katr import authoring
from katr.testing.gold import GoldEntry, GoldReader
from katr.testing.names import TheoryNames


def as_rows(entries: Iterable[GoldEntry]) -> list[dict[str, str]]:
    return [
        {"lemma": entry.lexeme, "form": form, "features": entry.cell}
        for entry in entries
        for form in entry.accepted()
    ]


def report(theory: katr.Theory, entries: list[GoldEntry], tags: list[str], examples: int) -> str:
    chosen = [set(text.split(";")) for text in tags]
    given = [entry for entry in entries if not chosen or set(entry.cell.split(";")) in chosen]
    if not given:
        raise katr.UsageError(f"no row has the tags {' or '.join(tags)}")
    fitting = authoring.fit(theory, as_rows(given))
    rows = [
        {"name": entry.name, "parent": entry.parent, **entry.values} for entry in fitting.entries
    ]
    verdict = authoring.verify(theory.extended(lexicons=rows), as_rows(entries))
    values = sum(len(entry.values) for entry in fitting.entries) / len(rows)
    return (
        f"{len(rows):,} words were fitted to {fitting.cells:,} cells, {values:.1f} values a word\n"
        f"{verdict.passed:,} of {verdict.tested:,} cells are right ({verdict.accuracy:.2%})\n\n"
        f"{verdict.to_text(most=examples)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare a theory with gold forms.")
    parser.add_argument("theory")
    parser.add_argument("gold", type=Path)
    parser.add_argument("--from", dest="tags", nargs="+", default=[], help="the cells to fit to")
    parser.add_argument("--half", type=int, choices=(1, 2), help="only the odd or the even words")
    parser.add_argument("--examples", type=int, default=10, help="differences to list")
    options = parser.parse_args()
    try:
        theory = katr.load(options.theory)
        reader = GoldReader(TheoryNames(theory, (), None, (), None))
        entries = reader.read(options.gold)
        for warning in reader.warnings:
            print(warning, file=sys.stderr)
        if options.half:
            lemmas = list(dict.fromkeys(entry.lexeme for entry in entries))
            half = set(lemmas[options.half - 1 :: 2])
            entries = [entry for entry in entries if entry.lexeme in half]
        print(report(theory, entries, options.tags, options.examples))
    except katr.KatrError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
