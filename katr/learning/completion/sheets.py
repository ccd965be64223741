"""A completed table as a file: in the spelling of its source, if that was text."""

from __future__ import annotations

import os
from tempfile import TemporaryFile
from typing import BinaryIO, NamedTuple
from unicodedata import is_normalized, normalize

from katr.files import check_suffix
from katr.tables.filling import (
    Fillings,
    filled_delimited,
    filled_json_lines,
    filled_rows,
    rows_text,
)
from katr.tables.forms import Forms
from katr.text.decoding import decode_as_written

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_JSON = (".json", ".jsonl", ".ndjson")
_COLUMN_WIDTH = 20


def check_output(path: str, source: str) -> None:
    own = os.path.splitext(source)[1].lower()
    check_suffix(path, "this table", [".csv", ".tsv", ".xlsx", *[own] * (own in _JSON)])


class FilledTable(NamedTuple):
    file: Forms
    encoding: str | None
    fillings: Fillings

    def text(self) -> str:
        table, data = self.file.table, self.file.data
        # Only JSON lines have a header that is on no line.
        is_json = bool(table.rows) and table.rows[0].number == 0
        if not data or not (table.delimiter or is_json):
            return rows_text(filled_rows(table, self.fillings), table.delimiter or ",")
        text = decode_as_written(data, table.name, self.encoding)
        fillings = self.fillings
        if is_normalized("NFD", text) and not is_normalized("NFC", text):
            fillings = {
                line: {at: normalize("NFD", cell) for at, cell in cells.items()}
                for line, cells in fillings.items()
            }
        if is_json:
            return filled_json_lines(text, table.rows[0].cells, fillings)
        has_quotes = not self.file.is_plain_tsv
        return filled_delimited(text, table.delimiter, fillings, has_quotes=has_quotes)

    def write(self, stream: BinaryIO, suffix: str) -> None:
        table = self.file.table
        wanted = _DELIMITERS.get(suffix)
        # A spreadsheet's CSV may have semicolons, or even tabs.
        keeps_format = table.name.lower().endswith(suffix) or wanted == table.delimiter
        if suffix == ".xlsx":
            self._write_workbook(stream)
        elif wanted and not keeps_format:
            # Without a byte order mark, Excel takes UTF-8 for the local code page.
            text = rows_text(filled_rows(table, self.fillings), wanted)
            stream.write(text.encode("utf-8-sig" if wanted == "," else "utf-8"))
        else:
            stream.write(self.text().encode())

    def _write_workbook(self, stream: BinaryIO) -> None:
        """The guesses are shaded."""
        from katr.formats.spreadsheetml import SheetRows, Style, Worksheet, save_workbook

        rows = filled_rows(self.file.table, self.fillings)
        with TemporaryFile() as spool:
            widths = [_COLUMN_WIDTH] * max(len(row.cells) for row in rows)
            sheet = Worksheet("Completed", widths, spool, is_list=False)
            for number, row in rows:
                guessed = self.fillings.get(number, {})
                styles = (Style.SHADED if at in guessed else Style.PLAIN for at in range(len(row)))
                sheet.add(SheetRows([list(zip(row, styles, strict=True))]), [])
            save_workbook([sheet], stream)
