"""The XML of an xlsx workbook whose cells are all text.

The libraries that write xlsx make an object or several calls for each cell, which takes many times
as long as all the rest of an export.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from shutil import copyfileobj
from typing import IO, BinaryIO
from zipfile import ZIP64_LIMIT, ZIP_DEFLATED, ZipFile

from katr.errors import UsageError
from katr.formats._stencils import Stencil
from katr.formats.placing import MOST_KEPT_LABELS, Text
from katr.tables.rows import column_letters

MOST_ROWS, MOST_COLUMNS, MOST_LETTERS = 1_048_576, 16_384, 32_767
# The default level takes three times as long over this XML, to save a sixth of its size.
_COMPRESSION = 2

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_MEDIA = "application/vnd.openxmlformats-officedocument.spreadsheetml"


class Style(IntEnum):
    """The rows of `cellXfs`, after the default."""

    PLAIN = 1
    TITLE = 2
    HEADING = 3
    LABEL = 4
    SHADED = 5


# Number format 49 is Text. Without it, "=ne" would become a formula and "007" a number when edited.
_STYLES = f"""<styleSheet xmlns="{_MAIN}">
<fonts count="4">
<font><sz val="11"/><name val="Calibri"/><family val="2"/></font>
<font><b/><sz val="11"/><name val="Calibri"/><family val="2"/></font>
<font><b/><sz val="14"/><name val="Calibri"/><family val="2"/></font>
<font><i/><sz val="11"/><color rgb="00555555"/><name val="Calibri"/><family val="2"/></font>
</fonts>
<fills count="3">
<fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="00FBF1DE"/></patternFill></fill>
</fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="6">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>
<xf numFmtId="49" fontId="2" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>
<xf numFmtId="49" fontId="3" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>
<xf numFmtId="49" fontId="0" fillId="2" borderId="0" xfId="0" applyNumberFormat="1" applyFill="1"/>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"""

_NOT_IN_XML = r"\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
_NEEDS_CODE = re.compile(rf"[{_NOT_IN_XML}]")
_AWKWARD = re.compile(rf"[&<>\t\n\r{_NOT_IN_XML}]|_[xX]")
# A spreadsheet takes `_x0041_` for the code of A, unless it is cut after the first `_`.
_INSIDE_A_CODE = re.compile(r"(?<=_)(?=[xX][0-9A-Fa-f])")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})


def cell_contents(texts: Sequence[str]) -> list[str]:
    """The XML of each text, exactly as it is."""
    whole = "".join(texts)
    if len(whole) > MOST_LETTERS and max(map(len, texts)) > MOST_LETTERS:
        raise _too_large()
    if _AWKWARD.search(whole) or "".join(map(str.strip, texts)) != whole:
        return list(map(_content, texts))
    return [f"<t>{text}</t>" for text in texts]


def _content(text: str) -> str:
    runs = [
        _NEEDS_CODE.sub(lambda letter: f"_x{ord(letter[0]):04X}_", run.translate(_ENTITIES))
        for run in _INSIDE_A_CODE.split(text)
    ]
    if len(runs) == 1:
        return f'<t xml:space="preserve">{runs[0]}</t>'
    return "".join(f'<r><t xml:space="preserve">{run}</t></r>' for run in runs)


def _too_large() -> UsageError:
    return UsageError(
        f"a sheet holds at most {MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns, and a "
        f"cell {MOST_LETTERS:,} characters",
        "name fewer nodes, or write csv",
    )


# A cell's text and its style. A number in place of either stands for one of the values given.
Row = Sequence[tuple[Text, Style | int]]


class SheetRows:
    """Some rows with blanks, which can be put anywhere in a sheet. An empty text gets no cell."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.count = len(rows)
        self.width = max(map(len, rows), default=0)
        if self.width > MOST_COLUMNS:
            raise _too_large()
        # The stencil takes the numbers of the rows, and then the values.
        pieces: list[Text] = []
        starts = [f'<c r="{column_letters(column)}' for column in range(self.width)]
        for number, row in enumerate(rows):
            pieces += ['<row r="', number, '">']
            for start, (text, style) in zip(starts, row, strict=False):
                if text != "":
                    pieces += [start, number, '" s="']
                    pieces.append(str(style) if isinstance(style, Style) else self.count + style)
                    content = self.count + text if isinstance(text, int) else _fixed(text)
                    pieces += ['" t="inlineStr"><is>', content, "</is></c>"]
            pieces.append("</row>")
        self._stencil = Stencil(pieces)

    def xml(self, first: int, values: list[str]) -> bytes:
        return self._stencil.fill([*map(str, range(first, first + self.count)), *values])


