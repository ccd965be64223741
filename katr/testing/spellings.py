"""Finding cells by their tags, for one way of tagging them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from katr.features.abbreviations import WORD_CLASSES
from katr.features.categories import AGREEMENT, PLAINEST, UNMARKED, Category
from katr.features.tagging import Tagging
from katr.results import Path
from katr.testing.bundles import (
    Bracket,
    Bundle,
    Keys,
    keys_of,
    read_bundle,
    roles_in,
)
from katr.testing.order import agrees, exchanged


class Vocabulary(NamedTuple):
    """The ways to tag a theory's cells, best first, its #vars, and its ambiguous atoms."""

    taggings: Sequence[Tagging]
    variables: Collection[frozenset[str]]
    ambiguous: Collection[str]


class Cell(NamedTuple):
    path: Path
    keys: Keys


class Reading(NamedTuple):
    """Tags as one spelling takes them. `core` is sorted, and has no word class."""

    keys: Keys
    core: Keys
    brackets: list[Bracket]


class Spelling:
    """The cells with one kind of tags. Unless it `is_plain`, keys in brackets have a role."""

    def __init__(
        self, paths: list[Path], tagging: Tagging, vocabulary: Vocabulary, *, is_plain: bool = False
    ) -> None:
        self.tagging, self._vocabulary, self.is_plain = tagging, vocabulary, is_plain
        bundles = {path: self._bundle(path) for path in paths}
        roles = (role for bundle in bundles.values() for role in roles_in(bundle))
        self.roles = set() if is_plain else set(roles)
        cells = [Cell(path, keys_of(bundle, self.roles)) for path, bundle in bundles.items()]
        self.keys = {key for cell in cells for key in cell.keys}
        self._by_core: dict[Keys, list[Cell]] = {}
        for cell in cells:
            self._by_core.setdefault(core_of(cell.keys), []).append(cell)
        units = {unit for path in paths for unit in (*path, *tagging.units(path))}
        self._keys_by_atom = {
            unit: core_of(keys_of(self._bundle((unit,)), self.roles)) for unit in units
        }

    def alike(self, reading: Reading) -> list[Cell]:
        """Those with the same features, each as many times. Either side may lack a word class."""
        cells, wanted = self._by_core.get(reading.core, []), WORD_CLASSES.intersection(reading.keys)
        return (
            [cell for cell in cells if sorted(cell.keys) == sorted(reading.keys)]
            or [cell for cell in cells if WORD_CLASSES.intersection(cell.keys) == wanted]
            or [cell for cell in cells if WORD_CLASSES.intersection(cell.keys) < wanted]
            or ([] if wanted else cells)
        )

    def wider(self, reading: Reading) -> list[tuple[Cell, set[str]]]:
        """Those that have more features, each with these."""
        wanted, classes = Counter(reading.core), WORD_CLASSES.intersection(reading.keys)
        return [
            (cell, set(Counter(core) - wanted))
            for core, cells in self._by_core.items()
            if all(key in core for key in wanted) and wanted < Counter(core)
            for cell in cells
            if not classes or WORD_CLASSES.intersection(cell.keys) <= classes
        ]

    def unmarked(self, reading: Reading) -> list[Cell]:
        """Those that name only what the tags take for granted."""
        wider = self.wider(reading) if reading.core else []
        return [cell for cell, extra in wider if extra <= UNMARKED]

    def unspecified(self, reading: Reading) -> list[Cell]:
        """Those that differ in categories of which the tags say nothing, as `PST` of person.

        They must cover a category's plainest value, or else all the values of one of the #vars.
        """
        wider = self.wider(reading) if reading.core else []
        extras = {key for _, extra in wider for key in extra}
        covered = [
            keys
            for atoms in self._vocabulary.variables
            if len(atoms) > 1 and (keys := self._keys_of(atoms)) <= extras
            if all(map(self._keys_by_atom.get, atoms)) and keys.isdisjoint(UNMARKED)
        ]
        unsaid = [each for each in (*AGREEMENT, *covered) if each.isdisjoint(reading.core)]
        allowed = UNMARKED.union(*unsaid)
        fitting = [(cell, extra) for cell, extra in wider if extra <= allowed]
        plain = UNMARKED.union(PLAINEST, *covered, {"2"} if "imp" in reading.core else ())
        has_plain = any(extra <= plain for _, extra in fitting)
        return [cell for cell, _ in fitting] if has_plain else []

    def in_order(self, cells: list[Cell], reading: Reading) -> list[Cell]:
        """Those that have the tags in their order, as far as it tells anything."""
        rows = {cell: tuple(key for key in cell.keys if key in reading.keys) for cell in cells}

        def agreeing(cells: list[Cell], more: list[Category]) -> list[Cell]:
            return [
                cell
                for cell in cells
                if agrees(rows[cell], reading.keys, reading.brackets, self._categories(cell) + more)
            ]

        cells = agreeing(cells, [])
        orders = [tuple(key for key in rows[cell] if key not in WORD_CLASSES) for cell in cells]
        return agreeing(cells, exchanged(orders)) or cells

    def left_out(self, cells: list[Cell], reading: Reading) -> tuple[str, ...]:
        atoms = (atom for cell in cells for atom in self.tagging.units(cell.path))
        said = set(reading.core)
        return tuple(dict.fromkeys(a for a in atoms if not said.issuperset(self._keys_by_atom[a])))

    def _categories(self, cell: Cell) -> list[Category]:
        """Those that the cell may have two features of. A key with a role needs no order."""
        categories = list(AGREEMENT)
        for variable in self._vocabulary.variables:
            atoms = variable.intersection(self.tagging.units(cell.path))
            # One atom's own tags may come in any order, so one of them stands for it.
            keys = (key for atom in atoms for key in self._keys_by_atom[atom][:1])
            categories.append(frozenset(key for key in keys if "(" not in key))
        return categories

    def _keys_of(self, atoms: Collection[str]) -> Category:
        return frozenset(key for atom in atoms for key in self._keys_by_atom.get(atom, ()))

    def _bundle(self, path: Path) -> Bundle:
        text = ";".join(self.tagging.unimorph(path))
        return read_bundle(text, ambiguous=self._vocabulary.ambiguous)


def core_of(keys: Keys) -> Keys:
    return tuple(sorted(key for key in keys if key not in WORD_CLASSES))
