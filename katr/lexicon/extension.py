"""Adding the lexemes of #lexicon, --lexicon and --lexeme to a compiled theory."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from katr import stages
from katr.compiler._bulk import ColumnCells, Places, Shapes, ShapeWriter, add_rows
from katr.compiler.classes import Classes
from katr.compiler.names import has_ascii_capital, has_capital, not_defined
from katr.compiler.origins import write_origins
from katr.compiler.reading import Document, Reading
from katr.compiler.references import References
from katr.compiler.writer import Writer
from katr.errors import Diagnostic, InputError
from katr.files import LEXEME_SPECS
from katr.lexicon.additions import Additions
from katr.lexicon.cells import Interpreter
from katr.lexicon.columns import Column, Lexicon, LexiconRows
from katr.lexicon.lexeme_specs import lexeme_name, read_lexeme
from katr.lexicon.row_classes import RowClasses
from katr.lexicon.row_names import RowNames
from katr.lexicon.row_namesakes import Namesakes
from katr.lexicon.row_trials import Trials
from katr.limits import Limits
from katr.text.encodings import Encodings
from katr.vm.decompiler import instructions
from katr.vm.image import Image
from katr.vm.layout import OPCODE_BITS, TABLES, Op

if TYPE_CHECKING:
    from katr.lexicon.rows import LexiconTable
    from katr.tables.reader import TableSource


class Extension:
    """A program with more nodes at its end. `folder` is the one that its files are named from."""

    def __init__(
        self,
        image: Image,
        interpreter: Interpreter,
        folder: str,
        encodings: Encodings,
        limits: Limits,
        shown_names: Mapping[str, str] | None = None,
    ) -> None:
        self._image, self._interpreter, self._folder = image, interpreter, folder
        self._writer = Writer(image)
        self._reading = Reading(encodings, limits, None)
        self._reading.shown_names.update(shown_names or {})
        self._reading.dialect = interpreter.dialect
        self._reading.next_place = image.get("extension", "next_place", 0)
        self._sentences = self._reading.sentences
        self._names = RowNames(image, self._reading, interpreter.declared_atoms)
        self._classes = RowClasses(image, self._names, interpreter.glosses)
        self._namesakes = Namesakes(image)
        self._lexicons: list[Lexicon] = []
        self.row_names = self._sentences.names

    def has_row(self, name: str) -> bool:
        return self._sentences.find(name) is not None

    def has_atom_with(self, letter: str) -> bool:
        return letter in self._row_spelling or letter in self._own_letters

    @cached_property
    def _row_spelling(self) -> str:
        return self._sentences.spelling()

    @cached_property
    def _own_letters(self) -> set[str]:
        return set("".join(map(self._image.string, _own_atoms(self._image))))

    def add(self, additions: Additions, own_tables: Collection[str] = ()) -> None:
        """`own_tables` are the real paths of those that #lexicon names."""
        reading, lexemes = self._reading, additions.lexemes
        for file, table in self._read(additions) if additions.tables else ():
            last_row = table.rows.numbers[-1] if table.rows.numbers else 0
            document = reading.add_document(file, reading.dialect, last_row)
            parents, known = self._add_rows(table.rows, document)
            table.check_rows(self._names, parents, known)
            self._names.accept_rows()
            self._classes.note(table.rows, parents, is_own=os.path.realpath(file) in own_tables)
        if lexemes:
            document = reading.add_document(LEXEME_SPECS, reading.dialect, 1)
            for spec in lexemes:
                row = read_lexeme(spec, LEXEME_SPECS, self._names, self._interpreter)
                self._add_rows(row, document)
                self._names.accept_rows()
                self._classes.note(row, row.parents, is_own=False)

    def add_unchecked(self, rows: LexiconRows) -> None:
        """Rows that a tool has made, with new names and with parents that exist."""
        document = self._reading.add_document("<trial>", self._reading.dialect, len(rows.names))
        self._add_rows(rows, document)
        self._names.accept_rows()

    def _read(self, additions: Additions) -> Iterable[tuple[str, LexiconTable]]:
        from katr.bundled import is_bundled
        from katr.lexicon.rows import lexicon_tables
        from katr.tables.rows import Table

        distinct = self._distinct(additions.tables)
        tables = (
            (file, table)
            for file, source in distinct
            for table in lexicon_tables(
                source, self._reading, self._interpreter, additions.is_unseen
            )
        )
        bundled = {f for f, each in distinct if not isinstance(each, Table) and is_bundled(f)}
        if not bundled:
            return tables
        read = list(tables)
        own = (name for file, table in read if file not in bundled for name in table.rows.names)
        taken = {*own, *map(lexeme_name, additions.lexemes)}
        for table in (table for file, table in read if file in bundled):
            table.rows = self._namesakes.renamed(table.rows, taken)
        return read

    def _distinct(self, tables: Iterable[TableSource]) -> Collection[tuple[str, TableSource]]:
        sources: dict[str, tuple[str, TableSource]] = {}
        for source in tables:
            if isinstance(source, str | os.PathLike):
                sources[os.path.realpath(source)] = os.fspath(source), source
            else:
                # It is placed beside the theory, so that its name is the same from any folder.
                file = os.path.join(self._folder, source.name)
                sources[source.name] = file, source._replace(name=file)
        return sources.values()

    def _add_rows(self, rows: LexiconRows, document: Document) -> tuple[list[str], list[str]]:
        """Returns their parents, and those of their names that are strings of the program."""
        stages.report("compiling")
        noted = [ColumnCells(each.left, each.is_text, cells) for each, cells in rows.cells.items()]
        added, parents = add_rows(self._sentences, self._interpreter.segmenter, *rows[:3], noted)
        self._sentences.define(added, document.number, Places(document.first_place, None))
        for column, cells in zip(rows.cells, noted, strict=True):
            column.survey(rows, cells)
        self._lexicons.append(Lexicon(list(rows.cells), parents))
        known = self._writer.strings.known_among(rows.names)
        self._reading.findings += self._atoms_among(known, document)
        return parents, known

    def _atoms_among(self, names: list[str], document: Document) -> Iterator[Diagnostic]:
        """Atoms such as `Ä` would be nodes if the theory's text defined them. A row does not."""
        strings, declared = self._writer.strings, self._interpreter.declared_atoms
        suspects = [
            name
            for name in names
            if has_capital(name) and not has_ascii_capital(name)
            if name not in declared and self._image.find_node(name) is None
        ]
        atoms = _own_atoms(self._image) if suspects else set()
        for name in (name for name in suspects if strings[name] in atoms):
            message = f"'{name}' is also an atom of the theory, and stays one there"
            hint = f"say there which is meant, with #atom {name}. or #node {name}."
            row = self._sentences.origins(self._sentences.find(name) or 0)[0][1]
            yield Diagnostic("warning", "atom-or-row", message, document.name, row, hint=hint)

    def finish(
        self, name: str, trials: Trials | None, findings: Iterable[Diagnostic] = ()
    ) -> Image:
        """`findings` are further warnings for the program to keep. Unchecked rows skip trials."""
        image, writer = self._image, self._writer
        stages.report("compiling")
        self._write_nodes()
        # Most parents are classes, and then the program need not be written again.
        self._set_hidden(self._classes.parents, True)
        writer.set("extension", "next_place", 0, self._reading.next_place)
        self._drop_outdated_warnings()
        self._sentences.clear()
        kept = writer.count("warnings")

        def of_columns(unread: Collection[Column]) -> list[Diagnostic]:
            columns = (column for lexicon in self._lexicons for column in lexicon.columns)
            return [each for column in columns for each in column.findings(column in unread)]

        def finished(unread: Collection[Column]) -> Image:
            warnings = [*findings, *self._reading.findings, *of_columns(unread)]
            writer.keep_first("files", image.count("files"))
            writer.keep_first("warnings", kept)
            documents, shown_names = self._reading.documents, self._reading.shown_names
            write_origins(writer, documents, warnings, self._folder, shown_names)
            return writer.finish(name)

        extended = finished(())
        if trials is None:
            return extended
        words = self._classes.words(extended, trials)
        corrected = self._namesakes.corrected(extended, trials)
        if words or corrected:
            self._set_hidden(words, False)
            self._set_hidden(corrected, True)
            extended = finished(())
        unread = set(trials.unread_columns(extended, self._lexicons))
        if errors := [each for each in of_columns(unread) if each.severity == "error"]:
            raise InputError(errors)
        return finished(unread) if unread else extended

    def _set_hidden(self, nodes: Iterable[int], is_hidden: bool) -> None:
        for node in nodes:
            self._writer.set("nodes", "is_hidden", node, is_hidden)

    def _write_nodes(self) -> None:
        image, writer, reading, names = self._image, self._writer, self._reading, self._names

        def number(node: str, where: tuple[Document, int]) -> int:
            found = names.find(node)
            assert found is not None, "the parents have been checked"
            return found

        def is_node(word: str) -> bool:
            raise AssertionError("a cell holds only atoms")

        shapes = Shapes(self._sentences, is_node, ())
        references = References(reading, Classes(reading, writer), number)
        calls = {
            parent: names.call_of(parent) for each in self._lexicons for parent in each.parents
        }
        shape_writer = ShapeWriter(shapes, writer, references, reading.dialect == "katr", calls)
        for shape in range(len(shapes)):
            stages.report("compiling", shape, len(shapes))
            shape_writer.write(shape)
        shape_writer.hand_over()
        others = {
            node: image.row("nodes", node) for node in range(names.first_row, image.count("nodes"))
        }
        hidden = [image.string(row["name"]) for row in others.values() if row["is_hidden"]]
        writer.keep_first("nodes", names.first_row)
        shapes.write_nodes(writer, image.count("shapes"), hidden)
        moved = {}
        for node, row in others.items():
            found = names.find(image.string(row["name"]))
            moved[node] = writer.add("nodes", **row) if found is None else found
        if moved:
            self._renumber(moved)

    def _renumber(self, nodes: dict[int, int]) -> None:
        """Only in the program's own code: that of the rows has the new numbers."""
        changes = {
            op | old << OPCODE_BITS: op | new << OPCODE_BITS
            for old, new in nodes.items()
            for op in (Op.ASK_NODE, Op.ASK_QUOTED)
        }
        code = self._writer.words["code"]
        for at, word in enumerate(self._image.column("code", "instruction")):
            if word in changes:
                code[at] = changes[word]

    def _drop_outdated_warnings(self) -> None:
        """Those about nodes that rows now define."""
        image, writer = self._image, self._writer
        start, end = not_defined("\0").split("\0")
        writer.keep_first("warnings", 0)
        words, width = image.section("warnings"), 4 * len(TABLES["warnings"])
        for at, message in enumerate(map(image.string, image.column("warnings", "message"))):
            node = message.removeprefix(start).rpartition(end)[0]
            if not (message.startswith(start) and self.has_row(node)):
                writer.words["warnings"].frombytes(words[at * width : (at + 1) * width])


def _own_atoms(image: Image) -> set[int]:
    """Those on the right sides of the theory's text."""
    nodes = range(image.get("extension", "own_nodes", 0))
    atoms: set[int] = set()
    for slot in (slot for node in nodes for slot in image.run("nodes", "slots", node)):
        run = image.run("slots", "slot_atoms", slot)
        atoms.update(image.column("slot_atoms", "atom")[run.start : run.stop])
    for shape in set(image.column("nodes", "shape")[: len(nodes)]):
        for rule in image.run("shapes", "rules", shape):
            atoms.update(operand for op, operand in instructions(image, rule) if op == Op.ATOM)
    return atoms
