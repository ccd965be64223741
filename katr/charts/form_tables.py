"""The paradigms in a table of word forms."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from katr.charts.model import variants
from katr.errors import Diagnostic, Warn, input_error
from katr.tables.forms import FormRow, Forms
from katr.text.wording import counted, some_of


class FormTable(NamedTuple):
    paradigms: dict[str, dict[str, list[str]]]
    cells: list[str]


def form_table(
    name: str, files: list[Forms], missing: Collection[str], separator: str | None, warn: Warn
) -> FormTable:
    """Each lexeme's forms by cell. `missing` are the marks that stand where there is no form."""
    paradigms: dict[str, dict[str, list[str]]] = {}
    cells: dict[str, bool] = {}
    marks: Counter[str] = Counter()
    joined: FormRow | None = None
    first_lines: dict[str, int] = {}
    for file in files:
        is_segmented = file.form_heading == "phon_form"
        for row in file.rows:
            line, lexeme, cell, text, _ = row
            text = text.replace(" ", "") if is_segmented else text
            cells.setdefault(cell, False)
            first_lines.setdefault(lexeme, line)
            if text and not (lexeme and cell):
                what = "cell" if lexeme else "lexeme"
                raise input_error("table", f"the form {text!r} has no {what}", file.name, line)
            if not (joined or separator or text in missing) and re.search(r"\w ?[;/~,] ?\w", text):
                joined = row
            for form in map(str.strip, text.split(separator)) if separator else [text]:
                if form in missing:
                    marks[form] += 1
                elif form or (lexeme and cell and not text and _is_empty_form(row, file)):
                    known = paradigms.setdefault(lexeme, {}).setdefault(cell, [])
                    known += [form] * (form not in known)
                    cells[cell] = True
    for mark, count in marks.items():
        message = f"{mark!r} is read as a missing form, {counted(count, 'time')}"
        warn(Diagnostic("note", "table", message, name))
    if joined:
        message = f"{joined.form!r} is read as one form"
        hint = "if it is a list of variants, name their separator with --separator"
        warn(Diagnostic("note", "table", message, name, joined.line, hint=hint))
    if not paradigms:
        raise input_error("table", "the table has no word forms", name)
    if formless := [lexeme for lexeme in first_lines if lexeme and lexeme not in paradigms]:
        message = f"left out, for want of any form: {some_of(formless, 5)}"
        warn(Diagnostic("warning", "no-forms", message, name, first_lines[formless[0]]))
    return _with_variants_joined(paradigms, tuple(cell for cell in cells if cells[cell]))


def _is_empty_form(row: FormRow, file: Forms) -> bool:
    return row.written is not None and file.has_empty_forms


def _with_variants_joined(
    paradigms: dict[str, dict[str, list[str]]], columns: tuple[str, ...]
) -> FormTable:
    """The forms of a column `past~2` go to the cell `past`."""
    for column, (cell, number) in zip(columns, variants(columns), strict=True):
        if number > 1:
            for paradigm in paradigms.values():
                if column in paradigm:
                    paradigm[cell] = [*paradigm.get(cell, ()), *paradigm.pop(column)]
    return FormTable(paradigms, [cell for cell, number in variants(columns) if number == 1])
