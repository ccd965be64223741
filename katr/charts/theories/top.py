"""The top node of a family, which has the pattern of its commonest class."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from katr.charts.theories.covering import Row, places
from katr.charts.theories.family import WORD, Demands, Family
from katr.charts.theories.nodes import Node
from katr.charts.theories.notation import Line
from katr.charts.theories.referrals import Referring


class Top(NamedTuple):
    """If it `is_layered`, it joins the `layers` that vary and the text of those that do not.

    Where the commonest class has a gap, the default comes from the next of `models` that has none.
    """

    node: Node
    models: list[str]
    layers: list[str]
    is_layered: bool


def top_of(family: Family, demands: Demands) -> Top:
    gap, width = family.notation.gap, len(family.paths)
    node = Node(family, family.top, family.classes[0])
    commonest = demands.rows[node.model]
    models = sorted(demands.rows, key=lambda name: _unlikeness(demands.rows[name], commonest, gap))
    if list(commonest) == [WORD]:
        node.refer_stems()
        node.state(WORD, commonest[WORD], (gap,) * width, shortest=1)
        return Top(node, models, [], is_layered=False)
    rows = [demands.rows[name] for name in models]
    values = {
        layer: {value for row in rows for value in row[layer] if value is not None}
        for layer in commonest
        if layer != WORD
    }
    layers = [layer for layer, found in values.items() if len(found) > 1 or gap in found]
    node.lines += [_frame(family, values, layers), *_referrals(family, demands.referrals)]
    node.rows[WORD] = (node.name,) * width
    node.refer_stems()
    for layer in layers:
        columns = zip(*(row[layer] for row in rows), strict=True)
        node.state(layer, tuple(_default(column, gap) for column in columns), (None,) * width)
    return Top(node, models, layers, is_layered=True)


def _unlikeness(rows: Mapping[str, Row], commonest: Mapping[str, Row], gap: str) -> int:
    """In the cells where both classes have a form."""
    return sum(
        value != other and value not in (None, gap) and other not in (None, gap)
        for layer in rows
        for value, other in zip(rows[layer], commonest[layer], strict=True)
    )


def _default(values: Row, gap: str) -> str | None:
    given = (value for value in values if value not in (None, gap))
    return next(given, None if None in values else gap)


def _frame(family: Family, values: Mapping[str, set[str]], layers: Sequence[str]) -> Line:
    """It takes only paths that start as a cell does, so that any other fails."""
    notation, speller = family.notation, family.notation.speller
    left, asked = f"<{family.variable}>", family.variable
    if len(family.firsts) == 1:
        left, asked = notation.path(family.firsts), speller.atom(family.firsts[0])
    if family.reordering:
        asked = f"{family.reordering.name}:<{asked}> ."
    terms = (
        f'"<{speller.atom(notation.atoms[layer])} {asked}>"' if layer in layers else "".join(found)
        for layer, found in values.items()
    )
    return Line(left, speller.whole(" ".join(filter(None, terms))))


def _referrals(family: Family, referrals: Sequence[Referring]) -> Iterator[Line]:
    notation, speller = family.notation, family.notation.speller
    for left, referral in sorted(referrals, key=lambda rule: next(places(rule[0].cells))):
        right = notation.ask(referral.target(left.atoms))
        if referral.before or referral.after:
            terms = speller.letters(referral.before), right, speller.letters(referral.after)
            right = speller.whole(" ".join(filter(None, terms)))
        yield Line(notation.left(left), right, family.paths[next(places(left.cells))])
