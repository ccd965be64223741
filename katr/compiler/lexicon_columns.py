"""A lexicon's columns: the rules that they make, and the warnings about them."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from katr.compiler.lexicon_cells import Doubt, Interpreter, Spacing, split_heading
from katr.errors import Diagnostic
from katr.syntax.tree import Call, Element, Left, Rule, Sentence
from katr.text.wording import counted

_EMPTY_PATH = Left(())


class Column:
    """`label` names it in messages, and `line` is that of its heading."""

    def __init__(
        self,
        interpreter: Interpreter,
        heading: str,
        spacing: Spacing,
        label: str,
        file: str,
        line: int,
    ) -> None:
        self._interpreter, self._label, self._file, self._line = interpreter, label, file, line
        self._heading, own_spacing = split_heading(heading)
        self._spacing = own_spacing or spacing
        self._doubtful: dict[Doubt, list[tuple[int, str]]] = {}
        self.path = interpreter.path(self._heading)
        self.left = Left(tuple(map(Element, self.path)))
        self.is_known = interpreter.knows(self.path)
        self.misspelling = interpreter.misspelling(self.path)
        self.filled = 0

    def rule(self, cell: str, row: int) -> Rule:
        self.filled += 1
        if not cell.isalpha() and (doubt := self._interpreter.doubt(cell, self._spacing)):
            self._doubtful.setdefault(doubt, []).append((row, cell))
        return Rule(self.left, "==", self._interpreter.value(cell, self._spacing), row)

    def warnings(self, *, is_unread: bool) -> Iterator[Diagnostic]:
        """The cells of a column that gives no form are not worth a warning of their own."""
        if self.misspelling or is_unread:
            verdict = "the theory never asks for" if self.misspelling else "no shown cell reads"
            hint = self.misspelling or self._interpreter.other_order(self.path)
            yield self._warning(
                "unused-column",
                f"{verdict} {self._heading!r} ({self._label})",
                self._line,
                hint or "name it after a path of the theory, or put % before the heading of notes",
            )
            return
        for doubt, ((row, cell), *others) in self._doubtful.items():
            message, hint = self._interpreter.explain(doubt, cell, self._heading)
            more = f" (and {counted(len(others), 'more cell')} of this column)" if others else ""
            yield self._warning(doubt, f"{self._label}: {message}{more}", row, hint)

    def _warning(self, code: str, message: str, line: int, hint: str) -> Diagnostic:
        return Diagnostic("warning", code, message, self._file, line, hint=hint)


class Lexicon(NamedTuple):
    """The first rule of each sentence is an `inheriting` one, and the others are its columns'."""

    sentences: list[Sentence]
    columns: list[Column]
    parents: Collection[str]

    def fillers(self, column: Column) -> Iterator[tuple[str, int]]:
        """The nodes that fill a column, with their rules' places. One of each parent is first."""
        parents = set()
        later = []
        for node, rules, _ in self.sentences:
            for at, rule in enumerate(rules):
                if rule.left is column.left and rules[0].right in parents:
                    later.append((node, at))
                elif rule.left is column.left:
                    parents.add(rules[0].right)
                    yield node, at
        yield from later


def inheriting(call: tuple[Call], row: int) -> Rule:
    return Rule(_EMPTY_PATH, "==", call, row)
