"""Mistyped atoms that cause no error, because a default answers or a cell is skipped."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain

from katr.errors import Diagnostic, QueryError
from katr.results import Path, Result, ShownPath
from katr.runtime.catalogue import Catalogue
from katr.runtime.shows import first_cell

# Each takes a search and a few queries, and a list of stems has a new atom on every line.
MOST_ATOMS_EXAMINED = 200


class Typos:
    """Finds mistyped atoms. It examines each atom once, and none that the theory names."""

    def __init__(self, catalogue: Catalogue, ask: Callable[[str, Path], list[Result]]) -> None:
        self._catalogue, self._ask = catalogue, ask
        self._examined: set[str] = set()

    def has_news(self, path: Path) -> bool:
        """Whether `in_query` has anything to look at."""
        return any(map(self._is_new, path))

    def in_query(self, node: str, path: Path) -> Iterator[Diagnostic]:
        """Warnings for a query. One that has no value gets none, as its error names its typos."""
        for atom, meant in self._slips(path):
            values = self._values(node, path, atom, atom)
            if values is None or self._is_stem(node, path, atom):
                continue
            # A node that sorts stems into kinds answers alike for a stem and a feature.
            if self._is_shown_lexeme(node) or any(
                self._values(node, path, atom, other) != values for other in meant
            ):
                yield _warning(atom, meant)

    def in_paths(self, paths: list[ShownPath], node: str | None) -> Iterator[Diagnostic]:
        """Warnings for shown paths that are meant for `node`. A path's first cell will do."""
        for path in paths:
            cell = first_cell(path)
            for atom, meant in self._slips(cell):
                if node is None or not self._is_stem(node, cell, atom):
                    yield _warning(atom, meant)

    def _is_shown_lexeme(self, node: str) -> bool:
        from katr.runtime.lexemes import says_which_are_lexemes

        image = self._catalogue.image
        if not (image.count("shows") and says_which_are_lexemes(image)):
            return False
        return not image.get("nodes", "is_hidden", self._catalogue.require(node))

    def _is_new(self, atom: str) -> bool:
        has_room = len(self._examined) < MOST_ATOMS_EXAMINED
        return has_room and atom not in self._examined and not self._catalogue.is_named(atom)

    def _slips(self, path: Path) -> Iterator[tuple[str, list[str]]]:
        for atom in filter(self._is_new, path):
            self._examined.add(atom)
            meant = self._catalogue.meant_atoms(atom, surely=True)
            if meant and not self._catalogue.has_atom(atom):
                yield atom, meant

    def _is_stem(self, node: str, path: Path, atom: str) -> bool:
        """Whether the atom is handed on or taken apart, so that nonsense gives another value."""
        nonsense = "\ufffd" * (len(atom) + 1)
        return self._values(node, path, atom, atom) != self._values(node, path, atom, nonsense)

    def _values(self, node: str, path: Path, atom: str, instead: str) -> list[Path] | None:
        parts = (instead.split() if item == atom != instead else [item] for item in path)
        try:
            results = self._ask(node, tuple(chain.from_iterable(parts)))
        except QueryError:
            return None
        return [result.value for result in results]


def _warning(atom: str, meant: list[str]) -> Diagnostic:
    from katr.runtime.faults import misspelling

    return Diagnostic("warning", "misspelled-atom", misspelling(atom, meant), subject=atom)
