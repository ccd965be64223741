"""What people add to a table that is not its data: totals, remarks and columns of notes."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from katr.errors import Diagnostic, Warn
from katr.tables.error_values import is_error_value
from katr.tables.rows import Row
from katr.text.wording import some_of

COMMENT_SIGNS = ("%", "#")

_TOTAL = re.compile(
    r"(?i)((grand |sub-?)?totals?|sum|count|average|mean|totale?|totaal|summ[ae]|suma|gesamt"
    r"|razem|celkem|yhteensä|toplam|итого|всего|σύνολο|المجموع|סה.כ|合計|合计|总计|합계) ?:?"
)
_AMOUNT = re.compile(r"[-+]?\d[\d\s.,'’]*(%| \w+)?")
_REMARK_LABEL = re.compile(r"(?i)(notes?|remarks?|comments?|sources?|nb) ?:")
_PROSE = re.compile(r"(?s)```\w*|[*†].* .*|\w[\w ]*: .+|[^ ]+ .+[.!?]|.+[。！？]")
_NOTES_HEADING = re.compile(
    r"(?i)variants|gloss|meaning|translation|notes?|remarks?|comments?|id|class|freq|frequency"
    r"|source|total"
)


def is_comment(cell: str) -> bool:
    return cell.startswith(COMMENT_SIGNS) and not is_error_value(cell)


def is_notes_heading(heading: str) -> bool:
    """Whether a column of a table of forms or classes holds something else."""
    return bool(_NOTES_HEADING.fullmatch(heading)) or is_comment(heading)


def note_column(name: str, header: Row, column: int, warn: Warn) -> None:
    """Say that a column is left out, unless its heading asks for that."""
    if not is_comment(heading := header.cells[column]):
        message, hint = f"column {heading!r} is left out", "if it holds forms, give it another name"
        warn(Diagnostic("note", "table", message, name, header.number, hint=hint))


def without_asides(
    name: str, rows: Sequence[Row], warn: Warn, keep: Callable[[Row], bool] | None = None
) -> list[Row]:
    """The rows that are neither totals nor remarks, and any that `keep` accepts."""
    footer = _start_of_footer(rows)
    data: list[Row] = []
    asides: dict[str, list[Row]] = {}
    for at, row in enumerate(rows):
        first = row.cells[0]
        # Most rows start with a word and go on, which is quick to see.
        if first.isalnum() and row.cells[-1] and len(row.cells) > 1 and not _TOTAL.match(first):
            data.append(row)
            continue
        kind = _kind_of_aside(row.filled, is_in_footer=at >= footer)
        if not kind or (keep and keep(row)):
            data.append(row)
        elif not is_comment(row.filled[0]):
            asides.setdefault(kind, []).append(row)
    for kind, found in asides.items():
        numbers = some_of([str(row.number) for row in found], 5)
        rows_are = f"row {numbers} is" if len(found) == 1 else f"rows {numbers} are"
        message = f"{rows_are} left out as {kind}: {found[0].filled[0][:60]!r}"
        warn(Diagnostic("note", "table", message, name, found[0].number))
    return data


def _start_of_footer(rows: Sequence[Row]) -> int:
    """The place of the lone cells that end the table, if a blank row parts them from it."""
    start = len(rows)
    for at in range(len(rows) - 1, 0, -1):
        if len(rows[at].filled) > 1 and not _kind_of_aside(rows[at].filled, is_in_footer=False):
            break
        if rows[at].number > rows[at - 1].number + 1:
            start = at
    return start


def _kind_of_aside(filled: list[str], *, is_in_footer: bool) -> str:
    first, *others = filled
    if not others:
        is_remark = is_comment(first) or _PROSE.fullmatch(first) or (is_in_footer and " " in first)
        return "a remark" if is_remark else ""
    if _REMARK_LABEL.match(first) and (len(others) == 1 or " " in first):
        return "a remark"
    # The word `total` has forms too, so its row is a total only if it has nothing but amounts.
    if _TOTAL.fullmatch(first) and all(_AMOUNT.fullmatch(c) or is_error_value(c) for c in others):
        return "a total"
    return ""
