"""A lexeme as induction sees it: its forms by column, and its pattern and stems once found."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from katr.charts.model import Template
from katr.charts.templates import Stems, spelled

Pattern = tuple[Template | None, ...]
"""A recipe for each column, or None where there is no form. Those with one pattern are a class."""


class Row(NamedTuple):
    """In the columns of `gaps` the lexeme has a form, but the table does not give it."""

    name: str
    forms: tuple[str | None, ...]
    gaps: frozenset[int] = frozenset()


class Member(NamedTuple):
    row: Row
    pattern: Pattern
    stems: Stems


def classes_of(members: Iterable[Member]) -> dict[Pattern, list[Member]]:
    """The largest first; of those, the ones with fewer stems."""
    classes: dict[Pattern, list[Member]] = defaultdict(list)
    for member in members:
        classes[member.pattern].append(member)
    return dict(sorted(classes.items(), key=lambda item: (-len(item[1]), len(item[1][0].stems))))


def parted(member: Member, column: int) -> tuple[str, str]:
    """A form up to the end of its stem, and its ending. Both are empty if it has no ending."""
    recipe = member.pattern[column]
    if not recipe or not isinstance(ending := recipe[-1], str):
        return "", ""
    return spelled(recipe[:-1], member.stems), ending


def letters_of(members: Iterable[Member]) -> set[str]:
    return set("".join(form or "" for member in members for form in member.row.forms))


def row_length(pattern: Pattern) -> int:
    """The length of a class's row in the chart."""
    recipes = filter(None, pattern)
    return sum(len(part) if isinstance(part, str) else 1 for recipe in recipes for part in recipe)
