"""Reading word forms from a table in any layout, or from a Paralex package."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from typing import Literal, NamedTuple

from katr.errors import Diagnostic, Warn, input_error
from katr.files import read_bytes
from katr.limits import Limits
from katr.tables.asides import is_comment, is_notes_heading, note_column, without_asides
from katr.tables.codec import unimorph_text
from katr.tables.delimited import verbatim
from katr.tables.error_values import UNSAVED_FORMULA, error_values, refuse_error_values
from katr.tables.glosses import is_gloss
from katr.tables.headers import split_wide_table, uneven_row
from katr.tables.layouts import LEXEME_HEADINGS, Clues, Long, recognise
from katr.tables.lexc import is_lexc, lexc_table
from katr.tables.paralex import Package, package_at, package_in_zip
from katr.tables.reader import TableSource, source_name, table_from_bytes
from katr.tables.rows import Row, Table, column_letters, first_column
from katr.tables.theorems import is_theorems, theorem_tables
from katr.text.decoding import decode_as_written
from katr.text.wording import did_you_mean

DEFECTIVE, UNKNOWN, EMPTY = "#DEF#", "#MISSING#", "∅"
MISSING_MARKS = (DEFECTIVE, UNKNOWN, "-", "--", "–", "—")
_WORD_HEADINGS = ("word", "headword", "name", "noun", "verb", "adjective")
_OWN_HEADERS = ("node", "path", "form"), ("node", "path", "value")
_BYTES_TO_RECOGNISE = 1 << 16

Origin = Literal["table", "tsv", "theorems", "lexc"]


class FormRow(NamedTuple):
    """`written` is the form with any padding, and None if the row stops short of its cell."""

    line: int
    lexeme: str
    cell: str
    form: str
    written: str | None


class Forms(NamedTuple):
    """The forms of one file. `layout` is None for a wide table.

    `columns` has each cell's place in a wide table, and `data` is the file that `table` came from.
    """

    name: str
    rows: list[FormRow]
    layout: Long | None
    package: Package | None
    origin: Origin
    table: Table
    columns: Mapping[str, int]
    data: bytes = b""

    @property
    def is_plain_tsv(self) -> bool:
        """Whether quotation marks are letters, as in katr's own TSV and UniMorph."""
        is_bare = self.layout and not self.layout.header and self.table.is_tsv
        return bool(is_bare and (self.table.is_verbatim or b'"' not in self.data))

    @property
    def is_paralex(self) -> bool:
        return bool(self.package) or self.form_heading in ("orth_form", "phon_form")

    @property
    def is_like_an_export(self) -> bool:
        """Whether `katr generate` writes such files. Their cells are just what they seem."""
        if not self.layout:
            return False
        if self.is_paralex or self.origin in ("theorems", "lexc"):
            return True
        header = self.layout.header
        return header.cells[:3] in _OWN_HEADERS if header else self.origin == "tsv"

    @property
    def has_empty_forms(self) -> bool:
        """Whether an empty field is a form. UniMorph's tasks have one for a form to be found."""
        is_unimorph = self.layout and self.layout.is_tagged and not self.layout.header
        return self.is_like_an_export and (not is_unimorph or has_unimorph_suffix(self.name))

    @property
    def form_heading(self) -> str:
        header = self.layout and self.layout.header
        return header.cell(self.layout.form).casefold() if self.layout and header else ""


def has_unimorph_suffix(name: str) -> bool:
    return name.lower().endswith((".unimorph", ".unimorph.tsv"))


