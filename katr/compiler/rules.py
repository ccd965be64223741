"""One rule: its rank, the elements of its left side and the code of its right side."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from katr.compiler.classes import Classes
from katr.compiler.reading import Document, Reading
from katr.compiler.writer import Writer
from katr.syntax import tree
from katr.vm.layout import NONE, OPCODE_BITS, Mode, Op

MODES = {"": Mode.ONE, "?": Mode.OPTIONAL, "*": Mode.MANY, "+": Mode.SOME}

# On a shape's right side, a number is a slot.
Step: TypeAlias = "tree.Term | int"


class ShapeRule(NamedTuple):
    left: tree.Left
    keeps_match: bool
    right: tuple[Step, ...] | None
    where: tuple[Document, int]


def rank(left: tree.Left) -> tuple[int, int]:
    """The length, and the number of elements that are not variables."""
    extra = left.bonus + left.at_end
    literals = sum(isinstance(element.item, str) for element in left.elements)
    return len(left.elements) + extra, literals + extra


def find_binding(left: tree.Left, wanted: tree.Variable) -> int:
    """The element that gives a variable its atoms, or NONE."""
    bound = [
        (at, element.item)
        for at, element in enumerate(left.elements)
        if isinstance(element.item, tree.Variable) and not element.negated
    ]
    found = (
        [at for at, item in bound if item == wanted]
        or [at for at, item in bound if item[:2] == wanted[:2]]
        or [at for at, item in bound if not wanted.tag and item.name + item.tag == wanted.name]
    )
    return found[0] if found else NONE


class RuleWriter:
    def __init__(
        self,
        reading: Reading,
        writer: Writer,
        classes: Classes,
        is_node: Callable[[str], bool],
        node_number: Callable[[str, tuple[Document, int]], int],
    ) -> None:
        self._reading = reading
        self._writer = writer
        self._classes = classes
        self._is_node = is_node
        self._node_number = node_number
        self.named_unquoted: set[str] = set()
        self.calls: dict[str, tree.Call] = {}  # what the parents of a lexicon's rows stand for

    def write(self, rule: ShapeRule, written: int) -> int:
        self._write_elements(rule)
        if rule.right is None:
            self._emit(Op.BLOCK)
        else:
            self._write_steps(rule.right, rule)
            self._emit(Op.RETURN)
        length, literals = rank(rule.left)
        return self._writer.add(
            "rules",
            written=written,
            length=length,
            literals=literals,
            is_set=rule.left.is_set,
            at_end=rule.left.at_end,
            keeps_match=rule.keeps_match,
        )

    def _write_elements(self, rule: ShapeRule) -> None:
        strings = self._writer.strings
        first_seen: dict[tree.Variable, int] = {}
        for at, (item, negated, replacement) in enumerate(rule.left.elements):
            fields = {"same_as": NONE, "new_element": NONE}
            if isinstance(item, str):
                fields["atom"] = strings[item]
            else:
                fields["variable"] = self._classes.number(item.name, rule.where)
                fields["tag"] = strings[item.tag]
                fields["mode"] = Mode.ONE if rule.left.is_set else MODES[item.quantifier]
                if not negated and first_seen.setdefault(item, at) != at:
                    fields["same_as"] = first_seen[item]
            if negated:
                fields["mode"] = Mode.ABSENT
            if isinstance(replacement, str):
                fields["new_atom"] = strings[replacement]
            elif replacement is not None:
                fields["new_element"] = self._binding(replacement, rule)
            self._writer.add("elements", **fields)

    def _binding(self, variable: tree.Variable, rule: ShapeRule) -> int:
        element = find_binding(rule.left, variable)
        if element == NONE:
            name = f"${variable.name}"
            message = f"variable '{name}' is not on this rule's left side"
            hint = "so it has no value here"
            self._reading.report("warning", "unbound-variable", message, rule.where, name, hint)
        return element

    def _emit(self, op: Op, operand: int = 0) -> None:
        self._writer.words["code"].append(op | operand << OPCODE_BITS)

    def _write_steps(self, steps: tuple[Step, ...], rule: ShapeRule) -> None:
        strings = self._writer.strings
        for step in steps:
            if isinstance(step, int):
                self._emit(Op.SLOT, step)
            elif isinstance(step, tree.Call):
                is_bare = step.path is None and not step.is_global
                self._write_call(self.calls.get(step.node or "", step) if is_bare else step, rule)
            elif isinstance(step, tree.Choice):
                self._write_choice(step, rule)
            elif isinstance(step, tree.Quoted):
                self._emit(Op.ATOM, strings[step.text])
            elif isinstance(step, tree.Variable):
                element = self._binding(step, rule)
                if element == NONE:
                    self._emit(Op.UNBOUND, strings[step.name])
                else:
                    self._emit(Op.VARIABLE, element)
            elif self._is_node(step):
                self._write_call(tree.Call(step, None), rule)
            else:
                self._emit(Op.ATOM, strings[step])

    def _write_choice(self, choice: tree.Choice, rule: ShapeRule) -> None:
        """A mark stands before each alternative and after the last. See docs/bytecode.md."""
        code = self._writer.words["code"]
        for number, alternative in enumerate(choice.alternatives):
            mark = len(code)
            self._emit(Op.CHOICE)
            self._write_steps(alternative, rule)
            code[mark] |= (2 * (len(code) - mark) + (number == 0)) << OPCODE_BITS
        self._emit(Op.CHOICE)

    def _write_call(self, call: tree.Call, rule: ShapeRule) -> None:
        if call.path is None:
            self._emit(Op.GLOBAL_PATH if call.is_global else Op.LOCAL_PATH)
        else:
            self._emit(Op.OPEN)
            self._write_steps(call.path, rule)
            self._emit(Op.CUT if call.cut else Op.CLOSE)
        if call.node is None:
            self._emit(Op.ASK_GLOBAL if call.is_global else Op.ASK_LOCAL)
            return
        node = self._node_number(call.node, rule.where)
        self._emit(Op.ASK_QUOTED if call.is_global else Op.ASK_NODE, node)
        if not call.is_global:
            self.named_unquoted.add(call.node)
