"""Layouts that are drawn once and filled give what drawing each lexeme by itself gives."""

import io
from itertools import product
from random import Random

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

import katr
from katr import formats
from katr.formats import latex, tabulating
from katr.formats.registry import write
from katr.formats.request import ExportRequest
from katr.runtime import schedule
from katr.runtime.selection import Selection
from katr.tables.codec import path_cell
from katr.text.display import display_width, is_right_to_left, printable
from tests.reference import tables

PLAIN = [*"abk", "ta", "ā"]
NASTY = [
    *"<>&\"'\\{}[]*_^~#$%@:`(|||-\t\x1b\x85\xa0\u200c\u0301日ש\u05b8ع😀",
    *(",", ",", "--", "-", "_x0041_", "_x00", "=1", "]]>", "\\t"),
]
NO_TEXT = '""'
VARIABLES = ["v", "w", "x", "y"]


def atom(text):
    return text if text == "," else "".join(f"\\{letter}" for letter in text)


def random_theory(random):
    letters = PLAIN + random.sample(NASTY, random.choice([0, 1, 3, 12]))

    share_of_choices = random.choice([0, 0.3])

    def word(most):
        if random.random() < share_of_choices:
            return f"{{ {word(most)} | {word(most)} }}"
        return " ".join(map(atom, random.choices(letters, k=random.randint(0, most))))

    def label(name):
        return atom(name + random.choice(["", "", "long", " ", *letters]))

    members = {v: [label(f"{v}{n}") for n in range(random.randint(1, 3))] for v in VARIABLES}

    def shown():
        items = [f"${v}" for v in random.sample(VARIABLES, random.randint(0, 4))]
        return f"<{' '.join(item + ' ::' * (random.random() < 0.2) for item in items)} end>"

    def exception():
        features = [random.choice(members[v]) for v in random.sample(VARIABLES, 2)]
        return f"{{{' '.join(features)}}} == {random.choice(['!', '!', word(4), 'same'])}"

    lines = [f"#vars ${v}: {' '.join(atoms)} ." for v, atoms in members.items()]
    lines.append(f"#show <$v $w end> {shown()} {shown()} .")
    if random.random() < 0.5:
        lines.append(f"#show #if <kind> == one #then {shown()} #else {shown()} #endif .")
    endings = " ".join(f"{{{member}}} == {word(2)} " for member in members["w"] + members["x"])
    lines.append(f'Word: <> == "<root>" End . End: <> == {endings} . #hide Word End .')
    if random.random() < 0.5:
        lines.append('#citation <root> . #label gloss <kind> language und title "<T & t>" .')
        for _ in range(5):
            atoms = [
                random.choice(members[v]) for v in random.sample(VARIABLES, random.randint(1, 2))
            ]
            text = atom(random.choice(letters).replace(",", "") + random.choice(["L", "label"]))
            lines.append(
                f"#label <{' '.join(atoms)}> {random.choice([text, text, text, NO_TEXT])} ."
            )
    exceptions = ["", "", exception(), exception(), f"{exception()} {exception()}"]
    for number in range(8):
        kind = random.choice(["one", "two"])
        name = random.choice(["Lex", "Lex", "Ш", "L_x0041_", "Aש"])
        rules = f"<> == Word <root> == {word(3)} <kind> == {kind} {random.choice(exceptions)}"
        lines.append(f"{name}{number}: {rules} .")
    return katr.compile("\n".join(lines))


def random_request(seed):
    random = Random(seed)
    theory = random_theory(random)
    rows, columns = random.choice([((), ()), ((), ()), (("v",), ()), ((), ("w", "v")), ("w", "v")])
    nodes = random.choice([None, None, random.choices(theory.lexemes, k=6)])
    request = ExportRequest(theory, Selection(nodes), rows=tuple(rows), columns=tuple(columns))
    return request, list(tables.paradigms(theory, nodes, request.rows, request.columns))


def written(request, name):
    stream = io.BytesIO()
    write(request, name, stream)
    return stream.getvalue()


