"""A chart's own forms: each class spelled out in full as a theory, and run on the machine."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import katr
from katr.charts.form_rules import Speller
from katr.charts.model import CHART, Chart, Lexeme, Slot, slot_numbers, source_stem, variants


class Form(NamedTuple):
    lexeme: str
    cell: str
    form: str


def forms(chart: Chart) -> Iterator[Form]:
    """Every form of every lexeme. With no lexemes, each class shows stems `[1]`, `[2]`, …

    Args:
        chart: From `load`, `parse` or `induce`.
    """
    CHART.check(chart=chart)
    lexemes = chart.lexemes or examples(chart, chart.classes)
    cells = variants(chart.columns)
    return (
        Form(lexemes[lexeme].name, cells[column][0], form)
        for lexeme, column, form in realize(chart, lexemes)
    )


def examples(chart: Chart, classes: Iterable[str]) -> tuple[Lexeme, ...]:
    """A lexeme for each class, named after it, whose stems are their numbers."""

    def stems(name: str) -> dict[int, str]:
        used = {n for recipe in chart.recipes(name) for n in slot_numbers(recipe, "S")}
        sources = {source_stem(n, chart.classes[name].referrals, {}) for n in used}
        return {n: f"[{n}]" for n in sorted(sources)}

    return tuple(Lexeme(name, name, stems(name)) for name in classes)


def realize(chart: Chart, lexemes: Sequence[Lexeme]) -> Iterator[tuple[int, int, str]]:
    """The lexeme's place, the column's place and the form, wherever the stems allow one."""
    by_name = {lexeme.name: lexeme for lexeme in chart.lexemes}
    everyone = (*lexemes, *(by_name[name] for name, _ in chart.helpers.values()))
    helpers = {
        number: f'"L{place}:<c{chart.columns.index(column)}>"'
        for place, (number, (_, column)) in enumerate(chart.helpers.items(), len(lexemes))
    }
    # In plain DATR a form keeps every character, commas and ∅ included.
    speller = Speller(replace(chart, lexemes=everyone), "datr")

    def slot(slot: Slot) -> str:
        return helpers[slot.number] if slot.kind == "H" else f'"<s{slot.number}>"'

    columns = " ".join(f"c{column}" for column in range(len(chart.columns)))
    lines = [f"#vars $cell: {columns} .", "#show <$cell> .", *speller.sandhi()]
    parents = {name: f"C{place}" for place, name in enumerate(chart.classes)}
    for name in dict.fromkeys(lexeme.inflection_class for lexeme in everyone):
        rules = [f'<s{n}> == "<s{to}>"' for n, to in chart.classes[name].referrals.items()]
        for column, recipe in enumerate(chart.recipes(name)):
            if recipe is not None:
                rules.append(f"<c{column}> == {speller.terms([recipe], slot)}")
        lines.append(f"{parents[name]}: <class> == {' '.join(rules)} .")
    for place, lexeme in enumerate(everyone):
        stems = " ".join(f"<s{n}> == {speller.letters(s)}" for n, s in lexeme.stems.items())
        lines.append(f"L{place}: <> == {parents[lexeme.inflection_class]} {stems} .")
    theory = katr.compile("\n".join(lines), path=f"<theory of {chart.name}>", dialect="datr")
    nodes = [f"L{place}" for place in range(len(lexemes))]
    for result in theory.configured(strict=True).generate(nodes) if nodes else ():
        yield int(result.node[1:]), int(result.path[0][1:]), result.form
