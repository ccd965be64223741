"""Reducing a chart to the distinctions that it makes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import count
from operator import add
from typing import NamedTuple

from katr.charts.model import MISSING, Cell, Chart, variants
from katr.charts.notation import cell_text


class Essence(NamedTuple):
    """`rows[c][d]` numbers class c's value in distillation d; `values[d]` spells each number.

    `classes`, `unique_columns` and `distillations` map the name that is kept to all that it
    stands for, itself first.
    """

    classes: dict[str, list[str]]
    unique_columns: dict[str, list[str]]
    distillations: dict[str, list[str]]
    rows: list[tuple[int, ...]]
    values: list[list[str]]
    weights: list[float]


def numbered(values: Iterable[Hashable]) -> tuple[int, ...]:
    """Each value's number in order of first appearance: equal for columns that split alike."""
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    return tuple(map(numbers.__getitem__, values))


def _grouped(pairs: Iterable[tuple[str, Hashable]]) -> dict[str, list[str]]:
    groups: dict[Hashable, list[str]] = {}
    for name, key in pairs:
        groups.setdefault(key, []).append(name)
    return {names[0]: names for names in groups.values()}


def essence_of(chart: Chart) -> Essence:
    classes = _grouped((name, row.cells) for name, row in chart.classes.items())
    # A cell's variants together are one value.
    columns: dict[str, list[tuple[Cell, ...]]] = {}
    by_column = zip(*(chart.classes[kept].cells for kept in classes), strict=True)
    for (name, _), cells in zip(variants(chart.columns), by_column, strict=True):
        column: list[tuple[Cell, ...]] = [() if cell == MISSING else (cell,) for cell in cells]
        columns[name] = list(map(add, columns[name], column)) if name in columns else column
    numbers = {name: numbered(column) for name, column in columns.items()}
    distillations = _grouped(
        (name, (numbers[name], tuple(map(bool, column)))) for name, column in columns.items()
    )
    kept_columns = [columns[name] for name in distillations]
    return Essence(
        classes=classes,
        unique_columns=_grouped((name, tuple(column)) for name, column in columns.items()),
        distillations=distillations,
        rows=list(zip(*(numbers[name] for name in distillations), strict=True)),
        values=[
            ["~".join(map(cell_text, value or [MISSING])) for value in dict.fromkeys(column)]
            for column in kept_columns
        ],
        weights=[sum(chart.classes[n].frequency for n in names) for names in classes.values()],
    )
