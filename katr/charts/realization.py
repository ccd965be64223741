"""A chart's own forms are made here, by putting each lexeme's stems into its class's recipes.

They are the standard that an induced chart and a written theory are checked against.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import katr
from katr.charts.form_rules import TermSpeller
from katr.charts.model import Chart, ChartLexeme, Template, slot_numbers, source_stem, variants
from katr.text.characters import in_nfc

_ECHO = "#vars $any_atom . Echo: <> == <$any_atom> == $any_atom <> ."


class Form(NamedTuple):
    lexeme: str
    cell: str
    form: str


def forms(chart: Chart) -> Iterator[Form]:
    """Every form of every lexeme. With no lexemes, each class shows stems `[1]`, `[2]`, …

    Args:
        chart: From `load`, `parse` or `induce`.
    """
    lexemes = chart.lexemes or examples(chart, chart.classes)
    cells = variants(chart.columns)
    return (
        Form(lexemes[lexeme].name, cells[column][0], form)
        for lexeme, column, form in realize(chart, lexemes)
    )


def examples(chart: Chart, classes: Iterable[str]) -> tuple[ChartLexeme, ...]:
    """A lexeme for each class, named after it, whose stems are their numbers."""

    def stems(name: str) -> dict[int, str]:
        used = {n for recipe in chart.recipes(name) for n in slot_numbers(recipe, "S")}
        sources = {source_stem(n, chart.classes[name].referrals, {}) for n in used}
        return {n: f"[{n}]" for n in sorted(sources)}

    return tuple(ChartLexeme(name, name, stems(name)) for name in classes)


def realize(
    chart: Chart, lexemes: Sequence[ChartLexeme], columns: Sequence[int] | None = None
) -> Iterator[tuple[int, int, str]]:
    """The forms that the lexemes' stems allow, each after its lexeme's and its column's place."""
    if "realizer" not in chart.derived:
        chart.derived["realizer"] = _Realizer(chart)
    realizer: _Realizer = chart.derived["realizer"]
    for place, lexeme in enumerate(lexemes):
        recipes, stems = realizer.recipes(lexeme.inflection_class), _all_stems(chart, lexeme)
        gaps = chart.gaps.get(lexeme.name, ())
        for column in range(len(recipes)) if columns is None else columns:
            if column not in gaps and (texts := realizer.texts(recipes[column], stems)) is not None:
                yield place, column, realizer.form(texts)


def _all_stems(chart: Chart, lexeme: ChartLexeme) -> dict[int, str]:
    """A lexeme's stems, with those that its class refers to another."""
    referrals, stems = chart.classes[lexeme.inflection_class].referrals, lexeme.stems
    sources = {number: source_stem(number, referrals, stems) for number in (*referrals, *stems)}
    return {number: stems[source] for number, source in sources.items() if source in stems}


class _Realizer:
    """The realizer fills in recipes, and leaves sandhi and harmony rules to the machine."""

    def __init__(self, chart: Chart) -> None:
        self.recipes = cache(chart.recipes)
        self._theory, self._edge = None, ""
        if chart.sandhi or chart.harmony:
            # Any stem may come, so the edges of words get a mark, and an unusual one.
            awkward = ChartLexeme("", "", {1: " |"})
            # In plain DATR a form keeps every character, commas and ∅ included.
            speller = TermSpeller(replace(chart, lexemes=(*chart.lexemes, awkward)), "datr")
            text = "\n".join([_ECHO, *speller.sandhi()])
            self._theory = katr.compile(text, path=f"<theory of {chart.name}>", dialect="datr")
            self._edge = speller.edge
        self._helpers: dict[int, list[str] | None] = {}
        by_name = {lexeme.name: lexeme for lexeme in chart.lexemes}
        for number, (name, column) in chart.helpers.items():
            recipe = self.recipes(by_name[name].inflection_class)[chart.columns.index(column)]
            texts = self.texts(recipe, _all_stems(chart, by_name[name]))
            self._helpers[number] = texts and [self._edge, *texts, self._edge]

    def texts(self, recipe: Template | None, stems: Mapping[int, str]) -> list[str] | None:
        """The parts of a form. They are None if the form is missing, or a stem that it needs."""
        texts = []
        for part in recipe or ():
            if isinstance(part, str):
                texts.append(part)
            elif part.kind == "S" and part.number in stems:
                texts.append(stems[part.number])
            elif part.kind == "H" and (helper := self._helpers[part.number]) is not None:
                texts += helper
            else:
                return None
        return None if recipe is None else texts

    def form(self, texts: list[str]) -> str:
        if not self._theory:
            return in_nfc("".join(texts))
        atoms = [self._edge]
        for text in texts:
            first, *others = text.split(" ")
            atoms += [first, *(a for word in others for a in (self._edge, " ", self._edge, word))]
        return self._theory.query("Echo", list(filter(None, [*atoms, self._edge]))).form
