"""How many cells of a gold table a bundled grammar gets right.

    python bench/accuracy.py latin|hebrew|swahili GOLD.tsv [--half 1|2] [--examples N]

The lexicon is made from principal parts or roots alone. docs/grammars.md gives the tables' shapes.
"""

from __future__ import annotations

import argparse
import csv
import re
import sys
import tempfile
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import katr
from katr.tables.reader import read_table

Table = list[tuple[str, ...]]


class Word(NamedTuple):
    """A gold lexeme: its row for the lexicon (None if no class fits), and its forms by tag."""

    name: str
    entry: dict[str, str] | None
    forms: dict[str, str]


class Language(NamedTuple):
    words: Callable[[Table], Iterator[Word]]
    path: Callable[[set[str]], str | None]
    """The grammar's path for a cell's tags, or None if it has no such cell."""
    given: tuple[str, ...] = ()
    """The cells that the lexicon is made from."""


def agreement(tags: set[str]) -> str:
    return f"{'sg' if 'SG' in tags else 'pl'} {min(tags & {'1', '2', '3'})}"


LATIN_PARTS = ("V;IND;PRS;1;SG", "V;NFIN", "V;IND;PST;1;SG;PFV")
# The endings of the first two principal parts, the class, and the column for what precedes them.
LATIN_CLASSES = [
    ("faciō", "facere", "VerbFacere", "prefix"),
    ("ferō", "ferre", "VerbFerre", "prefix"),
    ("sum", "esse", "VerbEsse", "prefix"),
    ("dō", "dare", "VerbDare", "prefix"),
    ("eō", "īre", "VerbIre", "prefix"),
    ("ō", "āre", "VerbA", "root"),
    ("eō", "ēre", "VerbE", "root"),
    ("iō", "īre", "VerbI", "root"),
    ("iō", "ere", "VerbIO", "root"),
    ("ō", "ere", "VerbC", "root"),
]


def latin_words(table: Table) -> Iterator[Word]:
    for name, *cells in table[1:]:
        forms = dict(zip(table[0][1:], cells, strict=False))
        yield Word(name, latin_entry(*(forms.get(tag, "") for tag in LATIN_PARTS)), forms)


def latin_entry(present: str, infinitive: str, perfect: str) -> dict[str, str] | None:
    for first, second, parent, column in LATIN_CLASSES:
        start = present.removesuffix(first)
        if present.endswith(first) and infinitive == start + second:
            return {"parent": parent, column: start, "stem perfect": perfect.removesuffix("ī")}
    return None


def latin_path(tags: set[str]) -> str | None:
    voice = "passive" if "PASS" in tags else "active"
    tense = "future" if "FUT" in tags else "past" if "PST" in tags else "present"
    if "V.PTCP" in tags:
        return "active participle present" if tense == "present" else None
    if "NFIN" in tags:
        return f"{voice} infinitive present"
    if "IMP" in tags:
        return f"{voice} imperative {tense} {agreement(tags)}"
    if not tags & {"IND", "SBJV"}:
        return None
    mood = "subjunctive" if "SBJV" in tags else "indicative"
    aspect = "perfective" if tags & {"PFV", "PRF"} else "imperfective"
    return f"{voice} {mood} {aspect} {'present' if 'PFV' in tags else tense} {agreement(tags)}"


def hebrew_words(table: Table) -> Iterator[Word]:
    verbs: dict[tuple[str, str, str], dict[str, str]] = defaultdict(dict)
    for cells in table[1:]:
        row = dict(zip(table[0], cells, strict=False))
        verbs[row["binyan"], row["root"], row["lemma"]][row["cell"]] = row["form"]
    for (binyan, root, lemma), forms in verbs.items():
        parent = binyan.capitalize()
        if parent == "Qal" and re.search("[אהחע]", root[1:]):
            parent = "QalA"
        # An unpointed root does not tell sin from shin; the dictionary form does.
        if "\u05c2" in lemma:
            root = root.replace("ש", "ש\u05c2")
        yield Word(lemma, {"parent": parent, "root": root}, forms)


def hebrew_path(tags: set[str]) -> str | None:
    if not tags & {"PST", "FUT"}:
        return None
    aspect = "perfect" if "PST" in tags else "imperfect"
    return f"{aspect} {agreement(tags)} {'feminine' if 'FEM' in tags else 'masculine'}"


