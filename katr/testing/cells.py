"""Finding the cells that a gold row's tags stand for.

A gold file and a theory seldom name a cell in the same words. So each cell is given tags too, and
the two bundles are compared by their keys (see tags.py). The best match has the same features. The
next adds only features that tags take for granted, and the last adds whole categories.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import chain
from typing import NamedTuple

from katr.features.table import AGREEMENT, PLAINEST, UNMARKED, WORD_CLASSES, Category
from katr.features.tagging import Tagging, upper_tags
from katr.results import Path
from katr.tables.codec import path_cell
from katr.testing.shown import MarkedCells, WrittenCells, tsv_path, units_among
from katr.testing.tags import (
    Bundle,
    KeyBracket,
    Keys,
    agrees_in_order,
    exchanged_keys,
    features_among,
    flattened,
    is_of_another_class,
    keys_of,
    read_bundle,
    roles_in,
    split_tags,
)


class TagScheme(NamedTuple):
    """The ways to tag a theory's cells, best first, its #vars, and its ambiguous atoms."""

    taggings: Sequence[Tagging]
    variables: Collection[frozenset[str]]
    ambiguous: Collection[str]


class CellMatch(NamedTuple):
    """The cells that some tags mean, and the atoms of those cells that the tags leave out.

    If there are no `paths`, a cell may come near: it has the tags `reordered`, or it is `wider` by
    features that cannot go unsaid.
    """

    paths: list[Path]
    left_out: tuple[str, ...] = ()
    reordered: Path | None = None
    wider: Path | None = None


class _WantedKeys(NamedTuple):
    """A row's keys in their order, the `features` among them, and where its brackets were."""

    keys: Keys
    features: Keys
    brackets: list[KeyBracket]


class ShownCellFinder:
    """Finds cells by their tags, among the `paths` that the lexemes of one word class show."""

    def __init__(self, paths: list[Path], word_class: str, scheme: TagScheme) -> None:
        self._paths, self._word_class, self._scheme = paths, word_class, scheme
        self._class_keys = keys_of(read_bundle(word_class))
        self._found: dict[str, CellMatch] = {}

    def match(self, text: str, bundle: Bundle) -> CellMatch:
        """The cells for a text of tags. There are several only if nothing tells them apart."""
        if text not in self._found:
            paths = next(filter(None, (cells.find(text) for cells in self._by_text)), None)
            self._found[text] = CellMatch(paths) if paths else self._search(text, bundle)
        return self._found[text]

    @cached_property
    def _by_text(self) -> list[WrittenCells]:
        """The cells by the texts that katr writes for them. The first of two formats holds."""
        tagging, word_class = self._scheme.taggings[0], self._word_class
        written = partial(WrittenCells, self._paths)
        return [
            written(lambda path: ";".join(tagging.unimorph(path, word_class)), tagging.units),
            written(lambda path: "".join(upper_tags(path))),
            written(lambda path: "".join(upper_tags(path, tagging, word_class)), tagging.units),
            written(path_cell),
            written(tsv_path),
        ]

    @cached_property
    def _taggings(self) -> list[_TaggedCells]:
        """The cells under each tagging. One that gives roles is also tried without them."""
        found = []
        for tagging in self._scheme.taggings:
            found.append(_TaggedCells(self._paths, tagging, self._scheme))
            if found[-1].roles:
                found.append(_TaggedCells(self._paths, tagging, self._scheme, drops_roles=True))
        return found

    @cached_property
    def _atoms(self) -> set[str]:
        return set(chain.from_iterable(self._paths))

    def _search(self, text: str, bundle: Bundle) -> CellMatch:
        ways = self._ways_to_compare(bundle)
        others = (tag for tag in split_tags(text) if tag not in self._atoms)
        if WORD_CLASSES.issuperset(map(str.lower, others)):
            # The atoms' own names mean those atoms, even if #tags gives their tags to others.
            by_own_names = self._scheme.taggings[-1]
            ways.sort(key=lambda way: way[0].tagging is not by_own_names)
        for find in (_TaggedCells.alike, _TaggedCells.unmarked, _TaggedCells.unspecified):
            out_of_order: list[Path] = []
            for cells, wanted in ways:
                found = find(cells, wanted)
                if paths := cells.in_order(found, wanted):
                    return CellMatch(paths, cells.left_out(paths, wanted))
                out_of_order += found
            if out_of_order:
                return CellMatch([], reordered=out_of_order[0])
        wider = (path for cells, wanted in ways for path, _ in cells.wider(wanted))
        return CellMatch([], wider=next(wider, None))

    def _ways_to_compare(self, bundle: Bundle) -> list[tuple[_TaggedCells, _WantedKeys]]:
        """Each tagging with the bundle's keys: first with roles as features, and then without."""
        ways = []
        roles = roles_in(bundle)
        for cells in self._taggings:
            if roles and cells.drops_roles:
                continue
            for as_features in dict.fromkeys([frozenset(roles & cells.all_keys), frozenset()]):
                keys = keys_of(bundle, cells.roles, as_features)
                # The tag of the lexeme's class may be there or not, but that of another may not.
                in_no_cell = [key for key in keys if key not in cells.all_keys]
                if is_of_another_class(in_no_cell, keys, self._class_keys):
                    continue
                spare = set(in_no_cell).intersection(self._class_keys)
                kept = tuple(tag for tag in bundle if tag.inner or tag.key not in spare)
                keys, brackets = flattened(kept, cells.roles, as_features)
                ways.append((cells, _WantedKeys(keys, features_among(keys), brackets)))
        return ways


