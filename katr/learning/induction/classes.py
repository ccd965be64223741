"""Dividing lexemes into classes: each is cut by itself, and then joins a larger class if it can."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from katr import stages
from katr.charts.templates import around_stems, matches, spelled
from katr.grouping import spread
from katr.learning.analogy.sounds import Sounds
from katr.learning.induction.members import Member, Pattern, Row, classes_of
from katr.learning.induction.pieces import segmented
from katr.learning.induction.suppletion import has_too_little_stem, with_listed_stems
from katr.learning.induction.tidying import tidied

Guess = Callable[[Row, Sequence[int]], dict[int, str]]
"""Gives the likeliest forms for some of a row's gaps."""

_CLASSES_TRIED = 150
_CUTS_TRIED = 200
_GAPS_COMPARED = 8


def find_members(rows: Sequence[Row], guess: Guess, sounds: Sounds) -> list[Member]:
    """In the order of the rows."""
    stages.report("finding stems")
    whole = (_by_itself(row, sounds) for row in rows if not row.gaps)
    placer = _Placer(guess, sounds)
    for members in classes_of(filter(None, whole)).values():
        placer.add_class(members)
    placer.add_rows_with_gaps([row for row in rows if row.gaps])
    final: dict[str, Member] = {}
    for members in classes_of(placer.members.values()).values():
        if len(members) > 1 or not has_too_little_stem(members[0]):
            final |= {member.row.name: member for member in tidied(members, sounds)}
    prefixes = _usual_prefixes(classes_of(final.values()), len(rows[0].forms))
    return [
        final.get(row.name) or with_listed_stems(_filled(row, guess), prefixes, sounds)
        for row in rows
    ]


def _by_itself(row: Row, sounds: Sounds) -> Member | None:
    if not (found := segmented(list(dict.fromkeys(f for f in row.forms if f is not None)), sounds)):
        return None
    recipes, stems = found
    return Member(row, tuple(None if form is None else recipes[form] for form in row.forms), stems)


def _filled(row: Row, guess: Guess) -> Row:
    guessed = guess(row, sorted(row.gaps)) if row.gaps else {}
    forms = tuple(guessed.get(column, form) for column, form in enumerate(row.forms))
    return Row(row.name, forms, frozenset(guessed))


class _Placer:
    """A word may share letters by accident, and a few forms say little about where a stem ends."""

    def __init__(self, guess: Guess, sounds: Sounds) -> None:
        self._guess, self._sounds = guess, sounds
        self.members: dict[str, Member] = {}
        # By the columns that have a form, the classes that a lexeme may join.
        self._patterns: dict[tuple[bool, ...], list[Pattern]] = defaultdict(list)

    def add_class(self, members: list[Member]) -> None:
        """Each member joins the first of the earlier classes that gives its forms, if one does."""
        placed = [next(self._fits(member.row), member) for member in members]
        self.members |= {member.row.name: member for member in placed}
        if any(member.pattern == members[0].pattern for member in placed):
            self._open(members[0].pattern)

    def add_rows_with_gaps(self, rows: list[Row]) -> None:
        """One that fits no class founds its own, with guesses in the gaps."""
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

    def _fits(self, row: Row) -> Iterator[Member]:
        known = [(column, form) for column, form in enumerate(row.forms) if form is not None]
        has_form = tuple(f is not None or at in row.gaps for at, f in enumerate(row.forms))
        column, form = known[0]
        for pattern in self._patterns[has_form]:
            for stems in islice(matches(pattern[column] or (), form, {}), _CUTS_TRIED):
                if all(spelled(pattern[at] or (), stems) == wanted for at, wanted in known):
                    yield Member(row, pattern, stems)
                    break

    def _likeliest(self, row: Row, fits: list[Member]) -> Member | None:
        """The one that fills the gaps most as analogy does."""

        def form(member: Member, column: int) -> str:
            return spelled(member.pattern[column] or (), member.stems)

        disputed = [at for at in sorted(row.gaps) if len({form(fit, at) for fit in fits}) > 1]
        guessed = self._guess(row, spread(disputed, _GAPS_COMPARED)) if disputed else {}
        return max(
            fits, key=lambda fit: sum(form(fit, at) == f for at, f in guessed.items()), default=None
        )


def _usual_prefixes(classes: dict[Pattern, list[Member]], width: int) -> list[set[str]]:
    prefixes: list[set[str]] = [set() for _ in range(width)]
    for pattern, members in classes.items():
        for column, recipe in enumerate(pattern if len(members) > 1 else ()):
            if recipe:
                prefixes[column].add(around_stems(recipe)[0])
    return prefixes
