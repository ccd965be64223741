"""A table's words, with their rows matched to the cells of each model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from katr.analysis.guessing.entries import Paradigm
from katr.analysis.guessing.model import Model
from katr.errors import UsageError, input_error
from katr.grouping import grouped
from katr.results import Path
from katr.testing.cells import CellMatch
from katr.testing.gold import GoldEntry
from katr.testing.lemmas import lemma_splits
from katr.testing.names import TheoryNames


class Row(NamedTuple):
    """What the table lists for one cell, or for several that its tags do not tell apart.

    With no `forms`, the cell must have none. If it `is_partial`, each of `paths` needs a form.
    Unless it `is_shown`, only words of other classes have the cell.
    """

    paths: tuple[Path, ...]
    forms: tuple[str, ...]
    is_partial: bool = False
    is_shown: bool = True

    def is_given_by(self, paradigm: Paradigm) -> bool:
        """One of the listed forms will do."""
        if not self.is_shown:
            return not self.forms
        is_given = False
        for path in self.paths:
            given = paradigm.get(path)
            if given is None:
                if self.is_partial and self.forms:
                    return False
            elif given[0] in self.forms or any(form in self.forms for form in given):
                is_given = True
            else:
                return False
        return is_given or not self.forms

    def is_whole_in(self, paradigm: Paradigm) -> bool:
        """Whether all of the listed forms are given. A table is a sample, so there may be more."""
        return self.is_given_by(paradigm) and set(self.given(paradigm)) >= set(self.forms)

    def is_just(self, paradigm: Paradigm) -> bool:
        """Whether all of the listed forms are given, and no others."""
        return self.is_given_by(paradigm) and set(self.given(paradigm)) == set(self.forms)

    def given(self, paradigm: Paradigm) -> tuple[str, ...]:
        paths = self.paths if self.is_shown else ()
        return tuple(dict.fromkeys(form for path in paths for form in paradigm.get(path, ())))


@dataclass(eq=False)
class Group:
    """Models that have the same cells and word class. `node` is a word of one of them."""

    node: str
    models: list[Model]


class Word(NamedTuple):
    """`rows` has only the groups that have some of its cells."""

    lemma: str
    rows: dict[Group, list[Row]]


class Table(NamedTuple):
    """`unknown` counts the rows whose cells no class has, by their tags."""

    words: list[Word]
    unknown: Counter[str]


class Matcher:
    """`nodes` are words of the `models` in the theory of `names`."""

    def __init__(self, names: TheoryNames, models: Sequence[Model], nodes: Sequence[str]) -> None:
        self._names = names
        pairs = grouped(zip(models, nodes, strict=True), lambda pair: id(names.cells(pair[1])))
        self._groups = [Group(each[0][1], [model for model, _ in each]) for each in pairs]
        self._fits = cache(self._fits_of)

    def table(self, entries: Iterable[GoldEntry]) -> Table:
        words: list[Word] = []
        unknown: Counter[str] = Counter()
        # A form that is only refused says nothing of what the word has.
        listed = (self._parted(each) for each in entries if each.listings or not each.refused)
        for rows in grouped(listed, _word_of):
            known = []
            for entry in rows:
                if self._cells(entry):
                    known.append(entry)
                else:
                    unknown[entry.cell.removeprefix("+")] += 1
            words += [self._word(each) for each in self._by_word_class(known)] or [
                Word(rows[0].lexeme, {})
            ]
        return Table(words, unknown)

    def _parted(self, entry: GoldEntry) -> GoldEntry:
        """An analysis such as `a+B+C` may have its lemma in any part."""
        if not entry.is_analysis:
            return entry
        parts = lemma_splits(entry.lexeme, entry.cell).items()
        options = (entry._replace(lexeme=lemma, cell=tags) for lemma, tags in parts)
        return next(filter(self._cells, options), entry)

    def _cells(self, entry: GoldEntry) -> dict[Group, CellMatch]:
        try:
            return self._fits(entry.cell, entry.is_tagged)
        except UsageError as error:
            raise input_error("bad-gold", str(error), entry.file, entry.line) from None

    def _fits_of(self, text: str, is_tagged: bool) -> dict[Group, CellMatch]:
        if is_tagged:
            fits = {group: self._names.match(group.node, text) for group in self._groups}
            return {group: fit for group, fit in fits.items() if fit.paths}
        path = self._names.path(text)
        return {group: CellMatch([path]) for group in self._groups if path in group.models[0].cells}

    def _by_word_class(self, entries: list[GoldEntry]) -> Iterator[list[GoldEntry]]:
        """A lemma is two words if no class has cells of both, as with a noun and a verb."""
        parts: list[set[Group]] = []
        for groups in dict.fromkeys(frozenset(self._cells(entry)) for entry in entries):
            joined = set(groups).union(*(part for part in parts if part & groups))
            parts = [*(part for part in parts if not part & groups), joined]
        for part in parts:
            yield [entry for entry in entries if not part.isdisjoint(self._cells(entry))]

    def _word(self, entries: list[GoldEntry]) -> Word:
        fits = list(map(self._cells, entries))
        rows: dict[Group, dict[tuple[Path, ...], Row]] = {g: {} for each in fits for g in each}
        for entry, by_group in zip(entries, fits, strict=True):
            forms, anywhere = entry.accepted(), next(iter(by_group.values()))
            for group, known in rows.items():
                fit = by_group.get(group, anywhere)
                paths = tuple(fit.paths)
                every = (
                    tuple(dict.fromkeys(known[paths].forms + forms)) if paths in known else forms
                )
                known[paths] = Row(paths, every, bool(fit.left_out), group in by_group)
        return Word(entries[0].lexeme, {group: list(each.values()) for group, each in rows.items()})


def _word_of(entry: GoldEntry) -> object:
    """Two rows of a wide table are two words, even with one lemma."""
    return (entry.lexeme, entry.file, entry.group) if entry.group.is_one_lexeme else entry.lexeme
