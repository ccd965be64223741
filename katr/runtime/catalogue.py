"""The names, places and declarations that a compiled theory holds."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection
from functools import cache, cached_property
from time import monotonic
from typing import TYPE_CHECKING

from katr.errors import NOTE_MARK, Diagnostic, UsageError
from katr.files import names_no_file
from katr.results import Goal
from katr.text.characters import in_nfc
from katr.vm.image import Image
from katr.vm.layout import NONE, OPCODE_BITS, Declared, Kind, Op

if TYPE_CHECKING:
    from katr.runtime.declarations import TheoryDeclarations

MOST_KEPT_HINTS = 1000
# A hint reads every name, so in a run of mistakes only the first few get one. A pause ends the run,
# so that a person at a prompt always does.
FEWEST_HINTS_IN_A_RUN = 5
MOST_NAMES_READ_IN_A_RUN = 100_000
PAUSE_SECONDS = 1.0

NameSearch = Callable[[str, Collection[str]], list[str]]


def shared_lemma_error(lemma: str, lexemes: list[str]) -> UsageError:
    from katr.text.wording import some_of

    return UsageError(f"'{lemma}' is the lemma of several lexemes", f"name one: {some_of(lexemes)}")


class Catalogue:
    """Looks up a program's nodes, atoms and files by name.

    `folder` is where the source was read from; a `.katrc` file only knows relative names.
    `find_lemmas` runs the program, to give the names of the lexemes that have each lemma.
    """

    def __init__(
        self,
        image: Image,
        folder: str,
        find_lemmas: Callable[[Catalogue], dict[str, list[str]]] = lambda _: {},
    ) -> None:
        self._find_lemmas = find_lemmas
        self.image = image
        self.folder = folder
        self.dialect = image.dialect
        self._hints: dict[tuple[str, NameSearch], list[str]] = {}
        self._hints_in_run = 0
        self._last_mistake = 0.0

    def node_names(self, *, with_hidden: bool) -> tuple[str, ...]:
        names = self.image.column("nodes", "name")
        numbers = self.image.defined_nodes(with_hidden=with_hidden)
        return tuple(self.image.string(names[node]) for node in numbers)

    @cached_property
    def nodes(self) -> tuple[str, ...]:
        return self.node_names(with_hidden=True)

    def find_defined(self, name: str) -> int | None:
        node = self.image.find_node(name)
        if node is None:
            return None
        shape = self.image.get("nodes", "shape", node)
        return node if self.image.get("shapes", "kind", shape) == Kind.RULES else None

    @cached_property
    def declarations(self) -> TheoryDeclarations:
        from katr.runtime.declarations import TheoryDeclarations

        return TheoryDeclarations(self.image)

    @cached_property
    def _nodes_by_lemma(self) -> dict[str, list[str]]:
        has_citations = Declared.CITATION in self.image.column("declarations", "kind")
        return self._find_lemmas(self) if has_citations else {}

    def find_named(self, name: str) -> list[int]:
        """The defined node with this name, or else all the lexemes with this lemma."""
        node = self.find_defined(name)
        if node is not None:
            return [node]
        return [self.require(lexeme) for lexeme in self._nodes_by_lemma.get(name, ())]

    def require_all(self, name: str) -> list[int]:
        nodes = self.find_named(in_nfc(name))
        if not nodes:
            raise UsageError(*self.not_defined(name))
        return nodes

    def require(self, name: str) -> int:
        node, *others = self.require_all(name)
        if others:
            raise shared_lemma_error(name, self._nodes_by_lemma[in_nfc(name)])
        return node

    def not_defined(self, name: str) -> tuple[str, str]:
        """The message and the hint for a name that no node has."""
        from katr.text.near_misses import near_misses, suggestion

        meant = self._meant(name, self._names_and_lemmas, near_misses)
        return f"node '{name}' is not defined", suggestion(meant)

    @cached_property
    def _names_and_lemmas(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.nodes, *self._nodes_by_lemma)))

    def meant_atoms(self, atom: str, *, surely: bool = False) -> list[str]:
        from katr.features.meant import meant_atoms, surely_meant

        return self._meant(atom, self._named_atoms, surely_meant if surely else meant_atoms)

    def _meant(self, name: str, known: Collection[str], search: NameSearch) -> list[str]:
        if monotonic() > self._last_mistake + PAUSE_SECONDS:
            self._hints_in_run = 0
        most = max(FEWEST_HINTS_IN_A_RUN, MOST_NAMES_READ_IN_A_RUN // (len(known) + 1))
        meant = self._hints.get((name, search))
        if meant is None and self._hints_in_run < most:
            if len(self._hints) > MOST_KEPT_HINTS:
                self._hints.clear()
            meant = self._hints[name, search] = search(name, known)
            self._hints_in_run += 1
        self._last_mistake = monotonic()
        return meant or []

    @cached_property
    def path_atoms(self) -> dict[str, None]:
        """The atoms that left sides and classes name."""
        numbers = {*self.image.column("members", "atom"), *self.image.column("elements", "atom")}
        return dict.fromkeys(map(self.image.string, sorted(numbers - {NONE})))

    @cached_property
    def _named_atoms(self) -> dict[str, None]:
        """The `path_atoms`, and those of #show, goals and declarations."""
        image = self.image
        items = (image.row("show_items", at) for at in range(image.count("show_items")))
        numbers = {item["text"] for item in items if item["variable"] == NONE} - {NONE}
        for table in ("queries", "declarations"):
            for path in set(image.column(table, "path")):
                run = image.run("sequences", "sequence_atoms", path)
                numbers.update(image.column("sequence_atoms", "atom")[run.start : run.stop])
        return self.path_atoms | dict.fromkeys(map(image.string, sorted(numbers)))

    def is_named(self, atom: str) -> bool:
        return atom in self._named_atoms

    def has_atom(self, atom: str) -> bool:
        """Whether the theory has the atom anywhere, also on a right side."""
        is_string = self.image.program.find_string(atom.encode(errors="replace")) is not None
        return is_string and atom in self._all_atoms

    @cached_property
    def _all_atoms(self) -> frozenset[str]:
        return frozenset(self.atoms())

    def atoms(self) -> tuple[str, ...]:
        image = self.image
        code = (divmod(word, 1 << OPCODE_BITS) for word in image.column("code", "instruction"))
        numbers = {operand for operand, op in code if op == Op.ATOM}
        for table in ("members", "elements", "slot_atoms", "sequence_atoms"):
            numbers.update(image.column(table, "atom"))
        numbers.update(image.column("elements", "new_atom"))
        return tuple(map(image.string, sorted(numbers - {NONE})))

    def variables(self) -> dict[str, tuple[str, ...]]:
        # Classes that are made of each other share their strings.
        image, string = self.image, cache(self.image.string)
        atoms = image.column("members", "atom")
        found = {}
        for number in range(image.count("classes")):
            if not image.get("classes", "is_open", number):
                run = image.run("classes", "members", number)
                members = map(string, atoms[run.start : run.stop])
                found[image.name("classes", number)] = tuple(members)
        return found

    def _file(self, string: int) -> str:
        """A file's name as messages show it, with any `$NAME` in place of its value."""
        name = self.image.string(string)
        if names_no_file(name) or name.startswith("$"):
            return name
        return os.path.normpath(os.path.join(self.folder, name))

    def file_names(self, first: int) -> tuple[str, ...]:
        """The names by which the files can be opened, from file number `first` on."""

        def path(string: int) -> str:
            shown, name = self._file(string), self.image.string(string)
            if "$" not in name or os.path.exists(shown):
                return shown
            return os.path.normpath(os.path.join(self.folder, os.path.expandvars(name)))

        return tuple(map(path, self.image.column("files", "name")[first:]))

    @cached_property
    def files(self) -> tuple[str, ...]:
        return self.file_names(0)

    @cached_property
    def _shown_files(self) -> tuple[str, ...]:
        return tuple(map(self._file, self.image.column("files", "name")))

    def position(self, place: int) -> tuple[str, int]:
        found = self.image.locate(place)
        return (self._shown_files[found[0]], found[1]) if found else ("", 0)

    def warnings(self) -> tuple[Diagnostic, ...]:
        string = self.image.string
        rows = (self.image.row("warnings", at) for at in range(self.image.count("warnings")))
        return tuple(
            Diagnostic(
                "note" if string(row["code"]).startswith(NOTE_MARK) else "warning",
                string(row["code"]).removeprefix(NOTE_MARK),
                string(row["message"]),
                self._file(row["file"]),
                row["line"],
                row["column"],
                row["length"],
                string(row["source_line"]),
                string(row["hint"]),
            )
            for row in rows
        )

    def goals(self) -> tuple[Goal, ...]:
        image = self.image
        rows = (image.row("queries", at) for at in range(image.count("queries")))
        return tuple(
            Goal(
                image.string(row["node"]),
                image.sequence(row["path"]),
                image.sequence(row["value"]),
                *self.position(row["place"]),
            )
            for row in rows
            if row["value"] != NONE
        )
