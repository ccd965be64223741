"""An *entry* is a word as a row of a lexicon would give it: a parent and some values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from katr.lexicon.writing import Value, cell_text, spacing_of, with_spacing
from katr.results import Path

Values: TypeAlias = tuple[tuple[str, Value], ...]
"""Each *field* with its value, in the order of the fields. A field is a column's heading."""
Paradigm: TypeAlias = dict[Path, list[str]]


class WordEntry(NamedTuple):
    parent: str
    values: Values = ()

    def with_values(self, values: Iterable[tuple[str, Value]]) -> WordEntry:
        return WordEntry(self.parent, sorted_values(dict((*self.values, *values))))

    def without(self, *fields: str) -> WordEntry:
        return WordEntry(self.parent, tuple(pair for pair in self.values if pair[0] not in fields))

    @property
    def fields(self) -> tuple[str, ...]:
        return tuple(field for field, _ in self.values)


def sorted_values(values: Mapping[str, Value]) -> Values:
    return tuple(sorted(values.items()))


def headings_of(field: str, variables: Mapping[str, Sequence[str]]) -> list[str]:
    """The headings for a field. They have no variables, so `$gender sg` has one for each member."""
    if "$" not in field:
        return [field]
    start, end = (field[0], field[-1]) if field[0] in "{<" else ("", "")
    words = field.removeprefix(start).removesuffix(end).split()
    names = list(dict.fromkeys(word for word in words if word.startswith("$")))
    headings = []
    for atoms in product(*(variables[name[1:].partition("#")[0]] for name in names)):
        chosen = dict(zip(names, atoms, strict=True))
        text = " ".join(chosen.get(word, word) for word in words)
        headings.append(start + text + end)
    return headings


def by_heading(values: Values, variables: Mapping[str, Sequence[str]]) -> dict[str, Value]:
    """The values by heading. A field that names a cell wins over one that has a variable for it."""
    ordered = sorted(values, key=lambda pair: "$" not in pair[0])
    return {name: value for field, value in ordered for name in headings_of(field, variables)}


def cells_by_heading(values: Values, variables: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """The values as the headings and cells of a lexicon of one row."""
    return {
        with_spacing(heading, spacing_of(value)): cell_text(value)
        for heading, value in by_heading(values, variables).items()
    }
