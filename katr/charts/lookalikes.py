"""Cells in which a class with a stem in pieces cannot be told from one with a whole stem.

`c-o-nt-ar` has a cell of its own in a chart, but it looks like `mont-ar`. An analysis that told the
two apart would find that the infinitive predicts `cuento`.
"""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace

from katr.charts.model import Cell, Chart, Template, slot_numbers
from katr.charts.templates import around_stems
from katr.grouping import spread

Frame = tuple[int, str, str]
"""A column, and the texts before and after the stem there."""

_STEMS_SAMPLED = 500


def with_lookalikes_merged(chart: Chart) -> Chart:
    """Each class has one filling between its pieces that whole stems have most often, as `o`.

    The cells with that filling become those of a class with whole stems and the same affixes.
    """
    if not any(len(lexeme.stems) > 1 for lexeme in chart.lexemes):
        return chart
    recipes = {name: chart.recipes(name) for name in chart.classes}
    plain: dict[Frame, Cell] = {}
    for name, row in chart.classes.items():
        for column, recipe in enumerate(recipes[name]):
            if recipe and slot_numbers(recipe, "S") == [1] and len(around_stems(recipe)) == 2:
                plain.setdefault(_frame(column, recipe), row.cells[column])
    whole = [lexeme.stems.get(1, "") for lexeme in chart.lexemes if len(lexeme.stems) == 1]
    stems = "\n".join(spread(whole, _STEMS_SAMPLED))
    classes = dict(chart.classes)
    for name, row in chart.classes.items():
        twins: dict[tuple[str, ...], dict[int, Cell]] = defaultdict(dict)
        for column, recipe in enumerate(recipes[name]):
            if recipe and _is_in_pieces(recipe):
                twin = plain.get(_frame(column, recipe), row.cells[column])
                twins[tuple(around_stems(recipe)[1:-1])][column] = twin
        counts = {between: _count(between, stems) for between in twins}
        if any(counts.values()):
            merged = twins[max(counts, key=counts.__getitem__)]
            cells = tuple(merged.get(column, cell) for column, cell in enumerate(row.cells))
            classes[name] = row._replace(cells=cells)
    return replace(chart, classes=classes)


def _frame(column: int, recipe: Template) -> Frame:
    texts = around_stems(recipe)
    return column, texts[0], texts[-1]


def _is_in_pieces(recipe: Template) -> bool:
    numbers = slot_numbers(recipe, "S")
    return len(numbers) > 1 and numbers == list(range(1, len(around_stems(recipe))))


def _count(between: tuple[str, ...], stems: str) -> int:
    """The stems, one on a line, that have these texts inside them."""
    return len(re.findall("(?m)^.+?" + "".join(f"{re.escape(text)}.+?" for text in between), stems))
