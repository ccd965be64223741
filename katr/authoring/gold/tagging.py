"""From a gold file's lemmas and tags to a theory's nodes and paths."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from katr.errors import QueryError, UsageError
from katr.results import Path
from katr.syntax.queries import parse_path
from katr.tables.codec import path_cell, tsv_cell
from katr.tables.glosses import WORD_CLASSES, split_tags, tag_keys, tag_words
from katr.tags.features import features

if TYPE_CHECKING:
    from katr.theory import Theory


def nodes_by_lemma(
    theory: Theory, lemmas: set[str], citation: Sequence[str], show: str | None
) -> dict[str, list[str]]:
    """The nodes that each lemma may mean: by its name, by citation form, or by a guess."""
    found = {lemma: [lemma] for lemma in lemmas if lemma in theory}
    if citation:
        paths = [parse_path(text, theory.dialect) for text in citation]
        cited = [(form, node) for node in theory.lexemes for form in _forms(theory, node, paths)]
        if not cited:
            raise UsageError(f"no lexeme has a form for the citation cell {citation[0]!r}")
    else:
        missing = lemmas - found.keys()
        cited = _guessed(theory, missing, show) if missing else []
    for lemma, node in cited:
        if lemma in lemmas:
            found.setdefault(lemma, []).append(node)
    by_name = {node.casefold(): node for node in theory.lexemes}
    for lemma in lemmas - found.keys():
        if lemma.casefold() in by_name:
            found[lemma] = [by_name[lemma.casefold()]]
    return found


def _forms(theory: Theory, node: str, paths: list[Path]) -> Iterable[str]:
    for path in paths:
        try:
            yield theory.query(node, path).form
        except QueryError:
            continue


def _guessed(theory: Theory, lemmas: set[str], show: str | None) -> list[tuple[str, str]]:
    """Each lexeme that has a lemma among its forms, by the cell that gives the most lemmas."""
    if not theory.shown_paths(show=show):
        return []
    results = theory.generate(show=show, on_error=lambda _: None)
    hits = [result for result in results if result.form in lemmas]
    yields = Counter(hit.path for hit in hits)
    best: dict[str, str] = {}
    for hit in sorted(hits, key=lambda hit: -yields[hit.path]):
        best.setdefault(hit.node, hit.form)
    return [(lemma, node) for node, lemma in best.items()]


class TheoryNames:
    """What a theory can tell about the words in a gold file."""

    def __init__(self, theory: Theory, tags: Mapping[str, str] | None, show: str | None) -> None:
        self.theory, self._tags, self._show = theory, tags, show

    @cached_property
    def shown(self) -> dict[str, Path]:
        """The shown cells, as TSV writes them and as the exact formats do."""
        paths = self.theory.shown_paths(show=self._show)
        exact = {path_cell(cell): cell for path in paths for cell in path.cells()}
        return {tsv_cell(" ".join(cell)): cell for cell in exact.values()} | exact

    @cached_property
    def _shown_atoms(self) -> set[str]:
        paths = self.theory.shown_paths(show=self._show)
        return {atom for path in paths for each in path.dimensions for atom in each.atoms}

    @cached_property
    def _path_atoms(self) -> set[str]:
        lefts = {rule.syntax.left for rule in self.theory.rules()}
        named = (
            each.item for left in lefts for each in left.elements if isinstance(each.item, str)
        )
        return self._shown_atoms.union(named, *self.theory.variables.values())

    @cached_property
    def _shown_keys(self) -> frozenset[str]:
        return tag_keys(features(tuple(self._shown_atoms), self._tags))

    def is_node(self, text: str) -> bool:
        return text in self.theory

    def is_path(self, text: str) -> bool:
        return text in self.shown or self._path_atoms.issuperset(text.split())

    def is_cell(self, text: str) -> bool:
        keys = tag_keys(text)
        is_known = keys <= self._shown_keys | WORD_CLASSES and bool(keys & self._shown_keys)
        return is_known or text in self.shown

    def path(self, text: str) -> Path:
        """A path as katr's rows have it, with nothing escaped, or else as a query has it."""
        if text in self.shown:
            return self.shown[text]
        return tuple(text.split()) if self.is_path(text) else parse_path(text, self.theory.dialect)


class CellFinder:
    """Finds the paths that a string of tags stands for."""

    def __init__(self, theory: Theory, tags: Mapping[str, str] | None, show: str | None) -> None:
        self._theory, self._tags, self._show = theory, tags, show
        self._shown: dict[str, int] = {}
        self._layouts: dict[object, int] = {}
        self._cells: list[list[tuple[Path, str, frozenset[str]]]] = []
        self._found: dict[tuple[int, str], list[Path]] = {}
        self._atoms = {tag_keys(features((atom,), tags)): atom for atom in reversed(theory.atoms)}

    def paths(self, node: str, text: str) -> list[Path]:
        """The best of the node's shown cells; with none shown, the tags' atoms as written."""
        key = self._layout(node), text
        if key not in self._found:
            self._found[key] = self._search(self._cells[key[0]], text)
        return self._found[key]

    def _layout(self, node: str) -> int:
        if node not in self._shown:
            shown = tuple(self._theory.shown_paths(node, show=self._show))
            if shown not in self._layouts:
                self._layouts[shown] = len(self._cells)
                paths = dict.fromkeys(cell for path in shown for cell in path.cells())
                tagged = ((path, features(path, self._tags)) for path in paths)
                self._cells.append([(path, text, tag_keys(text)) for path, text in tagged])
            self._shown[node] = self._layouts[shown]
        return self._shown[node]

    def _search(self, cells: list[tuple[Path, str, frozenset[str]]], text: str) -> list[Path]:
        if not cells:
            return self._as_written(text)
        wanted = tag_keys(text)
        core = wanted - WORD_CLASSES
        # A theory may leave out the word class, or name what the tags take for granted.
        wider = [path for path, _, keys in cells if core and core < keys - WORD_CLASSES]
        return (
            [path for path, written, _ in cells if written == text]
            or [path for path, _, keys in cells if keys == wanted]
            or [path for path, _, keys in cells if core <= keys < wanted]
            or [path for path, _, keys in cells if core == wanted == keys - WORD_CLASSES]
            or (wider if len(wider) == 1 else [])
        )

    def _as_written(self, text: str) -> list[Path]:
        path: list[str] = []
        for tag in split_tags(text):
            if atom := self._atoms.get(tag_keys(tag)):
                path.append(atom)
            elif tag.casefold() not in WORD_CLASSES:
                path += [self._atoms.get(tag_keys(word), word) for word in tag_words(tag)]
        return [tuple(path)]
