"""A sheet's *outline* is what calamine does not tell: its size, and its unsaved formulas.

calamine fills memory with a sheet that reaches far, so each is looked over before it is read. Of
an ods file, it also gives no merged cells, and it adds the text of a text box to its cell's.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from katr.tables.asides import UNSAVED_FORMULA

_BYTES_IN_A_CELL = 32
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_ODS_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_ODS_DRAWING = "{urn:oasis:names:tc:opendocument:xmlns:drawing:1.0}"


class Merge(NamedTuple):
    """A range of merged cells. Rows and columns count from 0, and the last of each is in it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class SheetOutline:
    """One sheet's outline. `texts` replace what calamine gives, by row and column from 0."""

    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    height: int = 0
    width: int = 0
    letters: int = 0

    @property
    def size(self) -> int:
        """The bytes that the sheet takes in memory, where each cell from A1 on has a place."""
        return _BYTES_IN_A_CELL * self.height * self.width + self.letters

    def reach(self, row: int, column: int) -> None:
        self.height = max(self.height, row + 1)
        self.width = max(self.width, column + 1)


def _elements(archive: ZipFile, member: str, *names: str) -> Iterator[Element]:
    """The elements of these names in any namespace, each of which is then forgotten."""
    with archive.open(member) as stream:
        for _, element in iterparse(stream):
            if _local_name(element.tag) in names:
                yield element
                element.clear()


@cache
def _local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


class XlsxOutlines:
    """The outlines of an xlsx file's sheets. Each is made only if calamine is to read it."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        members = {name.lower(): name for name in archive.namelist()}
        targets = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))
            for link in _elements(archive, members["xl/_rels/workbook.xml.rels"], "Relationship")
        }
        self._sheets: dict[str, str] = {}
        self._awaits_calculation = False
        for element in _elements(archive, members["xl/workbook.xml"], "sheet", "calcPr"):
            settings = {_local_name(key): value for key, value in element.items()}
            if settings.get("id") in targets:
                member = targets[settings["id"]].lstrip("/").lower()
                self._sheets[settings["name"]] = members.get(member, member)
            self._awaits_calculation |= settings.get("fullCalcOnLoad") in ("1", "true")
        strings = members.get("xl/sharedstrings.xml")
        items = _elements(archive, strings, "si") if strings else ()
        self._string_lengths = [sum(map(len, item.itertext())) for item in items]

    def __getitem__(self, title: str) -> SheetOutline:
        outline, row = SheetOutline(), -1
        for element in _elements(self._archive, self._sheets[title], "row"):
            row = int(element.get("r", row + 2)) - 1
            self._outline_row(element, row, outline)
        return outline

    def _outline_row(self, cells: Element, row: int, outline: SheetOutline) -> None:
        namespace = cells.tag.removesuffix("row")
        column = -1
        for cell in cells:
            place = cell.get("r")
            row, column = _position(place) if place else (row, column + 1)
            if len(cell) == 0:
                continue
            outline.reach(row, column)
            kind, value = cell.get("t"), cell.findtext(namespace + "v")
            if kind == "s" and value:
                outline.letters += self._string_lengths[int(value)]
            elif cell.find(namespace + "f") is not None and self._is_unsaved(kind, value):
                outline.texts[row, column] = UNSAVED_FORMULA

    def _is_unsaved(self, kind: str | None, value: str | None) -> bool:
        if kind in ("str", "inlineStr"):
            return kind == "str" and value is None
        # Some libraries write 0 for every result, and ask the spreadsheet to work them out.
        return not value or (value == "0" and self._awaits_calculation)


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column_number(letters)


@cache
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{letters!r} is not a column")
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def ods_outlines(archive: ZipFile) -> dict[str, SheetOutline]:
    outlines, outline, row = {}, SheetOutline(), 0
    for element in _elements(archive, "content.xml", "table", "table-row"):
        if _local_name(element.tag) == "table":
            outlines[element.get(_ODS_TABLE + "name", "")] = outline
            outline, row = SheetOutline(), 0
            continue
        height, column = _ods_count(element, "rows-repeated"), 0
        for cell in element:
            width = _ods_count(cell, "columns-repeated")
            _outline_ods_cell(
                cell, Merge(row, column, row + height - 1, column + width - 1), outline
            )
            column += width
        row += height
    return outlines


def _outline_ods_cell(cell: Element, copies: Merge, outline: SheetOutline) -> None:
    paragraphs = cell.findall(_ODS_TEXT + "p")
    has_value = bool(paragraphs) or _ODS_OFFICE + "value-type" in cell.attrib
    if not has_value and _ODS_TABLE + "formula" not in cell.attrib:
        return
    row, column, bottom, right = copies
    outline.reach(bottom, right)
    text = "".join(part for paragraph in paragraphs for part in paragraph.itertext())
    spaces = sum(int(run.get(_ODS_TEXT + "c", 1)) for run in cell.iter(_ODS_TEXT + "s"))
    outline.letters += (len(text) + spaces) * (bottom - row + 1) * (right - column + 1)
    if not has_value:
        outline.texts[row, column] = UNSAVED_FORMULA
    elif any(child.tag.startswith(_ODS_DRAWING) for child in cell):
        outline.texts[row, column] = "\n".join(map(_ods_text, paragraphs))
    height, width = _ods_count(cell, "rows-spanned"), _ods_count(cell, "columns-spanned")
    if height * width > 1:
        outline.merges.append(Merge(row, column, row + height - 1, column + width - 1))


def _ods_text(element: Element) -> str:
    """A paragraph's text, in which elements stand for white space."""
    blank = {"s": " ", "tab": "\t", "line-break": "\n"}.get(_local_name(element.tag), "")
    inner = (_ods_text(child) + (child.tail or "") for child in element)
    return blank + (element.text or "") + "".join(inner)


def _ods_count(element: Element, name: str) -> int:
    return max(int(element.get(f"{_ODS_TABLE}number-{name}", 1)), 1)
