"""A paradigm chart as data."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from katr.errors import Diagnostic


class Slot(NamedTuple):
    """`nS`, `nC` or `nH` in a template: a stem, a component of the cell, or a helper's form."""

    kind: Literal["S", "C", "H"]
    number: int


Template: TypeAlias = tuple[str | Slot, ...]
DEFAULT_TEMPLATE: Template = (Slot("C", 1),)


class Cell(NamedTuple):
    """Components for the column's template, or a template that replaces it."""

    components: tuple[str, ...] = ()
    override: Template | None = None

    def component(self, number: int) -> str:
        return self.components[number - 1] if number <= len(self.components) else ""


MISSING = Cell(override=())


class InflectionClass(NamedTuple):
    """A row. `referrals` maps a stem's number to the lower stem that stands in for it."""

    cells: tuple[Cell, ...]
    referrals: Mapping[int, int]
    keys: tuple[str, ...] = ()
    frequency: float = 1


class Lexeme(NamedTuple):
    name: str
    inflection_class: str
    stems: Mapping[int, str]


class Token(NamedTuple):
    """A part of a sandhi rule. `text` is letters, a class's name or a capture's number."""

    kind: Literal["letters", "space", "edge", "class", "repeat", "capture"]
    text: str = ""


class Sandhi(NamedTuple):
    pattern: tuple[Token, ...]
    replacement: tuple[Token, ...]


class Harmony(NamedTuple):
    """`symbol` becomes what the nearest trigger before it calls for, or else `default`."""

    symbol: str
    default: str
    outcomes: Mapping[str, str]

    def triggers(self) -> dict[str, list[str]]:
        """By the letter that they call for, the default first."""
        found: dict[str, list[str]] = {self.default: []}
        for trigger, outcome in self.outcomes.items():
            found.setdefault(outcome, []).append(trigger)
        return found


KnownForms: TypeAlias = tuple[tuple[str, str], ...]


@dataclass(frozen=True, repr=False)
class Chart:
    """Inflection classes by cells, with what it takes to spell the forms of some lexemes."""

    name: str
    columns: tuple[str, ...]
    templates: tuple[Template, ...]
    classes: Mapping[str, InflectionClass]
    lexemes: tuple[Lexeme, ...] = ()
    helpers: Mapping[int, tuple[str, str]] = field(default_factory=dict)
    sounds: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    sandhi: tuple[Sandhi, ...] = ()
    questions: tuple[KnownForms, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    text: str = ""
    harmony: tuple[Harmony, ...] = ()
    gaps: Mapping[str, frozenset[int]] = field(default_factory=dict)
    """By lexeme, the columns in which its form is not known."""
    header: str = field(default="", compare=False)
    """Of a chart that was induced from a wide table, what was taken as that table's header."""
    derived: dict[str, Any] = field(default_factory=dict, init=False, compare=False)
    """What has been worked out from it, and is worth keeping."""

    def __repr__(self) -> str:
        sizes = f"{len(self.classes)} classes, {len(self.columns)} columns"
        return f"<Chart {self.name}: {sizes}, {len(self.lexemes)} lexemes>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"derived": {}}

    def recipes(self, class_name: str) -> list[Template | None]:
        """Each column's template with the class's cell filled in; None for a missing form."""
        cells = self.classes[class_name].cells
        return [fill(template, cell) for template, cell in zip(self.templates, cells, strict=True)]


def fill(template: Template, cell: Cell) -> Template | None:
    if cell.override is not None:
        return cell.override or None
    parts = (
        cell.component(part.number) if isinstance(part, Slot) and part.kind == "C" else part
        for part in template
    )
    return tuple(part for part in parts if part)


def slot_numbers(template: Template | None, kind: str) -> list[int]:
    return [part.number for part in template or () if isinstance(part, Slot) and part.kind == kind]


def source_stem(number: int, referrals: Mapping[int, int], listed: Mapping[int, str]) -> int:
    """The stem that supplies stem `number`. One that a lexeme lists beats its class's referral."""
    while number not in listed and number in referrals:
        number = referrals[number]
    return number


def variant_column(cell: str, number: int) -> str:
    """The column for a cell's `number`th form: `past`, `past~2`, `past~3`."""
    return cell if number == 1 else f"{cell}~{number}"


def variants(columns: tuple[str, ...]) -> list[tuple[str, int]]:
    """The cell and the variant's number that each column stands for."""
    cells: set[str] = set()
    found = []
    for column in columns:
        match = re.fullmatch(r"(.+)~([2-9]|[1-9][0-9]{1,5})", column)
        if match and match[1] in cells:
            found.append((match[1], int(match[2])))
        else:
            cells.add(column)
            found.append((column, 1))
    return found


def has_variants(chart: Chart) -> bool:
    return any(number > 1 for _, number in variants(chart.columns))
