"""Cells with several forms, and what #label and #citation put in the headings of tables."""

import io
import pickle

import openpyxl
import pytest

import katr
from katr.formats import Cell, export, paradigm, paradigms

VERB = """
#vars $mood: ind subj. #vars $tense: now then. #vars $number: sg pl. #vars $person: 1 2.
#show <$mood $tense $number $person>.
Verb: <$mood $tense $number $person> == "<root>" $mood $tense $number $person <inf> == "<root>" ar.
Speak: <> == Verb <root> == habl <gloss> == to , talk.
"""


def written(source, name, **options):
    stream = io.BytesIO()
    export(katr.compile(source), stream, format=name, **options)
    return stream.getvalue() if name == "xlsx" else stream.getvalue().decode()


def cells_of(rules, show="<a> <b> <c>"):
    grids = paradigm(katr.compile(f"#show {show} . N: {rules} ."), "N").grids
    return [cell for grid in grids for row in grid.cells for cell in row]


def test_a_cell_has_all_its_forms_and_the_first():
    assert cells_of("<a> == {x | y | }") == [Cell(("a",), "x", False, ("x", "y", ""))]
    assert cells_of("<a> == x") == [Cell(("a",), "x", False, ("x",))]


@pytest.mark.parametrize(
    ("right", "parts"),
    [
        ("{x | y | }", ["x / y / ∅"]),
        ("{x | y} | z", ["x / y", "z"]),
        ("{x | y} | {v | w}", ["x / x / y / y", "v / w / v / w"]),
        (r"{x \| z | y}", ["x / y", "z / ∅"]),
    ],
)
def test_the_columns_of_several_forms(right, parts):
    assert cells_of(f"<a> == {right}")[0].parts == parts


def test_a_cell_is_syncretic_if_it_shares_any_form():
    cells = cells_of("<a> == {x | y} <b> == y <c> == {v | w}")
    assert [cell.syncretic for cell in cells] == [True, True, False]


@pytest.mark.parametrize("show", ["<a> <a> <b>", "<a> <b> <a>"])
def test_a_path_that_is_shown_twice_is_one_cell(show):
    cells = cells_of("<a> == {x | y} <b> == z", show)
    assert {(cell.forms, cell.syncretic) for cell in cells} == {
        (("x", "y"), False),
        (("z",), False),
    }


def labelled(labels, **options):
    theory = katr.compile(f"{VERB}#label {labels} .")
    return [grid.labelled for grid in paradigm(theory, "Speak", **options).grids]


def test_a_combination_takes_the_place_of_its_atoms():
    grid = labelled("<1 sg> yo <2 sg> tú <1 pl> nos <2 pl> vos <sg> singular")[0]
    assert grid.rows == (("yo",), ("tú",), ("nos",), ("vos",))
    assert grid.row_names == ("number person",)
    grid = labelled("<1 sg> yo <sg> singular <2> second")[0]
    assert grid.rows == (("yo", ""), ("singular", "second"), ("pl", "1"), ("pl", "second"))


def test_the_title_completes_a_combination():
    first, second = labelled('<then subj> "imperfect subjunctive" <ind> indicative <subj> ""')
    assert (first.title, first.columns) == (("indicative",), (("now",), ("then",)))
    assert (second.title, second.columns) == ((), (("now",), ("imperfect subjunctive",)))


def test_subject_and_object_keep_their_own_labels():
    theory = katr.compile("""
        #show <sg 1 pl 2> <1 2> <2 1> . N: <> == x .
        #label <1 sg> I <2 pl> ye <1 pl> we <2 sg> thou <1 2> down <2 1> up .
    """)
    assert paradigm(theory, "N").grids[0].labelled.rows == (("I ye",), ("down",), ("up",))


def test_two_variables_that_share_a_label_go_on_one_side():
    show = "<ind now $number $person>"
    assert labelled("<1 sg> yo", show=show)[0].rows[0] == ("yo", "")
    assert labelled("<1 sg> yo", show=show, columns=["number"])[0].rows == (("1",), ("2",))
    assert labelled("<1 sg subj> yo", show=show)[0].rows == (("1",), ("2",))


