"""Writing the shapes, and the nodes that have them."""

from __future__ import annotations

from collections import defaultdict

from katr.compiler.classes import Classes
from katr.compiler.hiding import hidden_nodes
from katr.compiler.indexes import write_set_rules, write_trie
from katr.compiler.names import Names
from katr.compiler.reading import Reading
from katr.compiler.rules import RuleWriter, ShapeRule, rank
from katr.compiler.shapes import Run, find_shapes
from katr.syntax import tree
from katr.vm.layout import Kind
from katr.vm.writer import Writer


def write_nodes(
    reading: Reading, writer: Writer, names: Names, classes: Classes, row_classes: set[str]
) -> None:
    """`row_classes` are the nodes that are internal because rows of lexicons inherit from them."""
    names.number_library()
    rule_writer = RuleWriter(reading, writer, names, classes)
    fillings: dict[str, tuple[int, list[Run]]] = {}
    internal = set(row_classes)
    for shape in find_shapes(names):
        nodes = shape.slots_of_nodes
        first = next(iter(nodes))
        ranked = {
            rule_writer.write(shape.rules[at], at): shape.rules[at]
            for at in _by_rank(shape.rules, reading.dialect)
        }
        write_set_rules(writer, ranked)
        number = writer.add(
            "shapes",
            is_shared=len(nodes) > 1,
            slot_count=len(nodes[first]),
            root=write_trie(writer, classes, ranked),
        )
        fillings.update((node, (number, runs)) for node, runs in nodes.items())
        if names.is_own(first):
            internal |= rule_writer.named_unquoted - ({first} if len(nodes) == 1 else set())
        rule_writer.named_unquoted.clear()
        _report_duplicates(reading, names, shape.rules, list(nodes))

    root = write_trie(writer, classes, {})
    for node in list(names.numbers)[len(names.rules) :]:
        kind = names.library.get(node, Kind.UNDEFINED)
        fillings[node] = writer.add("shapes", kind=kind, root=root), []

    hidden = hidden_nodes(reading, names, internal)
    # The rows are written directly, as a lexicon has very many.
    rows, slots, atoms, places = map(
        writer.words.__getitem__, ("nodes", "slots", "slot_atoms", "rule_places")
    )
    for node, number in names.numbers.items():
        shape_number, runs = fillings[node]
        for run in runs:
            writer.add_atoms("slot_atoms", run)
            slots.append(len(atoms))
        places.extend([document.place(rule.offset) for document, rule in names.rules.get(node, ())])
        place = names.places[number] if node in names.rules else 0
        name = writer.strings[node]
        rows.extend((name, shape_number, node in hidden, place, len(slots), len(places)))


def _by_rank(rules: list[ShapeRule], dialect: tree.Dialect) -> list[int]:
    def key(at: int) -> tuple[int, ...]:
        length, literals = rank(rules[at].left)
        return (length, literals, -at) if dialect == "katr" else (length, at)

    return sorted(range(len(rules)), key=key, reverse=True)


def _report_duplicates(
    reading: Reading, names: Names, rules: list[ShapeRule], nodes: list[str]
) -> None:
    alike: dict[tree.Left, list[int]] = defaultdict(list)
    for at, (left, *_) in enumerate(rules):
        elements = sorted(left.elements, key=repr) if left.is_set else left.elements
        is_set = left.is_set and bool(elements)
        alike[left._replace(elements=tuple(elements), is_set=is_set)].append(at)
    winner = "earlier" if reading.dialect == "katr" else "later"
    for first, *repeats in alike.values():
        for node, at in ((node, at) for at in repeats for node in nodes):
            if not reading.has_room_for("duplicate-rule"):
                return
            (earlier, original), (document, rule) = names.rules[node][first], names.rules[node][at]
            line = earlier.place(original.offset) - earlier.first_place
            file = "" if earlier is document else f" of {earlier.name}"
            message = f"node '{node}' already has a rule with this left side, on line {line}{file}"
            hint = f"the {winner} one wins"
            reading.report("warning", "duplicate-rule", message, (document, rule.offset), hint=hint)
