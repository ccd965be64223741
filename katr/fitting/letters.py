"""Noticing that a table is spelt without letters or marks that the theory's words have."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from unicodedata import combining, name, normalize

from katr.fitting.results import Misfit
from katr.fitting.words import Row
from katr.grouping import spread
from katr.text.wording import some_of
from katr.theory import Theory

_MOST_LEXEMES = 100
_NEARLY_ALL = 0.9
# With fewer, a mark that all have may just be in their stems.
_ENOUGH_FOR_MARKS = 10


def spelling_notes(
    theory: Theory, show: str | None, rows: list[Row], misfits: list[Misfit], words: int
) -> Iterator[str]:
    """A table of other words may well lack a letter, so that must also have made them misfit."""
    listed = _letters(form for row in rows for form in row.forms)
    samples = _samples(theory, show, {path for row in rows for path in row.paths})
    having = Counter(letter for forms in samples for letter in _letters(forms) - listed)
    missed = Counter(
        letter
        for misfit in misfits
        for letter in _letters(form for each in misfit.differences for form in each.given)
    )
    lacked = sorted(
        letter
        for letter, count in having.items()
        if count >= _NEARLY_ALL * len(samples)
        and (
            (combining(letter) and len(samples) >= _ENOUGH_FOR_MARKS)
            or (2 * missed[letter] > words > 2)
        )
    )
    if listed and lacked:
        forms = (form for forms in samples for form in forms)
        example = next(form for form in forms if not _letters([form]).isdisjoint(lacked))
        yield (
            f"the table has no {some_of(list(map(_described, lacked)))}, unlike nearly all of the "
            f"theory's words ({example}); if it is spelt in another way, the classes will be wrong"
        )


def _samples(theory: Theory, show: str | None, cells: Collection[object]) -> list[list[str]]:
    """The forms that some lexemes have in those cells."""
    lexemes = spread(theory.lexemes, _MOST_LEXEMES)
    forms: dict[str, list[str]] = {}
    for result in Theory.of(theory.engine.with_real_words()).generate(
        lexemes, show=show, on_error=lambda _: None
    ):
        if result.path in cells:
            forms.setdefault(result.node, []).append(result.form)
    # A noun that shares one cell with the table's verbs says little about their spelling.
    most = max(map(len, forms.values()), default=0)
    return [each for each in forms.values() if 2 * len(each) >= most]


def _letters(forms: Iterable[str]) -> set[str]:
    letters = set(normalize("NFD", "".join(set("".join(forms))).casefold()))
    return {letter for letter in letters if letter.isalpha() or combining(letter)}


def _described(letter: str) -> str:
    if not combining(letter):
        return f"'{letter}'"
    return name(letter, "mark").lower().removeprefix("combining ").rpartition(" point ")[2]
