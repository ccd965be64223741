"""The word forms in a file, whatever its layout, as rows of a lexeme, a cell and a form.

Testing, fitting and learning all read their forms here. A text that could be a form is never
dropped: it is read, or it is an error that says how to settle the doubt.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Literal, NamedTuple

from katr.errors import Diagnostic, InputError, Option, Warn, input_error
from katr.files import read_bytes
from katr.limits import Limits
from katr.tables._packing import PackedRows
from katr.tables.asides import (
    MARK_A_NOTE,
    UNSAVED_FORMULA,
    data_rows,
    error_values,
    is_notes_heading,
    is_row_numbers,
    refuse_error_values,
)
from katr.tables.codec import unimorph_text
from katr.tables.delimited import verbatim
from katr.tables.headers import (
    LEXEME_HEADINGS,
    WORD_HEADINGS,
    data_above_header,
    header_text,
    note_column,
    note_titles,
    refuse_second_header,
    split_wide_table,
    uneven_row,
    used_columns,
)
from katr.tables.layouts import Clues, LongLayout, has_a_role, long_layout
from katr.tables.listings import is_lexc, is_theorems, lexc_table, theorem_tables
from katr.tables.paralex import ParalexPackage, package_at, package_in_zip
from katr.tables.reader import MARK_A_SHEET, TableSource, is_text, source_name, tables_from_bytes
from katr.tables.rows import Row, Table, cell_name, column_letters
from katr.text.decoding import Decoder, decode_as_written
from katr.text.near_misses import did_you_mean

DEFECTIVE, UNKNOWN, EMPTY = "#DEF#", "#MISSING#", "∅"
MISSING_MARKS = (DEFECTIVE, UNKNOWN, "-", "--", "–", "—")
_OWN_HEADERS = ("node", "path", "form"), ("node", "path", "value")
_BYTES_TO_RECOGNISE = 1 << 16

Origin = Literal["table", "tsv", "theorems", "lexc"]

_BETWEEN_FORMS = ",;/~\n"


class FormRow(NamedTuple):
    """One form of a table. `written` has its padding, and is None if the row is too short."""

    line: int
    lexeme: str
    cell: str
    form: str
    written: str | None


class Forms(NamedTuple):
    """The forms of one file. `layout` is None for a wide table.

    `header` is that of a wide table, and `columns` has each cell's place in it. `data` is the file
    that `table` came from.
    """

    name: str
    rows: list[FormRow]
    layout: LongLayout | None
    package: ParalexPackage | None
    origin: Origin
    table: Table
    columns: Mapping[str, int]
    header: Row | None = None
    is_header_named: bool = False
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


def headers_of(files: Iterable[Forms]) -> str:
    """What was taken as the header of each wide table, for a summary."""
    return "; ".join(header_text(file.header) for file in files if file.header)


def has_unimorph_suffix(name: str) -> bool:
    return name.lower().endswith((".unimorph", ".unimorph.tsv"))


class FormReader(NamedTuple):
    """A reader of files of forms. The user has explained the `marks`, so they are no errors."""

    clues: Clues
    encoding: str | None
    limits: Limits
    warn: Warn
    marks: Collection[str] = ()

    def read(self, source: TableSource) -> list[Forms]:
        """The forms of each table in a file, as a workbook or a package may have several."""
        if isinstance(source, Table):
            return [self._forms(source, None)]
        name = source_name(source)
        package = package_at(name, self.encoding, self.limits)
        if not package:
            data = read_bytes(name, limits=self.limits)
            package = package_in_zip(name, data, self.encoding, self.limits)
        if package:
            return [self._forms(table, package) for table in package.tables("forms")]
        if is_text(data) and not self.clues.layout and (listed := self._listed(name, data)):
            return listed
        tables = tables_from_bytes(name, data, self.encoding, self.limits)
        files = [self._forms(table, None)._replace(data=data) for table in tables]
        for file in files if len(files) > 1 and not self.clues.layout else ():
            if not self._plainly_has_forms(file):
                message = "this sheet may have forms, but its header names no lemma or cell"
                raise input_error("several-sheets", message, file.name, hint=MARK_A_SHEET)
        return files

    def _plainly_has_forms(self, file: Forms) -> bool:
        if not file.layout:
            return file.is_header_named
        names = self.clues.names
        return not names or any(row.cell and names.reads(row.cell) for row in file.rows)

    def _listed(self, name: str, data: bytes) -> list[Forms]:
        """The forms of theorems or lexc, which are no tables; nothing for any other file."""
        head = data[:_BYTES_TO_RECOGNISE]
        start = Decoder(name, self.encoding).decode(head, is_last=False).lstrip("\ufeff")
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

    def _forms(
        self, table: Table, package: ParalexPackage | None, origin: Origin = "table"
    ) -> Forms:
        origin = "tsv" if table.is_tsv else origin
        if not table.rows:
            return Forms(table.name, [], None, package, "table", table, {})
        layout = long_layout(table.name, table.rows, self.clues)
        is_plain_tsv = bool(layout and not layout.header and table.plain_tsv)
        if is_plain_tsv:
            table = verbatim(table)
            layout = long_layout(table.name, table.rows, self.clues)
        file = Forms(table.name, [], layout, package, origin, table, {})
        if not layout:
            return self._wide(file)
        rows = self._long(file, layout)
        if is_plain_tsv and layout.is_tagged:
            rows = map(_unescaped, rows)
        return file._replace(rows=list(rows))

    def _long(self, file: Forms, layout: LongLayout) -> Iterator[FormRow]:
        table, names = file.table, self.clues.names
        start, lexeme, cell, form, _, header = layout
        if header and all(len(row.cells) <= max(cell, form) for row in table.rows[start - 1 :]):
            message, hint = "the table has lemmas and cells, but no column of forms", "add one"
            raise input_error("table", message, table.name, header.number, hint)

        @cache
        def known_words() -> Collection[str]:
            return names.known_words(set(table.packed.column(lexeme))) if names else ()

        def is_data(row: Row) -> bool:
            return len(row.cells) > max(cell, form) and row.cell(lexeme) in known_words()

        rows = data_rows(table, start, header, self.warn, is_data)
        titles = table.top(start - 1 if header else start)
        for title in titles:
            if header and title.cell(form) and title.cell(cell) in rows.column(cell):
                raise data_above_header(table.name, title, header)
            words = re.split(r"[\s,]+", title.filled[0])
            if len(words) == 3 and not set(words).isdisjoint(rows.column(cell)):
                message = "this row separates its cells with another sign than the others do"
                raise input_error("table", message, table.name, title.number, MARK_A_NOTE)
        note_titles(table.name, titles, self.warn)
        if header and not file.is_paralex:
            refuse_second_header(table.name, header, rows.rows(), lambda _: False)
            self._check_other_columns(table.name, header, rows, layout)
        columns = lexeme, cell, form
        allowed = [*self.marks, *self._like_error_values(file, rows, columns)]
        refuse_error_values(table, rows, columns, header, allowed)
        self._check_width(table.name, rows.rows(), layout)
        for row in rows.rows():
            is_whole = len(row.cells) > max(lexeme, cell)
            may_be_alone = names or (is_whole and file.has_empty_forms)
            if not (row.cell(cell) or row.cell(form) or may_be_alone):
                message = f"this row has only {row.filled[0][:60]!r}, and no cell or form"
                raise input_error("table", message, table.name, row.number, MARK_A_NOTE)
            written = _written(table, row, form) if is_whole else None
            yield FormRow(row.number, row.cell(lexeme), row.cell(cell), row.cell(form), written)

    def _check_other_columns(
        self, name: str, header: Row, rows: PackedRows[Row], layout: LongLayout
    ) -> None:
        """Refuse a further column, unless it has only numbers or one remark throughout."""
        read = {at: header.cell(at) for at in (layout.lexeme, layout.cell, layout.form)}
        for at, heading in enumerate(header.cells[: header.width]):
            is_spare = has_a_role(heading) and heading not in read.values()
            if at in read or is_spare or heading in self.clues.ignored or is_notes_heading(heading):
                continue
            texts = set(rows.column(at))
            is_remark = len(texts) == 1 and not any(
                t.isupper() or self.clues.is_cell(t) for t in texts
            )
            if not (is_remark or is_row_numbers(texts - {""})):
                message = f"{cell_name(header, at, header)}: this column may have forms or features"
                hint = "move them to the column of forms or of cells, or put % before the heading"
                raise input_error("table", message, name, header.number, hint)

    def _like_error_values(
        self, file: Forms, rows: PackedRows[Row], columns: Collection[int]
    ) -> set[str]:
        """A theory may have a form such as `#N/A`. If it has not, its test will fail."""
        is_meant = self.clues.names or self.clues.layout or file.origin in ("theorems", "lexc")
        if not (is_meant and file.is_like_an_export):
            return set()
        return {row.cell(at) for row, at in error_values(rows, columns)} - {UNSAVED_FORMULA}

    def _check_width(self, name: str, rows: list[Row], layout: LongLayout) -> None:
        last = max(layout.cell, layout.form)
        width = layout.header.width if layout.header else last + 1
        wider = next((row for row in rows if any(row.cells[width:])), None)
        if not wider:
            return
        # A comma in a form may have pushed the rest of it, or a later cell, into the next column.
        if layout.header:
            raise input_error("table", uneven_row(wider, width), name, wider.number)
        if layout.form == last and not self.clues.layout:
            message = f"{wider.filled[-1]!r} could be another form, or a note"
            hint = "give each form a row of its own"
            option = self.clues.option(purpose="to leave the column out")
            raise input_error("table", message, name, wider.number, hint, option)
        message = f"column {column_letters(width)} and any after it are left out"
        self.warn(Diagnostic("note", "table", message, name, wider.number))

    def _wide(self, file: Forms) -> Forms:
        table, clues = file.table, self.clues
        hint, option = "add a header such as lemma,sg,pl", clues.option("wide", "if it has one")
        header, body, is_named = split_wide_table(
            table, self.warn, clues.is_cell, hint, option, has_header=clues.layout == "wide"
        )
        rows = body.rows()
        for heading in clues.ignored:
            if heading not in header.cells:
                hint = did_you_mean(heading, header.cells)
                raise input_error("table", f"there is no column {heading!r}", table.name, 0, hint)
        used = used_columns(table.name, header, rows, clues.is_cell)
        key = self._lexeme_column(header, used)
        columns = self._cell_columns(table.name, header, used, key)
        refuse_error_values(table, body, [key], header)
        refuse_error_values(table, body, columns.values(), header, self.marks)
        if not (clues.names or clues.layout):
            _refuse_numbers(table.name, header, body, columns)
        for row in rows:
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
        return file._replace(rows=forms, columns=columns, header=header, is_header_named=is_named)

    def _lexeme_column(self, header: Row, used: list[int]) -> int:
        headings = {header.cell(at).casefold(): at for at in reversed(used)}
        first = header.cell(used[0])
        # `noun` may head a column of derived forms, so it counts only if the first has no lexemes.
        is_left_out = is_notes_heading(first) or first in self.clues.ignored
        is_taken = is_left_out or self._heads_a_cell(first)
        choices = (*LEXEME_HEADINGS, *WORD_HEADINGS) if is_taken else LEXEME_HEADINGS
        found = [headings[choice] for choice in choices if choice in headings]
        return next(iter(found), used[0])

    def _cell_columns(self, name: str, header: Row, used: list[int], key: int) -> dict[str, int]:
        columns, names = {}, self.clues.names
        for at in used:
            heading = header.cell(at)
            if heading in self.clues.ignored or (at == key and not self._heads_a_cell(heading)):
                continue
            if is_notes_heading(heading) and not (names and names.reads(heading)):
                note_column(name, header, at, self.warn)
            else:
                columns[heading] = at
        return columns

    def _heads_a_cell(self, heading: str) -> bool:
        """Whether the lexemes' column is a cell too, as it is if no column has lemmas."""
        names = self.clues.names
        if heading.casefold() in (*LEXEME_HEADINGS, *WORD_HEADINGS):
            return bool(names and heading in names.shown)
        return bool(heading) and self.clues.is_cell(heading)


