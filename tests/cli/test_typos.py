"""An atom that no rule names is pointed out, however its query ends."""

from pathlib import Path

import pytest
from click.testing import CliRunner

import katr
from katr.cli import main
from katr.workbench.messages import for_page

TEXT = """
#uses Explode Reverse.
#vars $tense: present past. #vars $number: sg pl. #vars $any.
#show <$tense $number> <gerund>.
#hide Verb Sandhi Kind Letters Ring Grow Deep Few.
Verb: <> == "<root>" <past> == "<root>" ed <present pl> == "<root>" en <stem1> == one.
Walk: <> == Verb <root> == walk <other> == paste.
Sandhi: <> == <$any> == $any <>.
Letters: <> == Reverse:<Explode>.
Kind: <$any> == consonant <a> == vowel.
Few: <present> == x.
Ring: <> == Ring <present> == x.
Grow: <> == <more> <present> == x.
Deep: <> == Sandhi:<a b c d e f> <present> == x.
"""
HINT = "no rule names 'presnt', did you mean 'present'?"


@pytest.fixture(params=["t.katr", "t.dtr", "t.katrc"])
def theory(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("t.katr", "t.dtr"):
        Path(name).write_text(TEXT, "utf-8")
    katr.load("t.katr").save("t.katrc")
    return request.param


def run(*words, stdin=None):
    return CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)


@pytest.mark.parametrize(
    ("node", "error"),
    [
        ("Few", katr.QueryFailed),
        ("Ring", katr.LoopError),
        ("Grow", katr.LimitError),
        ("Deep", katr.LimitError),
    ],
)
def test_every_error_names_it_once(theory, node, error):
    with pytest.raises(error) as caught:
        katr.load(theory, limits=katr.Limits(depth=5)).query(node, "presnt")
    assert HINT in for_page(caught.value)[0]["hint"]
    assert "--max" not in str(caught.value).partition(HINT)[0]
    start = (theory, "--max-depth", "5")
    for done in (
        run("query", *start, node, "presnt"),
        run("query", *start, stdin=f"{node} presnt\n"),
        run("explain", *start, node, "presnt"),
        run("repl", *start, stdin=f"{node} presnt\n"),
    ):
        assert done.output.count(HINT) == 1
    assert HINT in run("generate", *start, node, "--show", "<presnt>").stderr


@pytest.mark.parametrize(
    ("atom", "ending"),
    [
        ("plural", "no rule names 'plural', did you mean 'pl'?"),
        ("PST", "no rule names 'PST', did you mean 'past'?"),
        ("ger", "no rule names 'ger', did you mean 'gerund'?"),
        ("past.pl", "no rule names 'past.pl', did you mean 'past pl'?"),
        ("aorist", "no rule names 'aorist'"),
        ("gerund", "no rule matches Few:<gerund>"),
        ("q", "no rule matches Few:<q>"),
    ],
)
def test_what_is_offered(theory, atom, ending):
    assert run("query", theory, "Few", atom).stderr.splitlines()[0].endswith(ending)


@pytest.mark.parametrize("form", ["theorem", "tsv", "jsonl"])
def test_an_answer_by_default_stands_but_gets_a_warning(theory, form):
    words = ("query", theory, "-f", form)
    done, quiet = run(*words, "Walk", "presnt", "pl"), run(*words, "Walk", "presnt", "pl", "-q")
    assert (done.exit_code, done.stderr, quiet.stderr) == (0, f"warning: {HINT}\n", "")
    assert done.stdout == quiet.stdout != ""
    done = run(*words, stdin="Walk past\n" + "Walk presnt pl\nWalk presnt sg\n" * 50)
    assert (done.exit_code, done.stderr) == (0, f"<stdin>:2: warning: {HINT}\n")
    assert run(*words, "Walk", "presnt", "--warnings-as-errors").exit_code == 1


@pytest.mark.parametrize("line", ["Walk presnt", ":explain Walk presnt", ":show Walk <presnt>"])
def test_the_repl_warns_each_time(theory, line):
    done = run("repl", theory, stdin=f"{line}\n" * 2)
    assert (done.stderr, "walk" in done.stdout) == (f"warning: {HINT}\n" * 2, True)


def test_paths_in_place_of_show(theory):
    for words in (["generate", theory], ["diff", theory, theory], ["analyze", theory, "walk"]):
        done = run(*words, "--show", "<past> <presnt $number>")
        assert (done.exit_code, done.stderr.count(HINT)) == (0, 1)
    assert HINT in run("check", theory, "--show", "<presnt>").stdout
    assert run("generate", theory, "Sandhi", "--show", "<pasta s>").stderr == ""


@pytest.mark.parametrize(
    "query",
    [
        *(f"{node} pasta s" for node in ("Sandhi", "Letters", "Kind")),
        *(f"Walk {atom}" for atom in ("gerund", "aorist", "stem2", "A", "paste", "nonpresent")),
    ],
)
def test_no_false_alarm(theory, query):
    done = run("query", theory, query)
    assert (done.exit_code, done.stderr) == (0, "")


def test_without_show_an_atom_is_suspect_only_if_its_correction_matters(theory):
    Path("bare.katr").write_text("#hide A. A: <pl> == wa. Be: <> == were <past> == was.", "utf-8")
    assert run("query", "bare.katr", "Be", "plural").stderr == ""
    assert "did you mean 'past'?" in run("query", "bare.katr", "Be", "pats").stderr
