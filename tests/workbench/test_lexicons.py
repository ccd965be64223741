"""Which lexicons the server opens and writes, and how drafts and new words are compiled."""

import os

import openpyxl
import pytest

import katr
from katr import bundled
from katr.errors import UsageError
from katr.workbench import new_words
from katr.workbench.server import create_app
from katr.workbench.state import Workbench

HEADERS = {"Host": "127.0.0.1:8123", "X-Katr-Token": "secret"}
TABLE = "name,parent,root\nHen,Noun,hen\n"


@pytest.fixture
def start(nouns):
    """Compiles a text, and returns the answer and a function that posts about one lexicon."""
    workbenches = []

    def start(text, theory=nouns, **settings):
        workbench = Workbench(str(theory), {"limits": katr.Limits(), **settings}, 60)
        workbenches.append(workbench)
        client = create_app(workbench, port=8123, token="secret").test_client()

        def post(route, lexicon=None, **body):
            body |= {"document": workbench.first, "lexicon": lexicon and os.path.realpath(lexicon)}
            return client.post(f"/api/{route}", json=body, headers=HEADERS)

        return post("compile", text=text).json, post

    yield start
    for workbench in workbenches:
        workbench.close()


def overwrite(post, file):
    opened = post("open", file)
    stamp = opened.json["stamp"] if opened.status_code == 200 else None
    return post("save", file, text=TABLE + "Fox,Noun,fox\n", stamp=stamp)


def test_only_a_lexicon_of_the_theory_is_written(start, nouns):
    own, unnamed, script = (nouns.with_name(name) for name in ("a.csv", "b.csv", "run.sh"))
    outside, link = nouns.parent.parent / "c.csv", nouns.with_name("link.csv")
    for file in (own, unnamed, outside):
        file.write_text(TABLE)
    script.write_text("echo a, b\n")
    link.symlink_to(outside)
    answer, post = start(nouns.read_text() + "#lexicon a.csv run.sh link.csv ../c.csv .")
    assert [os.path.basename(lexicon["file"]) for lexicon in answer["lexicons"]] == [
        "a.csv",
        "run.sh",
    ]
    for file in (unnamed, outside, link, script):
        before = file.read_text()
        assert overwrite(post, file).status_code == 422
        assert file.read_text() == before
    for file in (unnamed, outside):
        assert {post(route, file).status_code for route in ("open", "rows", "stamp")} == {422}
    assert overwrite(post, own).status_code == 200
    assert own.read_text().endswith("Fox,Noun,fox\n")


def test_a_lexicon_of_the_command_line_is_written_but_a_bundled_one_is_not(start, tmp_path):
    mine, theirs = tmp_path / "mine.csv", bundled.FOLDER / "latin.csv"
    mine.write_text("name,parent,root\nLove,VerbA,amb\n")
    text = bundled.theories()["latin"].read_text(encoding="utf-8")
    answer, post = start(text, "latin", lexicons=[str(mine)])
    assert answer["problems"] == []
    assert "your own lexicon" in post("open", theirs).json["readOnly"]
    drafts = {os.path.realpath(mine): "name,parent,root\nLove,VerbA,adam\n"}
    assert "adamō" in post("compile", text=text, drafts=drafts).json["lemmas"]
    assert overwrite(post, mine).status_code == 200
    for theory in ("latin", bundled.theories()["latin"]):
        opened = start(text, theory)[1]("open", theirs).json
        assert (opened["readOnly"], opened["savable"]) == ("", False)


def test_a_draft_gives_the_theory_that_its_file_would(start, nouns):
    file, text = nouns.with_name("a.csv"), nouns.read_text() + "#lexicon a.csv ./a.csv ."
    file.write_text("name,parent\n")
    _, post = start(text)
    drafted = post("compile", text=text, drafts={os.path.realpath(file): TABLE}).json
    file.write_text(TABLE)
    assert drafted["revision"] == katr.compile(text, path=nouns).fingerprint


def test_a_workbook_is_shown_but_not_written(start, nouns):
    file, book = nouns.with_name("a.xlsx"), openpyxl.Workbook()
    for line in TABLE.split():
        book.active.append(line.split(","))
    book.save(file)
    _, post = start(nouns.read_text() + "#lexicon a.xlsx .")
    assert "Only CSV and TSV" in post("open", file).json["readOnly"]
    assert post("rows", file).json["rows"][1] == [2, 1, ["Hen", "Noun", "hen"]]
    assert overwrite(post, file).status_code == 422


def test_a_new_word_takes_the_columns_and_the_spacing_of_its_lexicon(nouns):
    top = [["% plain text"], ["Class", "% note", "<root>", "Word"]]
    values = {"root": "ice cream", "nom pl": "ices"}
    trial = new_words.trial(katr.load(nouns), "", "Noun", values, top)
    assert trial["headings"] == [*top[1], "nom pl"]
    assert trial["cells"] == ["Noun", "", "ice cream", "icecream", "ices"]
    assert "'form': \"ice cream's\"" in str(trial["paradigm"])


@pytest.mark.parametrize(
    ("root", "name"), [("cat", "Cat2"), ("ёж", "Ёж"), ("סוס", "Word_סוס"), ("O'Neil.", "O_Neil_")]
)
@pytest.mark.parametrize("dialect", ["katr", "datr"])
def test_a_new_word_can_be_a_sentence_of_the_theory(root, name, dialect):
    text = '#show <pl> .\nNoun: <pl> == "<root>" s .\nCat: <> == Noun <root> == cat .\n'
    trial = new_words.trial(katr.compile(text, dialect=dialect), "", "Noun", {"root": root}, [])
    theory = katr.compile(text + trial["sentence"], dialect=dialect)
    assert theory.query(name, "pl").form == f"{root}s"


def test_a_name_that_is_taken_is_refused_without_a_row_number(nouns):
    with pytest.raises(UsageError, match=r"^'Cat' is already a node of the theory; give it"):
        new_words.trial(katr.load(nouns), "Cat", "Noun", {"root": "kit"}, [])
