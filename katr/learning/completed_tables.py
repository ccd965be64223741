"""Completing a table gives guesses, surprises and the filled table, which can be saved."""

from __future__ import annotations

import os
from collections import Counter
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple
from unicodedata import is_normalized, normalize

from katr.errors import Diagnostic
from katr.files import StrPath, atomic_write, check_suffix
from katr.tables.filling import (
    Fillings,
    filled_delimited,
    filled_json_lines,
    filled_rows,
    rows_text,
)
from katr.tables.forms import Forms, headers_of
from katr.text.decoding import decode_as_written
from katr.text.wording import counted

SURE, LIKELY = 0.97, 0.7
REASONS = ["confidence", "certainty", "runners-up", "modelled on"]
_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_JSON = (".json", ".jsonl", ".ndjson")
_COLUMN_WIDTH = 20


def certainty_of(confidence: float) -> str:
    return "sure" if confidence >= SURE else "likely" if confidence >= LIKELY else "unsure"


class Guess(NamedTuple):
    """A form for a gap. `confidence` is the chance that it is right; each runner-up has its own."""

    line: int
    lexeme: str
    cell: str
    form: str
    confidence: float
    runners_up: dict[str, float]
    models: list[str]

    @property
    def certainty(self) -> str:
        """The confidence in a word: "sure", "likely" or "unsure"."""
        return certainty_of(self.confidence)


class Surprise(NamedTuple):
    """A known form, and the guess that would have been made in its place."""

    form: str
    guess: Guess


@dataclass(frozen=True, repr=False)
class Completion:
    """What `complete` found. `unfilled` has the lexeme and cell of each gap that is left."""

    guesses: list[Guess]
    surprises: list[Surprise]
    unfilled: list[tuple[str, str]]
    warnings: tuple[Diagnostic, ...]
    _file: Forms = field(compare=False)
    _encoding: str | None = field(compare=False)
    _fillings: Fillings = field(compare=False)

    @property
    def header(self) -> str:
        """What was taken as the header, if the table is a wide one."""
        return headers_of([self._file])

    def __repr__(self) -> str:
        return f"<Completion: {len(self.guesses)} cells filled, {len(self.unfilled)} left>"

    def _repr_html_(self) -> str:
        from katr.text.notebooks import asides, fragment, headline, section, table

        doubtful_first = sorted(self.guesses, key=lambda guess: guess.confidence)
        guesses = ([g.lexeme, g.cell, *reasons(g)] for g in doubtful_first)
        surprises = ([g.lexeme, g.cell, form, *reasons(g)] for form, g in self.surprises)
        filled = table(
            ["lexeme", "cell", "guess", *REASONS], guesses, len(self.guesses), ".guesses"
        )
        header = ["lexeme", "cell", "found", "expected", *REASONS]
        strange = table(header, surprises, len(self.surprises), ".surprises")
        empty = table(["lexeme", "cell"], self.unfilled, len(self.unfilled), ".unfilled")
        return fragment(
            [
                headline(summary(self, was_checked=bool(self.surprises))),
                asides(map(str, self.warnings)),
                section("Guesses, the least sure first", filled),
                section("Known forms that are not as predicted", strange),
                section("Left empty", empty),
            ]
        )

    def to_text(self) -> str:
        """The table with its gaps filled, as its file had it. Any other source gives CSV."""
        table, data = self._file.table, self._file.data
        # Only JSON lines have a header that is on no line.
        is_json = bool(table.rows) and table.rows[0].number == 0
        if not data or not (table.delimiter or is_json):
            return rows_text(filled_rows(table, self._fillings), table.delimiter or ",")
        # A text file keeps its own spelling, so that only the filled cells differ from it.
        text = decode_as_written(data, table.name, self._encoding)
        fillings = self._fillings
        if is_normalized("NFD", text) and not is_normalized("NFC", text):
            fillings = {
                line: {at: normalize("NFD", cell) for at, cell in cells.items()}
                for line, cells in fillings.items()
            }
        if is_json:
            return filled_json_lines(text, table.rows[0].cells, fillings)
        has_quotes = not self._file.is_plain_tsv
        return filled_delimited(text, table.delimiter, fillings, has_quotes=has_quotes)

    def save(self, path: StrPath) -> None:
        """Write the table, atomically.

        Args:
            path: The file. If it ends in .csv, .tsv or .xlsx, that is its format.
        """
        table, suffix = self._file.table, os.path.splitext(path)[1].lower()
        check_output(os.fspath(path), self._file.name)
        wanted = _DELIMITERS.get(suffix)
        # A spreadsheet's CSV may have semicolons, or even tabs.
        keeps_format = table.name.lower().endswith(suffix) or wanted == table.delimiter
        with atomic_write(path) as stream:
            if suffix == ".xlsx":
                self._write_workbook(stream)
            elif wanted and not keeps_format:
                # Without a byte order mark, Excel takes UTF-8 for the local code page.
                text = rows_text(filled_rows(table, self._fillings), wanted)
                stream.write(text.encode("utf-8-sig" if wanted == "," else "utf-8"))
            else:
                stream.write(self.to_text().encode())

    def _write_workbook(self, stream: BinaryIO) -> None:
        """Write the table as a workbook, with the guesses shaded."""
        from katr.formats.xlsx import TextSheet, check_sheet, new_workbook

        rows = filled_rows(self._file.table, self._fillings)
        widths = [_COLUMN_WIDTH] * max(len(row.cells) for row in rows)
        check_sheet(len(rows), len(widths))
        with new_workbook(stream) as book:
            sheet = TextSheet(book, "Completed", widths)
            for number, row in rows:
                guessed = self._fillings.get(number, {})
                sheet.add_row(
                    (text, "shaded" if at in guessed else "plain") for at, text in enumerate(row)
                )


def reasons(guess: Guess) -> list[str]:
    """A guess's form, and then a text for each of `REASONS`."""
    others = ", ".join(f"{form} {chance:.2f}" for form, chance in guess.runners_up.items())
    return [guess.form, f"{guess.confidence:.3f}", guess.certainty, others, ", ".join(guess.models)]


def cells_by_certainty(guesses: list[Guess]) -> str:
    """A count of guesses, such as `5 cells: 3 sure, 2 likely`."""
    counts = Counter(guess.certainty for guess in guesses)
    kinds = [f"{counts[kind]:,} {kind}" for kind in ("sure", "likely", "unsure") if counts[kind]]
    return f"{counted(len(guesses), 'cell')}: {', '.join(kinds)}"


def summary(completion: Completion, *, was_checked: bool) -> str:
    parts = []
    if completion.guesses:
        parts.append(f"filled {cells_by_certainty(completion.guesses)}")
    elif not completion.unfilled:
        parts.append("no cell is empty")
    if completion.unfilled:
        parts.append(f"left {counted(len(completion.unfilled), 'cell')} empty")
    if was_checked:
        parts.append(f"{counted(len(completion.surprises), 'known form')} not as predicted")
    if completion.header:
        parts.append(f"header: {completion.header}")
    return "; ".join(parts)


def check_output(path: str, source: str) -> None:
    own = os.path.splitext(source)[1].lower()
    check_suffix(path, "this table", [".csv", ".tsv", ".xlsx", *[own] * (own in _JSON)])
