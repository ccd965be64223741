"""Each mistake is named, pointed at, and does not hide the next."""

import pytest

from katr.limits import MAX_NESTING
from katr.syntax.lexer import MOST_ERRORS
from katr.syntax.parser import parse
from katr.syntax.source import Source, locate


def parsed(text, dialect="katr"):
    return parse(Source("t", text), dialect)


def only_finding(marked, dialect="katr"):
    """The one finding in a text, which must point at the place marked with ☞."""
    (finding,) = parsed(marked.replace("☞", ""), dialect).diagnostics
    lines = marked[: marked.index("☞")].split("\n")
    assert (finding.line, finding.column) == (len(lines), len(lines[-1]) + 1), str(finding)
    return finding


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("A: <> == a\n☞B: <> == b.", "full stop is missing before this node"),
        ("A: <> == a\n☞שם: <> == b.", "full stop is missing before this node"),
        ("A: <> == a\n☞#show <>.", "full stop is missing before this directive"),
        ("A: <> == a\n☞# vars $v: a.", "full stop is missing before this directive"),
        ("☞#vars $v: a\nB: <> == b.", "no full stop"),
        ("A: <> == a.\n ☞<b> == c.", "full stop above too early"),
        ("☞A <> == a.", "colon is missing after 'A'"),
        ("A: ☞a == b.", "expected a rule"),
        ("A: ☞<a> b.", "expected a rule"),
        ("A: ☞<a b == c.", "'<' is not closed"),
        ("A: <> == a ☞{b c == d\n <e> == f.", "'{' is not closed"),
        ("#show ☞<a b\nA: <> == c.", "'<' is not closed"),
        ("A: <a> ☞=> b.", "not '=>'"),
        ("A: <> == ☞=", "no left side"),
        ("A: <> == ☞=% c\n.", "no left side"),
        ("A: <> == ☞<a.\nB: <> == b.", "'<' is not closed"),
        ("A: <> == ☞<a\n <b> == c.", "'<' is not closed"),
        ("A: <> == ☞<a\nB: <> == b.", "'<' is not closed"),
        ("A: <> == ☞<a", "'<' is not closed"),
        ('A: <> == ☞"<a> <b> == c.', "'\"' is not closed"),
        ('A: <> == ☞"B C".', "one node or path"),
        ('A: <> == ☞"".', "one node or path"),
        ("A: <> == a☞>.", "unexpected '>'"),
        ("A: <> == a ☞}.", "unexpected '}'"),
        ("A: <> == a b ☞== c.", "no left side"),
        ("A: <a> ==☞= b.", "no left side"),
        ("A: <a $$ ☞b> == c.", "nothing can follow"),
        ("A: <ab $$ ☞b> == c.", "nothing can follow"),
        ("A: <☞a/> =+= c.", "follow the slash"),
        ("A: {☞$v*} == c.", "quantifier"),
        ("A: {☞!a/b} =+= c.", "cannot be replaced"),
        ("A: <☞+99999999999> == c.", "at most"),
        ("A: <> == a ☞/* b", "never closed"),
        ("A: <> == a☞\0.", "NUL"),
        ("☞#vars a b.", "needs variables"),
        ("☞#vars $v a b.", "colon"),
        ("#vars $v: $w ☞-.", "missing"),
        ("#vars $v: $w - ☞{a.", "not closed"),
        ("#vars $v: $w ☞}.", "no partner"),
        ("#show ☞a.", "in #show"),
        ("#show #if <a> == b #then <c>☞.", "#endif"),
        ("#showif ☞<$v> == b #then <c>.", "only atoms"),
        ("☞#sandhi a b.", "no '=>'"),
        ("☞#sandhi => b.", "no pattern"),
        ("#sandhi a => ☞$v.", "not a capture"),
        ("#sandhi $v a => ☞$v.", "not a capture"),
        ("#☞exec ls.", "never runs a command"),
        ("#☞native x.", "never runs a command"),
        ("☞#dialect patr.", "unknown"),
        ("A: <> == a. ☞#dialect katr.", "must come first"),
    ],
)
def test_errors(marked, words):
    finding = only_finding(marked)
    assert finding.severity == "error"
    assert words in f"{finding.message} {finding.hint}"


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("A: ☞{a b} == c.", "--dialect katr"),
        ("A: <> == a ☞#<b># == c.", "--dialect katr"),
        ("A: ☞<a> =+= c.", "--dialect katr"),
        ("☞/* a */ A: <> == c.", "--dialect katr"),
        ("A: <> == ☞'a.", "never closed"),
    ],
)
def test_errors_in_datr(marked, words):
    assert words in str(only_finding(marked, "datr"))


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("A: <> == ☞“<a>” “B”.", "curly quotes"),
        ("☞#hide B\nA: <> == a.", "no full stop"),
        ("☞#plot <a>.\nA: <> == a.", "#plot is ignored"),
    ],
)
def test_warnings_leave_the_theory_whole(marked, words):
    finding = only_finding(marked)
    assert finding.severity == "warning"
    assert words in str(finding)
    assert parsed(marked.replace("☞", "")).statements[-1].node == "A"


def test_one_run_reports_several_errors_and_keeps_what_is_sound():
    result = parsed("A: <> == >.\nB: <> == b.\nC: c.\n#sandhi x.\nD: <> == d.")
    assert [finding.line for finding in result.diagnostics] == [1, 3, 4]
    assert [sentence.node for sentence in result.statements] == ["B", "D"]


@pytest.mark.parametrize("line", ["A: a.\n", "#sandhi x.\n"])
def test_errors_stop_at_a_limit(line):
    assert len(parsed(line * 500).diagnostics) == MOST_ERRORS
    assert parsed("A: <> == a.").diagnostics == []


def test_nesting_has_a_limit():
    assert parsed(f"A: <> == {'<' * MAX_NESTING}{'>' * MAX_NESTING}.").diagnostics == []
    finding = only_finding(f"A: <> == {'<' * MAX_NESTING}☞{'<' * 5000}.")
    assert f"limit of {MAX_NESTING}" in finding.message


@pytest.mark.parametrize(
    ("marked", "word"),
    [
        ("A: <> == % B\n Bb /* B */ ☞B:<a>", "B"),
        ("A: <> == $vv ☞$v#1", "$v"),
        ("A: <> == B-2 x.B ☞B.", "B"),
        (r"A: <> == \% ☞B", "B"),
        ("#load ☞../a.dtr.", "../a.dtr"),
    ],
)
def test_a_word_is_found_again(marked, word):
    source = Source("t", marked.replace("☞", ""))
    assert locate(source, "katr", 0, word) == (marked.index("☞"), len(word))
    assert locate(source, "katr", 2, "Absent") == (2, 1)


def test_a_quote_that_takes_in_a_rule_is_a_warning():
    finding = only_finding("A: <a> == ☞'b\n <c> == 'd'.", "datr")
    assert (finding.severity, finding.code) == ("warning", "long-quote")
