"""Telling a gap in the data from a cell that a lexeme does not have, and guessing what fills it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from statistics import median

from katr.features.abbreviations import WORD_CLASSES
from katr.grouping import spread
from katr.learning.analogy.learner import Learner
from katr.learning.analogy.words import as_words, has_lemmas, in_letters
from katr.learning.form_tables import FormTable
from katr.learning.induction.classes import Guess
from katr.learning.induction.members import Row

_PEERS_SAMPLED = 400
_LEAST_SHARE = 0.15
"""A cell that is this much rarer than a lexeme's own, among words like it, is not expected."""
_GUESSES_FROM_A_FORM = 20


def find_gaps(table: FormTable) -> dict[str, set[str]]:
    """By lexeme, the cells that words like it have, unless they are marked as defective."""
    expected = _expectations(table)
    gaps = {}
    for name, paradigm in table.paradigms.items():
        cells = set(expected(frozenset(paradigm))) - table.defective.get(name, set())
        if 0 < len(cells) <= _GUESSES_FROM_A_FORM * len(paradigm):
            gaps[name] = cells
    return gaps


def guesser(table: FormTable, columns: Sequence[str]) -> Guess:
    @cache
    def learned() -> tuple[Learner, dict[str, Mapping[str, str]]]:
        paradigms = list(table.paradigms.items())
        words = as_words(paradigms, with_lemmas=has_lemmas(paradigms))
        return Learner(words), dict(words)

    def guess(row: Row, gaps: Sequence[int]) -> dict[int, str]:
        learner, known = learned()
        paradigm = learner.paradigm(known[row.name], [columns[at] for at in gaps], row.name)
        return {at: in_letters(form) for at in gaps if (form := paradigm.form(columns[at]))}

    return guess


def _expectations(table: FormTable) -> Callable[[frozenset[str]], list[str]]:
    """The further cells that a lexeme with some cells should have. A noun lacks a verb's."""
    sample = spread([frozenset(paradigm) for paradigm in table.paradigms.values()], _PEERS_SAMPLED)
    having = {
        cell: sum(1 << at for at, cells in enumerate(sample) if cell in cells)
        for cell in table.cells
    }

    @cache
    def expected(own: frozenset[str]) -> list[str]:
        peers = sum(1 << at for at, cells in enumerate(sample) if 3 * len(cells & own) >= len(own))
        counts = {cell: (peers & bits).bit_count() for cell, bits in having.items()}
        least = max(_LEAST_SHARE * median(counts[cell] for cell in own), 1)
        kinds = set(map(_word_class, own))
        lacked = (cell for cell in table.cells if cell not in own)
        return [cell for cell in lacked if counts[cell] >= least and _word_class(cell) in kinds]

    return expected


def _word_class(cell: str) -> str:
    """`V` for `V;PST` and `V.PTCP;PST`; nothing for a cell that does not start with one."""
    first = cell.partition(";")[0].partition(".")[0]
    return first if ";" in cell and first.lower() in WORD_CLASSES else ""
