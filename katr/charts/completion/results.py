"""What completing a table gives: the guesses, the surprises and the table itself."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import NamedTuple

from katr.arguments import FILE
from katr.charts.completion.sheets import FilledTable, check_output
from katr.errors import Diagnostic
from katr.files import StrPath, atomic_write

SURE, LIKELY = 0.97, 0.7


def certainty_of(confidence: float) -> str:
    return "sure" if confidence >= SURE else "likely" if confidence >= LIKELY else "unsure"


class Guess(NamedTuple):
    """`confidence` is the chance that `form` is right. Each runner-up comes with its own."""

    line: int
    lexeme: str
    cell: str
    form: str
    confidence: float
    runners_up: dict[str, float]
    models: list[str]

    @property
    def certainty(self) -> str:
        """Is "sure", "likely" or "unsure"."""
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
    _table: FilledTable = field(compare=False)

    def __repr__(self) -> str:
        return f"<Completion: {len(self.guesses)} cells filled, {len(self.unfilled)} left>"

    def to_text(self) -> str:
        """The table with its gaps filled, as its file had it. Any other source gives CSV."""
        return self._table.text()

    def save(self, path: StrPath) -> None:
        """Write the table, atomically.

        Args:
            path: The file. If it ends in .csv, .tsv or .xlsx, that is its format.
        """
        FILE.check(path=path)
        check_output(os.fspath(path), self._table.file.name)
        with atomic_write(path) as stream:
            self._table.write(stream, os.path.splitext(path)[1].lower())
