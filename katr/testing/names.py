"""What the lemmas, tags and paths of a gold file mean in one theory.

The reader of tables asks here which column holds what, and a test asks which cells a row is about.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cache, cached_property, partial

from katr.features.table import WORD_CLASSES, is_ambiguous
from katr.features.tagging import Tagging
from katr.features.tags import tag_keys, tag_words
from katr.results import Path
from katr.runtime.shows import distinct_cells, shown_atoms
from katr.syntax.queries import parse_path
from katr.testing.cells import CellMatch, ShownCellFinder, TagScheme
from katr.testing.lemmas import LemmaFinder
from katr.testing.shown import CellsByText
from katr.testing.tags import (
    Bundle,
    IgnoredTags,
    every_tag,
    in_order_of_roles,
    is_of_another_class,
    keys_of,
    read_bundle,
    split_tags,
)
from katr.theory import Theory


class TheoryNames:
    """A theory's nodes, cells and tags, by the names that a gold file may have for them.

    The arguments are those of `verify`.
    """

    def __init__(
        self,
        theory: Theory,
        citation: Sequence[str],
        tags: Mapping[str, str] | None,
        ignore_tags: Sequence[str],
        show: str | None,
    ) -> None:
        self.theory, self.dialect = theory, theory.dialect
        self.lemmas = LemmaFinder(theory, citation, show)
        self._declarations = theory.engine.declarations
        self._classes = theory.engine.word_classes(tags, show)
        self._taggings = [Tagging(self._declarations.tags, tags)]
        if self._declarations.tags:
            # Declared tags are for others' files; the author's own may still name the atoms.
            self._taggings.append(Tagging({}, tags))
        self._tags = tags or {}
        self._branches = theory.engine.show_branches(show)
        self._ignored = IgnoredTags(ignore_tags)
        self._cells: dict[tuple[tuple[int, ...], str], ShownCellFinder | None] = {}
        self.bundle = cache(self._bundle)
        self.cells = cache(self._cells_of)

    def is_node(self, text: str) -> bool:
        return text in self.lemmas.nodes

    def known_words(self, texts: Collection[str]) -> Collection[str]:
        """The texts that are the name or the lemma of a node."""
        return self.lemmas.find(texts).nodes

    def is_path(self, text: str) -> bool:
        return self._path_atoms.issuperset(text.split()) or text in self.shown

    def reads(self, text: str) -> bool:
        """Whether a text names a cell, by a path or by tags."""
        return self.is_path(text) or self.is_cell(text)

    def is_cell(self, text: str) -> bool:
        """Whether a text is a shown path, or tags that the theory knows."""
        keys = set(keys_of(self.bundle(text)))
        is_known = keys <= self._known_keys | WORD_CLASSES and bool(keys & self._known_keys)
        return is_known or text in self.shown

    def path(self, text: str) -> Path:
        """A path as katr's rows have it, with nothing escaped, or else as a query has it."""
        if text in self.shown:
            return self.shown[text]
        return tuple(text.split()) if self.is_path(text) else parse_path(text, self.dialect)

    def knows_atoms(self, path: Path) -> bool:
        return self._path_atoms.issuperset(path)

    def unknown_tags(self, text: str) -> list[str]:
        """The tags of a gold row that no cell of any lexeme has."""
        known = self._known_keys | WORD_CLASSES
        tags = split_tags(text)
        return [tag for tag in tags if not known.issuperset(keys_of(self.bundle(tag)))]

    def match(self, node: str, text: str) -> CellMatch:
        """The node's shown cells that have these tags; with none shown, the tags as written."""
        if cells := self.cells(node):
            return cells.match(text, self.bundle(text))
        if self.other_class(node, text) or self.undeclared_atoms(text):
            return CellMatch([])
        return CellMatch([self._as_written(text, node)])

    def other_class(self, node: str, text: str) -> str:
        """The node's word class if the tags name another, or else ""."""
        word_class, keys = self._classes.of(node), keys_of(self.bundle(text))
        named = [key for key in keys if key not in self._path_keys]
        is_other = is_of_another_class(named, keys, keys_of(read_bundle(word_class)))
        return word_class if is_other else ""

    def undeclared_atoms(self, text: str) -> list[str]:
        """The ambiguous atoms without a tag that these tags may mean, as `IMP` may mean `imp`."""
        unknown = set(keys_of(self.bundle(text))) - self._known_keys - WORD_CLASSES
        atoms = (atom for atom in self._ambiguous if not self._taggings[0].has_tags(atom))
        return sorted(atom for atom in atoms if unknown.intersection(tag_keys(atom)))

    @cached_property
    def shown(self) -> CellsByText:
        """The shown cells, by the texts that TSV and the exact formats have for them."""
        return CellsByText(distinct_cells(self._branches.paths()))

    @cached_property
    def shows_a_cell_without_tags(self) -> bool:
        return not all(map(self._taggings[0].unimorph, self.shown.cells))

    def _bundle(self, text: str) -> Bundle:
        return read_bundle(text, self._ignored, self._ambiguous)

    def _cells_of(self, node: str) -> ShownCellFinder | None:
        """The finder of a node's shown cells, if it has any. Nodes that are alike share one."""
        chosen, word_class = key = self._branches.chosen(node), self._classes.of(node)
        if key not in self._cells:
            own = self._branches.paths(chosen)
            paths = self.shown.cells if own == self._branches.paths() else distinct_cells(own)
            self._cells[key] = ShownCellFinder(paths, word_class, self._scheme) if paths else None
        return self._cells[key]

    @cached_property
    def _scheme(self) -> TagScheme:
        variables = set(map(frozenset, self.theory.variables.values()))
        return TagScheme(self._taggings, variables, self._ambiguous)

    @cached_property
    def _ambiguous(self) -> frozenset[str]:
        """The atoms with two common meanings, such as `imp`, to which the user gave no tag."""
        atoms = (self._shown_atoms or self._path_atoms) - self._tags.keys()
        words = (word for atom in atoms for word in re.split("[;+.]", atom))
        return frozenset(filter(is_ambiguous, words))

    @cached_property
    def _shown_atoms(self) -> set[str]:
        return set(shown_atoms(self._branches.paths()))

    @cached_property
    def _path_atoms(self) -> set[str]:
        """The atoms that a path may have: in #show, in #vars or on a left side."""
        families = self.theory.engine.rulebook.families()
        lefts = {rule.first.syntax.left for family in families for rule in family}
        named = (item for left in lefts for item, _, _ in left.elements if isinstance(item, str))
        return self._shown_atoms.union(named, *self.theory.variables.values())

    @cached_property
    def _known_keys(self) -> set[str]:
        """The keys of the theory's cells and of its word classes."""
        bundles = map(read_bundle, self._classes.tagged.values())
        return self._path_keys | {tag.key for bundle in bundles for tag in every_tag(bundle)}

    @cached_property
    def _path_keys(self) -> set[str]:
        pairs = (text for text in (*self._declarations.tags, *self._tags) if " " in text)
        atoms = (*(self._shown_atoms or self._path_atoms), *pairs)
        tags = [tag for atom in atoms for way in self._taggings for tag in way.unimorph((atom,))]
        bundles = [read_bundle(tag, ambiguous=self._ambiguous) for tag in tags]
        return {tag.key for bundle in bundles for tag in every_tag(bundle)}

    @cached_property
    def _atoms_by_tags(self) -> dict[frozenset[str], str]:
        """The atom for each set of keys. One that a path can have comes before another."""
        atoms = sorted(self.theory.atoms, key=lambda atom: atom not in self._path_atoms)
        read = partial(read_bundle, ambiguous=self._ambiguous)
        return {
            frozenset(keys_of(read(";".join(tagging.unimorph((atom,)))))): atom
            for tagging in reversed(self._taggings)
            for atom in reversed(atoms)
        }

    def _as_written(self, text: str, node: str) -> Path:
        """A path with an atom for each tag, in their order, for a node that shows no cells."""
        atoms, path = self._atoms_by_tags, []
        classes = WORD_CLASSES.union(tag_words(self._classes.of(node))[:1])
        tags = [tag for tag in split_tags(text) if self.bundle(tag)]
        for at in in_order_of_roles([self.bundle(tag)[0] for tag in tags]):
            tag = tags[at]
            keys = keys_of(self.bundle(tag))
            if atom := atoms.get(frozenset(keys)):
                path.append(atom)
            elif tag.casefold() not in classes:
                words = keys if "(" in tag else tag_words(tag)
                path += [atoms.get(frozenset(tag_keys(word)), word) for word in words]
        return tuple(path)


def advice_on_ambiguous(atoms: Sequence[str]) -> str:
    example = f"{atoms[0]}={tag_keys(atoms[0])[0].upper()}"
    return (
        f"an abbreviation with two meanings has no tag: {', '.join(atoms)}; "
        f"declare the one that is meant, as in: #tags {example} ."
    )
