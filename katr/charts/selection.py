"""The part of a chart that an analysis is limited to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from katr.charts.model import MISSING, Chart, variants
from katr.errors import UsageError
from katr.features.features import split_features
from katr.tables.glosses import tag_keys, tag_words
from katr.text.characters import in_nfc
from katr.text.wording import did_you_mean, some_of

_NAMES_SHOWN = 8


def limited(
    chart: Chart, cells: Sequence[str], classes: Sequence[str], keys: Sequence[str]
) -> Chart:
    """Its classes and columns are fewer, so it serves for analysis, but not for spelling forms."""
    if not (cells or classes or keys):
        return chart
    named = [cell for cell, _ in variants(chart.columns)]
    chosen_cells = _chosen(chart, "cell", cells, dict.fromkeys(named), _with_features)
    places = [place for place, cell in enumerate(named) if cell in chosen_cells]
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


def _chosen(
    chart: Chart,
    kind: str,
    wishes: Sequence[str],
    names: Collection[str],
    otherwise: Callable[[str, Collection[str]], Iterable[str]] = lambda wish, names: (),
) -> set[str]:
    """With no wishes, all the names. A wish is a name, or else a list of names and patterns."""
    chosen = set() if wishes else set(names)
    for text in map(in_nfc, wishes):
        parts = [text] if text in names else [part.strip() for part in split_features(text, ",")]
        for wish in parts or [text]:
            found = {wish} if wish in names else {n for n in names if fnmatchcase(n, wish)}
            if not (found := found or set(otherwise(wish, names))):
                hint = _hint(chart, kind, wish, names)
                raise UsageError(f"no {kind} of {chart.name} matches {wish!r}", hint)
            chosen |= found
    return chosen


def _with_features(wish: str, cells: Collection[str]) -> Iterable[str]:
    """`present plural` and `PRS;PL` both find `pres.ind.1pl`."""
    wanted = Counter(tag_keys(wish.removeprefix("<").removesuffix(">")))
    return (cell for cell in cells if wanted and wanted <= Counter(_features(cell)))


def _features(cell: str) -> list[str]:
    """`V.PTCP` is a form of a verb too."""
    keys = tag_keys(cell)
    return [*keys, "v"] if cell.startswith("V.") and "v" not in keys else keys


def _hint(chart: Chart, kind: str, wish: str, names: Collection[str]) -> str:
    if kind == "class" and (owners := [each for each in chart.lexemes if each.name == wish]):
        return f"it is a lexeme of the class {owners[0].inflection_class!r}"
    if kind == "cell":
        known = {key for cell in names for key in _features(cell)}
        strangers = [word for word in tag_words(wish) if not known.issuperset(tag_keys(word))]
        words = dict.fromkeys(word for cell in names for word in tag_words(cell))
        if tag_words(wish) and not strangers:
            return "each of these features occurs, but no cell has them all"
        if len(words) > 1 and (
            hint := next(filter(None, (did_you_mean(w, words) for w in strangers)), "")
        ):
            return hint
    if not names:
        return "it has no KEYS line with a label"
    return did_you_mean(wish, names) or f"it has {some_of(list(names), _NAMES_SHOWN)}"
