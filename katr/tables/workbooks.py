"""The cells of an xlsx workbook, as text."""

from __future__ import annotations

import datetime
import io
import warnings
import zipfile
from collections.abc import Callable

from katr.errors import Diagnostic, KatrError, input_error
from katr.extras import needs_extra
from katr.limits import Limits
from katr.text.characters import in_nfc

_LAST_ROW = 1_048_576


def sheet_rows(
    data: bytes, name: str, limits: Limits, warn: Callable[[Diagnostic], None]
) -> list[tuple[int, list[str]]]:
    """The numbered rows of the first visible sheet that has any."""
    with needs_extra("xlsx", f"reading {name}"):
        import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_size(sum(member.file_size for member in archive.infolist()), name, limits)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for sheet in sheets:
                # Some programs record a wrong size, which would cut the table short.
                sheet.reset_dimensions()
                rows, size = [], 0
                for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                    if number > _LAST_ROW:
                        raise ValueError("it has more rows than a sheet can")
                    cells = [_text(value, name, number, warn) for value in values]
                    # A far column, or a shared string, takes more room than its bytes in the file.
                    size += 8 * len(cells) + sum(map(len, cells))
                    _check_size(size, name, limits)
                    if any(cells):
                        rows.append((number, cells))
                if rows:
                    if sheet is not sheets[-1]:
                        message = f"only the sheet {sheet.title!r} is read"
                        warn(Diagnostic("warning", "several-sheets", message, name))
                    return rows
    except KatrError:
        raise
    except Exception as error:  # A damaged workbook makes openpyxl raise almost anything.
        message = f"this is not a readable xlsx workbook: {error}"
        raise input_error("bad-table", message, name, hint="save it as .xlsx or CSV") from error
    return []


def _check_size(size: int, name: str, limits: Limits) -> None:
    if size > limits.source_size:
        message = f"the workbook unpacks to more than {limits.source_size:,} bytes"
        raise input_error("too-large", message, name, hint="--max-source-size raises the limit")


def _text(value: object, name: str, row: int, warn: Callable[[Diagnostic], None]) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        # Excel turns the typed words `true` and `false` into truth values.
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.date | datetime.time):
        text = value.isoformat().removesuffix("T00:00:00")
        hint = "if it was typed as text, format the column as Text and type it again"
        message = f"a cell holds a date or time, read as {text}"
        warn(Diagnostic("warning", "date-cell", message, name, row, hint=hint))
        return text
    return in_nfc(str(value))
