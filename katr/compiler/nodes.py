"""Writing the shapes of a theory's text, and the nodes that have them."""

from __future__ import annotations

from collections import defaultdict

from katr import stages
from katr.compiler._bulk import Shapes
from katr.compiler.classes import Classes
from katr.compiler.indexes import write_set_rules, write_trie
from katr.compiler.names import Names
from katr.compiler.reading import MOST_FINDINGS_OF_A_KIND, Reading
from katr.compiler.rules import RuleWriter, ShapeRule, rank
from katr.compiler.vocabulary import VocabularyWriter
from katr.compiler.writer import Writer
from katr.syntax import tree
from katr.vm.layout import Kind


def write_nodes(
    reading: Reading, writer: Writer, names: Names, classes: Classes, vocabulary: VocabularyWriter
) -> None:
    sentences = reading.sentences
    shapes = Shapes(sentences, names.is_node, names.declared_nodes)
    rule_writer = RuleWriter(reading, writer, classes, names.is_node, names.number)
    internal: set[str] = set()
    for shape in range(len(shapes)):
        stages.report("compiling", shape, len(shapes))
        rules = write_shape(reading, writer, classes, rule_writer, shapes, shape)
        vocabulary.note_rules(rules)
        nodes = shapes.nodes(shape, MOST_FINDINGS_OF_A_KIND)
        # A node that only names itself is no class.
        itself = {sentences.name(nodes[0])} if len(nodes) == 1 else set()
        internal |= rule_writer.named_unquoted - itself
        rule_writer.named_unquoted.clear()
        _report_duplicates(reading, rules, nodes)

    hidden = _named_by_hide(reading, names) | (internal if hides_internal(reading) else set())
    for document, directive in reading.directives("ask"):
        for name in directive.names:
            names.check_defined(name, (document, directive.offset))
            hidden.discard(name)
    shapes.write_nodes(writer, 0, hidden)
    root = write_trie(writer, classes, {})
    for node in names.others:
        shape = writer.add("shapes", kind=names.library.get(node, Kind.UNDEFINED), root=root)
        writer.add("nodes", name=writer.strings[node], shape=shape, is_hidden=node in hidden)


def write_shape(
    reading: Reading,
    writer: Writer,
    classes: Classes,
    rule_writer: RuleWriter,
    shapes: Shapes,
    shape: int,
) -> list[ShapeRule]:
    """Returns its rules in written order, each placed as in the shape's first node."""
    slot_count, contents = shapes.contents(shape)
    first, *others = shapes.nodes(shape, 2)
    rules = [
        ShapeRule(*rule, (reading.documents[document], offset))
        for rule, (document, offset) in zip(contents, reading.sentences.origins(first), strict=True)
    ]
    ranked = {
        rule_writer.write(rules[at], at): rules[at] for at in _by_rank(rules, reading.dialect)
    }
    write_set_rules(writer, ranked)
    root = write_trie(writer, classes, ranked)
    writer.add("shapes", is_shared=bool(others), slot_count=slot_count, root=root)
    return rules


def hides_internal(reading: Reading) -> bool:
    """Whether the nodes that others inherit from are hidden, besides those that #hide names."""
    by_default = reading.dialect == "katr" and not any(reading.directives("hide"))
    return by_default or any(reading.directives("hideInternal"))


def _named_by_hide(reading: Reading, names: Names) -> set[str]:
    hidden = set()
    for document, directive in reading.directives("hide"):
        for name in directive.names:
            if name not in hidden:
                hidden.add(name)
                names.check_hidden(name, (document, directive.offset))
    return hidden


def _by_rank(rules: list[ShapeRule], dialect: tree.Dialect) -> list[int]:
    def key(at: int) -> tuple[int, ...]:
        length, literals = rank(rules[at].left)
        return (length, literals, -at) if dialect == "katr" else (length, at)

    return sorted(range(len(rules)), key=key, reverse=True)


def _report_duplicates(reading: Reading, rules: list[ShapeRule], nodes: list[int]) -> None:
    alike: dict[tree.Left, list[int]] = defaultdict(list)
    for at, (left, *_) in enumerate(rules):
        if left.is_set:
            elements = tuple(sorted(left.elements, key=repr))
            left = left._replace(elements=elements, is_set=bool(elements))
        alike[left].append(at)
    winner = "earlier" if reading.dialect == "katr" else "later"
    for first, *repeats in alike.values():
        for node, at in ((node, at) for at in repeats for node in nodes):
            if not reading.has_room_for("duplicate-rule"):
                return
            origins, name = reading.sentences.origins(node), reading.sentences.name(node)
            earlier, document = (reading.documents[origins[each][0]] for each in (first, at))
            line = earlier.place(origins[first][1]) - earlier.first_place
            file = "" if earlier is document else f" of {earlier.name}"
            message = f"node '{name}' already has a rule with this left side, on line {line}{file}"
            where, hint = (document, origins[at][1]), f"the {winner} one wins"
            reading.report("warning", "duplicate-rule", message, where, hint=hint)