@pytest.mark.parametrize("seed", range(36))
def test_text_formats_and_paradigms(seed, monkeypatch):
    if seed % 3 == 0:
        monkeypatch.setattr(tabulating, "MOST_KEPT_CELLS", 40)
    if seed % 4 == 0:
        monkeypatch.setattr(schedule, "CELLS_IN_A_UNIT", 7)
    if seed % 2 == 0:
        monkeypatch.setattr(latex, "PAGE_WIDTH", 40)
    request, plain = random_request(seed)
    theory, nodes, rows, columns = (
        request.theory,
        request.selection.nodes,
        request.rows,
        request.columns,
    )
    title, language = theory.engine.declarations.title, theory.engine.declarations.language
    shown = [(word.heading, word.labelled) for word in plain]
    sections = [tables.html_section(*word, language) for word in shown]
    page = written(request, "html").decode()
    assert "".join(sections) in page
    assert page.count("<section") == len(plain) > 0
    document = "".join(tables.latex_section(*word) for word in shown)
    above = "\\par}" if title else "\\begin{document}"
    assert f"{above}\n{document}\n\\end{{document}}" in written(request, "latex").decode()
    markdown = "\n".join(tables.markdown_section(*word) for word in shown)
    assert written(request, "markdown").decode() == "# \\<T \\& t\\>\n\n" * bool(title) + markdown
    for width, color in product([None, 1, 15 + 2 * seed], [False, True]):
        above = (f"\x1b[1m{title}\x1b[0m\n\n" if color else f"{title}\n\n") * bool(title)
        text = "\n".join(tables.grid_text(*word, width, color) for word in shown)
        assert written(request._replace(width=width, color=color), "grid").decode() == above + text

    found = list(formats.paradigms(theory, nodes, rows=rows, columns=columns))
    for word, expected, section in zip(found, plain, sections, strict=True):
        assert word.lexeme == expected.node
        assert [with_all_forms(grid) for grid in word.grids] == expected.grids
        assert [with_all_forms(grid.labelled) for grid in word.grids] == expected.labelled
        assert f"{word!r}\n" == tables.grid_text(expected.heading, expected.labelled, None, False)
        assert word._repr_html_().endswith(section)


def with_all_forms(grid):
    rows = ([c and (c.path, c.forms, c.syncretic) for c in row] for row in grid.cells)
    headings = grid.title, grid.row_names, grid.column_names, grid.rows, grid.columns
    return (*headings, tuple(map(tuple, rows)))


def style_of(cell):
    assert (cell.data_type, cell.number_format) == ("s", "@")
    if cell.font.b:
        return "heading" if cell.font.sz == 14 else "title"
    return "label" if cell.font.i else "shaded" if cell.fill.fill_type else "plain"


@pytest.mark.parametrize("seed", range(20))
def test_workbooks(seed):
    request, plain = random_request(seed)
    data = written(request, "xlsx")
    title = request.theory.engine.declarations.title
    rows = [[(title, "heading")], []] if title else []
    rows += [row for word in plain for row in tables.workbook_rows(word.heading, word.labelled)]
    expected = {
        (down, across): (printable(text), style)
        for down, row in enumerate(rows, 1)
        for across, (text, style) in enumerate(row, 1)
        if text
    }
    cells = (cell for row in openpyxl.load_workbook(io.BytesIO(data))["Paradigms"] for cell in row)
    assert {(c.row, c.column): (c.value, style_of(c)) for c in cells if c.value} == expected
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    assert book.get_sheet_by_index(1, load_merged_cells=False).to_python() == [
        ["node", "path", "form"],
        *(
            [word.node, path_cell(cell.path), form]
            for word in plain
            for grid in word.grids
            for cell in grid.filled_cells
            for form in cell.forms
        ),
    ]


def test_a_layout_is_prepared_once_until_too_many_cells_are_kept(monkeypatch):
    words = "".join(f"W{n}: <a> == x{n} <b> == {'y!'[n % 2]} .\n" for n in range(50))
    request = ExportRequest(katr.compile(f"#show <a> <b>.\n{words}"), Selection())

    def preparations():
        return len({id(layout) for layout, _ in list(tabulating.laid_out(request, list))})

    assert preparations() == 2
    monkeypatch.setattr(tabulating, "MOST_KEPT_CELLS", 1)
    assert preparations() == 50


@settings(derandomize=True)
@given(st.text().map(printable))
def test_width_and_direction(text):
    assert display_width(text) == tables.width_of(text)
    assert is_right_to_left(text) == tables.is_leftward(text)
