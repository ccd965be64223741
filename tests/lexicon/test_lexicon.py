import pytest

import katr
from katr.lexicon.specs import lexeme_name

THEORY = """
#vars $letter: s h sh p.
#vars $tense: present past.
#show <$tense>.
Verb: <present> == "<root>" <past> == "<stem past>" <stem past> == "<root>" ed.
"""


@pytest.fixture
def load(tmp_path):
    def load(table, theory=THEORY, **options):
        (tmp_path / "words.csv").write_text(table, encoding="utf-8")
        return katr.compile(theory, lexicons=[tmp_path / "words.csv"], **options)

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
        ("s h i p", "s h i p"),
        ("pastor", "p a s t o r"),
        ("past", "past"),
        ("aq\u0301", "a q\u0301"),
        ("Verb:<x>", "V e r b : < x >"),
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
        ("A,Verb,a\nA,Verb,b", r"row 3, column A .* already the name of row 2\s+.* such as 'A2'"),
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


@pytest.mark.parametrize(("heading", "meant"), [("rot", "root"), ("past stem", "stem past")])
def test_a_misspelt_heading_is_an_error(load, heading, meant):
    with pytest.raises(katr.InputError, match=f"did you mean '{meant}'"):
        load(f"name,parent,{heading}\nA,Verb,a\n")


def forms(theory):
    return [result.form for result in theory.generate()]


def warnings(theory):
    return [(warning.code, warning.line) for warning in theory.warnings]


LAST = '#uses Last. #show <last>. Word: <last> == Last:<"<root>">.'


def test_rows_and_single_lexemes_go_with_library_nodes(load):
    theory = load(
        "name,parent,root (atoms)\nA,Word,a b\n", LAST, lexemes=['Word root (atoms)="c d"']
    )
    assert forms(theory) == ["b", "d"]


def test_no_lexeme_takes_the_name_of_a_library_node_in_use(load):
    with pytest.raises(katr.InputError, match=r"row 2.*'Last' is already a node .* from #uses"):
        load("name,parent,root\nLast,Word,a\n", LAST)
    with pytest.raises(katr.UsageError, match="'Last' is already a node"):
        katr.compile(LAST, lexemes=["Word root=Last"])
    assert forms(load("name,parent,root\nFirst,Word,a\n", LAST)) == ["a"]


def test_a_name_in_two_tables_is_traced_to_the_first(tmp_path):
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text("name,parent,root\nbank,Verb,bank\n")
    with pytest.raises(katr.InputError, match=r"b\.csv:2: .* the name of the row at a\.csv:2"):
        katr.compile(THEORY, lexicons=[tmp_path / "a.csv", tmp_path / "b.csv"])


@pytest.mark.parametrize("atom", ["Ä", "Я", "x.Y"])
def test_an_atom_of_the_theory_stays_one_beside_a_row_of_its_name(load, atom):
    text = f'#show <pl>. Noun: <pl> == "<root>" {atom}.\n'
    table = f"name,parent,root\n{atom},Noun,a\n"
    assert forms(load(table, text)) == [f"a{atom}"]
    assert warnings(load(table, text)) == [("atom-or-row", 2)]
    assert warnings(load(table, f"{text}#atom {atom} .")) == []


def test_the_theory_may_name_a_row_as_a_node(load):
    text = "#show <root>. #node Ü. #hide Noun. Noun: <> == . Both: <> == Go Ü."
    theory = load("name,parent,root\nGo,Noun,go\nÜ,Noun,u\n", text)
    assert (forms(theory), warnings(theory)) == (["gou", "go", "u"], [])


@pytest.mark.parametrize("hiding", ["", "#hideInternal", "#hide Verb."])
def test_a_row_is_a_lexeme_though_others_inherit_from_it(load, hiding):
    table = "name,parent,root,past\nGo,Verb,go,went\nWend,Go,wend,\n"
    theory = load(table, THEORY + hiding, lexemes=["Wend root=send"])
    assert theory.lexemes == ("Go", "Wend", "send")
    assert load(table, THEORY + "#hide Go. #hideInternal").lexemes == ("Wend",)


@pytest.mark.parametrize(
    ("heading", "hint"),
    [("Preterite", "put %"), ("stem present", "put %")],
)
def test_a_column_that_no_shown_cell_reads(load, tmp_path, heading, hint):
    theory = load(f"name,parent,root,{heading}\nA,Verb,a,\nGo,Verb,go,went\n")
    (warning,) = theory.warnings
    assert warning.message == f"no shown cell reads {heading!r} (column D)"
    assert (warning.code, warning.line, hint in warning.hint) == ("unused-column", 1, True)
    theory.save(tmp_path / "stored.katrc")
    assert [finding.message for finding in katr.load(tmp_path / "stored.katrc").warnings] == [
        warning.message
    ]


MANY = "".join(f"W{n},Verb,w{n},x\n" for n in range(3000))


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (THEORY + 'Odd: <> == "<extra>".', f"{MANY}Z,Odd,z,x\n"),
        (THEORY + "#showif <extra> == x #then <root>.", "A,Verb,a,x\n"),
        (THEORY + "Other: <> == A:<extra .>.", "A,Verb,a,x\n"),
        (THEORY + 'Odd: <> == "<"<root .>">".', "A,Odd,extra,x\n"),
        (THEORY, "A,Verb,a,\n"),
        (THEORY.replace("#show <$tense>.", ""), "A,Verb,a,x\n"),
        (THEORY + "Ring: <> == <>.", "A,Ring,a,x\n"),
    ],
    ids=["rare parent", "condition", "other lexeme", "made path", "empty", "no show", "loop"],
)
def test_a_column_that_is_read_or_may_be_gets_no_warning(load, text, rows):
    found = load(f"name,parent,root,extra\n{rows}", text).warnings
    assert [warning.message for warning in found if "extra" in warning.message] == []


