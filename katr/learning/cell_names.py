"""A table may spell one cell in several ways, and learning must see that they are one.

`N;PL;NOM` is `N;NOM;PL`. But where a cell has two features of one category, their order says who
does what, so `1;SG;3;PL` is not `3;SG;1;PL`.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence

from katr.errors import Diagnostic, Warn
from katr.features.table import WORD_CLASSES, category_of
from katr.features.tags import split_features, tag_keys
from katr.grouping import grouped
from katr.learning.words import TableWord

# These belong to the whole word, and never to one of its subjects, objects or possessors.
_OF_THE_WORD = frozenset({"voice", "mood", "tense", "aspect", "polarity", "sentence", "degree"})


def cell_key(cell: str, left_out: Collection[str] = ()) -> Hashable:
    """A key that all spellings of a cell share. It ignores the features that are `left_out`."""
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


def merge_reordered_cells(
    file: str, cells: Iterable[str], words: Sequence[TableWord], warn: Warn
) -> Collection[str]:
    """Rename each cell that is an earlier one in another order. Returns the names that are gone.

    A word that has different forms for the two shows that the order has a meaning.
    """
    spellings = grouped(cells, lambda cell: (frozenset(_parts(cell)), cell_key(cell)))
    renamed: dict[str, str] = {}
    for first, *others in (names for names in spellings if len(names) > 1):
        name = _word_that_tells_apart([first, *others], words)
        if name is None:
            renamed |= dict.fromkeys(others, first)
        else:
            names = " and ".join(map(repr, (first, *others)))
            message = f"{names} are read as different cells, as {name!r} has different forms there"
            hint = "if those are variants in one cell, spell the cell in one way"
            warn(Diagnostic("note", "table", message, file, hint=hint))
    for cell, first in renamed.items():
        for word in words:
            word.rename(cell, first)
    return renamed


def name_cells_as(models: Sequence[TableWord], words: Sequence[TableWord]) -> None:
    """Rename the words' cells as the models have them, in another order or with a word class."""
    theirs = {cell for model in models for cell in model.forms}
    spellings = defaultdict(list)
    for cell in theirs:
        for key in {cell_key(cell), cell_key(cell, WORD_CLASSES)}:
            spellings[key].append(cell)
    own = {cell for word in words for cell in (*word.forms, *(gap.cell for gap in word.gaps))}
    for cell in sorted(own - theirs):
        if len(found := spellings[cell_key(cell)]) == 1 and found[0] not in own:
            own.add(found[0])
            for word in words:
                word.rename(cell, found[0])


def _parts(cell: str) -> list[str]:
    return split_features(cell, r"[;.\s+_]")


def _word_that_tells_apart(cells: list[str], words: Sequence[TableWord]) -> str | None:
    for word in words:
        if len({frozenset(word.forms[cell]) for cell in cells if cell in word.forms}) > 1:
            return word.name
    return None
