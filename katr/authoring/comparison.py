"""The forms that differ between two versions of a theory."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

from katr.arguments import optional_strings
from katr.errors import Option, QueryError, UsageError
from katr.results import Path
from katr.runtime.cell_errors import CellErrors
from katr.theory import Theory

_NODES_AT_A_TIME = 200


class Change(NamedTuple):
    """A cell whose form differs. `old` is None if it was added, and `new` if it was removed.

    A cell with several forms has a change for each that differs.
    """

    node: str
    path: Path
    old: str | None
    new: str | None


def diff(
    old: Theory,
    new: Theory,
    nodes: Iterable[str] | None = None,
    *,
    show: str | None = None,
    atoms: bool = False,
    on_error: Callable[[Theory, QueryError], None] | None = None,
) -> Iterator[Change]:
    """Stream the changes in the shown cells. A cell that loops has no form.

    Args:
        old: The theory before an edit.
        new: The theory after it.
        nodes: One node's name or several. By default, all lexemes.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        atoms: Whether to compare the values' atoms in place of the forms.
        on_error: Gets a theory, and each of its nodes' first loop, limit or tie. Without it, the
            first is raised once the rest is done, or at once if its theory is strict.
    """
    nodes = optional_strings(nodes)
    named = [*new.lexemes, *old.lexemes] if nodes is None else _named(nodes, old, new)
    names = list(dict.fromkeys(named))
    if not (old.shown_paths(show=show) or new.shown_paths(show=show)):
        option = Option("--show", "give the paths with --show '<a b> <a c>'")
        raise UsageError("neither theory has a #show", option=option)
    sides = [_TheoryVersion(theory, nodes is None, show, atoms, on_error) for theory in (old, new)]
    return _changes(names, *sides)


def _named(names: Iterable[str], old: Theory, new: Theory) -> Iterator[str]:
    for name in names:
        nodes = new.engine.nodes_named(name) + old.engine.nodes_named(name)
        if not nodes:
            new.position(name)  # raises, with the near misses
        yield from nodes


def _differing(old: list[str], new: list[str]) -> Iterable[tuple[str | None, str | None]]:
    """The old and new forms of a cell, in pairs. A new order counts if it changes the first."""
    removed, added = [f for f in old if f not in new], [f for f in new if f not in old]
    if not (removed or added) and old[:1] != new[:1]:
        return [(old[0], new[0])]
    return zip_longest(removed, added)


def _changes(names: list[str], old: _TheoryVersion, new: _TheoryVersion) -> Iterator[Change]:
    for start in range(0, len(names), _NODES_AT_A_TIME):
        batch = names[start : start + _NODES_AT_A_TIME]
        # Most edits leave most lexemes alone, and bytes are far quicker to compare than results.
        if old.rows(batch) != new.rows(batch):
            before, after = old.forms(batch), new.forms(batch)
            for node in batch:
                was, now = before[node], after[node]
                for path in was | now:
                    for forms in _differing(was.get(path, []), now.get(path, [])):
                        yield Change(node, path, *forms)
    new.errors.raise_held()
    old.errors.raise_held()


class _TheoryVersion:
    """The old or the new theory, which gives the forms of a batch of nodes."""

    def __init__(
        self,
        theory: Theory,
        lexemes_only: bool,
        show: str | None,
        atoms: bool,
        on_error: Callable[[Theory, QueryError], None] | None,
    ) -> None:
        self._theory, self._show, self._atoms = theory, show, atoms
        report = partial(on_error, theory) if on_error else None
        self.errors = CellErrors(report, strict=theory.strict)
        candidates = theory.lexemes if lexemes_only else theory.nodes
        self._shown = set(candidates if theory.shown_paths(show=show) else ())

    def rows(self, batch: list[str]) -> bytes:
        report = self.errors.report
        if not (nodes := [node for node in batch if node in self._shown]):
            return b""
        return b"".join(
            self._theory.generate_tsv(nodes, show=self._show, atoms=self._atoms, on_error=report)
        )

    def forms(self, batch: list[str]) -> dict[str, dict[Path, list[str]]]:
        forms: dict[str, dict[Path, list[str]]] = {node: {} for node in batch}
        if nodes := [node for node in batch if node in self._shown]:
            results = self._theory.generate(nodes, show=self._show, on_error=lambda _: None)
            for node, path, value, form in results:
                text = " ".join(value) if self._atoms else form
                if text not in forms[node].setdefault(path, []):  # a path may be shown twice
                    forms[node][path].append(text)
        return forms
