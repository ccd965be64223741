"""Which of a theory's nodes are hidden as classes, because rows inherit from them.

Such a node is a class if it has no form, so hiding it takes no word away. A theory that glosses its
words has one more kind, for its own tables alone: the *model*, such as an irregular verb whose
compounds give a prefix. It has forms, but no gloss, as the table is what names its words.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import compress
from operator import not_

from katr.lexicon.columns import LexiconRows
from katr.lexicon.row_names import RowNames
from katr.lexicon.row_trials import Trials
from katr.syntax import tree
from katr.vm.decompiler import decompile_left, decompile_rule
from katr.vm.image import Image


class RowClasses:
    """`glosses` are the paths that the theory declares for a word's gloss."""

    def __init__(self, image: Image, names: RowNames, glosses: Collection[tuple[str, ...]]) -> None:
        self._image, self._names, self._glosses = image, names, glosses
        self._hides = bool(image.get("extension", "hides_internal", 0))
        self.parents: set[int] = set()
        """The nodes that rows inherit from, and that were shown so far."""
        self._like_models: set[int] = set()

    def note(self, rows: LexiconRows, parents: Iterable[str], *, is_own: bool) -> None:
        """`parents` are the distinct ones. A table `is_own` if #lexicon names it."""
        nodes = self._shown_among(parents)
        self.parents |= nodes
        if nodes and is_own and self._glosses:
            self._like_models |= {node for node in nodes if not _spells_out(self._image, node)}
            self._like_models |= self._shown_among(self._only_glossed(rows))

    def words(self, extended: Image, trials: Trials) -> set[int]:
        """Those of the `parents` that are no classes."""
        words = trials.with_forms(extended, self.parents)
        doubtful = words & self._like_models
        return words - doubtful | trials.with_glosses(extended, doubtful)

    def _shown_among(self, parents: Iterable[str]) -> set[int]:
        names, is_hidden = self._names, self._image.column("nodes", "is_hidden")
        nodes = (names.find_own(names.call_of(each).node or "") for each in parents if self._hides)
        return {node for node in nodes if node is not None and not is_hidden[node]}

    def _only_glossed(self, rows: LexiconRows) -> set[str]:
        """The parents of the rows that give no value but a gloss."""
        values = [cells for column, cells in rows.cells.items() if column.path not in self._glosses]
        has_values = map(any, zip(*values, strict=True))
        return set(compress(rows.parents, map(not_, has_values)) if values else rows.parents)


def _spells_out(image: Image, node: int) -> bool:
    """Whether it has a rule with only atoms on its right side, as a word has for its root."""
    rules = image.written_rules(image.get("nodes", "shape", node))
    rights = (decompile_rule(image, node, at, decompile_left(image, at)).right for at in rules)
    return any(right and all(type(term) is tree.Quoted for term in right) for right in rights)
