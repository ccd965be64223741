"""Cells that have several forms: finding them among a lexeme's rows, and showing them as one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from katr.results import Path

EMPTY_FORM = "∅"
BETWEEN_FORMS = " / "

# All the forms of each cell that has more than one, by the cell's number.
Variants = dict[int, tuple[str, ...]]


class RowCells:
    """The cells that a series of rows stands for. Rows with one path are one cell."""

    def __init__(self, row_paths: list[Path]) -> None:
        rows: dict[Path, list[int]] = {}
        for row, path in enumerate(row_paths):
            rows.setdefault(path, []).append(row)
        self.paths = list(rows)
        self._first_rows = [each[0] for each in rows.values()]
        self.repeated = [(cell, each) for cell, each in enumerate(rows.values()) if len(each) > 1]

    def gather(self, forms: list[str]) -> tuple[list[str], Variants]:
        """From the form of each row, the first form of each cell, and the variants."""
        variants: Variants = {}
        form_of = forms.__getitem__
        for cell, rows in self.repeated:
            # Two #show paths that name one cell give its forms twice.
            distinct = dict.fromkeys(map(form_of, rows))
            if len(distinct) > 1:
                variants[cell] = tuple(distinct)
        return list(map(form_of, self._first_rows)), variants


def parts_by_column(forms: Sequence[str]) -> list[Sequence[str]]:
    """For each column of a cell, the part that each form has there, or the one that all have."""
    parts = ([part.strip() for part in form.split("|")] for form in forms)
    return [
        column[:1] if len(set(column)) == 1 else [part or EMPTY_FORM for part in column]
        for column in zip_longest(*parts, fillvalue="")
    ]


def together(forms: Sequence[str]) -> str:
    """One text for a cell's several forms, with a `|` between its columns."""
    text = BETWEEN_FORMS.join([form or EMPTY_FORM for form in forms])
    return "|".join(map(BETWEEN_FORMS.join, parts_by_column(forms))) if "|" in text else text
