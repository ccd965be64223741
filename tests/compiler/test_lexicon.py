import pytest

import katr
from katr.compiler.lexicon_rows import lexeme_name

THEORY = """
#vars $letter: s h sh p.
#vars $tense: present past.
#show <$tense>.
Verb: <present> == "<root>" <past> == "<stem past>" <stem past> == "<root>" ed.
"""


@pytest.fixture
def load(tmp_path):
    def load(table):
        (tmp_path / "words.csv").write_text(table, encoding="utf-8")
        return katr.compile(THEORY, lexicons=[tmp_path / "words.csv"])

    return load


@pytest.mark.parametrize(
    "table",
    [
        "name,parent,root,stem past\nwalk,Verb,walk,\nGo,Verb,go,went\n",
        "My verbs\n\nROOT;Class;Lemma;Stem_Past;% note\nwalk;Verb;walk\n% x\ngo;Verb;Go;went;odd\n",
        "name,parent,root,<stem past>,\nwalk,Verb,walk,,\nGo,Verb,go,went,\n",
    ],
)
def test_rows_become_nodes_and_empty_cells_inherit(load, table):
    forms = [(result.node, result.form) for result in load(table).generate()]
    assert forms == [("walk", "walk"), ("walk", "walked"), ("Go", "go"), ("Go", "went")]


@pytest.mark.parametrize(
    ("cell", "atoms"),
    [
        ("ship", "sh i p"),
        ("s hip", "s hip"),
        ("pastor", "p a s t o r"),
        ("past", "past"),
        ("aq\u0301", "a q\u0301"),
        ("Verb <x>", "Verb <x>"),
    ],
)
def test_segmentation(load, cell, atoms):
    assert load(f"name,parent,root\nW,Verb,{cell}\n").query("W:<root>").value == tuple(
        atoms.split()
    )


def test_a_row_inherits_from_another_and_may_lack_a_form(load):
    theory = load("name,parent,root,past\nB,A,,!\nA,Verb,a,\n")
    assert [result.form for result in theory.generate(["B"])] == ["a"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "A,Vreb,a",
            r"row 2, column B \(parent\): node 'Vreb' is not defined\s+did you mean 'Verb'",
        ),
        ("A,Verb,a\nA,Verb,b", "row 3, column A .* already the name of row 2"),
        ("Verb,Verb,a", "already a node of the theory"),
        (",Verb,a\nB,,b", "(?s)name is missing.*parent is missing"),
        ("A,Verb,a,b", "column D: 'b' is in a column with no heading"),
    ],
)
def test_bad_rows(load, rows, message):
    with pytest.raises(katr.InputError, match=message):
        load(f"name,parent,root\n{rows}\n")


@pytest.mark.parametrize(
    ("table", "message"),
    [("", "empty"), ("name,root\n", "'parent'"), ("name,parent,root,Root\n", "same path")],
)
def test_bad_headers(load, table, message):
    with pytest.raises(katr.InputError, match=message):
        load(table)


def test_a_misspelt_heading_is_a_warning(load):
    assert [w.hint for w in load("name,parent,rot\nA,Verb,a\n").warnings] == [
        "did you mean 'root'?"
    ]


@pytest.mark.parametrize(
    ("spec", "name", "past"),
    [
        ("Verb root=o'er", "o'er", "o'ered"),
        ('Verb root = go stem past="w ent" name=Go', "Go", "went"),
    ],
)
def test_a_single_lexeme(spec, name, past):
    assert lexeme_name(spec) == name
    assert katr.compile(THEORY, lexemes=[spec]).query(name, "past").form == past


@pytest.mark.parametrize(
    "spec",
    [
        "",
        "Verb",
        "Verb go",
        "Verb root=",
        'Verb root="a',
        "No root=a",
        "Verb rot=a",
        "Verb a=b a=c",
    ],
)
def test_bad_lexemes(spec):
    with pytest.raises(katr.UsageError, match="lexeme"):
        katr.compile(THEORY, lexemes=[spec])
