"""Old Excel workbooks. xlrd reads them, as a damaged one makes calamine end the process."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from katr.tables.merges import Merge
from katr.tables.surveys import Survey


class XlsBook:
    def __init__(self, data: bytes) -> None:
        _refuse_cycles(data)
        # Only with the formatting does xlrd read the merged cells.
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.titles: list[str] = [each.name for each in self._book.sheets() if not each.visibility]

    def survey(self, title: str) -> Survey:
        ranges = self._book.sheet_by_name(title).merged_cells
        survey = Survey(
            merges=[Merge(top, left, below - 1, after - 1) for top, below, left, after in ranges]
        )
        for row, column, cell in self._cells(title):
            survey.reach(row, column)
            survey.letters += len(str(cell.value))
            if cell.ctype == xlrd.XL_CELL_ERROR:
                survey.add_fault(row, column, xlrd.error_text_from_code.get(cell.value, ""))
        return survey

    def values(self, title: str) -> Iterator[tuple[int, int, object]]:
        for row, column, cell in self._cells(title):
            if cell.ctype == xlrd.XL_CELL_DATE:
                moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
                yield row, column, moment.time() if cell.value < 1 else moment
            else:
                yield (
                    row,
                    column,
                    bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value,
                )

    def _cells(self, title: str) -> Iterator[tuple[int, int, Any]]:
        for row, cells in enumerate(self._book.sheet_by_name(title).get_rows()):
            for column, cell in enumerate(cells):
                if cell.value != "":
                    yield row, column, cell


def _refuse_cycles(data: bytes) -> None:
    """xlrd would follow a small workbook's chain of sectors for ever if it went round."""
    container = CompDoc(data, logfile=io.StringIO())
    for entry in container.dirlist:
        if (
            entry.name.lower() in ("workbook", "book")
            and entry.tot_size < container.min_size_std_stream
        ):
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors go round in a circle")
                seen.add(sector)
                sector = container.SSAT[sector]
