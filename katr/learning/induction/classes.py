"""Each lexeme is cut by itself, and then joins a larger class if that gives its forms.

A word may share letters among its forms by accident, and a few forms say little about where a stem
ends. So the pattern of a large class is better evidence than the word's own cut.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from statistics import median

from katr import stages
from katr.charts.model import around_stems, matches, spelled
from katr.features.table import WORD_CLASSES
from katr.grouping import spread
from katr.learning.analogy.learner import Learner
from katr.learning.analogy.sounds import Sounds, in_letters
from katr.learning.form_tables import FormTable
from katr.learning.induction.stems import (
    ClassMember,
    ColumnForms,
    Pattern,
    classes_of,
    has_too_little_stem,
    segmented,
    tidied,
    with_suppletive_stems,
)
from katr.learning.words import as_examples, has_lemmas

GapGuesser = Callable[[ColumnForms, Sequence[int]], dict[int, str]]
"""A function that gives the likeliest forms for some of a row's gaps."""

_CLASSES_TRIED = 150
_CUTS_TRIED = 200
_GAPS_COMPARED = 8


def find_members(
    rows: Sequence[ColumnForms], guess: GapGuesser, sounds: Sounds
) -> list[ClassMember]:
    """Each lexeme as a member of its class, in the order of the rows."""
    stages.report("finding stems")
    whole = (_by_itself(row, sounds) for row in rows if not row.gaps)
    placer = _ClassPlacer(guess, sounds)
    for members in classes_of(filter(None, whole)).values():
        placer.add_class(members)
    placer.add_rows_with_gaps([row for row in rows if row.gaps])
    final: dict[str, ClassMember] = {}
    for members in classes_of(placer.members.values()).values():
        if len(members) > 1 or not has_too_little_stem(members[0]):
            final |= {member.row.name: member for member in tidied(members, sounds)}
    prefixes = _usual_prefixes(classes_of(final.values()), len(rows[0].forms))
    return [
        final.get(row.name) or with_suppletive_stems(_filled(row, guess), prefixes, sounds)
        for row in rows
    ]


def _by_itself(row: ColumnForms, sounds: Sounds) -> ClassMember | None:
    if not (found := segmented(list(dict.fromkeys(f for f in row.forms if f is not None)), sounds)):
        return None
    recipes, stems = found
    return ClassMember(
        row, tuple(None if form is None else recipes[form] for form in row.forms), stems
    )


def _filled(row: ColumnForms, guess: GapGuesser) -> ColumnForms:
    guessed = guess(row, sorted(row.gaps)) if row.gaps else {}
    forms = tuple(guessed.get(column, form) for column, form in enumerate(row.forms))
    return ColumnForms(row.name, forms, frozenset(guessed))


