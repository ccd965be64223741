"""The nodes and variables that rules name: their numbers, and the warnings about them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from katr.compiler.classes import Classes
from katr.compiler.reading import Document, Reading
from katr.syntax.locate import locate_on_right_side

# The number of a rule's document, and its offset.
Origin: TypeAlias = tuple[int, int]


class References:
    def __init__(
        self,
        reading: Reading,
        classes: Classes,
        node_number: Callable[[str, tuple[Document, int]], int],
    ) -> None:
        self._reading = reading
        self._classes = classes
        self._node_number = node_number

    def _where(self, origin: Origin) -> tuple[Document, int]:
        document, offset = origin
        return self._reading.documents[document], offset

    def node_number(self, node: str, origin: Origin) -> int:
        return self._node_number(node, self._where(origin))

    def class_number(self, variable: str, origin: Origin) -> int:
        return self._classes.number(variable, self._where(origin))

    def report_unbound(self, variable: str, origin: Origin) -> None:
        """`variable` has its tag, as in `c#2`."""
        name = f"${variable}"
        message = f"variable '{name}' is not on this rule's left side"
        hint = "so it has no value here"
        document, offset = self._where(origin)
        if document.source:
            offset = locate_on_right_side(document.source, document.dialect, offset, name)
        self._reading.report("warning", "unbound-variable", message, (document, offset), name, hint)
