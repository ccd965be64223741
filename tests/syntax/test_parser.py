"""Each construct of the language gives the tree that it should."""

import pytest

from katr.syntax.parser import dialect_of, parse
from katr.syntax.source import Source
from katr.syntax.tree import (
    Call,
    ClassOperation,
    Condition,
    Element,
    Left,
    PatternPart,
    Quoted,
    ShowBranch,
    ShowPath,
    Variable,
)

both_dialects = pytest.mark.parametrize("dialect", ["katr", "datr"])
V, W = Variable("v"), Variable("w")


def statements(text, dialect="katr"):
    parsed = parse(Source("t", text), dialect)
    assert [str(finding) for finding in parsed.diagnostics] == []
    return parsed.statements


def rules(text, dialect="katr"):
    (sentence,) = statements(f"N: {text}", dialect)
    return sentence.rules


def left(*items, **options):
    return Left(tuple(i if isinstance(i, Element) else Element(i) for i in items), **options)


def paths(*texts):
    return tuple(ShowPath(tuple(text.split())) for text in texts)


@both_dialects
@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("", ()),
        ("a B 007", ("a", "B", "007")),
        ("3rd-person I+ (t)", ("3rd-person", "I+", "(t)")),
        ("? , | # ⁾ \u0301", tuple("?,|#⁾\u0301")),
        ("e58.1 pkg.Node Sorted?", ("e58.1", "pkg.Node", "Sorted?")),
        ("a: b", ("a:", "b")),
        ("=ka #x", ("=ka", "#x")),
        (r"\A a\ b \. \%", (Quoted("A"), Quoted("a b"), Quoted("."), Quoted("%"))),
        ("$v $v#2", (V, Variable("v", "2"))),
        ("<a>", (Call(None, ("a",)),)),
        ("M:<a>", (Call("M", ("a",)),)),
        ("M : <a>", (Call("M", ("a",)),)),
        ("Σ:<a>", (Call("Σ", ("a",)),)),
        ("Σ: <a>", (Call("Σ", ("a",)),)),
        ("M\u200f:\u200f<a>", (Call("M", ("a",)),)),
        ('"M"', (Call("M", None, True),)),
        ('"<a>"', (Call(None, ("a",), True),)),
        ('" M:<> "', (Call("M", (), True),)),
        ("<a.> <a .> <a . >", (Call(None, ("a",), cut=True),) * 3),
        ('<a "<b>" M>', (Call(None, ("a", Call(None, ("b",), True), "M")),)),
        ("a<b>c", ("a", Call(None, ("b",)), "c")),
        ("a% b\nc", ("a", "c")),
        ("a\u00a0b", ("a", "b")),
        ("\u200fאב\u200e ג", ("אב", "ג")),
        ("a\u200cb a\u200fb", ("a\u200cb", "a\u200fb")),
        ("e\u0301", ("é",)),
    ],
)
def test_right_sides(text, right, dialect):
    assert [rule.right for rule in rules(f"<> == {text} .", dialect)] == [right]


@pytest.mark.parametrize(
    ("text", "in_katr", "in_datr"),
    [
        ("'A b'", ("'A", "b'"), (Quoted("A b"),)),
        ("!", None, ("!",)),
        ("a /* b */", ("a",), ("a", "/*", "b", "*/")),
        ("$v*", (Variable("v", "", "*"),), (Variable("v*"),)),
        ("d'or", ("d'or",), ("d'or",)),
    ],
)
def test_right_sides_that_differ_by_dialect(text, in_katr, in_datr):
    assert rules(f"<> == {text} .", "katr")[0].right == in_katr
    assert rules(f"<> == {text} .", "datr")[0].right == in_datr


def test_a_quoted_atom_holds_anything():
    assert rules("<'>'> == 'a. %\n<b> = c'.", "datr")[0][:3] == (
        left(">"),
        "==",
        (Quoted("a. %\n<b> = c"),),
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<> ==", left()),
        ("<a B $v>==", left("a", "B", V)),
        ("<a % >\n b /* > */> % c\n ==", left("a", "b")),
        ("{a b} ==", left("a", "b", is_set=True)),
        ("#<a b># ==", left("a", "b", is_set=True)),
        ("{!a !$v} ==", left(Element("a", True), Element(V, True), is_set=True)),
        (r"{\!a \+} ==", left("!a", "+", is_set=True)),
        ("<!a> ==", left("!a")),
        ("<$v? $v#1* $v+> ==", left(*(Variable("v", *p) for p in (["", "?"], "1*", ["", "+"])))),
        ("<a $$> ==", left("a", at_end=True)),
        ("<a + +3 ++> ==", left("a", bonus=104)),
        ("<a +000000002> ==", left("a", bonus=2)),
        ("<a/b> ==", left("a/b")),
        ("<a/b $v/ c> =+=", left(Element("a", False, "b"), Element(V, False, "c"))),
        (r"<a\/b> =+=", left("a/b")),
    ],
)
def test_left_sides(text, expected):
    assert [rule.left for rule in rules(f"{text} x.")] == [expected]


def test_datr_has_no_marks_in_a_left_side():
    assert rules("<+ ++ $$ !a> == x.", "datr")[0].left == left("+", "++", "$$", "!a")


@both_dialects
def test_a_rule_starts_at_a_left_side_with_an_operator(dialect):
    assert [rule[:3] for rule in rules("<> == <a a> == a <> <b> = c", dialect)] == [
        (left(), "==", ()),
        (left("a", "a"), "==", ("a", Call(None, ()))),
        (left("b"), "=", ("c",)),
    ]


