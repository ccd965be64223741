"""Writing the shapes of a theory's text, and the nodes that have them."""

from __future__ import annotations

from katr import stages
from katr.compiler._bulk import Shapes, ShapeWriter
from katr.compiler.classes import Classes
from katr.compiler.names import Names
from katr.compiler.reading import MOST_FINDINGS_OF_A_KIND, Reading
from katr.compiler.references import References
from katr.compiler.vocabulary import VocabularyWriter
from katr.compiler.writer import Writer
from katr.vm.layout import Kind


def write_nodes(
    reading: Reading, writer: Writer, names: Names, classes: Classes, vocabulary: VocabularyWriter
) -> None:
    shapes = Shapes(reading.sentences, names.is_node, names.declared_nodes)
    references = References(reading, classes, names.number)
    shape_writer = ShapeWriter(shapes, writer, references, reading.dialect == "katr", {})
    for shape in range(len(shapes)):
        stages.report("compiling", shape, len(shapes))
        shape_writer.write(shape)
        _report_duplicates(reading, shapes, shape)
    shape_writer.hand_over()
    vocabulary.note_path_atoms(shape_writer.path_atoms())

    internal = shape_writer.inherited_from() if hides_internal(reading) else set()
    hidden = _named_by_hide(reading, names) | internal
    for document, directive in reading.directives("ask"):
        for name in directive.names:
            names.check_defined(name, (document, directive.offset))
            hidden.discard(name)
    shapes.write_nodes(writer, 0, hidden)
    root = writer.add("trie")
    for node in names.others:
        shape = writer.add("shapes", kind=names.library.get(node, Kind.UNDEFINED), root=root)
        writer.add("nodes", name=writer.strings[node], shape=shape, is_hidden=node in hidden)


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


def _report_duplicates(reading: Reading, shapes: Shapes, shape: int) -> None:
    winner = "earlier" if reading.dialect == "katr" else "later"
    for first, at in shapes.duplicates(shape):
        for node in shapes.nodes(shape, MOST_FINDINGS_OF_A_KIND):
            if not reading.has_room_for("duplicate-rule"):
                return
            origins, name = reading.sentences.origins(node), reading.sentences.name(node)
            earlier, document = (reading.documents[origins[each][0]] for each in (first, at))
            line = earlier.place(origins[first][1]) - earlier.first_place
            file = "" if earlier is document else f" of {earlier.name}"
            message = f"node '{name}' already has a rule with this left side, on line {line}{file}"
            where, hint = (document, origins[at][1]), f"the {winner} one wins"
            reading.report("warning", "duplicate-rule", message, where, hint=hint)