class FormReader(NamedTuple):
    """`marks` are texts that the user has explained, and so are not taken for error values."""

    clues: Clues
    encoding: str | None
    limits: Limits
    warn: Warn
    marks: Collection[str] = ()

    def read(self, source: TableSource) -> list[Forms]:
        """One item for a table; a package may keep its forms in several files."""
        if isinstance(source, Table):
            return [self._forms(source, None)]
        name = source_name(source)
        package = package_at(name, self.encoding, self.limits, self.warn)
        if not package:
            data = read_bytes(name, limits=self.limits)
            package = package_in_zip(name, data, self.encoding, self.limits, self.warn)
        if package:
            return [self._forms(table, package) for table in package.tables("forms")]
        if not self.clues.layout and (listed := self._listed(name, data)):
            return listed
        table = table_from_bytes(
            name, data, encoding=self.encoding, limits=self.limits, warn=self.warn
        )
        return [self._forms(table, None)._replace(data=data)]

    def _listed(self, name: str, data: bytes) -> list[Forms]:
        """The forms of theorems or lexc, which are no tables; nothing for any other file."""
        start = data[:_BYTES_TO_RECOGNISE].decode("utf-8-sig", errors="replace")
        if not (is_lexc(name, start) or is_theorems(name, start)):
            return []
        text = decode_as_written(data, name, self.encoding)
        # After either format's escape, a carriage return is a letter.
        text = re.sub(r"(?<![\\%])\r\n?", "\n", text.lstrip("\ufeff"))
        names = self.clues.names
        if not is_lexc(name, start):
            tables = theorem_tables(name, text, names.dialect if names else None, self.warn)
            return [self._forms(table, None, "theorems") for table in tables]
        file = self._forms(lexc_table(name, text), None, "lexc")
        if names:
            return [file]
        rows = [row._replace(cell=row.cell.replace("+", " ").strip()) for row in file.rows]
        return [file._replace(rows=rows)]

    def _forms(self, table: Table, package: Package | None, origin: Origin = "table") -> Forms:
        origin = "tsv" if table.is_tsv else origin
        if not package and origin in ("table", "tsv"):
            table = self._uncommented(table)
        if not table.rows:
            return Forms(table.name, [], None, package, "table", table, {})
        layout = recognise(table.name, table.rows, self.clues)
        is_plain_tsv = bool(layout and not layout.header and table.plain_tsv)
        if is_plain_tsv:
            table = self._uncommented(verbatim(table))
            layout = recognise(table.name, table.rows, self.clues)
        file = Forms(table.name, [], layout, package, origin, table, {})
        if not layout:
            return self._wide(file)
        rows = self._long(table, layout, file.is_like_an_export)
        if is_plain_tsv and layout.is_tagged:
            rows = map(_unescaped, rows)
        return file._replace(rows=list(rows))

    def _uncommented(self, table: Table) -> Table:
        """Only a theory can tell a comment from a word that starts with `%` or `#`."""
        if not (names := self.clues.names):
            return table
        firsts = {at: cell for at, cell in enumerate(table.packed.column(0)) if is_comment(cell)}
        whole = {cell for at, cell in firsts.items() if len(table.packed.row(at).cells) > 1}
        words = names.known_words(whole) if whole else ()
        comments = [at for at, cell in firsts.items() if cell not in words]
        return table._replace(packed=table.packed.without(comments))

    def _long(self, table: Table, layout: Long, is_like_an_export: bool) -> Iterator[FormRow]:
        start, lexeme, cell, form, _, header = layout
        rows = [row for row in table.rows[start:] if not header or row.cells != header.cells]
        if header and all(len(row.cells) <= max(cell, form) for row in (header, *rows)):
            message, hint = "the table has lemmas and cells, but no column of forms", "add one"
            raise input_error("table", message, table.name, header.number, hint)
        names = self.clues.names

        @cache
        def known_words() -> Collection[str]:
            return names.known_words({row.cell(lexeme) for row in rows}) if names else ()

        def is_data(row: Row) -> bool:
            if row.cell(cell) and row.cell(form):
                return True
            return len(row.cells) > max(cell, form) and row.cell(lexeme) in known_words()

        rows = without_asides(table.name, rows, self.warn, is_data)
        columns = lexeme, cell, form
        words = self._like_error_values(table.name, rows, columns) if is_like_an_export else ()
        refuse_error_values(table.name, rows, columns, header, [*self.marks, *words])
        self._check_width(table.name, rows, layout)
        for row in rows:
            is_whole = len(row.cells) > max(lexeme, cell)
            written = _written(table, row, form) if is_whole else None
            yield FormRow(row.number, row.cell(lexeme), row.cell(cell), row.cell(form), written)

    def _like_error_values(self, name: str, rows: list[Row], columns: Collection[int]) -> set[str]:
        """A theory may have a form such as `#N/A`. If it has not, its test will fail."""
        cells = ((row.number, row.cell(at)) for row, at in error_values(rows, columns))
        found = [each for each in cells if each[1] not in (UNSAVED_FORMULA, *self.marks)]
        if found and not self.clues.names:
            number, cell = found[0]
            message = f"{cell} is read as a word, though it is like a spreadsheet's error value"
            hint = "if it stands for no form, name it with --missing"
            self.warn(Diagnostic("warning", "error-cell", message, name, number, hint=hint))
        return {cell for _, cell in found}

    def _check_width(self, name: str, rows: list[Row], layout: Long) -> None:
        last = max(layout.cell, layout.form)
        width = layout.header.width if layout.header else last + 1
        wider = next((row for row in rows if any(row.cells[width:])), None)
        if not wider:
            return
        if layout.header and layout.form < width - 1:
            # A comma in a form may have pushed each later cell into the next column.
            raise input_error("table", uneven_row(wider, width), name, wider.number)
        message = f"column {column_letters(width)} and any after it are left out"
        self.warn(Diagnostic("note", "table", message, name, wider.number))

    def _wide(self, file: Forms) -> Forms:
        table, ignored = file.table, self.clues.ignored
        header, rows = split_wide_table(table, self.warn, ignored=ignored, allowed=self.marks)
        for heading in ignored:
            if heading not in header.cells:
                hint = did_you_mean(heading, header.cells)
                raise input_error("table", f"there is no column {heading!r}", table.name, 0, hint)
        key = _lexeme_column(header, rows)
        refuse_error_values(table.name, rows, [key], header)
        columns = self._cell_columns(table.name, header, rows, key)
        for row in rows:
            if row.width > header.width:
                raise input_error("table", uneven_row(row, header.width), table.name, row.number)
            if len(row.cells) < header.width:
                message, hint = uneven_row(row, header.width), "the rest are read as missing forms"
                self.warn(
                    Diagnostic("warning", "table", message, table.name, row.number, hint=hint)
                )
        forms = [
            FormRow(row.number, row.cell(key), cell, row.cell(at), _written(table, row, at))
            for row in rows
            for cell, at in columns.items()
        ]
        return file._replace(rows=forms, columns=columns)

    def _cell_columns(self, name: str, header: Row, rows: list[Row], key: int) -> dict[str, int]:
        columns: dict[str, int] = {}
        for column, heading in enumerate(header.cells[: header.width]):
            if heading in columns and heading:
                raise input_error(
                    "table", f"column {heading!r} is named twice", name, header.number
                )
            if (column == key and not self._heads_a_cell(heading)) or heading in self.clues.ignored:
                continue
            if is_notes_heading(heading):
                note_column(name, header, column, self.warn)
            elif heading or any(row.cell(column) for row in rows):
                columns[heading] = column
        return columns

    def _heads_a_cell(self, heading: str) -> bool:
        """Of the lexemes' column: without a column of lemmas, one of forms has to serve."""
        names = self.clues.names
        if not heading or heading.casefold() in (*LEXEME_HEADINGS, *_WORD_HEADINGS):
            return False
        return is_gloss(heading) or bool(names and names.is_cell(heading))


def _unescaped(row: FormRow) -> FormRow:
    """A row of a UniMorph file."""
    lexeme, cell, form = map(unimorph_text, (row.lexeme, row.cell, row.form))
    written = row.written and unimorph_text(row.written)
    return FormRow(row.line, lexeme, cell, form, written)


def _lexeme_column(header: Row, rows: list[Row]) -> int:
    first = first_column([header, *rows])
    headings = [heading.casefold() for heading in header.cells]
    # `noun` may head a column of derived forms, so it counts only if the first cannot be lexemes.
    is_taken = is_gloss(header.cell(first)) or is_notes_heading(header.cell(first))
    choices = (*LEXEME_HEADINGS, *_WORD_HEADINGS) if is_taken else LEXEME_HEADINGS
    return next((headings.index(choice) for choice in choices if choice in headings), first)


def _written(table: Table, row: Row, column: int) -> str:
    cells = table.untrimmed.get(row.number, row.cells)
    return cells[column] if column < len(cells) else ""
