"""An *extension* is a compiled program with the rows of some lexicons as more nodes at its end.

The rows are read, made into sentences and checked, and then written as nodes. Last, some of them
are run, to find which parents are only classes and which columns nothing reads.
"""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import compress
from operator import not_
from typing import TYPE_CHECKING, Protocol

from katr import stages
from katr.compiler._bulk import ColumnCells, Places, Shapes, ShapeWriter, add_rows
from katr.compiler.classes import AtomClasses
from katr.compiler.compilation import Compilation, TheoryDocument, Where
from katr.compiler.nodes import UNDEFINED_NODE, RuleReferences, undefined_messages
from katr.compiler.writer import ProgramWriter, write_origins
from katr.errors import Diagnostic, InputError
from katr.files import LEXEME_SPECS
from katr.lexicon.additions import Additions
from katr.lexicon.cells import CellInterpreter
from katr.lexicon.rows import AddedLexicon, LexiconColumn, LexiconRows, RowNames
from katr.lexicon.specs import lexeme_name, read_lexeme
from katr.lexicon.writing import free_name
from katr.limits import Limits
from katr.syntax import tree
from katr.syntax.words import has_ascii_capital, has_capital
from katr.text.encodings import Encodings
from katr.vm.decompiler import decompile_left, decompile_rule, instructions
from katr.vm.image import Image
from katr.vm.layout import OPCODE_BITS, Op

if TYPE_CHECKING:
    from katr.lexicon.tables import LexiconTable
    from katr.tables.reader import TableSource


class RowTrials(Protocol):
    """The questions about new rows that only running them answers. `katr.runtime` does that."""

    def unread_columns(
        self, image: Image, lexicons: Iterable[AddedLexicon]
    ) -> list[LexiconColumn]: ...

    def with_forms(self, image: Image, nodes: Collection[int]) -> set[int]: ...

    def with_glosses(self, image: Image, nodes: Collection[int]) -> set[int]: ...

    def lemmas(self, image: Image, nodes: Collection[int]) -> dict[str, list[str]]: ...


