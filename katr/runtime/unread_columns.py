"""Finding the columns of a lexicon that no shown cell reads, by watching some of its rows."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, islice
from typing import TYPE_CHECKING

from katr.errors import UsageError
from katr.limits import Limits
from katr.runtime.catalogue import Catalogue
from katr.runtime.rulebook import Rulebook
from katr.runtime.schedule import Schedule
from katr.runtime.tracing import survey
from katr.vm.image import Image

if TYPE_CHECKING:
    from katr.compiler.lexicon_columns import Column, Lexicon

# Fixed, so that the same source gives the same bytes; and low, as this is part of compiling.
_LIMITS = Limits(steps=200_000, cells=20_000)
_MOST_ROWS = 2000
_MOST_CELLS = 100_000


def unread_columns(image: Image, lexicons: Iterable[Lexicon]) -> list[Column]:
    """None is named if the theory shows no cell, shows too many, or meets a loop or a limit."""
    catalogue = Catalogue(image, "")
    rulebook = Rulebook(catalogue)
    waiting = {
        column: lexicon.fillers(column)
        for lexicon in lexicons
        for column in lexicon.columns
        if column.filled and not column.misspelling
    }
    rules: dict[Column, set[int]] = {column: set() for column in waiting}
    used: set[int] = set()
    # A row's column may be read only on behalf of another lexeme, so those are tried last.
    lexemes = (image.name("nodes", node) for node in image.defined_nodes(with_hidden=False))
    rows = cells = 0
    size = 1
    while waiting and rows < _MOST_ROWS and cells < _MOST_CELLS:
        taken = {column: list(islice(fillers, size)) for column, fillers in waiting.items()}
        for column, fillers in taken.items():
            for node, at in fillers:
                rules[column].add(image.run("nodes", "rule_places", catalogue.require(node))[at])
        nodes = [node for node, _ in chain(*taken.values())] or list(islice(lexemes, size))
        if not nodes:
            break
        try:
            schedule = Schedule(catalogue, _LIMITS, dict.fromkeys(nodes), None)
        except UsageError:
            return []
        seen = survey(catalogue, rulebook, _LIMITS, schedule)
        if not image.count("show_paths") or seen.errors:
            return []
        used |= seen.used_rules
        waiting = {column: waiting[column] for column in waiting if used.isdisjoint(rules[column])}
        rows, cells, size = rows + size, cells + schedule.size, 2 * size
    return list(waiting)
