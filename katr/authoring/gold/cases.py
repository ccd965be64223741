"""Gold entries as tests of one theory: the queries that each may mean."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from katr.authoring.gold.bundles import keys_of, word_classes
from katr.authoring.gold.entries import Entry
from katr.authoring.gold.lemmas import readings
from katr.authoring.gold.names import TheoryNames
from katr.errors import UsageError, input_error
from katr.results import Path


class Case(NamedTuple):
    """`paths` has the cells that fit the entry, for each of its lemma's nodes that has any.

    It cannot be tried if its lemma or its tags are `unknown`.
    """

    entry: Entry
    paths: dict[str, list[Path]]
    unknown: Literal["lemma", "tags"] | None = None
    word_class: str = ""


def cases_of(entries: list[Entry], names: TheoryNames) -> Iterator[Case]:
    options = [_options(entry, names) for entry in entries]
    lemmas = {each.lexeme for group in options for each in group if each.is_tagged}
    nodes = names.lemmas.find(lemmas) if lemmas else {}
    for group in options:
        if not group[0].is_tagged:
            yield _by_path(group[0], names)
            continue
        cases = [
            _by_tags(each, nodes[each.lexeme], names) for each in group if each.lexeme in nodes
        ]
        fitting = (case for case in cases if case.paths)
        yield next(fitting, cases[0]) if cases else Case(group[0], {}, "lemma")


def _options(entry: Entry, names: TheoryNames) -> list[Entry]:
    """The ways to part an entry into a lemma and tags, likeliest first."""
    if not entry.is_analysis:
        return [entry]
    # This is what katr writes, and it spares a search for lemmas.
    is_node = names.is_node(entry.lexeme) and names.cells(entry.lexeme)
    if is_node and names.paths(entry.lexeme, entry.cell):
        return [entry]
    found = readings(entry.lexeme, entry.cell)
    return [entry._replace(lexeme=lemma, cell=tags) for lemma, tags in found.items()]


def _by_path(entry: Entry, names: TheoryNames) -> Case:
    try:
        path = names.path(entry.cell)
    except UsageError as error:
        raise input_error("bad-gold", str(error), entry.file, entry.line) from None
    nodes: Iterable[str] = [entry.lexeme]
    if not names.is_node(entry.lexeme):
        nodes = names.lemmas.cited.get(entry.lexeme, nodes)
    # A misspelled path has no form either.
    is_idle = entry.is_negative and not names.knows_atoms(path)
    return Case(entry, {node: [path] for node in nodes}, "tags" if is_idle else None)


def _by_tags(entry: Entry, nodes: list[str], names: TheoryNames) -> Case:
    paths = {node: found for node in nodes if (found := names.paths(node, entry.cell))}
    bundle = names.bundle(entry.cell)
    if not entry.is_negative:
        is_known = bool(paths)
    elif any(map(names.cells, paths)):
        is_known = True
    else:
        # Such a test passes for want of a cell, so its tags must be such as a cell could have.
        is_vague = any(cells and cells.have_wider(bundle) for cells in map(names.cells, nodes))
        is_known = not (is_vague or names.unknown_tags(entry.cell))
    classes = word_classes(keys_of(bundle)) if len(nodes) > 1 else []
    return Case(entry, paths, None if is_known else "tags", classes[0] if classes else "")
