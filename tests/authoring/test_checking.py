import pytest

import katr
from katr import authoring
from katr.bundled import theories

SHOW = "#vars $n: singular plural. #show <$n>.\n"


def findings(text, code, **options):
    theory = katr.compile(text, path="t.katr", limits=katr.Limits(depth=300))
    return [found for found in authoring.check(theory, **options) if found.code == code]


def test_a_loop_that_lexemes_share_is_reported_once_at_its_rule():
    lexemes = "".join(f"W{n}: <root> == w{n} <> == Noun.\n" for n in range(80))
    (loop,) = findings(f'{SHOW}Noun: <singular> == a\n<plural> == "<plural>".\n{lexemes}', "loop")
    assert loop.severity == "error"
    assert "W0:<plural> loops" in loop.message
    assert "(t.katr:3)" in loop.hint
    assert "and 76 more" in loop.hint


def test_a_loop_whose_path_grows_is_a_loop_too():
    (loop,) = findings(f"{SHOW}A: <singular> == a\n<> == <more>.", "loop")
    assert (loop.line, loop.hint) == (3, "each round applies A: <> == <more> (t.katr:3)")


def test_a_long_chain_is_a_limit_and_not_a_loop():
    chain = SHOW + "".join(f"N{n}: <> == N{n + 1}.\n" for n in range(400)) + "N400: <> == z."
    assert (len(findings(chain, "limit")), findings(chain, "loop")) == (1, [])


def test_only_ties_that_a_cell_meets_are_reported():
    text = "#show <a b> <c>.\nA: {a} == x\n{b} == y\n{c} == z."
    (tie,) = findings(text, "tie")
    assert tie.message == "in A, {a} == x ties with {b} == y (t.katr:3)"
    assert (tie.severity, tie.line) == ("warning", 2)
    assert "A:<a b>" in tie.hint
    assert findings(text, "tie", show="<a> <b>") == []
    assert findings(text.replace("== y", "== x"), "tie")[0].severity == "note"


def test_fallbacks_are_listed_on_request():
    text = "#show <a>. A: <a> == B <> == x. B: <b> == y."
    assert findings(text, "fallback") == []
    assert "falls back to <> == x" in findings(text, "fallback", fallbacks=True)[0].message


def test_what_no_cell_uses():
    text = f"{SHOW}#hide Old.\nA: <> == a\n<dual> == b.\nOld: <> == c.\n#sandhi q => r .\n"
    lines = [findings(text, f"unused-{kind}")[0].line for kind in ("rule", "node", "sandhi")]
    assert lines == [4, 5, 6]


@pytest.mark.parametrize(
    ("rules", "meant"),
    [
        ("A: <> == a <plurla> == b.", "plural"),
        ("A: <> == a <Plural> == b.", "plural"),
        ('A: <> == "<roto>" <root> == b.', "root"),
        ('A: <> == "<stem1>" <stem1> == a <stem2> == b.', None),
        ('A: <> == "<classA>" <classA> == a <classB> == b.', None),
        ("A: <> == a <dual> == plurals.", None),
    ],
)
def test_misspellings(rules, meant):
    hints = " ".join(found.hint for found in findings(SHOW + rules, "misspelled-atom"))
    assert f"did you mean '{meant}'" in hints if meant else hints == ""


@pytest.mark.parametrize("start", ["", "x" * 35, "x" * 60])
@pytest.mark.parametrize("slip", ["plual", "pluural", "plurel", "lpural", "lural", "plurals"])
def test_a_misspelling_is_found_among_many_atoms(start, slip):
    members = " ".join(f"m{n}" for n in range(200))
    exceptions = " ".join(f"<e{n}e> == a" for n in range(200))
    text = f"#vars $m: {members}. #show <{start}plural>. A: {exceptions} <{start}{slip}> == b."
    (found,) = findings(text, "misspelled-atom")
    assert f"did you mean '{start}plural'" in found.hint


@pytest.mark.parametrize(
    ("rules", "letter"),
    [
        ("A: <plur\u0430l> == b.", "U+0430"),
        ("A: <> == c \u0430 t.", "U+0430"),
        ("A: <> == дoм.", "U+006F"),
        ("A: <> == λόγoς.", "U+006F"),
        ("A: <singular> == дом <plural> == сор \u0430.", None),
        ("A: <> == θ i β a.", None),
        ("#sandhi O => о .\nA: <> == д O м.", None),
    ],
)
def test_look_alikes(rules, letter):
    found = findings(SHOW + rules, "look-alike")
    assert [letter in each.message.split(",")[0] for each in found] == [True] * bool(letter)


