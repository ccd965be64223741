"""A newcomer's mistakes at the terminal are answered with what to type."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from katr.cli import main

THEORY = """#vars $tense: present past. #vars $number: sg pl. #vars $person: 1 3.
#show <$tense $number $person>. #hide Verb.
Verb: <present> == "<root>" <present sg 3> == "<root>" s <past pl> == "<root>" ed.
Walk: <> == Verb <root> == walk.
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("v.katr").write_text(THEORY, "utf-8")
    Path("saved.katr.txt").write_text(THEORY, "utf-8")
    Path("forms.csv").write_text("lemma,past\nwalk,walked\n", "utf-8")


def katr(line, stdin=None):
    return CliRunner().invoke(main, line.split(), input=stdin, catch_exceptions=False)


@pytest.mark.parametrize(
    ("line", "status", "advice"),
    [
        ("help generate", 2, "write: katr generate --help"),
        ("generate v", 2, "did you mean 'v.katr'?"),
        ("generate saved.katr", 2, "did you mean 'saved.katr.txt'?"),
        ("generate forms.csv", 2, "this is not a theory\n  --lexicon adds a table"),
        ("generate v.katr walked", 2, "if it is a word form, `katr analyze`"),
        ("generate v.katr Walk past", 2, "to choose cells, use --show"),
        ("query v.katr walked", 1, "if it is a word form, `katr analyze`"),
        ("query v.katr Walk", 1, "a query needs a path; one shown cell is Walk:<present sg 1>"),
        ("query v.katr Walk 3 pl past", 1, "the nearest shown cell is Walk:<past pl 3>"),
        ("query v.katr Walk pres 3sg", 1, "the nearest shown cell is Walk:<present sg 3>"),
        ("query v.katr Walk present 3sg", 0, "no rule names '3sg', did you mean '3 sg' or 'sg 3'?"),
        ("analyze v.katr Walks", 1, "--loose ignores accents and case"),
        ("graph v.katr -o v.pic", 0, "so DOT is written"),
    ],
)
def test_advice(line, status, advice):
    done = katr(line)
    assert (done.exit_code, advice in done.stderr) == (status, True), done.stderr


def test_no_other_cell_is_offered_for_a_gap_or_in_bulk():
    assert "nearest" not in katr("query v.katr Walk past sg 1").stderr
    assert "nearest" not in katr("query v.katr", stdin="Walk 3 pl past\n").stderr
    assert "is Walk:<past pl 3>" in katr("repl v.katr", stdin="Walk 3 pl past\n").stdout
