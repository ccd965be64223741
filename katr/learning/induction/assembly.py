"""Putting induced classes together as a chart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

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
from katr.charts.realization import realize
from katr.charts.templates import around_stems, merged
from katr.learning.analogy.sounds import Sounds
from katr.learning.analogy.words import in_letters
from katr.learning.form_tables import FormTable
from katr.learning.induction.classes import find_members
from katr.learning.induction.gaps import find_gaps, guesser
from katr.learning.induction.harmony import with_harmony
from katr.learning.induction.members import Member, Row, classes_of
from katr.learning.induction.spelling import with_spelling_rules
from katr.text.characters import in_nfc

_USUAL_SHARE = 0.9
_TYPICAL_LENGTH = 5


def induce_chart(name: str, table: FormTable, *, rules: bool = True) -> Chart:
    """A chart that spells exactly the forms of `table`."""
    columns, rows = _in_columns(table)
    sounds = Sounds({form for row in rows for form in row.forms if form})
    members = find_members(rows, guesser(table, columns), sounds)
    if rules:
        ruled, harmony = with_harmony(members, sounds)
        ruled, sandhi = with_spelling_rules(ruled)
        chart = replace(_chart(name, columns, ruled), sandhi=tuple(sandhi), harmony=tuple(harmony))
        # The machine's rules see letters with their marks, so they may not do as was reckoned.
        if not (sandhi or harmony) or _spells(chart, rows):
            return chart
    return _chart(name, columns, members)


def _in_columns(table: FormTable) -> tuple[list[str], list[Row]]:
    """Give each variant a column, in the table's order: a query gives a cell's first form."""
    places = [
        (cell, variant)
        for cell in table.cells
        for variant in range(max(len(found.get(cell, ())) for found in table.paradigms.values()))
    ]
    gaps, rows = find_gaps(table), []
    for name, known in table.paradigms.items():
        by_place = {
            (cell, n): in_letters(form)
            for cell, found in known.items()
            for n, form in enumerate(found)
        }
        lacked = gaps.get(name, ())
        unknown = frozenset(at for at, (cell, n) in enumerate(places) if cell in lacked and not n)
        rows.append(Row(name, tuple(map(by_place.get, places)), unknown))
    return [variant_column(cell, variant + 1) for cell, variant in places], rows


def _spells(chart: Chart, rows: list[Row]) -> bool:
    forms = ((at, c, f) for at, row in enumerate(rows) for c, f in enumerate(row.forms))
    wanted = [(at, column, in_nfc(form)) for at, column, form in forms if form is not None]
    return list(realize(chart, chart.lexemes)) == wanted


def _chart(name: str, columns: list[str], members: list[Member]) -> Chart:
    classes = classes_of(members)
    sizes = list(map(len, classes.values()))
    templates = [_template(recipes, sizes) for recipes in zip(*classes, strict=True)]
    names = {pattern: min(found, key=_oddness).row.name for pattern, found in classes.items()}
    return Chart(
        name=name,
        columns=tuple(columns),
        templates=tuple(templates),
        classes={
            names[pattern]: InflectionClass(
                tuple(map(_cell, pattern, templates)), {}, frequency=len(found)
            )
            for pattern, found in classes.items()
        },
        lexemes=tuple(Lexeme(m.row.name, names[m.pattern], m.stems) for m in members),
        gaps={m.row.name: m.row.gaps for m in members if m.row.gaps},
    )


def _oddness(member: Member) -> tuple[bool, bool, int]:
    """A class is named after a short, plain word of which all the forms were given."""
    name = member.row.name
    return bool(member.row.gaps), not name.isalpha(), abs(len(name) - _TYPICAL_LENGTH)


def _slots(recipe: Template) -> tuple[Slot, ...]:
    return tuple(part for part in recipe if isinstance(part, Slot))


def _template(recipes: Sequence[Template | None], sizes: list[int]) -> Template:
    """The column's commonest order of stems, with a component wherever the classes differ."""
    orders: Counter[tuple[Slot, ...]] = Counter()
    for recipe, size in zip(recipes, sizes, strict=True):
        orders[_slots(recipe or ())] += size * bool(recipe)
    [(slots, _)] = orders.most_common(1)
    texts = [around_stems(recipe) for recipe in recipes if recipe and _slots(recipe) == slots]
    parts: list[str | Slot] = []
    components = 0
    for at, options in enumerate(zip(*texts, strict=True)):
        [(usual, count)] = Counter(options).most_common(1)
        if at == 0 and count >= _USUAL_SHARE * len(options):
            parts.append(usual)
        else:
            components += 1
            parts.append(Slot("C", components))
        parts += slots[at : at + 1]
    return merged(parts)


def _cell(recipe: Template | None, template: Template) -> Cell:
    if not recipe:
        return MISSING
    texts = around_stems(recipe)
    if _slots(recipe) == tuple(slot for slot in _slots(template) if slot.kind == "S"):
        if template[0] == Slot("C", 1):
            return cell_of(texts)
        if texts[0] == around_stems(template)[0]:
            return cell_of(texts[1:])
    return Cell(override=recipe)