class _TaggedCells:
    """Cells with the keys that one tagging gives them."""

    def __init__(
        self, paths: list[Path], tagging: Tagging, scheme: TagScheme, *, drops_roles: bool = False
    ) -> None:
        self.tagging, self._scheme, self.drops_roles = tagging, scheme, drops_roles
        self._read_tag = cache(partial(read_bundle, ambiguous=scheme.ambiguous))
        self._keys = cache(self._keys_of)
        units = units_among(paths, tagging.units)
        roles = (role for unit in units for role in roles_in(self._bundle((unit,))))
        self.roles = set() if drops_roles else set(roles)
        self.all_keys = {key for unit in units for key in self._keys((unit,))}
        self._keys_by_atom = {
            atom: features_among(self._keys((atom,))) for atom in units.union(*paths)
        }
        self._marked = MarkedCells(paths, tagging.units, self._keys_by_atom)

    def alike(self, wanted: _WantedKeys) -> list[Path]:
        """The cells with the same features. Either side may lack a word class."""
        candidates = self._marked.with_just(wanted.features)
        paths = [path for path in candidates if features_among(self._keys(path)) == wanted.features]
        classes = WORD_CLASSES.intersection(wanted.keys)
        return (
            [path for path in paths if sorted(self._keys(path)) == sorted(wanted.keys)]
            or [path for path in paths if self._classes(path) == classes]
            or [path for path in paths if self._classes(path) < classes]
            or ([] if classes else paths)
        )

    def wider(
        self, wanted: _WantedKeys, spare: Iterable[str] | None = None
    ) -> Iterator[tuple[Path, set[str]]]:
        """The cells that have more features, each with those that it adds.

        With `spare`, a cell is left out if it has a feature that is neither wanted nor spare.
        """
        counts, classes = Counter(wanted.features), WORD_CLASSES.intersection(wanted.keys)
        repeated = [(key, count) for key, count in counts.items() if count > 1]
        for path in self._marked.with_all(counts, spare):
            keys = self._keys(path)
            added = {key for key in keys if keys.count(key) > counts.get(key, 0)} - WORD_CLASSES
            has_all = all(keys.count(key) >= count for key, count in repeated)
            if added and has_all and (not classes or self._classes(path) <= classes):
                yield path, added

    def unmarked(self, wanted: _WantedKeys) -> list[Path]:
        """The cells that add only what tags take for granted, such as the active voice."""
        wider = self.wider(wanted, UNMARKED) if wanted.features else ()
        return [path for path, added in wider if added <= UNMARKED]

    def unspecified(self, wanted: _WantedKeys) -> list[Path]:
        """The cells that add categories of which the tags say nothing, as `PST` of person.

        They must cover a category's plainest value, or else all the values of one of the #vars.
        """
        categories = (*AGREEMENT, *self._variables)
        spare = UNMARKED.union(*(keys for keys in categories if keys.isdisjoint(wanted.features)))
        # Short tags have very many wider cells, of which often none can fit.
        if not (wanted.features and any(self.wider(wanted, spare))):
            return []
        wider = dict(self.wider(wanted))
        all_added = {key for added in wider.values() for key in added}
        covered = [keys for keys in self._variables if keys <= all_added]
        unsaid = [keys for keys in (*AGREEMENT, *covered) if keys.isdisjoint(wanted.features)]
        allowed = UNMARKED.union(*unsaid)
        fitting = [path for path, added in wider.items() if added <= allowed]
        # The plainest person of an imperative is the second.
        plain = UNMARKED.union(PLAINEST, *covered, {"2"} if "imp" in wanted.features else ())
        return fitting if any(wider[path] <= plain for path in fitting) else []

    def in_order(self, paths: list[Path], wanted: _WantedKeys) -> list[Path]:
        """The cells that have the tags in their order, as far as that tells anything."""
        said = {path: tuple(k for k in self._keys(path) if k in wanted.keys) for path in paths}

        def agrees(path: Path, more: list[Category]) -> bool:
            categories = self._categories(path) + more
            return agrees_in_order(said[path], wanted.keys, wanted.brackets, categories)

        paths = [path for path in paths if agrees(path, [])]
        # If several cells are left, the order of any keys in which they differ may pick one.
        orders = [tuple(key for key in said[path] if key not in WORD_CLASSES) for path in paths]
        exchanged = exchanged_keys(orders)
        return [path for path in paths if agrees(path, exchanged)] or paths

    def left_out(self, paths: list[Path], wanted: _WantedKeys) -> tuple[str, ...]:
        """The atoms of these cells that the tags do not name."""
        atoms = dict.fromkeys(atom for path in paths for atom in self.tagging.units(path))
        said = set(wanted.features)
        return tuple(atom for atom in atoms if not said.issuperset(self._keys_by_atom[atom]))

    def _classes(self, path: Path) -> frozenset[str]:
        return WORD_CLASSES.intersection(self._keys(path))

    def _categories(self, path: Path) -> list[Category]:
        """The categories that a cell may have two features of. A key with a role needs no order."""
        categories = list(AGREEMENT)
        for variable in self._scheme.variables:
            atoms = variable.intersection(self.tagging.units(path))
            # One atom's own tags may come in any order, so one of them stands for it.
            keys = (key for atom in atoms for key in self._keys_by_atom[atom][:1])
            categories.append(frozenset(key for key in keys if "(" not in key))
        return categories

    @cached_property
    def _variables(self) -> list[Category]:
        """The keys of each of the #vars of which tags may say nothing."""
        return [
            keys
            for atoms in self._scheme.variables
            if len(atoms) > 1 and all(map(self._keys_by_atom.get, atoms))
            if (keys := self._keys_of_atoms(atoms)).isdisjoint(UNMARKED)
        ]

    def _keys_of(self, path: Path) -> Keys:
        return keys_of(self._bundle(path), self.roles)

    def _keys_of_atoms(self, atoms: Collection[str]) -> Category:
        return frozenset(key for atom in atoms for key in self._keys_by_atom.get(atom, ()))

    def _bundle(self, path: Path) -> Bundle:
        return tuple(chain.from_iterable(map(self._read_tag, self.tagging.unimorph(path))))
