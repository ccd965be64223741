"""`induce` makes a chart that gives a table of word forms back exactly.

The chart is written as text and read again, so that what the user saves is what was returned.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from katr.arguments import strings
from katr.charts.loading import parse
from katr.charts.model import (
    MISSING,
    Chart,
    ChartCell,
    ChartLexeme,
    InflectionClass,
    Slot,
    Template,
    around_stems,
    merged,
    variant_column,
)
from katr.charts.notation import (
    cell_of,
    cell_text,
    escape,
    harmony_text,
    sandhi_text,
    template_text,
)
from katr.charts.realization import realize
from katr.errors import Diagnostic, Option
from katr.learning.analogy.sounds import Sounds, in_letters
from katr.learning.form_tables import FormTable, TableOptions, form_table
from katr.learning.induction.classes import find_gaps, find_members, guesser
from katr.learning.induction.harmony import with_harmony
from katr.learning.induction.spelling import with_spelling_rules
from katr.learning.induction.stems import ClassMember, ColumnForms, classes_of
from katr.limits import DEFAULT_LIMITS, Limits
from katr.tables.forms import MISSING_MARKS, headers_of
from katr.tables.frames import AnyTable, table_source
from katr.tables.layouts import Layout
from katr.tables.reader import source_name
from katr.text.characters import in_nfc
from katr.text.columns import aligned
from katr.text.encodings import EncodingChoice, Encodings
from katr.text.wording import counted, some_of


def induce(
    path: AnyTable,
    *,
    layout: Layout | None = None,
    missing: str | Collection[str] = MISSING_MARKS,
    separator: str | None = None,
    ignore: str | Collection[str] = (),
    encoding: EncodingChoice = None,
    limits: Limits = DEFAULT_LIMITS,
    fill_gaps: bool = False,
    rules: bool = True,
) -> Chart:
    """Find stems, endings and classes in a table of word forms. The chart's `text` is its file.

    Args:
        path: The table: a file, a Paralex package, a list of rows as mappings, or a DataFrame.
        layout: "wide", "unimorph" or "katr". By default, it is recognised.
        missing: The mark of a missing form, or several.
        separator: What stands between the variants in one cell.
        ignore: The heading of a column that has no forms, or several.
        encoding: The name of the file's encoding, or a mapping from the file to that name.
        limits: Bounds on the size of a file.
        fill_gaps: Whether a lexeme gets its class's form for a cell that is empty or absent.
        rules: Whether to state spelling rules and harmony, where that shortens the chart.
    """
    source = table_source(path)
    encodings = Encodings.given(encoding).settled([source])
    options = TableOptions(layout, strings(missing), separator, strings(ignore), encodings, limits)
    name, warnings = source_name(source), list[Diagnostic]()
    files = options.read(source, warnings.append)
    table = form_table(name, files, options, warnings.append)
    chart = induce_chart(name, table, rules=rules)
    if chart.gaps:
        warnings.append(_note_on_gaps(chart, fill_gaps))
    text = induced_chart_text(replace(chart, gaps={}) if fill_gaps else chart)
    return replace(parse(text, name=name), warnings=tuple(warnings), header=headers_of(files))


def _note_on_gaps(chart: Chart, are_filled: bool) -> Diagnostic:
    gaps = counted(sum(map(len, chart.gaps.values())), "gap")
    message = f"the table has {gaps}, in {some_of(list(chart.gaps))}"
    hint = "mark a cell that has no form with a dash"
    note = Diagnostic("note", "gaps", message, chart.name, hint=hint)
    if are_filled:
        return note._replace(hint=f"the classes fill them; {hint}")
    option = Option("--fill-gaps", "give --fill-gaps to let the classes fill the gaps")
    return note._replace(option=option)


# The classes that were found become a chart, with a template for each column.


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


def _in_columns(table: FormTable) -> tuple[list[str], list[ColumnForms]]:
    """The columns, one for each variant in the table's order, and each word's forms in them."""
    places = [
        (cell, variant)
        for cell in table.cells
        for variant in range(max(len(word.forms.get(cell, ())) for word in table.words))
    ]
    gaps, rows = find_gaps(table), []
    for word in table.words:
        by_place = {
            (cell, n): in_letters(form)
            for cell, found in word.forms.items()
            for n, form in enumerate(found)
        }
        lacked = gaps.get(word.name, ())
        unknown = frozenset(at for at, (cell, n) in enumerate(places) if cell in lacked and not n)
        rows.append(ColumnForms(word.name, tuple(map(by_place.get, places)), unknown))
    return [variant_column(cell, variant + 1) for cell, variant in places], rows


def _spells(chart: Chart, rows: list[ColumnForms]) -> bool:
    forms = ((at, c, f) for at, row in enumerate(rows) for c, f in enumerate(row.forms))
    wanted = [(at, column, in_nfc(form)) for at, column, form in forms if form is not None]
    return list(realize(chart, chart.lexemes)) == wanted


def _chart(name: str, columns: list[str], members: list[ClassMember]) -> Chart:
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
        lexemes=tuple(ChartLexeme(m.row.name, names[m.pattern], m.stems) for m in members),
        gaps={m.row.name: m.row.gaps for m in members if m.row.gaps},
    )


def _oddness(member: ClassMember) -> tuple[bool, bool, int]:
    """How unfit a member is to name its class. The best is a short, plain word with no gaps."""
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


def _cell(recipe: Template | None, template: Template) -> ChartCell:
    if not recipe:
        return MISSING
    texts = around_stems(recipe)
    if _slots(recipe) == tuple(slot for slot in _slots(template) if slot.kind == "S"):
        if template[0] == Slot("C", 1):
            return cell_of(texts)
        if texts[0] == around_stems(template)[0]:
            return cell_of(texts[1:])
    return ChartCell(override=recipe)


# The text of a chart has its classes in blocks of columns, and then its rules and lexemes.


_COLUMNS_IN_A_BLOCK = 6
_ABOUT_GAPS = "% The table lacks these forms. Without its line, a lexeme gets those of its class."


def induced_chart_text(chart: Chart) -> str:
    """The file of an induced chart, which has no helpers or referrals."""
    rows = [
        ["IC", *map(escape, chart.columns)],
        ["TEMPLATE", *map(template_text, chart.templates)],
        *([escape(name), *map(cell_text, row.cells)] for name, row in chart.classes.items()),
    ]
    blocks = [
        aligned([[row[0], *row[start : start + _COLUMNS_IN_A_BLOCK]] for row in rows])
        for start in range(1, len(rows[0]), _COLUMNS_IN_A_BLOCK)
    ]
    keys = [f"KEYS {escape(name)} FREQ={row.frequency:.0f}" for name, row in chart.classes.items()]
    lexemes = [
        f"LEXEME {escape(lexeme.name, ':')} {escape(lexeme.inflection_class, ':')} "
        + " ".join(f"{number}:{escape(stem)}" for number, stem in lexeme.stems.items())
        for lexeme in chart.lexemes
    ]
    heading = [
        f"% Induced from word forms. Lexemes: {len(lexemes)}. Classes: {len(chart.classes)}.",
        "% A class is named after one of its members, and FREQ counts them.",
    ]
    rules = [*map(sandhi_text, chart.sandhi), *map(harmony_text, chart.harmony)]
    sections = [heading, *blocks, rules, keys, lexemes, _gap_lines(chart)]
    return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"


def _gap_lines(chart: Chart) -> list[str]:
    lexemes: dict[frozenset[int], list[str]] = defaultdict(list)
    for name, places in chart.gaps.items():
        lexemes[places].append(escape(name))
    lines = [
        " ".join(["GAPS", *names, "=>", *(escape(chart.columns[at]) for at in sorted(places))])
        for places, names in lexemes.items()
    ]
    return [_ABOUT_GAPS, *lines] if lines else []
