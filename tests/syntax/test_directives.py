"""A slip in a directive's name is an error, and another system's directive is skipped."""

import pytest

import katr
from katr.syntax.directives import DIRECTIVES

DIALECTS = pytest.mark.parametrize("dialect", ["katr", "datr"])


def errors_of(text, dialect):
    with pytest.raises(katr.InputError) as caught:
        katr.compile(text, dialect=dialect)
    return [finding for finding in caught.value.diagnostics if finding.severity == "error"]


def slips_of(name):
    yield from (name.upper(), name.title(), name + "s")
    for at in range(len(name)):
        start, letter, rest = name[:at], name[at], name[at + 1 :]
        yield from (start + rest, start + "q" + rest, start + letter * 2 + rest)
        yield start + rest[:1] + letter + rest[1:]


@DIALECTS
@pytest.mark.parametrize("name", DIRECTIVES)
def test_every_single_slip_is_an_error(name, dialect):
    for slip in set(slips_of(name)) - set(DIRECTIVES):
        (error,) = errors_of(f"A: <> == a .\n#{slip} x .\n", dialect)
        assert (error.line, error.message) == (2, f"there is no directive #{slip}")


@DIALECTS
@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("rewite", "rewrite"),
        (" rewriting", "rewrite"),
        ("r\u0435write", "rewrite"),
        ("sandy", "sandhi"),
        ("lex", "lexicon"),
        ("variables", "var"),
        ("alternate", "alternative"),
        ("hide_internal", "hideInternal"),
    ],
)
def test_the_hint_names_the_directive(typed, meant, dialect):
    (error,) = errors_of(f"#{typed} s => es / x _ # .", dialect)
    assert error.hint == f"did you mean #{meant}?"


@DIALECTS
@pytest.mark.parametrize("before", ["#trace", "#plot A", "#hide A", "A: <> == a"])
def test_a_statement_with_no_full_stop_does_not_take_in_a_slip(before, dialect):
    errors = errors_of(f"{before}\n#lod words .\n", dialect)
    assert (errors[-1].line, errors[-1].hint) == (2, "did you mean #load?")


@DIALECTS
@pytest.mark.parametrize(
    "name", ["flag", "plot", "macro", "reset", "delete", "dump", "nc", "begin", "end", "notrace"]
)
def test_another_systems_directive_is_skipped(name, dialect):
    theory = katr.compile(f"#{name} A .\nA: <> == a .", dialect=dialect)
    assert [finding.code for finding in theory.warnings] == ["unknown-directive"]
    assert theory.query("A:<>").form == "a"


@DIALECTS
def test_a_comment_with_the_wrong_sign_does_not_take_in_a_sentence(dialect):
    (error,) = errors_of("# Animals\n  Dog: <> == dog .\n", dialect)
    assert error.hint == "a comment starts with %"


def test_a_sound_rule_under_any_other_name_is_an_error():
    (error,) = errors_of("#change s => es / x _ # .", "katr")
    assert error.hint == "a sound rule starts with #rewrite"


@pytest.mark.parametrize("line", ["#rule s -> es / x _ # .", "#sandhi: x s => xes ."])
def test_a_sound_rule_that_would_do_nothing_is_an_error(line):
    assert [error.line for error in errors_of(line, "katr")] == [1]