def test_a_compiled_file_gives_the_same_findings(tmp_path):
    theory = katr.compile("#show <a b>. A: {a} == x {b} == Nope <c> == z.", path="t.katr")
    theory.save(tmp_path / "t.katrc")
    found = authoring.check(katr.load(tmp_path / "t.katrc"))
    assert [each.code for each in found] == ["undefined-node", "tie", "unused-rule"]
    assert found == authoring.check(theory)


@pytest.mark.parametrize("name", theories())
def test_bundled_grammars_have_no_findings(name):
    assert authoring.check(katr.load(name)) == []


def test_recursion_that_never_ends_is_a_loop_with_its_rules():
    text = '#show <sg> .\nNoun: {pl} == s\n  {} == "<stem>" .\nDog: <> == Noun  <root> == dog .'
    found = authoring.check(katr.compile(text))[0]
    assert (found.code, found.line) == ("loop", 4)
    assert "never ends" in found.message
    assert found.hint.startswith("each round applies Dog: <> == Noun")
    assert '{} == "<stem>"' in found.hint


@pytest.mark.parametrize(
    ("value", "rule", "form", "offer"),
    [
        ("m e n g u e", "gu e => güe", "mengüe", "gu e => güe"),
        ("bá mi", "\u0301 mi => \u0300 mi", "bàmi", "◌\u0301 mi => ◌\u0300 mi"),
        ("책 는", "$v 는 => $1 은", "책은", "$v 는 => $1 은"),
        ("a t t", "$v\\1$ => $1", "at", "$v#1 $v#1 => $1 / _ #"),
        ("a _ *", "\\_\\* =>", "a", "\\_\\* => ∅"),
    ],
)
def test_a_sandhi_rule_that_misses_is_offered_as_a_rewrite(value, rule, form, offer):
    text = f"#show <>. #vars $v: t \u11a8 .\nA: <> == {value} .\n"
    (found,) = findings(f"{text}#sandhi {rule} .", "missed-sandhi")
    assert (found.line, found.hint) == (3, f"if {form} is meant, write #rewrite {offer} .")
    assert katr.compile(f"{text}#rewrite {offer} .").query("A:<>").form == form


def test_each_rule_that_misses_is_found_however_many_forms_the_first_misses():
    words = "".join(f"W{n}: <> == a b {n} .\n" for n in range(300))
    text = f"#show <>.\n#sandhi ab => x .\n#sandhi cd => y .\n{words}Last: <> == c d ."
    assert [found.line for found in findings(text, "missed-sandhi")] == [2, 3]


@pytest.mark.parametrize(
    ("value", "rule"),
    [
        ("gu e", "gu e => güe"),
        ("bá", "ba => be"),
        ("ab , c", "ab$ => x"),
        ("ab", "$v => x"),
        ("a b", "ab => ab"),
    ],
)
def test_other_differences_between_the_two_notations_are_no_misses(value, rule):
    text = f"#show <>. #vars $v: a ab .\nA: <> == {value} .\n#sandhi {rule} ."
    assert findings(text, "missed-sandhi") == []


def test_a_pattern_like_perl_s_is_reported_once_if_it_matches_no_form():
    text = "#show <>. A: <> == a + b .\n#sandhi c+ => x .\n#sandhi [ab] => x .\n#sandhi a +b => y ."
    assert [found.line for found in findings(text, "perl-pattern")] == [2, 3]


def test_rules_for_the_lemma_and_the_gloss_are_used():
    text = "#show <a>. #citation <b>. #label gloss <c>.\nA: <a> == x <b> == y <c> == z\n<d> == w ."
    assert [found.line for found in findings(text, "unused-rule")] == [3]


def test_two_loops_of_different_rules_are_two_findings():
    found = authoring.check(katr.compile("#show <a>.\nA: <> == <x>.\nB: <> == <>."))
    assert [each.line for each in found if each.code == "loop"] == [2, 3]


def test_the_rules_of_a_node_that_only_checks_need_no_word():
    text = """#show <sg>.
        Noun: <sg> == "<root>" Check:<"<root>"> <pl> == Odd.
        Check: <> == <x> == ! <y> == Rare.  Rare: <y z> == .  Odd: <> == s.  Idle: <> == .
        Cat: <> == Noun <root> == cat.  #hide Idle. #hideInternal"""
    found = [each.message for each in authoring.check(katr.compile(text))]
    assert found == [
        "no shown cell uses <pl> == Odd in Noun",
        "no shown cell uses 2 nodes: Odd, Idle",
    ]
