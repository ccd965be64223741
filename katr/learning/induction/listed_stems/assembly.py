"""Putting the pieces of an induced analysis together as a chart."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from katr.charts.model import (
    MISSING,
    Cell,
    Chart,
    InflectionClass,
    Lexeme,
    Slot,
    Template,
    variant_column,
)
from katr.charts.notation import cell_of
from katr.learning.induction.listed_stems.classes import Member, find_classes
from katr.learning.induction.listed_stems.prefixes import Paradigm, Split, split_prefixes
from katr.learning.induction.listed_stems.zones import find_zones

USUAL_SHARE = 0.95


def chart_with_listed_stems(
    name: str, table: Mapping[str, Paradigm], cells: Sequence[str]
) -> Chart:
    """A chart that spells exactly the forms of `table`: by lexeme and cell, a list of variants."""
    columns, paradigms = _in_columns(split_prefixes(list(table.values())), cells)
    zones = find_zones([[split and split.rest for split in row] for row in paradigms])
    members = dict(zip(table, find_classes(paradigms, zones), strict=True))
    numbers = _stem_numbers(list(members.values()))
    number_of = {column: n for n, zone in zip(numbers, zones, strict=True) for column in zone}
    groups: dict[tuple[Split | None, ...], list[str]] = defaultdict(list)
    for lexeme, member in members.items():
        groups[member.affixes].append(lexeme)
    prefixes = [_usual_prefix(c) for c in zip(*(m.affixes for m in members.values()), strict=True)]
    stems = {
        lexeme: {n: stem for n, stem in zip(numbers, member.stems, strict=True) if stem is not None}
        for lexeme, member in members.items()
    }
    classes: dict[str, InflectionClass] = {}
    lexemes: dict[str, Lexeme] = {}
    for affixes, names in sorted(groups.items(), key=lambda pair: -len(pair[1])):
        referrals = _referrals([stems[lexeme] for lexeme in names])
        listed = {lexeme: _not_referred(stems[lexeme], referrals) for lexeme in names}
        model = min(names, key=lambda lexeme: (len(listed[lexeme]), abs(len(lexeme) - 6)))
        row = tuple(_cell(affix, prefixes[p], number_of[p]) for p, affix in enumerate(affixes))
        classes[model] = InflectionClass(row, referrals, frequency=len(names))
        lexemes |= {lexeme: Lexeme(lexeme, model, listed[lexeme]) for lexeme in names}
    served = {n: [c for p, c in enumerate(columns) if number_of[p] == n] for n in sorted(numbers)}
    return Chart(
        name=name,
        columns=tuple(columns),
        templates=tuple(_template(found, number_of[p]) for p, found in enumerate(prefixes)),
        classes=classes,
        lexemes=tuple(lexemes[lexeme] for lexeme in table),
        stem_notes={n: f"for {', '.join(c[:3])}{' …' * (len(c) > 3)}" for n, c in served.items()},
    )


def _in_columns(
    paradigms: list[dict[str, list[Split]]], cells: Sequence[str]
) -> tuple[list[str], list[list[Split | None]]]:
    """Give each variant a column, in the table's order: a query gives a cell's first form."""
    columns: list[str] = []
    rows: list[list[Split | None]] = [[] for _ in paradigms]
    for cell in cells:
        found = [paradigm.get(cell, []) for paradigm in paradigms]
        width = max(map(len, found))
        columns += [variant_column(cell, number) for number in range(1, width + 1)]
        for row, splits in zip(rows, found, strict=True):
            row += [*splits, *[None] * (width - len(splits))]
    return columns, rows


def _stem_numbers(members: list[Member]) -> list[int]:
    """Zones that no lexeme has both of, such as a noun's and a verb's, share a number."""
    users: dict[int, set[int]] = defaultdict(set)
    numbers = []
    for stems in zip(*(member.stems for member in members), strict=True):
        having = {place for place, stem in enumerate(stems) if stem is not None}
        numbers.append(next(n for n in range(1, len(users) + 2) if users[n].isdisjoint(having)))
        users[numbers[-1]] |= having
    return numbers


def _referrals(lexemes: list[dict[int, str]]) -> dict[int, int]:
    """Refer each stem to the lower one that it equals in most of a class's members."""
    referrals = {}
    for number in sorted(lexemes[0]):
        same = Counter(
            lower
            for stems in lexemes
            for lower in sorted(stems)
            if lower < number and stems[lower] == stems[number]
        )
        if same:
            referrals[number] = min(same, key=lambda lower: (-same[lower], lower))
    return referrals


def _not_referred(stems: dict[int, str], referrals: dict[int, int]) -> dict[int, str]:
    return {
        n: s for n, s in sorted(stems.items()) if n not in referrals or stems[referrals[n]] != s
    }


def _usual_prefix(column: Sequence[Split | None]) -> str | None:
    """The prefix that nearly every lexeme has in the column, if there is one."""
    counts = Counter(affix.prefix for affix in column if affix)
    [(prefix, count)] = counts.most_common(1)
    return prefix if count >= USUAL_SHARE * counts.total() else None


def _template(prefix: str | None, stem: int) -> Template:
    if prefix is None:
        return Slot("C", 1), Slot("S", stem), Slot("C", 2)
    return tuple(filter(None, (prefix, Slot("S", stem), Slot("C", 1))))


def _cell(affix: Split | None, usual_prefix: str | None, stem: int) -> Cell:
    if affix is None:
        return MISSING
    if usual_prefix is None:
        return cell_of([*affix])
    if affix.prefix == usual_prefix:
        return cell_of([affix.rest])
    return Cell(override=tuple(filter(None, (affix.prefix, Slot("S", stem), affix.rest))))
