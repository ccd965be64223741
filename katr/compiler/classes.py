"""Variables as classes of atoms."""

from __future__ import annotations

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from katr.compiler.reading import Document, Reading
from katr.syntax import tree
from katr.text.wording import did_you_mean
from katr.vm.writer import Writer


class AtomClass(NamedTuple):
    """The `listed` atoms, in order; or, if `is_open`, all atoms but those."""

    listed: tuple[str, ...] = ()
    is_open: bool = False

    def complement(self) -> AtomClass:
        return AtomClass(self.listed, not self.is_open)

    def intersection(self, other: AtomClass) -> AtomClass:
        if self.is_open and other.is_open:
            return AtomClass(tuple(dict.fromkeys(self.listed + other.listed)), True)
        closed, rest = (other, self) if self.is_open else (self, other)
        listed = set(rest.listed)
        return AtomClass(tuple(a for a in closed.listed if (a in listed) != rest.is_open))

    def union(self, other: AtomClass) -> AtomClass:
        return self.complement().intersection(other.complement()).complement()


ANY_ATOM = AtomClass((), True)


class Classes:
    def __init__(self, reading: Reading, writer: Writer) -> None:
        self._reading = reading
        self._writer = writer
        self._numbers: dict[str, int] = {}
        self.by_name: dict[str, AtomClass] = {}
        declarations: dict[str, list[tuple[Document, tree.Vars]]] = defaultdict(list)
        for document, statement in reading.statements:
            if type(statement) is tree.Vars:
                for name in statement.names:
                    declarations[name].append((document, statement))
        self._declared = dict(declarations)
        self._resolve()
        # Written first, so that their members get low numbers and their bitsets are short.
        for name in self._declared:
            self._write(name)

    def _resolve(self) -> None:
        needs = {
            name: [
                member.name
                for _, declaration in declarations
                for term in declaration.terms or ()
                for step in term
                for member in step.members
                if isinstance(member, tree.Variable) and member.name in self._declared
            ]
            for name, declarations in self._declared.items()
        }
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            cycle = error.args[1][::-1]
            document, declaration = self._declared[cycle[0]][-1]
            message = f"a class contains itself: {' -> '.join(f'${name}' for name in cycle)}"
            self._reading.report("error", "class-cycle", message, (document, declaration.offset))
            self._reading.stop_on_errors()
        for name in order:
            members = AtomClass()
            for document, declaration in self._declared[name]:
                if declaration.terms is None:
                    members = ANY_ATOM
                for term in declaration.terms or ():
                    members = members.union(self._term(term, (document, declaration.offset)))
            self.by_name[name] = members

    def _term(
        self, steps: tuple[tree.ClassOperation, ...], where: tuple[Document, int]
    ) -> AtomClass:
        result = AtomClass()
        for step in steps:
            listed: list[str] = []
            unlisted = AtomClass()
            for member in step.members:
                part = (
                    AtomClass((member,))
                    if isinstance(member, str)
                    else self.get(member.name, where)
                )
                if part.is_open:
                    unlisted = unlisted.union(part)
                else:
                    listed += part.listed
            operand = AtomClass(tuple(listed)).union(unlisted)
            if step.operator == "+":
                result = result.union(operand)
            else:
                result = result.intersection(
                    operand if step.operator == "*" else operand.complement()
                )
        return result

    def get(self, name: str, where: tuple[Document, int]) -> AtomClass:
        if name not in self.by_name:
            self.by_name[name] = ANY_ATOM
            hint = did_you_mean(f"${name}", (f"${other}" for other in self._declared))
            self._reading.report(
                "warning",
                "undefined-variable",
                f"variable '${name}' is not declared, so it stands for any atom",
                where,
                f"${name}",
                hint or f"if that is meant, declare it: #vars ${name}.",
            )
        return self.by_name[name]

    def number(self, name: str, where: tuple[Document, int]) -> int:
        if name not in self._numbers:
            self.get(name, where)
            self._write(name)
        return self._numbers[name]

    def _write(self, name: str) -> None:
        writer, members = self._writer, self.by_name[name]
        atoms = [writer.strings[atom] for atom in members.listed]
        bits = [0] * (max(atoms, default=-1) // 32 + 1)
        for atom in atoms:
            bits[atom // 32] |= 1 << atom % 32
        writer.words["members"].extend(atoms)
        writer.words["class_bits"].extend(bits)
        self._numbers[name] = writer.add(
            "classes", name=writer.strings[name], is_open=members.is_open
        )
