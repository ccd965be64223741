"""Test cases: the entries of a gold file, each with the nodes and cells that it may mean."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

from katr.errors import UsageError
from katr.features.tags import word_classes_among
from katr.results import Path
from katr.testing.gold import GoldEntry
from katr.testing.lemmas import FoundLemmas, lemma_splits
from katr.testing.names import TheoryNames
from katr.testing.tags import keys_of

# What the theory lacks: the lemma, the tags, their order, a cell with no more, or the word class.
Obstacle = Literal["lemma", "tags", "order", "features", "class"]


class GoldCase(NamedTuple):
    """An entry, and in `paths` the cells that match it, for each node of its lemma that has any.

    A case with an `obstacle` cannot be tried, though a cell may be `near` to its tags. `word_class`
    sets it apart from the cases of homographs; if the obstacle is "class", it is the theory's.
    `left_out` are the atoms of the cells that the tags do not name.
    """

    entry: GoldEntry
    paths: dict[str, list[Path]]
    obstacle: Obstacle | None = None
    word_class: str = ""
    left_out: tuple[str, ...] = ()
    near: Path | None = None


def cases_of(entries: list[GoldEntry], names: TheoryNames) -> tuple[list[GoldCase], FoundLemmas]:
    splits = [_splits(entry, names) for entry in entries]
    found = names.lemmas.find({way.lexeme for ways in splits for way in ways if way.is_tagged})
    return [_case(ways, found.nodes, names) for ways in splits], found


def _case(splits: list[GoldEntry], nodes: dict[str, list[str]], names: TheoryNames) -> GoldCase:
    """The case for the first way to split an entry that matches a cell."""
    if not splits[0].is_tagged:
        return _by_path(splits[0], names)
    cases = [_by_tags(way, nodes[way.lexeme], names) for way in splits if way.lexeme in nodes]
    matched = (case for case in cases if case.paths)
    return next(matched, cases[0]) if cases else GoldCase(splits[0], {}, "lemma")


def _splits(entry: GoldEntry, names: TheoryNames) -> list[GoldEntry]:
    """The ways to split an entry into a lemma and tags, likeliest first."""
    if not entry.is_analysis:
        return [entry]
    # This is what katr writes, and it spares a search for lemmas.
    is_node = names.is_node(entry.lexeme) and names.cells(entry.lexeme)
    if is_node and names.match(entry.lexeme, entry.cell).paths:
        return [entry]
    found = lemma_splits(entry.lexeme, entry.cell)
    return [entry._replace(lexeme=lemma, cell=tags) for lemma, tags in found.items()]


def _by_path(entry: GoldEntry, names: TheoryNames) -> GoldCase:
    try:
        path = names.path(entry.cell)
    except UsageError as error:
        raise entry.placed(error) from None
    nodes: Iterable[str] = [entry.lexeme]
    if not names.is_node(entry.lexeme) or names.lemmas.overrides_class(entry.lexeme):
        nodes = names.lemmas.cited.get(entry.lexeme, nodes)
    # A misspelled path has no form either.
    is_idle = entry.is_negative and not names.knows_atoms(path)
    return GoldCase(entry, {node: [path] for node in nodes}, "tags" if is_idle else None)


def _by_tags(entry: GoldEntry, nodes: list[str], names: TheoryNames) -> GoldCase:
    matches = {node: names.match(node, entry.cell) for node in nodes}
    paths = {node: match.paths for node, match in matches.items() if match.paths}
    if not paths:
        for match in matches.values():
            if match.reordered is not None:
                return GoldCase(entry, paths, "order", near=match.reordered)
            if match.wider is not None:
                return GoldCase(entry, paths, "features", near=match.wider)
        if not entry.is_negative and all(names.other_class(node, entry.cell) for node in nodes):
            return GoldCase(entry, paths, "class", names.other_class(nodes[0], entry.cell))
    is_known = bool(paths)
    if entry.is_negative and not any(map(names.cells, paths)):
        # Such a test passes for want of a cell, so its tags must be such as a cell could have.
        is_known = not names.unknown_tags(entry.cell)
    classes = word_classes_among(keys_of(names.bundle(entry.cell))) if len(nodes) > 1 else []
    left_out = tuple(dict.fromkeys(atom for match in matches.values() for atom in match.left_out))
    return GoldCase(
        entry, paths, None if is_known else "tags", classes[0] if classes else "", left_out
    )
