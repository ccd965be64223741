"""Lexemes whose forms share too little for one stem: each group of forms has a stem of its own."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from rapidfuzz.distance import LCSseq

from katr.charts.model import Slot, Template
from katr.charts.templates import Stems, merged
from katr.grouping import spread
from katr.learning.analogy.sounds import Sounds
from katr.learning.induction.members import Member, Row
from katr.learning.induction.pieces import segmented, shared_pieces
from katr.text.characters import is_mark

_FORMS_COMPARED = 30
_MOST_OF_THEM = 0.75
_LEAST_STEM = 2


def has_too_little_stem(member: Member) -> bool:
    letters = sum(map(len, member.stems.values()))
    shortest = min(len(form) for form in member.row.forms if form is not None)
    return 3 * letters <= shortest or letters == 1 < shortest


def with_listed_stems(row: Row, prefixes: Sequence[set[str]], sounds: Sounds) -> Member:
    """`prefixes` has those that regular lexemes have in each column."""
    forms = {column: form for column, form in enumerate(row.forms) if form is not None}
    recipes: dict[int, Template] = {}
    stems: Stems = {}
    usual = _all_but_a_few(list(dict.fromkeys(forms.values())), sounds)
    if usual and (main := segmented(usual, sounds)):
        recipes = {column: main[0][form] for column, form in forms.items() if form in main[0]}
        stems = main[1]
    rests = {}
    for column, form in forms.items():
        if column not in recipes:
            fitting = (p for p in prefixes[column] if form.startswith(p) and form != p)
            rests[column] = form.removeprefix(max(fitting, key=len, default=""))
    for stem, columns in _by_start(rests):
        stems[len(stems) + 1] = stem
        for column in columns:
            prefix = forms[column][: len(forms[column]) - len(rests[column])]
            recipes[column] = merged([prefix, Slot("S", len(stems)), rests[column][len(stem) :]])
    return Member(row, tuple(map(recipes.get, range(len(row.forms)))), stems)


def _all_but_a_few(forms: list[str], sounds: Sounds) -> list[str]:
    """The forms without some odd ones, if the others have a good stem; else none."""
    sample = spread(forms, _FORMS_COMPARED)

    def usualness(form: str) -> float:
        return sum(LCSseq.normalized_similarity(form, other) for other in sample)

    usual = sorted(forms, key=usualness, reverse=True)[: round(_MOST_OF_THEM * len(forms))]
    stem = "".join(shared_pieces(usual, sounds))
    if len(stem) < max(_LEAST_STEM, min(map(len, usual)) / 3):
        return []
    return [form for form in forms if LCSseq.similarity(stem, form) == len(stem)]


def _by_start(forms: dict[int, str]) -> list[tuple[str, list[int]]]:
    """Stems with their columns. The stem that accounts for the most letters is taken first."""
    groups = []
    while forms:
        starts: dict[str, list[int]] = defaultdict(list)
        for column, form in forms.items():
            for end in range(min(_LEAST_STEM, len(form)), len(form) + 1):
                if end == len(form) or not is_mark(form[end]):
                    starts[form[:end]].append(column)
        worth = Counter({s: (len(found) ** 2 - 0.5) * len(s) for s, found in starts.items()})
        [(stem, _)] = worth.most_common(1)
        groups.append((stem, starts[stem]))
        forms = {column: form for column, form in forms.items() if column not in starts[stem]}
    return sorted(groups, key=lambda group: group[1][0])
