"""No message shows a variable's value, or the text of a file that is no part of the theory."""

from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import katr
from katr.cli import main

SECRET = "hunter2"
NOUN = 'Noun: <sg> == "<root>" .\n#show <sg> .\n'
TEXTS = [
    f"the password is {SECRET}\n",
    f"# {SECRET} is the password.\n",
    f"Password: {SECRET}\n",
    f"#include {SECRET}\nint x;\n",
    f"user,{SECRET}\nroot,{SECRET}\n",
    f"name,class\n{SECRET},{SECRET}\n",
    f"KEY={SECRET}\0MORE=1\0",
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name in ("in/.hidden", "other", SECRET):
        (tmp_path / name).mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "in")
    monkeypatch.setenv("TOKEN", SECRET)
    monkeypatch.setenv("PLACE", str(tmp_path / SECRET))


def said(text, command="check", status=2):
    Path("t.katr").write_text(f"{text}\n{NOUN}")
    done = CliRunner().invoke(main, [*command.split(), "t.katr"], catch_exceptions=False)
    assert done.exit_code == status, done.output
    assert SECRET not in done.output
    return done.output


@pytest.mark.parametrize("directive", ["load", "include", "lexicon", "uses"])
@pytest.mark.parametrize("name", ["$TOKEN", "$TOKEN*", "a/$TOKEN.katr", "$PLACE/none", "../$TOKEN"])
def test_a_missing_file_is_named_as_it_is_written(directive, name):
    assert name in said(f"#{directive} {name} .")


@pytest.mark.parametrize("directive", ["load", "lexicon"])
@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize(
    "name",
    ["../other/notes.txt", "../other/notes.katr", "../other/n.csv", "n.txt", ".hidden/n.katr"],
)
def test_another_kind_of_file_is_not_quoted(directive, text, name):
    Path(name).write_text(text)
    assert name in said(f"#{directive} {name} .")
    said(f"#{directive} {name} .", "check -f json")


@pytest.mark.parametrize("line", ["#load link.katr .", "#lexicon link.csv .", '#load "../o*/n*" .'])
def test_nor_is_it_through_a_link_or_a_pattern(line):
    Path("../other/notes").write_text(TEXTS[5])
    for link in ("link.katr", "link.csv"):
        Path(link).symlink_to("../other/notes")
    assert "its text is not shown" in said(line)


@pytest.mark.parametrize("name", ["../other/base.katr", "../other/base.txt", "base", "$PLACE/base"])
def test_a_theory_and_its_lexicon_load_from_anywhere(name):
    file = Path(name.replace("$PLACE", f"../{SECRET}"))
    file.write_text("#lexicon words.txt .\nCat: <> == Noun  <root> == cat .")
    file.with_name("words.txt").write_text("name,parent,root\nOx,Noun,ox\n")
    assert said(f"#load {name} .", "generate", 0) == "Cat\tsg\tcat\nOx\tsg\tox\n"
    assert all(map(Path.is_file, map(Path, katr.load("t.katr").files)))


def test_a_theory_in_another_folder_has_its_errors_shown():
    Path("../other/base.katr").write_text("A: <> == a .\nB: <> == b > .")
    assert "B: <> == b >" in said("#load ../other/base .")


def test_a_lexicon_that_the_user_names_too_has_its_errors_shown():
    Path("../other/w.csv").write_text("name,parent\nOx,Nuon\n")
    assert "Nuon" not in said("#lexicon ../other/w.csv .")
    assert "Nuon" in said("#lexicon ../other/w.csv .", "check --lexicon ../other/w.csv")


@pytest.mark.parametrize("name", ["$PLACE/base", '"$PLACE/b*.katr"', "../$TOKEN/base"])
@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("A: <> == a .\nB: <> == b > .", 2),
        ("A: <> == a .  #load missing base .", 2),
        ("A: <> == a .  #lexicon bad.csv .", 2),
        ("A: <> == a .  #lexicon formless.csv .", 1),
        ("Noun: <sg> == Missing .  Loop: <sg> == <sg> .", 1),
    ],
)
def test_a_file_that_is_found_through_a_variable_is_named_with_it(name, text, status):
    Path(f"../{SECRET}/base.katr").write_text(text)
    Path(f"../{SECRET}/bad.csv").write_text("name,parent\nOx,Nuon\n")
    Path(f"../{SECRET}/formless.csv").write_text("name,parent,odd\nOx,Noun,x\n")
    assert "$" in said(f"#load {name} .", status=status)


@pytest.mark.parametrize("name", ["../other/book.xlsx", "$PLACE/book.xlsx"])
def test_a_workbook_with_several_sheets_is_not_quoted(name):
    book = openpyxl.Workbook()
    for sheet in (book.create_sheet(SECRET), book.create_sheet("more")):
        sheet.append(["name", "class"])
        sheet.append([SECRET, SECRET + "s"])
    book.save(name.replace("$PLACE", f"../{SECRET}"))
    assert f"{name}:2: error" in said(f"#lexicon {name} .")


def test_advice_about_encodings_has_the_variable():
    for name in "ab":
        Path(f"../{SECRET}/{name}.csv").write_text(f"name,parent\n{name},Noun\n")
    assert "$PLACE/a.csv" in said("#lexicon $PLACE/a.csv $PLACE/b.csv .", "check --encoding cp1251")
