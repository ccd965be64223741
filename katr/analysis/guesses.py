"""Guesses for words as a text has them, and what is said of a guess in each format."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, zip_longest
from typing import Any

from katr.analysis._tokens import AS_TYPED, letters_of
from katr.analysis.describing import Describer
from katr.analysis.folding import uncapitalised
from katr.analysis.guessing.guesser import Guess, Guesser
from katr.analysis.index import Index
from katr.syntax.queries import path_text
from katr.tables.codec import tsv_cell


class Guesses:
    def __init__(self, guesser: Guesser, index: Index, describer: Describer) -> None:
        self._guesser, self._index, self._describer = guesser, index, describer
        letters = letters_of(index.forms.decode(errors="replace"))
        self._has_capitals = letters != letters.lower()
        self._as_typed = AS_TYPED if letters.translate(AS_TYPED) == letters else {}

    def of(self, forms: Sequence[str], limit: int | None, *, is_exact: bool) -> list[list[Guess]]:
        """Unless `is_exact`, a word's capitals may be no part of its spelling."""
        spellings = [[form] if is_exact else self._spellings(form) for form in forms]
        found = iter(self._guesser.guess_all(chain.from_iterable(spellings), limit))
        # Guesses for different spellings cannot be compared, so they take turns.
        turns = (zip_longest(*[next(found) for _ in each]) for each in spellings)
        merged = (filter(None, chain.from_iterable(each)) for each in turns)
        return [list(each)[:limit] for each in merged]

    def _spellings(self, form: str) -> list[str]:
        form = form.translate(self._as_typed)
        small = uncapitalised(form, has_dotless_i=self._index.has_dotless_i)[-1]
        return [small, form] if self._has_capitals and small != form else [small]

    def tags(self, guess: Guess) -> tuple[str, ...]:
        return self._describer.tags_of_cell(guess.path, self._guesser.word_class(guess))

    def record(self, guess: Guess) -> dict[str, Any]:
        return guess._asdict() | ({"tags": self.tags(guess)} if self._describer.has_tags else {})

    def columns(self, guess: Guess) -> list[str]:
        """As those of an analysis. The word is written as --lexeme takes it."""
        cell = path_text(guess.path, self._describer.dialect)
        word = f"guess: {guess.parent} {values_text(guess)}".rstrip()
        lemma = self._name(guess) if self._index.has_lemmas else guess.lemma or ""
        return [guess.form, f"{word} {cell}", lemma, self._describer.label(guess.path), ""]

    def tsv_cells(self, guess: Guess) -> tuple[str, str]:
        """What stands for a row of the index, and the two columns that only a guess fills."""
        row = [f"?{guess.parent}", " ".join(guess.path), guess.form]
        row += [self._name(guess)] if self._index.has_lemmas else []
        own = guess.lemma or "", values_text(guess)
        return "\t".join(map(tsv_cell, row)), "\t".join(map(tsv_cell, own))

    def _name(self, guess: Guess) -> str:
        tags = self._describer.upper_tags(guess.path, self._guesser.word_class(guess))
        return f"{guess.lemma or '?'}{tags}+Guess"


def values_text(guess: Guess) -> str:
    pairs = guess.values.items()
    return " ".join(f'{key}="{text}"' if " " in text else f"{key}={text}" for key, text in pairs)
