import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from katr.cli import main

THEORY = """#show <sg> <pl>. #citation <sg>. #tags Noun=N.
Noun: <sg> == "<root>" <pl> == "<root>" s. Cat: <> == Noun <root> == cat."""
GOOD = "café\tcafé\tN;SG\ncafé\tcafés\tN;PL\n"
ODD = "ox\tox\tN;SG\nox\toxen\tN;PL\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"t.katr": THEORY, "good.tsv": GOOD, "odd.tsv": ODD}.items():
        Path(name).write_text(text, "utf-8")


def katr(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_without_a_file_the_report_goes_to_stderr():
    done = katr("fit t.katr good.tsv")
    assert (done.exit_code, done.stdout) == (0, "name,parent,root\ncafé,Noun,café\n")
    assert done.stderr.startswith("1 of 1 word fit")


def test_a_misfit_gives_status_1_and_still_a_lexicon():
    done = katr("fit t.katr good.tsv odd.tsv -o l.csv")
    assert (done.exit_code, done.stdout.splitlines()[0]) == (1, "No class fits:")
    assert (
        Path("l.csv").read_text("utf-8") == "\ufeffname,parent,root\ncafé,Noun,café\nox,Noun,ox\n"
    )


@pytest.mark.parametrize(("file", "header"), [("l.csv", "name,parent"), ("l.tsv", "name\tparent")])
def test_with_exceptions_the_table_comes_back(file, header):
    assert katr(f"fit t.katr good.tsv odd.tsv --exceptions -o {file}").exit_code == 0
    assert Path(file).read_text("utf-8-sig").startswith(header)
    assert katr(f"generate t.katr café ox --lexicon {file} -f unimorph").stdout == GOOD + ODD


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("good.tsv -o good.tsv", "good.tsv"),
        ("good.tsv -o l.xlsx", "CSV or TSV"),
        ("none.tsv", "none.tsv"),
    ],
)
def test_a_slip_writes_nothing(rest, message):
    done = katr(f"fit t.katr {rest}")
    assert (done.exit_code, message in done.stderr) == (2, True)
    assert (len(list(Path().iterdir())), Path("good.tsv").read_text("utf-8")) == (3, GOOD)


def test_a_list_of_words_is_sent_to_the_guesser():
    Path("words.txt").write_text("dog\nhen\n", "utf-8")
    assert "katr analyze --guess" in katr("fit t.katr words.txt").stderr


@pytest.mark.parametrize(
    ("ending", "typed", "lacked"),
    [("ās", "as", "macron"), ("øa", "oa", "'ø'"), ("ās", "ās", None), ("s", "en", None)],
)
def test_a_table_in_another_spelling_is_pointed_out(ending, typed, lacked):
    words = "".join(f"W{n}: <> == Noun <root> == ca{'t' * n}." for n in range(12))
    Path("t.katr").write_text(THEORY.replace('" s.', f'" {ending}.') + words, "utf-8")
    roots = ("dogs", "hens", "pigs")
    Path("f.csv").write_text("lemma,pl\n" + "".join(f"{r},{r}{typed}\n" for r in roots), "utf-8")
    report = katr("fit t.katr f.csv").stderr
    assert re.findall("note: the table has no (.*?),", report) == [lacked] * bool(lacked)