class Extension:
    """A program with more nodes at its end. `folder` is the one that its files are named from."""

    def __init__(
        self,
        image: Image,
        interpreter: CellInterpreter,
        folder: str,
        encodings: Encodings,
        limits: Limits,
        shown_names: Mapping[str, str] | None = None,
    ) -> None:
        self._image, self._interpreter, self._folder = image, interpreter, folder
        self._writer = ProgramWriter(image)
        self._compilation = Compilation(encodings, limits, None)
        self._compilation.shown_names.update(shown_names or {})
        self._compilation.dialect = interpreter.dialect
        self._compilation.next_place = image.get("extension", "next_place", 0)
        self._sentences = self._compilation.sentences
        self._names = RowNames(image, self._compilation, interpreter.declared_atoms)
        self._classes = _RowClasses(image, self._names, interpreter.glosses)
        self._namesakes = _Namesakes(image)
        self._lexicons: list[AddedLexicon] = []
        self._known_names: list[str] = []  # of the rows; the program has them as strings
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
        """Add and check rows. `own_tables` are the real paths of those that #lexicon names."""
        compilation, lexemes = self._compilation, additions.lexemes
        for file, table in self._read(additions) if additions.tables else ():
            last_row = table.rows.numbers[-1] if table.rows.numbers else 0
            document = compilation.add_document(file, compilation.dialect, last_row)
            parents, known = self._add_rows(table.rows, document)
            table.check_rows(self._names, parents, known)
            self._names.accept_rows()
            self._classes.note(table.rows, parents, is_own=os.path.realpath(file) in own_tables)
        if lexemes:
            document = compilation.add_document(LEXEME_SPECS, compilation.dialect, 1)
            for spec in lexemes:
                row = read_lexeme(spec, LEXEME_SPECS, self._names, self._interpreter)
                self._add_rows(row, document)
                self._names.accept_rows()
                self._classes.note(row, row.parents, is_own=False)

    def add_unchecked(self, rows: LexiconRows) -> None:
        """Add rows that a tool has made, with new names and with parents that exist."""
        dialect = self._compilation.dialect
        document = self._compilation.add_document("<trial>", dialect, len(rows.names))
        self._add_rows(rows, document)
        self._names.accept_rows()

    def _read(self, additions: Additions) -> Iterable[tuple[str, LexiconTable]]:
        from katr.bundled import is_bundled
        from katr.lexicon.tables import lexicon_tables
        from katr.tables.rows import Table

        distinct = self._distinct(additions.tables)
        tables = (
            (file, table)
            for file, source in distinct
            for table in lexicon_tables(
                source, self._compilation, self._interpreter, additions.is_unseen
            )
        )
        bundled = {
            file for file, source in distinct if not isinstance(source, Table) and is_bundled(file)
        }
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

    def _add_rows(self, rows: LexiconRows, document: TheoryDocument) -> tuple[list[str], list[str]]:
        """Add rows, and return their parents and their names that are strings of the program."""
        stages.report("compiling")
        noted = [
            ColumnCells(column.left, column.is_text, cells) for column, cells in rows.cells.items()
        ]
        added, parents = add_rows(self._sentences, self._interpreter.segmenter, *rows[:3], noted)
        self._sentences.define(added, document.number, Places(document.first_place, None))
        for column, cells in zip(rows.cells, noted, strict=True):
            column.note_cells(rows, cells)
        self._lexicons.append(AddedLexicon(list(rows.cells), parents))
        known = self._writer.strings.known_among(rows.names)
        self._known_names += known
        self._compilation.findings += self._atoms_among(known, document)
        return parents, known

    def _atoms_among(self, names: list[str], document: TheoryDocument) -> Iterator[Diagnostic]:
        """Warn of atoms such as `Ä`, which would be nodes if the text, not a row, defined them."""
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
        self, name: str, trials: RowTrials | None, findings: Iterable[Diagnostic] = ()
    ) -> Image:
        """The new program, which keeps the further `findings`. Unchecked rows need no `trials`."""
        image, writer = self._image, self._writer
        stages.report("compiling")
        self._write_nodes()
        # Most parents are classes, and then the program need not be written again.
        self._set_hidden(self._classes.parents, True)
        writer.set("extension", "next_place", 0, self._compilation.next_place)
        self._drop_outdated_warnings()
        self._sentences.clear()
        kept = writer.count("warnings")

        def of_columns(unread: Collection[LexiconColumn]) -> list[Diagnostic]:
            columns = (column for lexicon in self._lexicons for column in lexicon.columns)
            return [found for column in columns for found in column.findings(column in unread)]

        def finished(unread: Collection[LexiconColumn]) -> Image:
            warnings = [*findings, *self._compilation.findings, *of_columns(unread)]
            writer.keep_first("files", image.count("files"))
            writer.keep_first("warnings", kept)
            documents, shown_names = self._compilation.documents, self._compilation.shown_names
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
        if errors := [found for found in of_columns(unread) if found.severity == "error"]:
            raise InputError(errors)
        return finished(unread) if unread else extended

    def _set_hidden(self, nodes: Iterable[int], is_hidden: bool) -> None:
        for node in nodes:
            self._writer.set("nodes", "is_hidden", node, is_hidden)

    def _write_nodes(self) -> None:
        image, writer, names = self._image, self._writer, self._names
        compilation = self._compilation

        def number(node: str, where: Where) -> int:
            found = names.find(node)
            assert found is not None, "the parents have been checked"
            return found

        def is_node(word: str) -> bool:
            raise AssertionError("a cell holds only atoms")

        shapes = Shapes(self._sentences, is_node, ())
        references = RuleReferences(compilation, AtomClasses(compilation, writer), number)
        calls = {
            parent: names.call_of(parent)
            for lexicon in self._lexicons
            for parent in lexicon.parents
        }
        shape_writer = ShapeWriter(shapes, writer, references, compilation.dialect == "katr", calls)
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
        """Renumber nodes in the program's own code. That of the rows has the new numbers."""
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
        """Take back the program's warnings about undefined nodes that rows now define."""
        image, writer = self._image, self._writer
        warnings = [image.row("warnings", at) for at in range(image.count("warnings"))]
        undefined = (row for row in warnings if image.string(row["code"]) == UNDEFINED_NODE)
        marked = [_marked_word(image, warning) for warning in undefined]
        if not marked:
            return
        # A stored warning marks its node in the line, unless the name was written with escapes.
        defined = [*filter(self.has_row, marked), *self._known_names]
        outdated = {message for node in defined for message in undefined_messages(node)}
        writer.keep_first("warnings", 0)
        for warning in warnings:
            if image.string(warning["message"]) not in outdated:
                writer.add("warnings", **warning)


def _marked_word(image: Image, warning: Mapping[str, int]) -> str:
    start = warning["column"] - 1
    return image.string(warning["source_line"])[start : start + warning["length"]]


