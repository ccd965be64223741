import pickle

import pytest

import katr
from katr.formats import paradigm
from katr.formats.grids import draw_paradigm
from katr.text.columns import draw_table
from katr.text.display import display_width

VERB = katr.compile("""
#vars $voice: act pass. #vars $tense: now then. #vars $number: sg pl. #vars $person: 1 2.
#show <$voice $tense $number $person>.
Verb: <$voice $tense $number $person> == $voice $tense $number $person
      <pass then ++> == !  <act now pl 2> == !  <act then pl $person> == same  <stem> == st.
""")


def test_the_last_two_variables_go_down_and_empty_columns_are_dropped():
    active, passive = paradigm(VERB, "Verb").grids
    assert (active.title, active.row_names) == (("act",), ("number", "person"))
    assert (active.columns, passive.columns) == ((("now",), ("then",)), (("now",),))
    assert active.cells[0][1] == (("act", "then", "sg", "1"), "actthensg1", False, ("actthensg1",))
    assert active.cells[3] == (None, (("act", "then", "pl", "2"), "same", True, ("same",)))


@pytest.mark.parametrize(
    ("options", "down", "across"),
    [
        ({"columns": ["number", "$person"]}, "voice tense", "number person"),
        ({"rows": "person,voice"}, "person voice", "tense number"),
        ({"rows": ["tense"], "columns": ["voice"]}, "tense", "voice"),
        ({"show": "<$voice :: $tense $number :: $person>"}, "tense number", "person"),
        ({"show": "<$voice $tense :: $number $person>"}, "number person", "voice tense"),
    ],
)
def test_any_layout_keeps_every_cell(options, down, across):
    grids = paradigm(VERB, "Verb", **options).grids
    assert (" ".join(grids[0].row_names), " ".join(grids[0].column_names)) == (down, across)
    cells = [cell.path for grid in grids for row in grid.cells for cell in row if cell]
    assert sorted(cells) == sorted(result.path for result in VERB.generate())


def test_single_cells_share_a_table():
    (grid,) = paradigm(VERB, "Verb", show="<stem> <act now sg 1>").grids
    assert grid.rows == (("stem",), ("act now sg 1",))


def test_a_bar_starts_a_column():
    theory = katr.compile("#show <a> <b>. N: <a> == long | x <b> == s | y.")
    assert str(paradigm(theory, "N")) == "N\n\n  a  long  x\n  b  s     y"


def test_marks_wide_letters_and_hebrew_line_up():
    lines = draw_table([[word, "|"] for word in ("ẹ̀bọ́", "日本語", "שָׁמַר", "a\x1b")]).split("\n")
    assert {display_width(line) for line in lines} == {9}
    assert lines[2].startswith("\u200eש")
    assert "\x1b" not in lines[3]


@pytest.mark.parametrize("width", [24, 40, 60])
def test_a_wide_table_is_cut_to_fit(width):
    text = draw_paradigm(paradigm(VERB, "Verb", rows=["person"]), width=width)
    assert max(map(display_width, text.split("\n"))) <= width
    assert {result.form for result in VERB.generate()} <= set(text.split())


def test_jupyter_gets_tables():
    assert paradigm(VERB, "Verb")._repr_html_().count("<table>") == 2


def test_a_paradigm_can_be_pickled():
    table = paradigm(VERB, "Verb")
    assert pickle.loads(pickle.dumps(table)) == table
