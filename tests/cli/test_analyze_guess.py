import json
import pickle
from pathlib import Path

import conllu
import pytest
from click.testing import CliRunner

import katr
from katr.cli import main
from katr.errors import UsageError
from katr.formats import Analyzer, Guess

THEORY = """#show <sg> <pl>. #citation <sg>. #tags Noun=N. #hideInternal.
Noun: <sg> == "<root>" a <pl> == "<root>" ae.
Rose: <> == Noun <root> == ros.
Girl: <> == Noun <root> == puell.
"""
BLOG = Guess("Noun", {"root": "blog"}, "bloga", ("pl",), "blogae")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.katr").write_text(THEORY)


def analyze(*words, stdin=None, status=0):
    arguments = ["analyze", "t.katr", "--guess", *words]
    done = CliRunner().invoke(main, arguments, input=stdin, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def test_only_a_form_that_is_not_listed_is_guessed_and_each_format_marks_it():
    done = analyze("rosa", "blogae", "blog", status=1)
    assert [row.split("\t") for row in done.stdout.splitlines()] == [
        ["rosa", "Rose", "sg", "rosa", "known", "", ""],
        ["blogae", "?Noun", "pl", "blogae", "guess", "bloga", "root=blog"],
        ["blog", "", "", "", "unknown", "", ""],
    ]
    assert done.stderr == "only guesses for 1 form\nno analysis for 1 form\n"
    assert analyze("blogae", "--lemmas").stdout.split("\t")[4] == "bloga+N+Pl+Guess"
    assert analyze("blogae", "-f", "text").stdout == "blogae  guess: Noun root=blog <pl>  bloga\n"
    guess = BLOG._asdict() | {"path": ["pl"], "tags": ["N", "PL"]}
    record = {"input": "blogae", "analyses": [], "guesses": [guess]}
    assert json.loads(analyze("blogae", "-f", "jsonl").stdout) == record


def test_guesses_in_a_text_are_marked_and_are_no_coverage():
    def text(name):
        return analyze("--text", "-f", name, stdin="Blogae, rosa et blogae")

    done = text("conllu")
    assert done.stderr.startswith("1 of 4 words known (25.0%) in 1 sentence; 2 more guessed\n")
    ((blog, _, _, et, _),) = conllu.parse(done.stdout)
    assert (blog["lemma"], blog["upos"], blog["feats"]) == ("bloga", "NOUN", {"Number": "Plur"})
    guesses = "Noun:bloga:N;PL:root:blog"
    assert blog["misc"] == {"Unknown": "Yes", "Guesses": guesses, "SpaceAfter": "No"}
    assert (et["lemma"], et["misc"]) == ("_", {"Unknown": "Yes"})
    assert text("tsv").stdout.splitlines()[:3] == [
        "Blogae\t?Noun\tpl\tblogae\tguess\t1\t1\tbloga\troot=blog",
        ",\t\t\t\tpunctuation\t1\t2\t\t",
        "rosa\tRose\tsg\trosa\tknown\t1\t3\t\t",
    ]
    kinds = [json.loads(line)["kind"] for line in text("jsonl").stdout.splitlines()]
    assert kinds == ["guess", "punctuation", "known", "unknown", "guess"]
    assert "  Blogae  guess: Noun root=blog <pl>  bloga\n" in text("text").stdout


def test_capitals_stay_in_a_stem_only_if_the_theory_has_them():
    def roots(theory):
        (sentence,) = Analyzer(katr.compile(theory)).analyze_text("Blogae", guesses=5)
        return [guess.values["root"] for guess in sentence.tokens[0].guesses]

    assert roots(THEORY) == ["blog"]
    assert roots(THEORY + "Rome: <> == Noun <root> == 'Rom'.") == ["blog", "Blog"]


def test_the_cells_and_the_citation_may_be_replaced():
    assert "\tguess\tblogae\t" in analyze("bloga", "--citation", "pl").stdout
    assert "unknown" in analyze("blogae", "--show", "<sg>", status=1).stdout


def test_the_api():
    analyzer = Analyzer(katr.compile(THEORY))
    assert analyzer.guess("blogae") == [BLOG]
    assert pickle.loads(pickle.dumps(analyzer)).guess(" blogae", limit=None) == [BLOG]
    assert [guess.lemma for guess in analyzer.guess("rosae")] == ["rosa"]
    assert analyzer.guess("blogae", limit=0) == analyzer.guess("") == []
    with pytest.raises(UsageError, match="limit cannot be negative"):
        analyzer.guess("blogae", limit=-1)


@pytest.mark.parametrize(
    ("theory", "form", "first"),
    [("latin", "blogābant", "VerbA root=blog"), ("english", "zonked out", None)],
)
def test_a_guess_can_be_added_as_it_is_written(theory, form, first):
    output = CliRunner().invoke(main, ["analyze", theory, "--guesses", "4", form]).stdout
    rows = [line.split("\t") for line in output.splitlines()]
    specs = [f"{row[1][1:]} {row[-1]}" for row in rows]
    assert 0 < len(specs) <= 4
    assert first in (None, specs[0])
    for spec, row in zip(specs, rows, strict=True):
        extended = katr.load(theory, lexemes=f"{spec} name=New")
        assert form in [result.form for result in extended.query_all("New", row[2])]


def test_a_guess_has_the_word_class_that_an_analysis_would():
    rows = analyze("rosae", "blogae", "--tags", "Noun=Subst").stdout.splitlines()
    assert [row.split("\t")[4] for row in rows] == ["rosa+Subst+Pl", "bloga+Subst+Pl+Guess"]