@lru_cache(maxsize=MOST_KEPT_LABELS)
def _fixed(text: str) -> str:
    return cell_contents([text])[0]


class Worksheet:
    """Its rows wait in the file `spool`. A list has a header that stays in view and filters."""

    def __init__(self, title: str, widths: list[int], spool: IO[bytes], *, is_list: bool) -> None:
        self.title, self.is_list = title, is_list
        self._widths, self._spool = widths, spool
        self._height = self._width = 0

    def add(self, rows: SheetRows, values: list[str]) -> None:
        """`values` are styles' numbers, and texts from `cell_contents`."""
        if self._height + rows.count > MOST_ROWS:
            raise _too_large()
        self._spool.write(rows.xml(self._height + 1, values))
        self._height += rows.count
        self._width = max(self._width, rows.width)

    def extent(self, mark: str = "") -> str:
        right, bottom = column_letters(max(self._width - 1, 0)), max(self._height, 1)
        return f"{mark}A{mark}1:{mark}{right}{mark}{bottom}"

    def save(self, archive: ZipFile, member: str) -> None:
        pane = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        columns = "".join(
            f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>'
            for column, width in enumerate(self._widths, 1)
        )
        start = (
            f'{_DECLARATION}<worksheet xmlns="{_MAIN}"><dimension ref="{self.extent()}"/>'
            f'<sheetViews><sheetView workbookViewId="0">{pane * self.is_list}</sheetView>'
            f"</sheetViews><cols>{columns}</cols><sheetData>"
        )
        filters = f'<autoFilter ref="{self.extent()}"/>' * self.is_list
        with archive.open(member, "w", force_zip64=self._spool.tell() > ZIP64_LIMIT // 2) as part:
            part.write(start.encode())
            self._spool.seek(0)
            copyfileobj(self._spool, part)
            part.write(f"</sheetData>{filters}</worksheet>".encode())


def save_workbook(sheets: list[Worksheet], stream: BinaryIO) -> None:
    members = [f"worksheets/sheet{number}.xml" for number in range(1, len(sheets) + 1)]
    linked = {**dict.fromkeys(members, "worksheet"), "styles.xml": "styles"}
    parts = {
        "[Content_Types].xml": _content_types({"workbook.xml": "sheet.main", **linked}),
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": _workbook(sheets),
        "xl/_rels/workbook.xml.rels": _relationships(linked),
        "xl/styles.xml": _STYLES,
    }
    with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=_COMPRESSION) as archive:
        for member, xml in parts.items():
            with archive.open(member, "w") as part:
                part.write((_DECLARATION + xml).encode())
        for sheet, member in zip(sheets, members, strict=True):
            sheet.save(archive, f"xl/{member}")


def _content_types(kinds: dict[str, str]) -> str:
    overrides = "".join(
        f'<Override PartName="/xl/{member}" ContentType="{_MEDIA}.{kind}+xml"/>'
        for member, kind in kinds.items()
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
    )


def _relationships(kinds: dict[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for number, (target, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _workbook(sheets: list[Worksheet]) -> str:
    titles = "".join(
        f'<sheet name="{sheet.title}" sheetId="{number}" r:id="rId{number}"/>'
        for number, sheet in enumerate(sheets, 1)
    )
    filters = "".join(
        f'<definedName name="_xlnm._FilterDatabase" localSheetId="{number}" hidden="1">'
        f"'{sheet.title}'!{sheet.extent('$')}</definedName>"
        for number, sheet in enumerate(sheets)
        if sheet.is_list
    )
    return (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{titles}</sheets><definedNames>{filters}</definedNames></workbook>"
    )
