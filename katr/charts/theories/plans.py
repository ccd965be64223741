"""The ways to lay out a family, from the neatest to the safest."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from katr.charts.theories.covering import places
from katr.charts.theories.family import Demands, Family, layered, whole_words
from katr.charts.theories.hierarchy import Hierarchy
from katr.charts.theories.layers import Cut, with_whole_bases
from katr.charts.theories.referrals import Referring, find_referrals

# Layouts are compared on so many of the commonest classes.
_CLASSES_TRIED = 16
# A rule for what two cells share is of little use if it matches more cells than these.
_NEAR_CELLS = 4


def _with_whole_bases(family: Family) -> Hierarchy:
    return _shortest(family, with_whole_bases(family.cuts()))


def _as_the_chart_cuts(family: Family) -> Hierarchy:
    """A cut inside an affix is a boundary, which can be in the way of a sandhi rule."""
    return _shortest(family, family.cuts())


def _word_by_word(family: Family) -> Hierarchy:
    return Hierarchy(family, whole_words(family))


PLANS = _with_whole_bases, _as_the_chart_cuts, _word_by_word


def _shortest(family: Family, cuts: Sequence[Sequence[Cut]]) -> Hierarchy:
    """A referral may be longer than one rule for both of its cells, so each kind is tried."""
    whole = [row for name, row in family.words.items() if name not in family.notation.wholes]
    every = find_referrals(whole, family.by_path)
    broad = [rule for rule in every if _is_broad(rule)]
    distant = [rule for rule in every if _is_broad(rule) or _is_distant(rule, family)]
    choices = dict.fromkeys(map(tuple, ([], broad, distant, every)))

    def size(demands: Demands) -> int:
        commonest = dict(islice(demands.rows.items(), _CLASSES_TRIED))
        return Hierarchy(family, demands._replace(rows=commonest)).size()

    layouts = [whole_words(family), *(layered(family, cuts, each) for each in choices)]
    return Hierarchy(family, min(layouts, key=size))


def _is_broad(rule: Referring) -> bool:
    left, referral = rule
    return left.cells.bit_count() > 1 or bool(referral.before or referral.after)


def _is_distant(rule: Referring, family: Family) -> bool:
    left, referral = rule
    path = family.paths[next(places(left.cells))]
    return family.by_set.like_both(path, referral.target(path)).bit_count() > _NEAR_CELLS
