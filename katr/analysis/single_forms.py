"""The analyses of single forms, as a table, as JSON and, with guesses, as TSV."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from katr.analysis._search import RowWriter
from katr.analysis.describing import to_json
from katr.analysis.finder import FormSearch
from katr.analysis.folding import Matching
from katr.analysis.results import Guess
from katr.text.columns import draw_table


class FormAnswer(NamedTuple):
    """A form as it was asked, with its hits in the index or its guesses."""

    form: str
    hits: bytes
    guesses: Sequence[Guess]

    @property
    def kind(self) -> str:
        return "known" if self.hits else "guess" if self.guesses else "unknown"


def answers_to(search: FormSearch, forms: Sequence[str]) -> list[FormAnswer]:
    """The answer to each form. Only one that has no hits gets guesses."""
    index, matching = search.finder.index, search.matching
    hits = {form: index.hits(form, matching) for form in forms}
    guesses = {}
    if search.guesses and (unknown := [form for form in hits if not hits[form]]):
        found = search.finder.guess(unknown, search.guesses, is_exact=matching is Matching.EXACT)
        guesses = dict(zip(unknown, found, strict=True))
    return [FormAnswer(form, hits[form], guesses.get(form, ())) for form in forms]


class AnswerWriter:
    """Writes answers in each format. Running text has the same rows, with more around them."""

    def __init__(self, search: FormSearch) -> None:
        self._search, self._finder, self._index = search, search.finder, search.finder.index

    def json(self, answer: FormAnswer) -> bytes:
        return self.open_json(*answer) + b"}\n"

    def open_json(self, form: str, hits: bytes, guesses: Sequence[Guess] | None) -> bytes:
        """An object without its closing brace."""
        analyses = self._json_writer.write(hits, b"", b"", b", ")
        text = b'{"input": %b, "analyses": [%b]' % (to_json(form).encode(), analyses)
        if not self._search.guesses:
            return text
        records = list(map(self._finder.describer.guess_record, guesses or ()))
        return b'%b, "guesses": %b' % (text, to_json(records).encode())

    def tsv(self, answer: FormAnswer, place: bytes = b"", kind: str = "") -> bytes:
        """Rows with the kind, then `place`, and the two columns that only a guess fills."""
        before, after = f"{answer.form}\t".encode(), f"\t{kind or answer.kind}\t".encode() + place
        if answer.guesses:
            rows = map(self._finder.describer.guess_tsv, answer.guesses)
            return b"".join(
                before + row.encode() + after + own.encode() + b"\n" for row, own in rows
            )
        if answer.hits:
            return self._index.tsv_writer.write(answer.hits, before, after + b"\t\n")
        return before + self._index.no_row + after + b"\t\n"

    def text(self, answer: FormAnswer) -> bytes:
        rows = self.columns(answer)
        if answer.hits:
            return filled_columns(rows).encode()
        is_loose = self._search.matching is Matching.LOOSE
        near = [] if is_loose else self._index.find(answer.form, Matching.LOOSE)
        spellings = " or ".join(dict.fromkeys(row.form for row in near))
        remark = f"not found; --loose finds {spellings}" if near else "not found"
        heading = draw_table([[answer.form, remark]]) + "\n" if near or not rows else ""
        return (heading + (filled_columns(rows) if rows else "")).encode()

    def columns(self, answer: FormAnswer) -> list[list[str]]:
        describer = self._finder.describer
        listed = map(describer.columns, self._index.rows(answer.hits))
        return [*listed, *map(describer.guess_columns, answer.guesses)]

    @cached_property
    def _json_writer(self) -> RowWriter:
        return RowWriter(self._index.tables, self._finder.describer.json_layout())


def filled_columns(rows: Sequence[Sequence[str]]) -> str:
    """A table without its empty columns."""
    filled = [column for column in zip(*rows, strict=True) if any(column)]
    return draw_table(list(zip(*filled, strict=True))) + "\n"