def _own_atoms(image: Image) -> set[int]:
    """The atoms on the right sides of the theory's text."""
    nodes = range(image.get("extension", "own_nodes", 0))
    atoms: set[int] = set()
    for slot in (slot for node in nodes for slot in image.run("nodes", "slots", node)):
        run = image.run("slots", "slot_atoms", slot)
        atoms.update(image.column("slot_atoms", "atom")[run.start : run.stop])
    for shape in set(image.column("nodes", "shape")[: len(nodes)]):
        for rule in image.run("shapes", "rules", shape):
            atoms.update(operand for op, operand in instructions(image, rule) if op == Op.ATOM)
    return atoms


class _RowClasses:
    """Decides which of a theory's nodes are hidden as classes, because rows inherit from them.

    Such a node is a class if it has no form, so hiding it takes no word away. A theory with
    `glosses` has one more kind, for its own tables alone: the *model*, such as an irregular verb
    whose compounds give a prefix. It has forms but no gloss, as the table names its words.
    """

    def __init__(self, image: Image, names: RowNames, glosses: Collection[tuple[str, ...]]) -> None:
        self._image, self._names, self._glosses = image, names, glosses
        self._hides = bool(image.get("extension", "hides_internal", 0))
        self.parents: set[int] = set()
        """The nodes that rows inherit from, and that were shown so far."""
        self._like_models: set[int] = set()

    def note(self, rows: LexiconRows, parents: Iterable[str], *, is_own: bool) -> None:
        """Note the distinct `parents` of some rows. Their table `is_own` if #lexicon names it."""
        nodes = self._shown_among(parents)
        self.parents |= nodes
        if nodes and is_own and self._glosses:
            self._like_models |= {node for node in nodes if not _spells_out(self._image, node)}
            self._like_models |= self._shown_among(self._only_glossed(rows))

    def words(self, extended: Image, trials: RowTrials) -> set[int]:
        """The `parents` that are no classes."""
        words = trials.with_forms(extended, self.parents)
        doubtful = words & self._like_models
        return words - doubtful | trials.with_glosses(extended, doubtful)

    def _shown_among(self, parents: Iterable[str]) -> set[int]:
        names, is_hidden = self._names, self._image.column("nodes", "is_hidden")
        nodes = (
            names.find_own(names.call_of(parent).node or "") for parent in parents if self._hides
        )
        return {node for node in nodes if node is not None and not is_hidden[node]}

    def _only_glossed(self, rows: LexiconRows) -> set[str]:
        """The parents of the rows that give no value but a gloss."""
        values = [cells for column, cells in rows.cells.items() if column.path not in self._glosses]
        has_values = map(any, zip(*values, strict=True))
        return set(compress(rows.parents, map(not_, has_values)) if values else rows.parents)


def _spells_out(image: Image, node: int) -> bool:
    """Whether it has a rule with only atoms on its right side, as a word has for its root."""
    rules = image.written_rules(image.get("nodes", "shape", node))
    rights = (decompile_rule(image, node, at, decompile_left(image, at)).right for at in rules)
    return any(right and all(type(term) is tree.Quoted for term in right) for right in rights)


class _Namesakes:
    """The words of a bundled table whose names a user's rows have taken.

    A release may bundle a word under any name, so the user's row keeps the name and the bundled
    word gets another. If the two have one lemma, the row is a correction, and that word is hidden.
    """

    def __init__(self, image: Image) -> None:
        self._image = image
        self._new_names: dict[str, str] = {}

    def renamed(self, bundled: LexiconRows, taken: Collection[str]) -> LexiconRows:
        def is_taken(name: str) -> bool:
            return name in taken or name in bundled.names or self._image.find_node(name) is not None

        for name in (name for name in bundled.names if name in taken):
            self._new_names[name] = free_name(name, is_taken)
        return bundled._replace(names=[self._new_names.get(name, name) for name in bundled.names])

    def corrected(self, extended: Image, trials: RowTrials) -> set[int]:
        """The nodes of the bundled words that have the lemma of their namesake."""
        names = (*self._new_names, *self._new_names.values())
        nodes = {name: node for name in names if (node := extended.find_node(name)) is not None}
        lemmas = trials.lemmas(extended, nodes.values()) if nodes else {}
        return {
            nodes[new]
            for name, new in self._new_names.items()
            if set(lemmas.get(name, ())) & set(lemmas.get(new, ()))
        }