def test_a_single_lexemes_path_that_no_shown_cell_reads():
    (warning,) = katr.compile(THEORY, lexemes=["Verb root=go preterite=went"]).warnings
    assert warning.message == "no shown cell reads 'preterite' (lexeme 'go')"


@pytest.mark.parametrize(
    ("cell", "form", "code"),
    [
        ("ice cream", "icecream", "lost-space"),
        ("go up", "goup", "lost-space"),
        ("a priori", "apriori", "lost-space"),
        ("물 병", "물병", "lost-space"),
        ("की जय", "कीजय", "lost-space"),
        ("cacti, cactuses", "cacti cactuses", "comma-in-cell"),
        ("a,b", "a b", "comma-in-cell"),
        ("ice , cream", "ice cream", None),
        ("m i s h a p", "mishap", None),
        ("il y a", "ilya", "lost-space"),
        ("il , y en", "il yen", "lost-space"),
        ("th i ng", "thing", "lost-space"),
        ("sh i p", "ship", None),
        ("past present", "pastpresent", None),
        ("o'er-do", "o'er-do", None),
    ],
)
def test_spaces_and_commas_that_may_not_be_meant(load, cell, form, code):
    table = f'name,parent,root\nA,Verb,a\nB,Verb,"{cell}"\nC,Verb,"{cell}"\n'
    if code:
        with pytest.raises(katr.InputError, match=r"(?s)1 more cell.*\(text\).*\(atoms\)") as error:
            load(table)
        assert [(finding.code, finding.line) for finding in error.value.diagnostics] == [(code, 3)]
    else:
        assert (load(table).query("B", "root").form, warnings(load(table))) == (form, [])
    on_purpose = load(table.replace("root", "root (atoms)"))
    assert (on_purpose.query("B", "root").form, warnings(on_purpose)) == (form, [])


@pytest.mark.parametrize("dialect", ["katr", "datr"])
@pytest.mark.parametrize(
    "header",
    ["% plain text\nname,parent,root", "Plain Text,,\nname,parent,root", "name,parent,Root (Text)"],
)
def test_in_plain_text_a_space_is_a_space(load, header, dialect):
    theory = load(f"{header}\nA,Verb,ship  up\n", dialect=dialect)
    result = theory.query("A", "past")
    assert (result.form, result.value[:3]) == ("ship uped", ("sh", "i", "p"))
    assert warnings(theory) == []


def test_a_comma_in_plain_text_is_kept_or_refused(load):
    table = '% plain text\nname,parent,root,past (atoms)\nA,Verb,"a, b",w ent\n'
    with pytest.raises(katr.InputError, match="a space for the comma"):
        load(table)
    in_datr = load(table, THEORY + "#hideInternal", dialect="datr")
    assert (forms(in_datr), warnings(in_datr)) == (["a, b", "went"], [])


@pytest.mark.parametrize(
    ("spec", "name", "past"),
    [
        ("Verb root=o'er", "o'er", "o'ered"),
        ('Verb root = go stem past (atoms)="w ent" name=Go', "Go", "went"),
        ('Verb root (text)="ice skat"', "iceskat", "ice skated"),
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


WITH_PATHS = """#show <sg> <pl>.
Noun: {weak pl} == "<root>" s  {strong pl} == "<root>" en  {sg} == "<stem sg>"  <stem> == "<root.>".
Kind: <ox> == strong  <> == weak.
"""


@pytest.mark.parametrize(
    ("parent", "plural"),
    [("Noun:<weak>", "oxs"), ("Noun:<big strong>", "oxen"), ('Noun:<Kind:<"<root.>">>', "oxen")],
)
def test_a_parent_may_have_a_path(parent, plural):
    text = WITH_PATHS.replace('"<root>"', '"<root.>"')
    from_row = katr.compile(text, lexicons=[{"name": "ox", "parent": parent, "root": "ox"}])
    for theory in (from_row, katr.compile(text).extended(f"{parent} root=ox")):
        assert theory.query("ox", "pl").form == plural
        assert "Noun" not in theory.lexemes


@pytest.mark.parametrize(
    ("parent", "node"),
    [("Nun:<a>", "Nun"), ("Noun:<Knd:<a>>", "Knd"), *((t, t) for t in ("Noun:<$v>", "Noun:<<a>"))],
)
def test_a_bad_parent_with_a_path_is_named(parent, node):
    with pytest.raises(katr.InputError) as raised:
        katr.compile(WITH_PATHS, lexicons=[{"name": "ox", "parent": parent, "root": "ox"}])
    assert f"(parent): node {node!r} is not defined" in str(raised.value)


def test_a_heading_in_braces_is_a_set():
    row = {"name": "ox", "parent": "Noun", "{sg stem}": "ox", "{pl !dual}": "oxen"}
    theory = katr.compile(WITH_PATHS, lexicons=[row])
    assert [result.form for result in theory.generate("ox")] == ["ox", "oxen"]
    with pytest.raises(katr.QueryFailed):
        theory.query("ox", "dual pl")
