"""Which file an encoding's name is for, in the commands and in Python."""

import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import katr
from katr import authoring, charts
from katr.cli import main

NOUNS = '#show <pl>.\n#hide Noun.\nNoun: <pl> == "<root>" ы.\nКот: <> == Noun <root> == кот.\n'
FORMS = "lemma,sg,pl\nстол,стол,столы\nдуб,дуб,дубы\n"
OLD_FILES = {
    "old.katr": NOUNS,
    "old.csv": "name,parent,root\nСтол,Noun,стол\n",
    "gold.tsv": "Кот\tpl\tкоты\n",
    "tags.csv": "pl,МН\n",
    "story.txt": "коты\n",
    "forms.csv": FORMS,
    "gaps.csv": "lemma,sg,pl\nнос,нос,\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in OLD_FILES.items():
        Path(name).write_text(text, "cp1251")
    Path("new.katr").write_text(NOUNS, "utf-8")
    Path("new.csv").write_text("name,parent,root\nДуб,Noun,дуб\n", "utf-8")
    Path("with.katr").write_text(NOUNS + '#lexicon "old.csv".', "utf-8")
    Path("both.katr").write_text(NOUNS + '#lexicon "old.csv".', "cp1251")
    Path("loads.katr").write_text('#load "old.katr".')


def run(line, stdin=""):
    return CliRunner().invoke(main, shlex.split(line), input=stdin.encode("cp1251"))


@pytest.mark.parametrize(
    ("line", "stdin", "wanted"),
    [
        ("generate old.katr", "", "коты"),
        ("generate loads.katr", "", "коты"),
        ("generate with.katr", "", "столы"),
        ("generate new.katr --lexicon old.csv", "", "столы"),
        ("generate both.katr --encoding ./both.katr=cp1251", "", "столы"),
        ("generate with.katr --lexicon new.csv --encoding new.csv=utf-8", "", "столы"),
        ("generate new.katr -f unimorph --tags tags.csv", "", "коты\tМН"),
        ("generate latin Praise", "", "laudō"),
        ("query new.katr", "Кот pl\n", "коты"),
        ("query old.katr Кот:<pl>", "", "кот"),
        ("query old.katr --encoding -=cp1251", "Кот pl\n", "коты"),
        ("analyze new.katr", "коты\n", "Кот"),
        ("analyze new.katr --text story.txt", "", "Кот"),
        ("lookup new.katr", "коты\n", "коты\tКот+pl"),
        ("test new.katr gold.tsv", "", "100"),
        ("fit new.katr gold.tsv", "", "Noun,кот"),
        ("diff old.katr loads.katr", "", ""),
        ("chart induce forms.csv", "", "стол"),
        ("chart complete forms.csv gaps.csv --encoding gaps.csv=cp1251", "", "нос,нос,носы"),
    ],
)
def test_a_bare_name_is_for_the_one_table_or_else_the_theory(line, stdin, wanted):
    done = run(f"{line} --encoding cp1251", stdin)
    assert (done.exit_code, wanted in done.stdout) == (0, True), done.output


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("generate with.katr", "old.csv:2: error: this line is not valid UTF-8"),
        ("generate with.katr", "--encoding old.csv=NAME"),
        ("query new.katr", "--encoding -=NAME"),
        ("generate both.katr --encoding cp1251", "--encoding both.katr=NAME"),
        ("generate with.katr --lexicon new.csv --encoding cp1251", "any of new.csv, old.csv"),
        ("test with.katr gold.tsv --encoding cp1251", "any of gold.tsv, old.csv"),
        ("analyze new.katr --text story.txt - --encoding cp1251", "any of story.txt, <stdin>"),
        ("chart complete forms.csv gaps.csv --encoding cp1251", "any of forms.csv, gaps.csv"),
        ("generate new.katr --encoding old.csv=cp1251", "old.csv, which is not read"),
        ("query new.katr Кот:<pl> --encoding -=cp1251", "<stdin>, which is not read"),
        ("fmt new.katr --encoding old.katr=cp1251", "old.katr, which is not read"),
        ("chart analyze latin --encoding old.csv=cp1251", "old.csv, which is not read"),
        ("generate old.katr --encoding cp1251 --encoding koi8-r", "two encodings"),
        ("generate old.katr --encoding old.katr=runes", "not a known text encoding"),
    ],
)
def test_what_is_refused(line, message):
    done = run(line, "Кот pl\n")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_python_takes_a_name_or_a_mapping():
    assert katr.load("with.katr", encoding="cp1251").query("Стол", "pl").form == "столы"
    names = {"old.katr": "cp1251", Path("old.csv"): "cp1251"}
    theory = katr.load("old.katr", lexicons=["old.csv", "new.csv"], encoding=names)
    assert [theory.query(node, "pl").form for node in ("Стол", "Дуб")] == ["столы", "дубы"]
    assert authoring.verify(theory, "gold.tsv", encoding={"gold.tsv": "cp1251"}).passed == 1
    assert "стол" in charts.induce("forms.csv", encoding={"forms.csv": "cp1251"}).text
    with pytest.raises(katr.UsageError, match="not read"):
        katr.load("new.katr", encoding=names)


def test_a_compiled_theory_gives_the_name_to_its_table():
    katr.load("new.katr").save("new.katrc")
    theory = katr.load("new.katrc", lexicons="old.csv", encoding="cp1251")
    assert theory.query("Стол", "pl").form == "столы"


def test_a_package_is_named_as_a_whole():
    run("generate new.katr -f paralex -o package")
    forms = next(Path("package").glob("*forms*.csv"))
    forms.write_text(forms.read_text("utf-8"), "cp1251")
    assert "--encoding package=NAME" in run("test new.katr package").stderr
    assert run("test new.katr package --encoding package=cp1251").exit_code == 0
