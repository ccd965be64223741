"""A variable stands for a *class* of atoms, which #vars declares.

This pass works out each class's members, and writes them as a list and as a bitset.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain
from typing import NamedTuple

from katr.compiler.compilation import Compilation, Where
from katr.compiler.writer import ProgramWriter
from katr.syntax import tree
from katr.text.near_misses import did_you_mean

# Classes that repeat each other could list their atoms an astronomical number of times.
_MOST_LISTED = 10_000


class AtomClass(NamedTuple):
    """The `listed` atoms, in order; or, if `is_open`, all atoms except those."""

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


def union(classes: Iterable[AtomClass]) -> AtomClass:
    """The union is taken at once, as one class at a time would copy the first members often."""
    parts = list(classes)
    first, *others = [part.listed for part in parts if part.listed and not part.is_open] or [()]
    added = dict.fromkeys(chain.from_iterable(others))
    # Classes often grow by a few atoms, so the first is only read through, and not hashed again.
    known = set(added).intersection(first) if added else ()
    result = AtomClass(first + tuple(atom for atom in added if atom not in known))
    for part in parts:
        if part.is_open:
            result = result.complement().intersection(part.complement()).complement()
    return result


ANY_ATOM = AtomClass((), True)


class AtomClasses:
    """The classes of one theory. A variable that is not declared stands for any atom."""

    def __init__(self, compilation: Compilation, writer: ProgramWriter) -> None:
        self._compilation = compilation
        self._writer = writer
        self._numbers: dict[str, int] = {}
        self._asked_for: set[str] = set()
        self._ends = [0]
        self.by_name: dict[str, AtomClass] = {}
        declarations: dict[str, list[tuple[tree.Vars, Where]]] = defaultdict(list)
        for statement, where in compilation.statements_of(tree.Vars):
            for name in statement.names:
                declarations[name].append((statement, where))
        self._declared = dict(declarations)
        self._resolve()
        # Added first, so that their members get low numbers and their bitsets are short.
        for name in self._declared:
            self._add(name)

    def _resolve(self) -> None:
        needs = {
            name: [
                member.name
                for declaration, _ in declarations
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
            _, where = self._declared[cycle[0]][-1]
            message = f"a class contains itself: {' -> '.join(f'${name}' for name in cycle)}"
            self._compilation.report("error", "class-cycle", message, where)
            self._compilation.stop_on_errors()
        for name in order:
            parts = []
            for declaration, where in self._declared[name]:
                if declaration.terms is None:
                    parts.append(ANY_ATOM)
                for term in declaration.terms or ():
                    parts.append(self._term(term, where))
            self.by_name[name] = union(parts)

    def _term(self, steps: tuple[tree.ClassOperation, ...], where: Where) -> AtomClass:
        result = AtomClass()
        for step in steps:
            operand = union(
                AtomClass((member,)) if isinstance(member, str) else self.get(member.name, where)
                for member in step.members
            )
            if step.operator == "+":
                result = union((result, operand))
            else:
                result = result.intersection(
                    operand if step.operator == "*" else operand.complement()
                )
        return result

    def get(self, name: str, where: Where) -> AtomClass:
        if name not in self.by_name:
            self.by_name[name] = ANY_ATOM
            known = (f"${other}" for other in self._declared)
            has_room = self._compilation.has_room_for("undefined-variable")
            hint = did_you_mean(f"${name}", known) if has_room else ""
            self._compilation.report(
                "warning",
                "undefined-variable",
                f"variable '${name}' is not declared, so it stands for any atom",
                where,
                f"${name}",
                hint or f"if that is meant, declare it: #vars ${name}.",
            )
        return self.by_name[name]

    def as_listed(self, name: str, where: Where) -> AtomClass:
        """The class for a mapping, where a plain list keeps any atoms that it repeats."""
        whole = self.get(name, where)
        atoms: list[str] = []
        waiting: list[str | tree.Variable] = [tree.Variable(name)]
        for _ in range(0 if whole.is_open else _MOST_LISTED):
            if not waiting:
                return AtomClass(tuple(atoms))
            member = waiting.pop()
            if isinstance(member, str):
                atoms.append(member)
            else:
                waiting += reversed(self._plain_list(member.name))
        return whole

    def _plain_list(self, name: str) -> Sequence[str | tree.Variable]:
        declarations = [declaration for declaration, _ in self._declared[name]]
        terms = (term for declaration in declarations for term in declaration.terms or ())
        steps = list(chain.from_iterable(terms))
        is_plain = len(declarations) == len(steps) == 1
        return steps[0].members if is_plain else self.by_name[name].listed

    def number(self, name: str, where: Where) -> int:
        if name not in self._numbers:
            self.get(name, where)
            self._add(name)
        self._asked_for.add(name)
        return self._numbers[name]

    def _add(self, name: str) -> None:
        self._numbers[name] = len(self._numbers)
        self._writer.add_atoms("members", self.by_name[name].listed)
        self._ends.append(self._writer.count("members"))

    def write(self) -> None:
        """Add the classes' rows, once every rule has asked for the numbers of its variables.

        A bitset starts at atom 0, so only the classes that the program uses get one.
        """
        writer = self._writer
        for name, number in self._numbers.items():
            start, end = self._ends[number : number + 2]
            atoms = writer.words["members"][start:end] if name in self._asked_for else ()
            bits = [0] * (max(atoms, default=-1) // 32 + 1)
            for atom in atoms:
                bits[atom // 32] |= 1 << atom % 32
            writer.words["class_bits"].extend(bits)
            row = writer.strings[name], self.by_name[name].is_open, end, writer.count("class_bits")
            writer.words["classes"].extend(row)
