"""An analysis works on a chart's *essence*: the distinctions that it makes, and nothing else.

Identical classes count once. Of the columns that divide the classes in the same way, only the first
is kept, and is called a *distillation*. Before that, a chart may be limited to some cells and
classes, and cells that only look different are merged.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import count
from operator import add
from typing import NamedTuple

from katr.charts.model import (
    MISSING,
    Chart,
    ChartCell,
    Template,
    around_stems,
    columns_by_cell,
    slot_numbers,
    variants,
)
from katr.charts.notation import cell_text
from katr.errors import UsageError
from katr.features.tags import split_features, tag_keys, tag_words
from katr.grouping import grouped, spread
from katr.text.characters import in_nfc
from katr.text.near_misses import did_you_mean
from katr.text.wording import some_of


class Essence(NamedTuple):
    """A chart's distinct classes by its distillations, as a table of numbers.

    `rows[c][d]` numbers class c's value in distillation d, and `values[d]` spells each number.
    `classes`, `unique_columns` and `distillations` map a name that is kept to all that it stands
    for, itself first.
    """

    classes: dict[str, list[str]]
    unique_columns: dict[str, list[str]]
    distillations: dict[str, list[str]]
    rows: list[tuple[int, ...]]
    values: list[list[str]]
    weights: list[float]


def numbered(values: Iterable[Hashable]) -> tuple[int, ...]:
    """The values numbered in order of appearance, which is equal for columns that split alike."""
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    return tuple(map(numbers.__getitem__, values))


def _by_first(names: Iterable[str], key: Callable[[str], Hashable]) -> dict[str, list[str]]:
    return {alike[0]: alike for alike in grouped(names, key)}


def essence_of(chart: Chart) -> Essence:
    classes = _by_first(chart.classes, lambda name: chart.classes[name].cells)
    # A cell's variants together are one value.
    columns: dict[str, list[tuple[ChartCell, ...]]] = {}
    by_column = zip(*(chart.classes[kept].cells for kept in classes), strict=True)
    for (name, _), cells in zip(variants(chart.columns), by_column, strict=True):
        column: list[tuple[ChartCell, ...]] = [() if cell == MISSING else (cell,) for cell in cells]
        columns[name] = list(map(add, columns[name], column)) if name in columns else column
    numbers = {name: numbered(column) for name, column in columns.items()}
    distillations = _by_first(columns, lambda name: (numbers[name], *map(bool, columns[name])))
    kept_columns = [columns[name] for name in distillations]
    return Essence(
        classes=classes,
        unique_columns=_by_first(columns, lambda name: tuple(columns[name])),
        distillations=distillations,
        rows=list(zip(*(numbers[name] for name in distillations), strict=True)),
        values=[
            ["~".join(map(cell_text, value or [MISSING])) for value in dict.fromkeys(column)]
            for column in kept_columns
        ],
        weights=[sum(chart.classes[n].frequency for n in names) for names in classes.values()],
    )


# A user may limit an analysis to some cells, classes or keys.


_NAMES_SHOWN = 8


def limited(
    chart: Chart, cells: Sequence[str], classes: Sequence[str], keys: Sequence[str]
) -> Chart:
    """The chart with only the chosen columns and classes, which is fit for analysis alone."""
    if not (cells or classes or keys):
        return chart
    by_cell = columns_by_cell(chart.columns)
    places = sorted(at for cell in _chosen(chart, "cell", cells, by_cell) for at in by_cell[cell])
    chosen_classes = _chosen(chart, "class", classes, chart.classes)
    all_keys = dict.fromkeys(key for row in chart.classes.values() for key in row.keys)
    chosen_keys = _chosen(chart, "key", keys, all_keys)
    rows = {
        name: row._replace(cells=tuple(row.cells[place] for place in places))
        for name, row in chart.classes.items()
        if name in chosen_classes and not (keys and chosen_keys.isdisjoint(row.keys))
    }
    if not rows:
        raise UsageError(f"none of those classes has the key {' or '.join(keys)}")
    # Of the cells of nouns, a verb has none, and that does not make it a class of nouns.
    rows = {name: row for name, row in rows.items() if not cells or set(row.cells) != {MISSING}}
    if not rows:
        raise UsageError("none of the chosen classes has a form in the chosen cells")
    return replace(
        chart,
        columns=tuple(chart.columns[place] for place in places),
        templates=tuple(chart.templates[place] for place in places),
        classes=rows,
    )


def _chosen(chart: Chart, kind: str, wishes: Sequence[str], names: Collection[str]) -> set[str]:
    """The names that are wished for, or all. A wish is a name, or a list of names and patterns."""
    chosen = set() if wishes else set(names)
    for text in map(in_nfc, wishes):
        parts = [text] if text in names else [part.strip() for part in split_features(text, ",")]
        for wish in parts or [text]:
            found = {wish} if wish in names else {n for n in names if fnmatchcase(n, wish)}
            if not found and kind == "cell":
                found = _with_features(wish, names)
            if not found:
                hint = _hint(chart, kind, wish, names)
                raise UsageError(f"no {kind} of {chart.name} matches {wish!r}", hint)
            chosen |= found
    return chosen


def _with_features(wish: str, cells: Collection[str]) -> set[str]:
    """The cells with the wish's features: `present plural` and `PRS;PL` find `pres.ind.1pl`."""
    wanted = Counter(tag_keys(wish.removeprefix("<").removesuffix(">")))
    return {cell for cell in cells if wanted and wanted <= Counter(_features(cell))}