def _refuse_numbers(name: str, header: Row, rows: PackedRows[Row], columns: dict[str, int]) -> None:
    """A column of numbers beside columns of words may be counts, or tones, or numerals."""
    texts = {heading: list(filter(None, rows.column(at))) for heading, at in columns.items()}
    numbers = [heading for heading in texts if texts[heading] and is_row_numbers(texts[heading])]
    if numbers and len(numbers) < len(columns):
        message = f"{cell_name(header, columns[numbers[0]], header)}: this column has only numbers"
        raise doubtful_column(message, name, header.number)


def doubtful_column(message: str, name: str, line: int) -> InputError:
    """The error for a column of a wide table that may hold something other than forms."""
    hint = "if they are no forms, put % before the heading"
    option = Option("--ignore", "--ignore it; else --layout wide")
    return input_error("table", message, name, line, hint, option)


def _unescaped(row: FormRow) -> FormRow:
    """A row of a UniMorph file, with the letters that its escapes stand for."""
    lexeme, cell, form = map(unimorph_text, (row.lexeme, row.cell, row.form))
    written = row.written and unimorph_text(row.written)
    return FormRow(row.line, lexeme, cell, form, written)


def _written(table: Table, row: Row, column: int) -> str:
    cells = table.untrimmed.get(row.number, row.cells)
    return cells[column] if column < len(cells) else ""


def listed_forms(text: str, lexeme: str, row: Sequence[str] = ()) -> list[str]:
    """The forms that a cell lists, as `a / b`, `a, b`, `a; b`, `a ~ b` or `{a | b}`.

    A sign that the lexeme has is a letter, as in `km/h`. A sign with no space beside it separates
    forms only if some form in the `row` lacks it, or the lexeme is among the listed forms.
    """
    if choice := re.fullmatch(r"\{([^{}]*\|[^{}]*)\}", text):
        return [form.strip() for form in choice[1].split("|")]
    forms = [text]
    for sign in (sign for sign in _BETWEEN_FORMS if sign in text and sign not in lexeme):
        is_no_letter = len(row) == 1 or any(
            sign not in other or lexeme in other.split(sign) for other in row
        )
        between = rf"\s*{sign}\s*" if is_no_letter or sign == "\n" else rf"\s*{sign}\s+|\s+{sign}"
        forms = [part for form in forms for part in re.split(between, form)]
    return forms if all(forms) else [text]
