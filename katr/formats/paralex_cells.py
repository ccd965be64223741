"""Names cells as Paralex does: lower-case feature values, joined by full stops."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from functools import cache
from itertools import count
from typing import TYPE_CHECKING

from katr.errors import Diagnostic
from katr.results import Path
from katr.tables.codec import value_id
from katr.text.wording import some_of

if TYPE_CHECKING:
    from katr.features.tagging import Tagging

# As `paralex validate` has it.
_CONVENTIONAL = re.compile(r"[\da-z][\da-z.]*[\da-z]")


class CellNames:
    def __init__(self, tagging: Tagging) -> None:
        self._tagging = tagging
        self.cells: dict[str, Path] = {}
        self.values: dict[str, str] = {}
        """The atom or tag that each value's id stands for."""
        self._cell_ids: dict[Path, str] = {}
        self._value_ids: dict[str, str] = {}
        self._name_of_atom = cache(lambda atom: ".".join(map(self._value, self.parts(atom))))

    def name(self, path: Path) -> str:
        if path not in self._cell_ids:
            plain = name = ".".join(map(self._name_of_atom, path or ("",)))
            others = count(2)
            while name in self.cells:
                name = f"{plain}.{self._value(f'cell{next(others)}')}"
            self._cell_ids[path], self.cells[name] = name, path
        return self._cell_ids[path]

    def parts(self, atom: str) -> list[str]:
        """Its tags stand for an atom that cannot be a value: `V;PST`, or one in another script."""
        is_unfit = ";" in atom or not atom[:1].isascii()
        if is_unfit and self._tagging.has_tags(atom):
            return self._tagging.unimorph((atom,)) or [atom]
        return [atom]

    def warnings(self) -> Iterator[Diagnostic]:
        if odd := [repr(name) for name in self.cells if not _CONVENTIONAL.match(name)]:
            message = f"`paralex validate` will refuse the name of the cell {some_of(odd)}"
            hint = "a name must start with two letters from a to z, or digits"
            yield Diagnostic("warning", "cell-name", message, hint=hint)

    def _value(self, atom: str) -> str:
        if atom not in self._value_ids:
            name = _unused(value_id(atom), self.values)
            self._value_ids[atom], self.values[name] = name, atom
        return self._value_ids[atom]


def _unused(plain: str, taken: Collection[str]) -> str:
    name, numbers = plain, count(2)
    while name in taken:
        name = f"{plain}_{next(numbers)}"
    return name
