"""Mistyped atoms that cause no error, because a default answers or a cell is skipped."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain

from katr.errors import Diagnostic, QueryError
from katr.results import Path, Result, ShownPath
from katr.runtime.catalogue import Catalogue

# Each takes a search and a few queries, and a list of stems has a new atom on every line.
MOST_ATOMS_EXAMINED = 200


class Typos:
    """Looks at each atom once. One that the theory names costs a look in a set."""

    def __init__(self, catalogue: Catalogue, ask: Callable[[str, Path], list[Result]]) -> None:
        self._catalogue, self._ask = catalogue, ask
        self._examined: set[str] = set()

    def has_news(self, path: Path) -> bool:
        """Whether `in_query` has anything to look at."""
        return any(map(self._is_new, path))

    def in_query(self, node: str, path: Path) -> Iterator[Diagnostic]:
        """Nothing for a query that has no value, as its error tells of them."""
        for atom, meant in self._slips(path):
            values = self._values(node, path, atom, atom)
            if values is None or self._is_stem(node, path, atom):
                continue
            # A node that sorts stems into kinds answers alike for a stem and a feature.
            if self._catalogue.is_shown_lexeme(node) or any(
                self._values(node, path, atom, other) != values for other in meant
            ):
                yield _warning(atom, meant)

    def in_paths(self, paths: list[ShownPath], node: str | None) -> Iterator[Diagnostic]:
        """`node` is one that they are meant for. A typed atom is in every cell of its path."""
        for path in paths:
            cell = tuple(each.atoms[0] for each in path.dimensions if each.atoms)
            for atom, meant in self._slips(cell):
                if node is None or not self._is_stem(node, cell, atom):
                    yield _warning(atom, meant)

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
        """A stem is handed on or taken apart, so nonsense in its place gives something else."""
        nonsense = "\ufffd" * (len(atom) + 1)
        return self._values(node, path, atom, atom) != self._values(node, path, atom, nonsense)

    def _values(self, node: str, path: Path, atom: str, instead: str) -> list[Path] | None:
        parts = (instead.split() if each == atom != instead else [each] for each in path)
        try:
            results = self._ask(node, tuple(chain.from_iterable(parts)))
        except QueryError:
            return None
        return [result.value for result in results]


def _warning(atom: str, meant: list[str]) -> Diagnostic:
    from katr.runtime.faults import misspelling

    return Diagnostic("warning", "misspelled-atom", misspelling(atom, meant))
