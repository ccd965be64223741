"""Which names are those of one cell, with its features in another order.

`N;PL;NOM` is `N;NOM;PL`. But where a cell has two features of one category, their order says who
does what, so `1;SG;3;PL` is not `3;SG;1;PL`.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence

from katr.charts.theories.categories import category_of
from katr.errors import Diagnostic, Warn
from katr.features.abbreviations import WORD_CLASSES
from katr.features.features import split_features
from katr.tables.glosses import tag_keys

Paradigm = tuple[str, Mapping[str, Collection[str]]]
"""A word's name, and its forms by cell."""

# These belong to the whole word, and never to one of its subjects, objects or possessors.
_OF_THE_WORD = frozenset({"voice", "mood", "tense", "aspect", "polarity", "sentence", "degree"})


def cell_key(cell: str, left_out: Collection[str] = ()) -> Hashable:
    """The same for all spellings of a cell, apart from the features that are `left_out`."""
    features = [
        feature
        for part in _parts(cell)
        for feature in ([part.casefold()] if "(" in part else tag_keys(part))
        if feature not in left_out
    ]
    # Features that differ only in a number, such as BANTU5 and BANTU6, are of one category.
    categories = [category_of(feature) or re.sub(r"\d+", "", feature) for feature in features]
    repeated = {category for category in categories if categories.count(category) > 1}
    has_roles = bool(repeated - _OF_THE_WORD)
    in_order = (
        feature
        for feature, category in zip(features, categories, strict=True)
        if category in repeated
        or (has_roles and category not in _OF_THE_WORD and feature not in WORD_CLASSES)
    )
    return frozenset(features), tuple(in_order)


def reordered_cells(
    file: str, cells: Iterable[str], paradigms: Sequence[Paradigm], warn: Warn
) -> dict[str, str]:
    """For each cell that is an earlier one in another order, the name of that one.

    A word that has different forms for the two shows that the order has a meaning.
    """
    spellings: dict[Hashable, list[str]] = {}
    for cell in cells:
        spellings.setdefault((frozenset(_parts(cell)), cell_key(cell)), []).append(cell)
    renamed: dict[str, str] = {}
    for first, *others in (names for names in spellings.values() if len(names) > 1):
        word = _word_that_tells_apart([first, *others], paradigms)
        if word is None:
            renamed |= dict.fromkeys(others, first)
        else:
            names = " and ".join(map(repr, (first, *others)))
            message = f"{names} are read as different cells, as {word!r} has different forms there"
            hint = "if those are variants in one cell, spell the cell in one way"
            warn(Diagnostic("note", "table", message, file, hint=hint))
    return renamed


def _parts(cell: str) -> list[str]:
    return split_features(cell, r"[;.\s+_]")


def _word_that_tells_apart(cells: list[str], paradigms: Sequence[Paradigm]) -> str | None:
    for name, forms in paradigms:
        if len({frozenset(forms[cell]) for cell in cells if cell in forms}) > 1:
            return name
    return None
