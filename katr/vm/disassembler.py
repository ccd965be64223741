"""A listing of a compiled theory."""

from __future__ import annotations

from collections.abc import Iterator

from katr.syntax.printer import rule_text
from katr.syntax.tree import Dialect
from katr.vm.decompiler import (
    decompile_left,
    decompile_rewrites,
    decompile_rule,
    instructions,
    slot_atoms,
)
from katr.vm.image import Image
from katr.vm.layout import Kind
from katr.vm.storage import SECTIONS


def disassemble(image: Image, dialect: Dialect) -> Iterator[str]:
    yield f"% .katrc version {image.version}, dialect {dialect}, {len(image.data)} bytes unpacked"
    yield "% " + ", ".join(f"{name} {image.count(name)}" for name in SECTIONS if image.count(name))
    for number in range(image.count("classes")):
        members = " ".join(image.atoms("classes", "members", number))
        if image.get("classes", "is_open", number):
            members = f"any atom but {members}" if members else "any atom"
        yield f"class ${image.name('classes', number)}: {members}"
    listed: dict[int, str] = {}
    for node in range(image.count("nodes")):
        name, shape = image.name("nodes", node), image.get("nodes", "shape", node)
        kind = Kind(image.get("shapes", "kind", shape))
        notes = [f"shape {shape}" if kind == Kind.RULES else kind.name.lower()]
        notes += [f"code as for {listed[shape]}"] if shape in listed else []
        notes += ["hidden"] if image.get("nodes", "is_hidden", node) else []
        yield ""
        yield f"node {name}: {', '.join(notes)}"
        for slot in range(image.get("shapes", "slot_count", shape)):
            yield f"  slot {slot}: {' '.join(slot_atoms(image, node, slot))}"
        if shape not in listed:
            listed[shape] = name
            for rule in image.run("shapes", "rules", shape):
                yield from _rule_lines(image, dialect, node, rule)
    for number, (text, _) in enumerate(decompile_rewrites(image)):
        if number == 0:
            yield ""
        yield f"rewrite {number}: {text}"


def _rule_lines(image: Image, dialect: Dialect, node: int, rule: int) -> Iterator[str]:
    syntax = decompile_rule(image, node, rule, decompile_left(image, rule))
    yield f"  rule {rule}: {rule_text(syntax, dialect)}"
    for op, operand in instructions(image, rule):
        if op.operand in ("atom", "name"):
            shown = image.string(operand)
        elif op.operand == "node":
            shown = image.name("nodes", operand)
        else:
            shown = str(operand) if op.operand else ""
        yield f"    {op.name:12}{shown}".rstrip()
