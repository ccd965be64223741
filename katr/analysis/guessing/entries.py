"""A word as a row of a lexicon would give it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from katr.results import Path

Value: TypeAlias = str | tuple[str, ...]
"""Plain text, which a lexicon cuts into atoms, or else the atoms themselves."""
Values: TypeAlias = tuple[tuple[str, Value], ...]
"""Each *field* with its value, in the order of the fields. A field is a column's heading."""
Paradigm: TypeAlias = dict[Path, list[str]]

NO_FORM = "!"


class Entry(NamedTuple):
    parent: str
    values: Values = ()

    def with_values(self, values: Iterable[tuple[str, Value]]) -> Entry:
        return Entry(self.parent, sorted_values(dict((*self.values, *values))))

    def without(self, *fields: str) -> Entry:
        return Entry(self.parent, tuple(each for each in self.values if each[0] not in fields))

    @property
    def fields(self) -> tuple[str, ...]:
        return tuple(field for field, _ in self.values)


def sorted_values(values: Mapping[str, Value]) -> Values:
    return tuple(sorted(values.items()))


def cell_text(value: Value) -> str:
    return value if isinstance(value, str) else " ".join(value)


def spacing_of(value: Value) -> str:
    """What a lexicon's heading must end in, to take the value as it is."""
    if " " not in cell_text(value):
        return ""
    return " (text)" if isinstance(value, str) else " (atoms)"


def headings_of(field: str, variables: Mapping[str, Sequence[str]]) -> list[str]:
    """A heading has no variables, so the field `$gender sg` takes a column for each member."""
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
    """A field that names a cell wins over one that has a variable for it."""
    ordered = sorted(values, key=lambda each: "$" not in each[0])
    return {each: value for field, value in ordered for each in headings_of(field, variables)}


def cells_by_heading(values: Values, variables: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """As a lexicon of one row would have them."""
    return {
        heading + spacing_of(value): cell_text(value)
        for heading, value in by_heading(values, variables).items()
    }