class _ClassPlacer:
    """The placer puts each lexeme in the largest class that gives its forms."""

    def __init__(self, guess: GapGuesser, sounds: Sounds) -> None:
        self._guess, self._sounds = guess, sounds
        self.members: dict[str, ClassMember] = {}
        # By the columns that have a form, the classes that a lexeme may join.
        self._patterns: dict[tuple[bool, ...], list[Pattern]] = defaultdict(list)

    def add_class(self, members: list[ClassMember]) -> None:
        """Each member joins the first of the earlier classes that gives its forms, if one does."""
        placed = [next(self._fits(member.row), member) for member in members]
        self.members |= {member.row.name: member for member in placed}
        if any(member.pattern == members[0].pattern for member in placed):
            self._open(members[0].pattern)

    def add_rows_with_gaps(self, rows: list[ColumnForms]) -> None:
        """Place each lexeme with gaps. One that fits no class founds its own, with guesses."""
        founders = []
        for done, row in enumerate(sorted(rows, key=lambda row: len(row.gaps))):
            stages.report("placing words with gaps", done, len(rows))
            if member := self._likeliest(row, list(self._fits(row))):
                self.members[row.name] = member
            elif member := _by_itself(_filled(row, self._guess), self._sounds):
                self.members[row.name] = member
                self._open(member.pattern)
                founders.append((row, member.pattern))
        # A founder that nobody has joined may have had a wrong guess.
        sizes = Counter(member.pattern for member in self.members.values())
        for row, pattern in founders:
            others = [
                fit for fit in self._fits(row) if fit.pattern != pattern and sizes[fit.pattern]
            ]
            if sizes[pattern] == 1 and (member := self._likeliest(row, others)):
                self.members[row.name] = member
                sizes.update({pattern: -1, member.pattern: 1})

    def _open(self, pattern: Pattern) -> None:
        patterns = self._patterns[tuple(map(bool, pattern))]
        patterns += [pattern] * (len(patterns) < _CLASSES_TRIED)

    def _fits(self, row: ColumnForms) -> Iterator[ClassMember]:
        known = [(column, form) for column, form in enumerate(row.forms) if form is not None]
        has_form = tuple(f is not None or at in row.gaps for at, f in enumerate(row.forms))
        column, form = known[0]
        for pattern in self._patterns[has_form]:
            for stems in islice(matches(pattern[column] or (), form, {}), _CUTS_TRIED):
                if all(spelled(pattern[at] or (), stems) == wanted for at, wanted in known):
                    yield ClassMember(row, pattern, stems)
                    break

    def _likeliest(self, row: ColumnForms, fits: list[ClassMember]) -> ClassMember | None:
        """The fit that fills the gaps most as analogy does."""

        def form(member: ClassMember, column: int) -> str:
            return spelled(member.pattern[column] or (), member.stems)

        disputed = [at for at in sorted(row.gaps) if len({form(fit, at) for fit in fits}) > 1]
        guessed = self._guess(row, spread(disputed, _GAPS_COMPARED)) if disputed else {}
        return max(
            fits, key=lambda fit: sum(form(fit, at) == f for at, f in guessed.items()), default=None
        )


def _usual_prefixes(classes: dict[Pattern, list[ClassMember]], width: int) -> list[set[str]]:
    prefixes: list[set[str]] = [set() for _ in range(width)]
    for pattern, members in classes.items():
        for column, recipe in enumerate(pattern if len(members) > 1 else ()):
            if recipe:
                prefixes[column].add(around_stems(recipe)[0])
    return prefixes


# A *gap* is a form that a lexeme has but the table lacks. It must be told from a cell that the
# lexeme does not have, as a noun has no tenses.


_PEERS_SAMPLED = 400
_LEAST_SHARE = 0.15
"""A cell that is this much rarer than a lexeme's own, among words like it, is not expected."""
_GUESSES_FROM_A_FORM = 20


def find_gaps(table: FormTable) -> dict[str, set[str]]:
    """Each lexeme's gaps: the cells that words like it have, unless marked as defective."""
    expected = _expectations(table)
    gaps = {}
    for word in table.words:
        cells = set(expected(frozenset(word.forms))).difference(word.marks)
        if 0 < len(cells) <= _GUESSES_FROM_A_FORM * len(word.forms):
            gaps[word.name] = cells
    return gaps


def guesser(table: FormTable, columns: Sequence[str]) -> GapGuesser:
    """A function that guesses by analogy. It learns only when it is first called."""

    @cache
    def learned() -> tuple[Learner, dict[str, Mapping[str, str]]]:
        words = as_examples(table.words, with_lemmas=has_lemmas(table.words))
        return Learner(words), dict(words)

    def guess(row: ColumnForms, gaps: Sequence[int]) -> dict[int, str]:
        learner, known = learned()
        paradigm = learner.paradigm(known[row.name], [columns[at] for at in gaps], row.name)
        return {at: in_letters(form) for at in gaps if (form := paradigm.form(columns[at]))}

    return guess


def _expectations(table: FormTable) -> Callable[[frozenset[str]], list[str]]:
    """A function for the further cells that a lexeme with some cells should have."""
    sample = spread([frozenset(word.forms) for word in table.words], _PEERS_SAMPLED)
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
    """The word class that starts a cell, in any case: `V` for `V;PST` and `V.PTCP;PST`."""
    first = cell.partition(";")[0].partition(".")[0]
    return first if ";" in cell and first.lower() in WORD_CLASSES else ""
