"""Rules and rewrites as syntax trees again, so that the tools need no source."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, cast

from katr.syntax import tree
from katr.syntax.printer import rewrite_text
from katr.vm.image import Image
from katr.vm.layout import NONE, OPCODE_BITS, QUANTIFIERS, Mode, Op, Part

OPS = tuple(Op)


def instructions(image: Image, rule: int) -> list[tuple[Op, int]]:
    words = (image.get("code", "instruction", at) for at in image.run("rules", "code", rule))
    return [(OPS[word % (1 << OPCODE_BITS)], word >> OPCODE_BITS) for word in words]


def slots_of(image: Image, rule: int) -> list[int]:
    return [operand for op, operand in instructions(image, rule) if op == Op.SLOT]


def slot_atoms(image: Image, node: int, slot: int) -> tuple[str, ...]:
    return image.atoms("slots", "slot_atoms", image.run("nodes", "slots", node)[slot])


def decompile_left(image: Image, rule: int) -> tree.Left:
    row = image.row("rules", rule)
    rows = [image.row("elements", at) for at in image.run("rules", "elements", rule)]

    def item(element: dict[str, int]) -> str | tree.Variable:
        if element["variable"] == NONE:
            return image.string(element["atom"])
        tag = "" if element["tag"] == NONE else image.string(element["tag"])
        name = image.name("classes", element["variable"])
        quantifier = "" if element["mode"] == Mode.ABSENT else QUANTIFIERS[element["mode"]]
        return tree.Variable(name, tag, quantifier)

    def replacement(element: dict[str, int]) -> str | tree.Variable | None:
        if element["new_atom"] != NONE:
            return image.string(element["new_atom"])
        return None if element["new_element"] == NONE else item(rows[element["new_element"]])

    elements = tuple(tree.Element(item(e), e["mode"] == Mode.ABSENT, replacement(e)) for e in rows)
    at_end = bool(row["at_end"])
    bonus = max(row["length"] - len(elements) - at_end, 0)
    return tree.Left(elements, bool(row["is_set"]), at_end, bonus)


def decompile_rule(image: Image, node: int, rule: int, left: tree.Left) -> tree.Rule:
    operator: Any = "=+=" if image.get("rules", "keeps_match", rule) else "=="
    open_paths: list[list[tree.Term]] = [[]]
    path: tuple[tree.Term, ...] | None = None
    cut = False
    open_choices: list[list[tuple[tree.Term, ...]]] = []
    for op, operand in instructions(image, rule):
        if op == Op.BLOCK:
            return tree.Rule(left, operator, None)
        if op == Op.ATOM:
            open_paths[-1].append(tree.Quoted(image.string(operand)))
        elif op == Op.SLOT:
            open_paths[-1] += map(tree.Quoted, slot_atoms(image, node, operand))
        elif op == Op.VARIABLE:
            open_paths[-1].append(left.elements[operand].item)
        elif op == Op.UNBOUND:
            open_paths[-1].append(tree.Variable(image.string(operand)))
        elif op == Op.CHOICE:
            if operand % 2:
                open_choices.append([])
            else:
                open_choices[-1].append(tuple(open_paths.pop()))
            if operand:
                open_paths.append([])
            else:
                open_paths[-1].append(tree.Choice(tuple(open_choices.pop())))
        elif op == Op.OPEN:
            open_paths.append([])
        elif op in (Op.CLOSE, Op.CUT):
            path, cut = tuple(open_paths.pop()), op == Op.CUT
        elif op in (Op.LOCAL_PATH, Op.GLOBAL_PATH):
            path, cut = None, False
        elif op != Op.RETURN:
            asked = image.name("nodes", operand) if op.operand else None
            is_global = op in (Op.ASK_GLOBAL, Op.ASK_QUOTED)
            open_paths[-1].append(tree.Call(asked, path if asked else path or (), is_global, cut))
    return tree.Rule(left, operator, tuple(open_paths[0]))


def decompile_rewrites(image: Image) -> Iterator[tuple[str, tree.Rewrite | None]]:
    """The text of each, and its tree unless it is a #rewrite, whose text is kept as written."""
    columns = (image.column("sound_rules", field) for field in ("rewrite", "text"))
    texts = dict(zip(*columns, strict=True))
    for number in range(image.count("rewrites")):
        if number in texts:
            yield image.string(texts[number]), None
        else:
            syntax = _decompile_sandhi(image, number)
            yield rewrite_text(syntax), syntax


def _decompile_sandhi(image: Image, number: int) -> tree.Rewrite:
    parts: list[tree.PatternPart] = []
    for at in image.run("rewrites", "parts", number):
        row, text = image.row("parts", at), ""
        if row["kind"] == Part.LITERAL:
            letters = image.run("choices", "letters", image.run("parts", "choices", at)[0])
            text = "".join(chr(image.get("letters", "letter", letter)) for letter in letters)
        elif row["kind"] == Part.CAPTURE:
            text = str(sum(p.kind in ("class", "repeat") for p in parts[: row["captured"] + 1]))
        elif row["variable"] != NONE:
            text = image.name("classes", row["variable"])
        parts.append(tree.PatternPart(cast(Any, Part(row["kind"]).name.lower()), text))
    row = image.row("rewrites", number)
    split = row["pattern_length"]
    return tree.Rewrite(bool(row["is_alternative"]), tuple(parts[:split]), tuple(parts[split:]))
