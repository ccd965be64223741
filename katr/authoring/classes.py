"""A theory's inflection classes, with their words and the columns that a new word would fill."""

from __future__ import annotations

from collections import Counter
from functools import cache
from typing import NamedTuple

from katr.analysis.guessing.entries import WordEntry
from katr.analysis.guessing.examples import LexemeHierarchy
from katr.analysis.guessing.trials import EntryTrials, TrialRequest
from katr.grouping import grouped, spread
from katr.lexicon.writing import NO_FORM, path_heading
from katr.results import Path
from katr.runtime.lexemes import Headword, parent_named_by
from katr.theory import Theory

# A prime, so that a sample does not fall in step with one of the path's variables.
_MOST_CELLS_OF_A_PATH = 251


class ClassColumn(NamedTuple):
    """A path that words give, with their values for it, the commonest first."""

    heading: str
    values: list[str]
    is_needed: bool


class ParentClass(NamedTuple):
    """A node that is the parent of some lexemes."""

    name: str
    columns: list[ClassColumn]
    words: list[Headword]


def inflection_classes(theory: Theory) -> list[ParentClass]:
    """The nodes that lexemes inherit from, in the order of the theory."""
    trials, headwords = EntryTrials(theory), theory.engine.headwords()
    hierarchy = LexemeHierarchy(theory, trials.interpreter)
    examples = {example.node: example.entry for example in hierarchy.examples}
    parents = {node: _parent(theory, node) for node in theory.lexemes}
    classes = {}
    for nodes in grouped(filter(parents.get, parents), parents.__getitem__):
        name = parents[nodes[0]]
        # Of a large lexicon there is only a sample.
        entries = {node: examples[node] for node in nodes if node in examples}
        columns = _columns(trials, entries)
        classes[name] = ParentClass(name, columns, list(map(headwords.of, nodes)))
    return [classes[node] for node in theory.nodes if node in classes]


def _parent(theory: Theory, node: str) -> str:
    return parent_named_by(rule.syntax for rule in theory.rules(node))


def _columns(trials: EntryTrials, entries: dict[str, WordEntry]) -> list[ClassColumn]:
    """The columns that the words of a class give, the needed ones first.

    A column is needed if no word has a whole paradigm without it, or if all of several words give
    it. Of a large paradigm, a sample of the cells is tried.
    """
    gloss = trials.theory.engine.declarations.gloss
    values: dict[str, Counter[str]] = {}
    for entry in entries.values():
        for heading, value in entry.without(path_heading(gloss or ())).values:
            if value != NO_FORM:
                values.setdefault(heading, Counter())["".join(value).rstrip(",")] += 1
    branches = trials.theory.engine.show_branches(None)

    @cache
    def cells(chosen: tuple[int, ...]) -> tuple[Path, ...]:
        samples = (spread(path.cells(), _MOST_CELLS_OF_A_PATH) for path in branches.paths(chosen))
        return tuple(cell for sample in samples for cell in sample)

    requests = [
        TrialRequest([entry, *map(entry.without, values)], cells(branches.chosen(node)))
        for node, entry in entries.items()
    ]
    # The most cells that a word has: first as it is, and then without each column.
    answers = trials.run(requests)
    most = [max(map(len, paradigms)) for paradigms in zip(*answers, strict=True)]
    columns = []
    for (heading, counts), without in zip(values.items(), most[1:], strict=True):
        is_needed = without < most[0] or counts.total() == len(entries) > 1
        columns.append(ClassColumn(heading, [text for text, _ in counts.most_common()], is_needed))
    return sorted(columns, key=lambda column: not column.is_needed)
