"""The analyses of single forms, as a table, as JSON and, with guesses, as TSV."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from katr.analysis.finder import FormFinder, FormSearch
from katr.analysis.index import IndexRow, Matching
from katr.analysis.results import Guess
from katr.text.columns import draw_table

to_json = json.JSONEncoder(ensure_ascii=False).encode


class FormAnswer(NamedTuple):
    """A form as it was asked, with its rows of the index or its guesses."""

    form: str
    rows: Sequence[IndexRow]
    guesses: Sequence[Guess]

    @property
    def kind(self) -> str:
        return "known" if self.rows else "guess" if self.guesses else "unknown"


def answers_to(search: FormSearch, forms: Sequence[str]) -> list[FormAnswer]:
    """The answer to each form. Only one that has no rows gets guesses."""
    rows = {form: search.finder.index.find(form, search.matching) for form in forms}
    guesses = {}
    if search.guesses and (unknown := [form for form in rows if not rows[form]]):
        is_exact = search.matching is Matching.EXACT
        found = search.finder.guess(unknown, search.guesses, is_exact=is_exact)
        guesses = dict(zip(unknown, found, strict=True))
    return [FormAnswer(form, rows[form], guesses.get(form, ())) for form in forms]


def as_json(search: FormSearch, answer: FormAnswer) -> str:
    return to_json(record_of(search, answer)) + "\n"


def record_of(search: FormSearch, answer: FormAnswer) -> dict[str, Any]:
    finder = search.finder
    record = {"input": answer.form, "analyses": list(map(finder.describer.record, answer.rows))}
    if search.guesses:
        record["guesses"] = [finder.describer.guess_record(guess) for guess in answer.guesses]
    return record


def as_text(search: FormSearch, answer: FormAnswer) -> str:
    finder, rows = search.finder, columns_of(search.finder, answer)
    if answer.rows:
        return filled_columns(rows)
    is_loose = search.matching is Matching.LOOSE
    near = [] if is_loose else finder.index.find(answer.form, Matching.LOOSE)
    spellings = " or ".join(dict.fromkeys(row.form for row in near))
    remark = f"not found; --loose finds {spellings}" if near else "not found"
    heading = draw_table([[answer.form, remark]]) + "\n" if near or not rows else ""
    return heading + (filled_columns(rows) if rows else "")


def columns_of(finder: FormFinder, answer: FormAnswer) -> list[list[str]]:
    guessed = [finder.describer.guess_columns(guess) for guess in answer.guesses]
    return [*map(finder.describer.columns, answer.rows), *guessed]


def as_tsv(search: FormSearch, answer: FormAnswer) -> str:
    pairs = tsv_cells(search.finder, answer)
    return "".join(f"{answer.form}\t{row}\t{answer.kind}\t{own}\n" for row, own in pairs)


def tsv_cells(finder: FormFinder, answer: FormAnswer) -> list[tuple[str, str]]:
    """The usual columns of each row of an answer, and those that only a guess fills."""
    if answer.guesses:
        return list(map(finder.describer.guess_tsv, answer.guesses))
    width = finder.index.no_row.count(b"\t") + 1
    rows = [(node, " ".join(path), *rest)[:width] for node, path, *rest in answer.rows]
    return [("\t".join(row), "\t") for row in rows or [("",) * width]]


def filled_columns(rows: Sequence[Sequence[str]]) -> str:
    """A table without its empty columns."""
    filled = [column for column in zip(*rows, strict=True) if any(column)]
    return draw_table(list(zip(*filled, strict=True))) + "\n"