def _features(cell: str) -> list[str]:
    """The features of a cell. `V.PTCP` is a form of a verb too."""
    keys = tag_keys(cell)
    return [*keys, "v"] if cell.startswith("V.") and "v" not in keys else keys


def _hint(chart: Chart, kind: str, wish: str, names: Collection[str]) -> str:
    class_of = {lexeme.name: lexeme.inflection_class for lexeme in chart.lexemes}
    if kind == "class" and wish in class_of:
        return f"it is a lexeme of the class {class_of[wish]!r}"
    if kind == "cell":
        known = {key for cell in names for key in _features(cell)}
        strangers = [word for word in tag_words(wish) if not known.issuperset(tag_keys(word))]
        words = dict.fromkeys(word for cell in names for word in tag_words(cell))
        if tag_words(wish) and not strangers:
            return "each of these features occurs, but no cell has them all"
        hints = (did_you_mean(word, words) for word in strangers if len(words) > 1)
        if hint := next(filter(None, hints), ""):
            return hint
    if not names:
        return "it has no KEYS line with a label"
    return did_you_mean(wish, names) or f"it has {some_of(list(names), _NAMES_SHOWN)}"


# A stem may be *split* into stretches, with letters of the class between them. `c-o-nt-ar` then has
# a cell of its own in a chart, but it looks like `mont-ar`. An analysis that told the two apart
# would find that the infinitive predicts `cuento`.


Frame = tuple[int, str, str]
"""A column, and the texts before and after the stem there."""

_STEMS_SAMPLED = 500


def with_lookalikes_merged(chart: Chart) -> Chart:
    """The chart with the cells of split stems made like those of whole stems, where they look so.

    Of the letters that a class puts inside its stems, those that whole stems have most often, as
    `o`, count as part of the stem.
    """
    if not any(len(lexeme.stems) > 1 for lexeme in chart.lexemes):
        return chart
    recipes = {name: chart.recipes(name) for name in chart.classes}
    plain: dict[Frame, ChartCell] = {}
    for name, row in chart.classes.items():
        for column, recipe in enumerate(recipes[name]):
            if recipe and slot_numbers(recipe, "S") == [1] and len(around_stems(recipe)) == 2:
                plain.setdefault(_frame(column, recipe), row.cells[column])
    whole = [lexeme.stems.get(1, "") for lexeme in chart.lexemes if len(lexeme.stems) == 1]
    stems = "\n".join(spread(whole, _STEMS_SAMPLED))
    classes = dict(chart.classes)
    for name, row in chart.classes.items():
        twins: dict[tuple[str, ...], dict[int, ChartCell]] = defaultdict(dict)
        for column, recipe in enumerate(recipes[name]):
            if recipe and _is_split(recipe):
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


def _is_split(recipe: Template) -> bool:
    numbers = slot_numbers(recipe, "S")
    return len(numbers) > 1 and numbers == list(range(1, len(around_stems(recipe))))


def _count(between: tuple[str, ...], stems: str) -> int:
    """The number of stems, one on a line, that have these texts inside them."""
    return len(re.findall("(?m)^.+?" + "".join(f"{re.escape(text)}.+?" for text in between), stems))
