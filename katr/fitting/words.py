"""A table's words, with their rows matched to the cells of each model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from katr.analysis.guessing.entries import Paradigm
from katr.analysis.guessing.models import WordModel
from katr.errors import UsageError
from katr.grouping import grouped
from katr.results import Path
from katr.testing.cells import CellMatch
from katr.testing.gold import GoldEntry
from katr.testing.lemmas import lemma_splits
from katr.testing.names import TheoryNames


class ListedCell(NamedTuple):
    """A *row* of a word: what the table lists for one cell, or for several with the same tags.

    With no `forms`, the cell must have none. If it `is_partial`, each of `paths` needs a form.
    Unless it `is_shown`, only words of other classes have the cell.
    """

    paths: tuple[Path, ...]
    forms: tuple[str, ...]
    is_partial: bool = False
    is_shown: bool = True

    def is_given_by(self, paradigm: Paradigm) -> bool:
        """Whether the paradigm has one of the listed forms."""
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
class ModelGroup:
    """Models that have the same cells and word class. `node` is a word of one of them."""

    node: str
    models: list[WordModel]


class WordToFit(NamedTuple):
    """A lemma with its rows, for each group of models that has some of its cells."""

    lemma: str
    rows: dict[ModelGroup, list[ListedCell]]


class MatchedTable(NamedTuple):
    """The words of a table. `unknown` counts the rows whose cells no class has, by their tags."""

    words: list[WordToFit]
    unknown: Counter[str]


class TableMatcher:
    """Matches gold entries to the cells of `models`, whose words are `nodes` in `names`."""

    def __init__(
        self, names: TheoryNames, models: Sequence[WordModel], nodes: Sequence[str]
    ) -> None:
        self._names = names
        pairs = grouped(zip(models, nodes, strict=True), lambda pair: id(names.cells(pair[1])))
        self._groups = [ModelGroup(alike[0][1], [model for model, _ in alike]) for alike in pairs]
        self._matches = cache(self._matches_of)

    def table(self, entries: Iterable[GoldEntry]) -> MatchedTable:
        words: list[WordToFit] = []
        unknown: Counter[str] = Counter()
        # A form that is only refused says nothing of what the word has.
        listed = (self._with_lemma(row) for row in entries if row.listings or not row.refused)
        for rows in grouped(listed, _word_of):
            known = []
            for entry in rows:
                if self._cells(entry):
                    known.append(entry)
                else:
                    unknown[entry.cell.removeprefix("+")] += 1
            found = list(map(self._word, self._by_word_class(known)))
            words += found or [WordToFit(rows[0].lexeme, {})]
        return MatchedTable(words, unknown)

    def _with_lemma(self, entry: GoldEntry) -> GoldEntry:
        """The entry with its lemma found. An analysis such as `a+B+C` may have it in any part."""
        if not entry.is_analysis:
            return entry
        parts = lemma_splits(entry.lexeme, entry.cell).items()
        options = (entry._replace(lexeme=lemma, cell=tags) for lemma, tags in parts)
        return next(filter(self._cells, options), entry)

    def _cells(self, entry: GoldEntry) -> dict[ModelGroup, CellMatch]:
        try:
            return self._matches(entry.cell, entry.is_tagged)
        except UsageError as error:
            raise entry.placed(error) from None

    def _matches_of(self, text: str, is_tagged: bool) -> dict[ModelGroup, CellMatch]:
        if is_tagged:
            matches = {group: self._names.match(group.node, text) for group in self._groups}
            return {group: match for group, match in matches.items() if match.paths}
        path = self._names.path(text)
        return {group: CellMatch([path]) for group in self._groups if path in group.models[0].cells}

    def _by_word_class(self, entries: list[GoldEntry]) -> Iterator[list[GoldEntry]]:
        """The entries of each word. A lemma is two words if no class has cells of both."""
        parts: list[set[ModelGroup]] = []
        for groups in dict.fromkeys(frozenset(self._cells(entry)) for entry in entries):
            joined = set(groups).union(*(part for part in parts if part & groups))
            parts = [*(part for part in parts if not part & groups), joined]
        for part in parts:
            yield [entry for entry in entries if not part.isdisjoint(self._cells(entry))]

    def _word(self, entries: list[GoldEntry]) -> WordToFit:
        matches = list(map(self._cells, entries))
        rows: dict[ModelGroup, dict[tuple[Path, ...], ListedCell]] = {
            g: {} for groups in matches for g in groups
        }
        for entry, by_group in zip(entries, matches, strict=True):
            forms, anywhere = entry.accepted(), next(iter(by_group.values()))
            for group, known in rows.items():
                match = by_group.get(group, anywhere)
                paths = tuple(match.paths)
                earlier = known[paths].forms if paths in known else ()
                every = tuple(dict.fromkeys(earlier + forms)) if earlier else forms
                known[paths] = ListedCell(paths, every, bool(match.left_out), group in by_group)
        return WordToFit(
            entries[0].lexeme, {group: list(own.values()) for group, own in rows.items()}
        )


def _word_of(entry: GoldEntry) -> object:
    """A key for an entry's word. Two rows of a wide table are two words, even with one lemma."""
    return (entry.lexeme, entry.file, entry.group) if entry.group.is_one_lexeme else entry.lexeme
