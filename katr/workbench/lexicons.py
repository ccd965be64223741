"""The page shows a theory's lexicons as tables, and lets the user edit some of them.

`OpenLexicons` decides which files may be read and written. The jobs below it read their rows.
"""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from katr import bundled
from katr.errors import InputError, UsageError
from katr.lexicon.tables import is_header, key_columns
from katr.tables.headers import TOP_ROWS, find_header
from katr.tables.reader import read_tables, table_from_text
from katr.tables.rows import Row, Table
from katr.text.encodings import Encodings
from katr.workbench.documents import PageDocument
from katr.workbench.views import Json
from katr.workbench.workers import Worker

_OVERRIDDEN = "This table is part of katr. To change a word, give your own lexicon a row for it."


class OpenLexicons:
    """The lexicons of one theory, by real paths. Only a file that it has named can be opened."""

    def __init__(self, theory: PageDocument, settings: Mapping[str, Any], worker: Worker) -> None:
        self._theory, self._worker = theory, worker
        self._encodings = Encodings.given(settings.get("encoding"))
        self._given = set(map(os.path.realpath, settings.get("lexicons", ())))
        self._has_own_words = bool(self._given or settings.get("lexemes"))
        self._named: set[str] = set()
        self._editable: set[str] = set()

    def note(self, named: Mapping[str, str]) -> list[Json]:
        """Allow the files that a compilation read, and list the names that messages give them."""
        self._named.update(named)
        return [
            {"file": real, "names": [file, os.path.abspath(file)]} for real, file in named.items()
        ]

    def document(self, file: str) -> PageDocument:
        # This is asked each time, as a link may have taken the file's place.
        is_allowed = file in self._named and (
            os.path.realpath(file) in self._given or self._theory.may_read(Path(file))
        )
        if not is_allowed:
            raise UsageError(f"{file} is not a lexicon of this theory")
        document = PageDocument(Path(file), self._encodings.of(file))
        is_own = self._theory.savable or file in self._given
        is_savable = is_own and file in self._editable and not bundled.is_bundled(file)
        return replace(document, savable=is_savable)

    def open(self, file: str) -> Json:
        document = self.document(file)
        remark = self._why_read_only(file, document)
        if remark:
            self._editable.discard(file)
            return document.described("", document.stamp()) | {"readOnly": remark}
        text, stamp = document.read()
        self._editable.add(file)
        return self.document(file).described(text, stamp) | {"readOnly": ""}

    def rows(self, file: str, text: str | None) -> Json:
        """The rows of the page's text or, if it has none, of the file."""
        name = self.document(file).name
        if text is None:
            return self._worker.run(_sheet_of_file, Path(file), self._encodings.of(file))
        return self._worker.run(_sheet_of_text, name, text)

    def _why_read_only(self, file: str, document: PageDocument) -> str:
        # The rows of a draft would not make way for the user's, as those of the file do.
        if self._has_own_words and bundled.is_bundled(file):
            return _OVERRIDDEN
        if document.is_too_large():
            return "This table is too large to edit here."
        return self._worker.run(_why_not_editable, Path(file), self._encodings.of(file))


def _why_not_editable(file: Path, encoding: str | None) -> str:
    """The reason, unless the file is a lexicon in CSV or TSV. #lexicon may name any file at all."""
    try:
        table = _read(file, encoding)
    except InputError:
        return "This file cannot be read as a table, so it cannot be edited here."
    if not table.delimiter:
        return (
            "Only CSV and TSV can be edited here. "
            "Edit this file in its own program; the page follows when you save it."
        )
    if not _has_header(table):
        return "This table has no columns for a name and a parent, so it cannot be edited here."
    return ""


def check_header(name: str, text: str) -> None:
    """Refuse a table without its key columns, as once saved it could not be mended in the page."""
    if not _has_header(table_from_text(name, text)):
        raise UsageError(f"{name} is not saved", "it needs columns headed 'name' and 'parent'")


def _sheet_of_file(file: Path, encoding: str | None) -> Json:
    return _sheet(_read(file, encoding))


def _sheet_of_text(name: str, text: str) -> Json:
    return _sheet(table_from_text(name, text))


def _has_header(table: Table) -> bool:
    return any(map(is_header, table.top(TOP_ROWS)))


def _read(file: Path, encoding: str | None) -> Table:
    sheets = read_tables(file, encoding=encoding)
    return next(filter(_has_header, sheets), sheets[0])


def _sheet(table: Table) -> Json:
    """A table for the page. Each row that is not blank has its line, its height and its cells."""

    def height(row: Row) -> int:
        cells = table.untrimmed.get(row.number, row.cells)
        return 1 + "".join(cells).count("\n") if table.delimiter else 1

    rows = table.rows
    header = find_header(rows, is_header) if rows else 0
    return {
        "delimiter": table.delimiter,
        "header": header,
        "nameColumn": key_columns(rows[header])[0] if rows else None,
        "rows": [(row.number, height(row), row.cells[: row.width]) for row in rows],
    }