@pytest.mark.parametrize(
    ("declared", "heading"),
    [
        ("#citation <none> <inf> .", "hablar (Speak)"),
        ("#citation <none> .", "Speak"),
        ("#label gloss <gloss> .", "Speak ‘to talk’"),
        ("#label gloss <none> .", "Speak"),
        ("#citation <inf> . #label gloss <gloss> .\n#sandhi a => e .", "hebler (Speak) ‘to talk’"),
        ("#citation <inf> . Speak: <inf> == speak .", "speak"),
        ("#citation <inf> . #label gloss <en> . Speak: <en> == speak .", "hablar ‘speak’"),
        ("#label gloss <en> . Speak: <en> == {say | tell} .", "Speak ‘say, tell’"),
        ("#citation <inf> . Speak: <inf> == דבר .", "\u200eדבר\u200e (Speak)"),
    ],
)
def test_the_heading_of_a_lexeme(declared, heading):
    assert written(VERB + declared, "markdown", nodes="Speak").split("\n")[0] == f"## {heading}"


DECLARED = f"""{VERB} Speak: <subj then sg 1> == habla {{ra | se}} .
#citation <inf> . #label title "Verbs & more" language spa gloss <gloss> <1 sg> "<yo>" ."""


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("grid", ["Verbs & more\n\nhablar (Speak) ‘to talk’\n", "<yo>"]),
        ("markdown", ["# Verbs \\& more\n\n## hablar (Speak) ‘to talk’\n", r"| \<yo\>"]),
        ("html", ["<h1>Verbs &amp; more</h1>", ' lang="spa"><h2><bdi>hablar (', "&lt;yo&gt;"]),
        ("latex", [r"Verbs \& more", "Speak) ‘to talk’", r"\textit{\textless{}yo\textgreater{}}"]),
    ],
)
def test_each_format_has_the_declarations(name, texts):
    output = written(DECLARED, name)
    assert [text for text in [*texts, "hablara / hablase"] if text not in output] == []


def test_a_workbook_lists_each_form_under_its_node_and_its_atoms():
    tables, forms = openpyxl.load_workbook(io.BytesIO(written(DECLARED, "xlsx")))
    assert (tables["A1"].value, tables["A3"].value) == ("Verbs & more", "hablar (Speak) ‘to talk’")
    assert {"<yo>", "hablara / hablase"} <= {text for row in tables.values for text in row}
    rows = [row for row in forms.values if row[1] == "subj then sg 1"]
    assert rows == [("Speak", "subj then sg 1", "hablara"), ("Speak", "subj then sg 1", "hablase")]


def test_keywords_override_the_declarations():
    page = written(DECLARED, "html", citation="root", language="ast")
    assert '<section class="katr" lang="ast"><h2><bdi>habl (Speak)' in page


def test_a_paradigm_keeps_its_declarations_through_pickling():
    table = pickle.loads(pickle.dumps(paradigm(katr.compile(DECLARED), "hablar")))
    assert (table.lexeme, table.lemma, table.gloss) == ("Speak", "hablar", "to talk")
    texts = ["Verbs &amp; more", 'lang="spa"', "hablar (Speak)", "&lt;yo&gt;", "hablara / hablase"]
    assert [text for text in texts if text not in table._repr_html_()] == []


def test_a_lemma_that_two_lexemes_have_gives_both_or_is_refused():
    theory = katr.compile(f"{DECLARED} Chat: <> == Verb <root> == habl .")
    assert [table.lexeme for table in paradigms(theory, "hablar")] == ["Speak", "Chat"]
    with pytest.raises(katr.UsageError, match="lemma of several lexemes"):
        paradigm(theory, "hablar")


def test_the_lemma_is_a_real_word_from_a_cell_that_the_lexeme_shows():
    theory = katr.compile("""
        #show #if <kind> == verb #then <inf> #else <sg> #endif . #citation <inf> <sg> .
        #alternative ise => ize .
        Word: <> == "<root>" <inf> == "<root>" ise . #hide Word .
        V: <> == Word <kind> == verb <root> == real .  N: <> == Word <root> == dog .
    """)
    assert [table.lemma for table in paradigms(theory)] == ["realise", "dog"]
