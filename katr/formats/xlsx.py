"""Paradigms as a workbook: one sheet of tables, and one that lists the forms for filtering."""

from __future__ import annotations

from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, BinaryIO

from katr.formats.lexemes import HEADING, Lexeme, laid_out, printable_texts, syncretism
from katr.formats.placing import Box, Layout, Table, Text, sheet
from katr.formats.spreadsheetml import (
    Row,
    SheetRows,
    Style,
    Worksheet,
    cell_contents,
    save_workbook,
)
from katr.tables.codec import FORMS_SHEET, TABLES_SHEET, path_cell
from katr.text.display import printable

if TYPE_CHECKING:
    from katr.formats.request import Request

_PLAIN, _SHADED = str(Style.PLAIN), str(Style.SHADED)


def write_xlsx(request: Request, stream: BinaryIO) -> None:
    lexemes = laid_out(request, _Paradigm)
    with TemporaryFile() as tables_spool, TemporaryFile() as forms_spool:
        tables = Worksheet(TABLES_SHEET, [20] * 26, tables_spool, is_list=False)
        forms = Worksheet(FORMS_SHEET, [20, 50, 30], forms_spool, is_list=True)
        forms.add(SheetRows([[(heading, Style.TITLE) for heading in ("node", "path", "form")]]), [])
        if title := request.theory.engine.declarations.title:
            tables.add(SheetRows([[(printable(title), Style.HEADING)], []]), [])
        for paradigm, lexeme in lexemes:
            paradigm.add_tables(lexeme, tables)
            paradigm.add_forms(lexeme, forms)
        save_workbook([tables, forms], stream)


class _Paradigm:
    """The rows that the lexemes of one layout have in the two sheets."""

    def __init__(self, layout: Layout) -> None:
        self._spots = [spot for table in layout for spot in table.spots]
        # The tables take a style for each form, and then the texts.
        self._first_text = max(spot.form for spot in self._spots) + 1
        heading: Row = [(self._first_text + HEADING, Style.HEADING)]
        self._tables = SheetRows([heading, *(row for table in layout for row in self._rows(table))])
        self._lists: dict[tuple[int, ...], SheetRows] = {}

    def add_tables(self, lexeme: Lexeme, tables: Worksheet) -> None:
        styles = [_SHADED if flag else _PLAIN for flag in syncretism(lexeme)]
        tables.add(self._tables, styles + cell_contents(printable_texts(lexeme.texts)))

    def add_forms(self, lexeme: Lexeme, forms: Worksheet) -> None:
        texts = [lexeme.name, *lexeme.forms]
        further_cells: tuple[int, ...] = ()
        for cell, (_, *further) in lexeme.variants.items():
            texts += further
            further_cells += (cell,) * len(further)
        if further_cells not in self._lists:
            self._lists[further_cells] = self._list(len(lexeme.forms), further_cells)
        forms.add(self._lists[further_cells], cell_contents(texts))

    def _list(self, cell_count: int, further_cells: tuple[int, ...]) -> SheetRows:
        """It takes the name, each cell's first form, and then one for each of `further_cells`."""
        numbers: dict[int, list[int]] = {}
        for number, cell in enumerate([*range(cell_count), *further_cells], 1):
            numbers.setdefault(cell, []).append(number)
        listed: list[list[Text]] = [
            [0, path_cell(spot.path), number]
            for spot in self._spots
            for number in numbers[spot.form]
        ]
        return SheetRows([[(text, Style.PLAIN) for text in row] for row in listed])

    def _rows(self, table: Table) -> Iterator[Row]:
        stubs, head, body = sheet(table)
        if table.title:
            yield [(printable(" ".join(table.title)), Style.TITLE)]
        for number, line in enumerate([*head, *body]):
            labels = len(line) if number < len(head) else stubs
            row: list[tuple[Text, int]] = []
            for place, box in enumerate(line):
                row.append(self._cell(box, Style.LABEL if place < labels else Style.PLAIN))
                row += [("", Style.PLAIN)] * (box.span - 1)
            yield row
        yield []

    def _cell(self, box: Box, style: Style) -> tuple[Text, int]:
        text = printable(box.text) if isinstance(box.text, str) else self._first_text + box.text
        return text, box.cell.form if box.cell else style
