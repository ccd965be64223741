"""A lexicon table as the page shows it, as JSON data. These jobs run in a `Worker`."""

from pathlib import Path

from katr.errors import InputError, UsageError
from katr.lexicon.rows import is_header, key_columns
from katr.tables.headers import TOP_ROWS, find_header
from katr.tables.reader import read_tables, table_from_text
from katr.tables.rows import Row, Table
from katr.workbench.views import Json


def why_read_only(file: Path, encoding: str | None) -> str:
    """Empty if the file is a lexicon in CSV or TSV. A #lexicon may name any file at all."""
    try:
        table = _read(file, encoding)
    except InputError:
        return "This file cannot be read as a table, so it cannot be edited here."
    if not table.delimiter:
        return (
            "Only CSV and TSV can be edited here. "
            "Edit this file in its own program; the page follows when you save it."
        )
    if not any(map(is_header, table.top(TOP_ROWS))):
        return "This table has no columns for a name and a parent, so it cannot be edited here."
    return ""


def check_header(name: str, text: str) -> None:
    """Once saved without these columns, a table could not be mended in the page."""
    if not any(map(is_header, table_from_text(name, text).top(TOP_ROWS))):
        raise UsageError(f"{name} is not saved; it needs columns headed 'name' and 'parent'")


def of_file(file: Path, encoding: str | None) -> Json:
    return _sheet(_read(file, encoding))


def of_text(name: str, text: str) -> Json:
    return _sheet(table_from_text(name, text))


def _read(file: Path, encoding: str | None) -> Table:
    sheets = read_tables(file, encoding=encoding)
    return next((each for each in sheets if any(map(is_header, each.top(TOP_ROWS)))), sheets[0])


def _sheet(table: Table) -> Json:
    """A row is its first line, its number of lines, and its cells. Blank rows are left out."""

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
