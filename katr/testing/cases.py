"""Gold entries as tests of one theory: the queries that each may mean."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

from katr.errors import UsageError, input_error
from katr.results import Path
from katr.testing.bundles import keys_of, word_classes
from katr.testing.entries import Entry
from katr.testing.lemmas import Found, readings
from katr.testing.names import TheoryNames

Unknown = Literal["lemma", "tags", "order", "features", "class"]


class Case(NamedTuple):
    """`paths` has the cells that fit the entry, for each of its lemma's nodes that has any.

    It cannot be tried if its lemma or its tags are `unknown`; a cell may then be `near` to them.
    """

    entry: Entry
    paths: dict[str, list[Path]]
    unknown: Unknown | None = None
    word_class: str = ""
    left_out: tuple[str, ...] = ()
    near: Path | None = None


def cases_of(entries: list[Entry], names: TheoryNames) -> tuple[list[Case], Found]:
    options = [_options(entry, names) for entry in entries]
    found = names.lemmas.find({e.lexeme for group in options for e in group if e.is_tagged})
    return [_case(group, found.nodes, names) for group in options], found


def _case(options: list[Entry], nodes: dict[str, list[str]], names: TheoryNames) -> Case:
    if not options[0].is_tagged:
        return _by_path(options[0], names)
    cases = [_by_tags(each, nodes[each.lexeme], names) for each in options if each.lexeme in nodes]
    fitting = (case for case in cases if case.paths)
    return next(fitting, cases[0]) if cases else Case(options[0], {}, "lemma")


def _options(entry: Entry, names: TheoryNames) -> list[Entry]:
    """The ways to part an entry into a lemma and tags, likeliest first."""
    if not entry.is_analysis:
        return [entry]
    # This is what katr writes, and it spares a search for lemmas.
    is_node = names.is_node(entry.lexeme) and names.cells(entry.lexeme)
    if is_node and names.fit(entry.lexeme, entry.cell).paths:
        return [entry]
    found = readings(entry.lexeme, entry.cell)
    return [entry._replace(lexeme=lemma, cell=tags) for lemma, tags in found.items()]


def _by_path(entry: Entry, names: TheoryNames) -> Case:
    try:
        path = names.path(entry.cell)
    except UsageError as error:
        raise input_error("bad-gold", str(error), entry.file, entry.line) from None
    nodes: Iterable[str] = [entry.lexeme]
    if not names.is_node(entry.lexeme) or names.lemmas.overrides_class(entry.lexeme):
        nodes = names.lemmas.cited.get(entry.lexeme, nodes)
    # A misspelled path has no form either.
    is_idle = entry.is_negative and not names.knows_atoms(path)
    return Case(entry, {node: [path] for node in nodes}, "tags" if is_idle else None)


def _by_tags(entry: Entry, nodes: list[str], names: TheoryNames) -> Case:
    fits = {node: names.fit(node, entry.cell) for node in nodes}
    paths = {node: fit.paths for node, fit in fits.items() if fit.paths}
    if not paths:
        for fit in fits.values():
            if fit.reordered is not None:
                return Case(entry, paths, "order", near=fit.reordered)
            if fit.wider is not None:
                return Case(entry, paths, "features", near=fit.wider)
        if not entry.is_negative and all(names.other_class(node, entry.cell) for node in nodes):
            return Case(entry, paths, "class", names.other_class(nodes[0], entry.cell))
    is_known = bool(paths)
    if entry.is_negative and not any(map(names.cells, paths)):
        # Such a test passes for want of a cell, so its tags must be such as a cell could have.
        is_known = not names.unknown_tags(entry.cell)
    classes = word_classes(keys_of(names.bundle(entry.cell))) if len(nodes) > 1 else []
    left_out = tuple(dict.fromkeys(atom for fit in fits.values() for atom in fit.left_out))
    return Case(entry, paths, None if is_known else "tags", classes[0] if classes else "", left_out)
