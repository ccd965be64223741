"""A cell that loops or passes a limit is left out, the rest is written, and the run fails."""

import io
import re
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

import katr
from katr import authoring, formats
from katr.cli import main
from katr.runtime import schedule
from katr.workbench import views

START = """#show <sg> <pl> .  #citation {lemma} .  #label gloss <gloss> .
Noun: <sg> == "<root>"  <pl> == "<root>" s  <lemma> == "<root>"  <gloss> == thing .
Cat: <> == Noun  <root> == cat .
Bad: <> == Noun  <root> == bad  {rule} .
Worse: <> == Noun  <root> == worse  {rule} .
Zebra: <> == Noun  <root> == zebra .
"""
THEORIES = {
    "cell": START.format(lemma="<lemma>", rule="<sg> == <sg>"),
    "shown lemma": START.format(lemma="<sg>", rule="<sg> == <sg>"),
    "limit": START.format(lemma="<sg>", rule="<sg> == <sg x>"),
    "lemma": START.format(lemma="<lemma>", rule="<lemma> == <lemma>"),
    "gloss": START.format(lemma="<lemma>", rule="<gloss> == <gloss>"),
}
WITH_GLOSSES = ["grid", "html", "markdown", "latex", "xlsx", "paralex"]
WITH_LEMMAS = [*WITH_GLOSSES, "unimorph", "lexc"]
CASES = [
    *((kind, name) for kind in ("cell", "shown lemma", "limit") for name in formats.FORMATS),
    *(("lemma", name) for name in WITH_LEMMAS),
    *(("gloss", name) for name in WITH_GLOSSES),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.katr").write_text(THEORIES["shown lemma"])


def run(line, stdin=None):
    return CliRunner().invoke(main, line.split(), stdin, catch_exceptions=False)


def text_of(file):
    if file.endswith(".parquet"):
        return str(pytest.importorskip("pyarrow.parquet").read_table(file).to_pydict())
    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as archive:
            return b"".join(map(archive.read, archive.namelist())).decode()
    return Path(file).read_text("utf-8")


def assert_has_the_rest(file):
    assert [
        form for form in ("cats", "bads", "worses", "zebras") if form not in text_of(file)
    ] == []


def named(done):
    return re.findall(r"error: (\w+):<", done.stderr)


@pytest.mark.parametrize(("jobs", "cells"), [(1, 8192), (3, 2)])
@pytest.mark.parametrize(("kind", "name"), CASES)
def test_generate_writes_the_rest_and_fails(kind, name, jobs, cells, monkeypatch):
    monkeypatch.setattr(schedule, "CELLS_IN_A_UNIT", cells)
    Path("t.katr").write_text(THEORIES[kind])
    file = "out" + formats.FORMATS[name].suffixes[0]
    done = run(f"generate t.katr -q -j {jobs} -o {file}" + " --lemmas" * (name == "lexc"))
    assert (done.exit_code, named(done)) == (1, ["Bad", "Worse"])
    assert_has_the_rest(file)


@pytest.mark.parametrize("name", formats.FORMATS)
def test_export_writes_the_rest_and_raises(name):
    file = "out" + formats.FORMATS[name].suffixes[0]
    with pytest.raises(katr.LoopError, match=r"(?s)Bad:<sg> loops.*cells of Bad, Worse"):
        formats.export(katr.load("t.katr"), file)
    assert_has_the_rest(file)


@pytest.mark.parametrize(
    ("line", "stdin", "answer"),
    [
        ("generate t.katr", None, "zebras"),
        ("generate t.katr Bad -f unimorph --citation sg", None, "bads"),
        ("query t.katr", "Bad sg\nZebra pl\n", "zebras"),
        ("analyze t.katr zebras", None, "Zebra"),
        ("analyze t.katr zebras --lemmas", None, "zebra"),
        ("analyze t.katr --text", "zebras\n", "Zebra"),
        ("analyze t.katr zebras --index saved", None, "Zebra"),
        ("lookup t.katr", "zebras\n", "Zebra+pl"),
        ("gloss t.katr zebras", None, "zebra-s"),
        ("gloss t.katr --paradigm Bad", None, "bad-s"),
        ("diff t.katr t.katr -f json", None, "[]"),
    ],
)
def test_each_command_answers_and_fails_each_time(line, stdin, answer):
    for _ in range(2):
        done = run(line, stdin)
        assert (done.exit_code, named(done)[0]) == (1, "Bad")
        assert answer in done.stdout


@pytest.mark.parametrize("flag", ["--strict", "--warnings-as-errors"])
def test_these_flags_keep_the_old_file(flag):
    Path("out.tsv").write_text("old")
    assert run(f"generate t.katr -o out.tsv {flag}").exit_code == 1
    assert Path("out.tsv").read_text() == "old"


def test_generate_gives_the_rest_and_then_raises():
    forms = []
    with pytest.raises(katr.LoopError):
        forms.extend(result.form for result in katr.load("t.katr").generate())
    assert forms == ["cat", "cats", "bads", "worses", "zebra", "zebras"]


@pytest.mark.parametrize(
    "call",
    [
        lambda theory, **given: list(theory.generate_tsv(**given)),
        lambda theory, **given: theory.to_arrow(**given),
        lambda theory, **given: formats.paradigm(theory, "Bad", **given),
        lambda theory, **given: list(formats.paradigms(theory, **given)),
        lambda theory, **given: formats.Analyzer(theory, **given),
        lambda theory, **given: formats.gloss(theory, "cats", **given),
        lambda theory, **given: formats.export(theory, io.BytesIO(), **given),
        lambda theory, **given: list(authoring.diff(theory, theory, **given)),
    ],
)
def test_python_raises_unless_it_has_on_error(call):
    theory, errors = katr.load("t.katr"), []
    with pytest.raises(katr.LoopError):
        call(theory)
    call(theory, on_error=lambda *given: errors.append(given[-1]))
    assert errors[0].node == "Bad"


@pytest.mark.parametrize("kind", ["cell", "shown lemma", "lemma"])
def test_the_workbench_gives_the_rest_and_says_what_is_left_out(kind):
    data, remarks = views.export(katr.compile(THEORIES[kind]), "unimorph", seconds=10)
    assert b"zebras" in data
    assert remarks[-1]["message"].startswith("cells of Bad, Worse are left out")


@pytest.mark.parametrize(
    ("rules", "flags", "status"),
    [("", "", 1), ("", "-q", 1), ("", "--show <sg>", 1), ("<pl> == hens", "--show <sg>", 0)],
)
def test_a_lexeme_without_forms_fails_unless_it_has_some_in_other_cells(rules, flags, status):
    Path("t.katr").write_text(START.format(lemma="<sg>", rule="") + f"Hen: <> == Noun {rules} .")
    done = run(f"generate t.katr {flags}")
    assert (done.exit_code, "'Hen' has no form" in done.stderr) == (status, True)
    assert "zebra" in done.stdout


def test_export_tells_of_a_lexeme_without_forms():
    theory = katr.compile(START.format(lemma="<sg>", rule="") + "Hen: <> == Noun .")
    with pytest.warns(UserWarning, match="'Hen' has no form"):
        formats.export(theory, io.BytesIO())


@pytest.mark.parametrize("kind", THEORIES)
def test_check_tells_why(kind):
    (error,) = (d for d in authoring.check(katr.compile(THEORIES[kind])) if d.severity == "error")
    assert (error.code, error.line, error.hint.endswith("also in Worse")) == ("loop", 4, True)
