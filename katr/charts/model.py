"""A chart is a table of inflection classes by cells, with what it takes to spell some words.

Each column has a *template*, such as `1S1C`: stem 1, and then the first component of what a class
has in that column. A template with those components filled in is a *recipe*, such as `1Sōrum`. A
recipe needs only a lexeme's stems to become a form.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from katr.errors import Diagnostic


class Slot(NamedTuple):
    """A place in a template, written `nS`, `nC` or `nH`: a stem, a component or a helper's form."""

    kind: Literal["S", "C", "H"]
    number: int


Template: TypeAlias = tuple[str | Slot, ...]
Recipes: TypeAlias = tuple[Template, ...]
"""A cell's recipes: none for a gap, and several for variants."""
DEFAULT_TEMPLATE: Template = (Slot("C", 1),)


class ChartCell(NamedTuple):
    """What a class has in a column: components for the template, or a template of its own."""

    components: tuple[str, ...] = ()
    override: Template | None = None

    def component(self, number: int) -> str:
        return self.components[number - 1] if number <= len(self.components) else ""


MISSING = ChartCell(override=())


class InflectionClass(NamedTuple):
    """A row of a chart. `referrals` maps a stem's number to the lower one that stands in for it."""

    cells: tuple[ChartCell, ...]
    referrals: Mapping[int, int]
    keys: tuple[str, ...] = ()
    frequency: float = 1


class ChartLexeme(NamedTuple):
    """A word of a chart, with its stems by number."""

    name: str
    inflection_class: str
    stems: Mapping[int, str]


class SandhiToken(NamedTuple):
    """A part of a sandhi rule. `text` is letters, a class's name or a capture's number."""

    kind: Literal["letters", "space", "edge", "class", "repeat", "capture"]
    text: str = ""


class Sandhi(NamedTuple):
    pattern: tuple[SandhiToken, ...]
    replacement: tuple[SandhiToken, ...]


class Harmony(NamedTuple):
    """A harmony rule: `symbol` becomes what the nearest trigger calls for, or else `default`."""

    symbol: str
    default: str
    outcomes: Mapping[str, str]

    def triggers(self) -> dict[str, list[str]]:
        """The triggers by the letter that they call for, the default letter first."""
        found: dict[str, list[str]] = {self.default: []}
        for trigger, outcome in self.outcomes.items():
            found.setdefault(outcome, []).append(trigger)
        return found


KnownForms: TypeAlias = tuple[tuple[str, str], ...]
"""Some forms of one word, each after its cell."""


@dataclass(frozen=True, repr=False)
class Chart:
    """Inflection classes by cells, with what it takes to spell the forms of some lexemes."""

    name: str
    columns: tuple[str, ...]
    templates: tuple[Template, ...]
    classes: Mapping[str, InflectionClass]
    lexemes: tuple[ChartLexeme, ...] = ()
    helpers: Mapping[int, tuple[str, str]] = field(default_factory=dict)
    sounds: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    sandhi: tuple[Sandhi, ...] = ()
    questions: tuple[KnownForms, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    text: str = ""
    harmony: tuple[Harmony, ...] = ()
    gaps: Mapping[str, frozenset[int]] = field(default_factory=dict)
    """The columns in which a form is not known, by lexeme."""
    header: str = field(default="", compare=False)
    """The header of the wide table that the chart was induced from, if it was."""
    derived: dict[str, Any] = field(default_factory=dict, init=False, compare=False)
    """A cache for what is slow to work out from the chart."""

    def __repr__(self) -> str:
        sizes = f"{len(self.classes)} classes, {len(self.columns)} columns"
        return f"<Chart {self.name}: {sizes}, {len(self.lexemes)} lexemes>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"derived": {}}

    def recipes(self, class_name: str) -> list[Template | None]:
        """A class's recipe in each column, or None where it has no form."""
        cells = self.classes[class_name].cells
        return [fill(template, cell) for template, cell in zip(self.templates, cells, strict=True)]


def fill(template: Template, cell: ChartCell) -> Template | None:
    """The recipe that a cell makes of its column's template. It is None for a missing form."""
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


def columns_by_cell(columns: tuple[str, ...]) -> dict[str, list[int]]:
    """The places of each cell's columns. A cell has several if it has variants."""
    places: dict[str, list[int]] = {}
    for place, (cell, _) in enumerate(variants(columns)):
        places.setdefault(cell, []).append(place)
    return places


def has_variants(chart: Chart) -> bool:
    return any(number > 1 for _, number in variants(chart.columns))


# A recipe and stems give a form, and a recipe and a form give stems. No sandhi applies here.


Stems: TypeAlias = dict[int, str]


def spelled(recipe: Template, stems: Mapping[int, str]) -> str:
    return "".join([part if isinstance(part, str) else stems[part.number] for part in recipe])


def matches(recipe: Template, text: str, stems: Stems) -> Iterator[Stems]:
    """Each way to add to `stems` so that they spell `text`. A helper may be any letters."""
    if not recipe:
        yield from () if text else (stems,)
        return
    part, rest = recipe[0], recipe[1:]
    if isinstance(part, Slot) and part.kind == "S" and part.number in stems:
        part = stems[part.number]
    if isinstance(part, str):
        if text.startswith(part):
            yield from matches(rest, text[len(part) :], stems)
    elif not rest or not isinstance(rest[-1], str) or text.endswith(rest[-1]):
        for end in range(1 if rest else max(len(text), 1), len(text) + 1):
            stem = {part.number: text[:end]} if part.kind == "S" else {}
            yield from matches(rest, text[end:], stems | stem)


def merged(parts: Iterable[str | Slot]) -> Template:
    """A recipe of these parts, with adjacent texts as one and no empty text."""
    recipe: list[str | Slot] = []
    for part in filter(None, parts):
        if isinstance(part, str) and recipe and isinstance(last := recipe[-1], str):
            recipe[-1] = last + part
        else:
            recipe.append(part)
    return tuple(recipe)


def around_stems(recipe: Template) -> list[str]:
    """The texts before, between and after the slots."""
    texts = [""]
    for part in recipe:
        if isinstance(part, str):
            texts[-1] += part
        else:
            texts.append("")
    return texts