def test_statements_and_rules_know_their_offsets():
    text = "% x\nA: <a> == b.\n#hide A.\nB:\n  <c> == d"
    first, hide, second = statements(text)
    offsets = first.offset, hide.offset, second.offset, second.rules[0].offset
    assert offsets == tuple(map(text.index, ("A:", "#hide", "B:", "<c>")))


@pytest.mark.parametrize("text", ["", " \n", "% a", "/* a\n% b /* */", "#trace.", "# countAll ."])
def test_text_that_states_nothing(text):
    assert statements(text) == []


@pytest.mark.parametrize("text", ["N:<a b>?", "N:<a b> ?.", "N:<a b> = ??."])
def test_queries_in_a_datr_theory(text):
    assert [query[:2] for query in statements(text, "datr")] == [("N", ("a", "b"))]


@pytest.mark.parametrize(
    ("dialect", "members", "terms"),
    [
        ("katr", "a $v", [[("+", ("a", V))]]),
        ("katr", "a - b", [[("+", ("a", "-", "b"))]]),
        ("katr", "$v - a * $w + b", [[("+", (V,)), ("-", ("a",)), ("*", (W,))], [("+", ("b",))]]),
        ("katr", "$v - {a +}", [[("+", (V,)), ("-", ("a", "+"))]]),
        ("katr", "a % b.\n c", [[("+", ("a", "c"))]]),
        ("datr", "$v - a b", [[("+", (V,)), ("-", ("a", "b"))]]),
        ("datr", "a - - 'b. c'", [[("+", ("a", "-", "b. c"))]]),
    ],
)
def test_classes(dialect, members, terms):
    (declared,) = statements(f"#vars $x $y: {members}.", dialect)
    assert declared.names == ("x", "y")
    assert declared.terms == tuple(tuple(ClassOperation(*step) for step in t) for t in terms)


@both_dialects
def test_a_class_of_all_atoms(dialect):
    assert statements("# var $any.", dialect)[0][:2] == (("any",), None)


@both_dialects
@pytest.mark.parametrize(
    ("text", "directive", "names"),
    [
        ("#atoms A, B ,.", "atom", ("A", "B", ",")),
        ("#node a b.", "node", ("a", "b")),
        ("# hide A\n B .", "hide", ("A", "B")),
        ("#hideInternal", "hideInternal", ()),
        ("#uses Idem Rest.", "uses", ("Idem", "Rest")),
        ("#load a ../b.dtr 'c d'.", "load", ("a", "../b.dtr", "c d")),
        ('#lexicon "v. 2 100%.csv".', "lexicon", ("v. 2 100%.csv",)),
    ],
)
def test_lists(text, directive, names, dialect):
    listed, sentence = statements(f"{text}\nN: <> == a.", dialect)
    assert (listed.directive, listed.names, sentence.node) == (directive, names, "N")


def test_show_keeps_variables_and_grouping_marks():
    (show,) = statements("#show <$v :: a $w> <b>.")
    assert show.branches == (ShowBranch(None, (ShowPath((V, "a", W), (1,)), *paths("b"))),)


@pytest.mark.parametrize(
    "text",
    [
        "#showif <p> == v #then <a> <b>.",
        "# showif <p> = v: <a> <b>.",
        "#show #if <p> == v #then <a> <b> #endif.",
    ],
)
def test_a_conditional_show(text):
    (show,) = statements(text)
    assert show.branches == (ShowBranch(Condition(("p",), ("v",)), paths("a", "b")),)


def test_a_show_with_several_branches():
    (show,) = statements("#show #if <p> == v #then <a> #elsif <q> == #then <b> #else <c> #endif.")
    assert show.branches == (
        (Condition(("p",), ("v",)), paths("a")),
        (Condition(("q",), ()), paths("b")),
        (None, paths("c")),
    )


@pytest.mark.parametrize(
    ("text", "pattern", "replacement"),
    [
        ("I+ (^| => x y .", "literal:I+ space literal:(^|", "literal:x space literal:y"),
        (r"$v$w* \1$ => $1$2.", "class:v repeat:w space capture:1 end", "capture:1 capture:2"),
        (r"\$\% => . % gone", "literal:$%", ""),
    ],
)
def test_rewrites(text, pattern, replacement):
    sides = [
        tuple(PatternPart(*p.split(":")) for p in side.split()) for side in (pattern, replacement)
    ]
    sandhi, alternative = statements(f"#sandhi {text}\n#alternative {text}")
    assert (sandhi[:3], alternative[:3]) == ((False, *sides), (True, *sides))


def test_the_option_beats_the_directive_which_beats_the_file_name():
    declared = Source("t", "% first\n#dialect datr.")
    assert [*map(dialect_of, ("a.dtr", "A.DATR", "a.katr", "dtr"))] == 2 * ["datr"] + 2 * ["katr"]
    assert parse(declared, "katr").dialect == "datr"
    assert parse(declared, "datr", "katr").dialect == "katr"


@pytest.mark.parametrize("space", ["\u00a0", "\u202f", "\u3000"])
def test_any_space_is_a_space(space):
    text = (
        "# dialect katr .\n# vars $v : a b .\n# hide B .\n# sandhi a b => c .\n"
        "# show # if <a> == b # then <c> # endif .\nA : <a $v> == x B : <c> y .\n"
    )
    assert statements(text.replace(" ", space), "datr") == statements(text)