def swahili_words(table: Table) -> Iterator[Word]:
    verbs: dict[str, dict[str, str]] = defaultdict(dict)
    for lemma, form, tag in table:
        verbs[lemma][tag] = form
    for lemma, forms in verbs.items():
        is_short = len(re.findall("[aeiou]", lemma)) == 1
        parent = "VerbLoan" if lemma[-1] != "a" else "VerbShort" if is_short else "VerbA"
        yield Word(lemma, {"parent": parent, "root": lemma.removesuffix("a")}, forms)


def swahili_path(tags: set[str]) -> str | None:
    if tags & {"HAB", "INDF"}:
        return None
    if not tags & {"SG", "PL"}:
        return "positive infinitive"
    if "COND" in tags:
        tense = "counterfactual" if "PST" in tags else "conditional"
    else:
        names = {"PRF": "perfect", "PST": "past", "FUT": "future", "PRS": "present"}
        tense = next(name for tag, name in names.items() if tag in tags)
    return f"positive {tense} {agreement(tags)}"


LANGUAGES = {
    "latin": Language(latin_words, latin_path, LATIN_PARTS),
    "hebrew": Language(hebrew_words, hebrew_path),
    "swahili": Language(swahili_words, swahili_path),
}


def load_with(grammar: str, words: list[Word]) -> katr.Theory:
    """The grammar with a lexicon table of the words, whose nodes are named by their places."""
    rows = [{"name": f"W{place}", **word.entry} for place, word in enumerate(words) if word.entry]
    columns = dict.fromkeys(["name", "parent", *(column for row in rows for column in row)])
    with tempfile.TemporaryDirectory() as folder:
        lexicon = Path(folder, "lexicon.csv")
        with lexicon.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, list(columns))
            writer.writeheader()
            writer.writerows(rows)
        return katr.load(grammar, lexicons=[lexicon])


def cause(form: str, gold: str) -> str:
    """The kind of difference between two forms, as far as their spelling shows it."""
    if not form:
        return "no class fits the word, or the grammar gives no form"
    ours, theirs = (unicodedata.normalize("NFD", text) for text in (form, gold))
    for name, marks in [
        ("vowel length", "[\u0304\u0306]"),
        ("dagesh", "\u05bc"),
        ("vowel points", "[\u05b0-\u05c7]"),
        ("vowel letters", "[\u05b0-\u05c7וי]"),
    ]:
        if re.sub(marks, "", ours) == re.sub(marks, "", theirs):
            return name
    return "another stem or ending"


def report(grammar: str, words: list[Word], examples: int) -> Iterator[str]:
    language = LANGUAGES[grammar]
    theory = load_with(grammar, words)
    differences: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    cells = wrong = uncovered = given = 0
    for place, word in enumerate(words):
        for tag, gold in word.forms.items():
            if not gold:
                continue
            path = language.path(set(tag.split(";")))
            if path is None:
                uncovered += 1
                continue
            try:
                form = theory.query(f"W{place}", path).form if word.entry else ""
            except katr.QueryError:
                form = ""
            cells += 1
            given += tag in language.given
            if form != gold:
                wrong += 1
                differences[cause(form, gold)][word.name].append(f"{tag} {form}, gold {gold}")
    right = cells - wrong
    share = right / max(cells, 1)
    yield f"{grammar}: {right:,} of {cells:,} cells ({share:.2%}), {len(words)} words"
    yield f"{given:,} of them are principal parts; {uncovered:,} more are outside the grammar"
    for name, by_word in differences.items():
        yield f"\n{name}: {sum(map(len, by_word.values()))} cells in {len(by_word)} words"
        for lexeme in sorted(by_word, key=lambda key: -len(by_word[key]))[:examples]:
            yield f"  {lexeme} ({len(by_word[lexeme])}): {by_word[lexeme][0]}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare a bundled grammar with gold forms.")
    parser.add_argument("grammar", choices=LANGUAGES)
    parser.add_argument("gold", type=Path)
    parser.add_argument("--half", type=int, choices=(1, 2), help="only the odd or the even words")
    parser.add_argument("--examples", type=int, default=10, help="words to list for each cause")
    options = parser.parse_args()
    try:
        rows = read_table(options.gold, warn=lambda warning: print(warning, file=sys.stderr)).rows
        try:
            words = list(LANGUAGES[options.grammar].words([row.cells for row in rows]))
        except (KeyError, ValueError):
            parser.error(f"{options.gold} does not have the columns that docs/grammars.md lists")
        if options.half:
            words = words[options.half - 1 :: 2]
        print(*report(options.grammar, words, options.examples), sep="\n")
    except katr.KatrError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
