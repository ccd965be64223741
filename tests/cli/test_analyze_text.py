import io
import json
import os
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import conllu
import pexpect
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import katr
from katr.cli import main
from katr.features.tags import universal_class, universal_features
from katr.formats import Analyzer

TEXT = "Laudātus\nsum. Rosae, blōg!\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def analyze(*words, stdin=TEXT, status=0):
    done = CliRunner().invoke(main, ["analyze", *words], input=stdin, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def test_conllu_has_the_first_analysis_in_its_columns_and_all_in_misc():
    done = analyze("latin", "--text", "-f", "conllu")
    first, second = conllu.parse(done.stdout)
    assert first.metadata == {"newpar": None, "sent_id": "1", "text": "Laudātus sum."}
    assert [(t["form"], t["lemma"], t["upos"]) for t in (*first, *second)] == [
        ("Laudātus sum", "laudō", "VERB"),
        (".", ".", "PUNCT"),
        ("Rosae", "rosa", "NOUN"),
        (",", ",", "PUNCT"),
        ("blōg", "_", "_"),
        ("!", "!", "PUNCT"),
    ]
    rose, _, blog, _ = second
    assert (rose["xpos"], rose["feats"]) == ("N;NOM;PL", {"Case": "Nom", "Number": "Plur"})
    cells = ["NOM;PL", "GEN;SG", "DAT;SG", "VOC;PL"]
    assert rose["misc"]["Analyses"].split(",") == [f"Rose:rosa:N;{cell}" for cell in cells]
    assert blog["misc"] == {"Unknown": "Yes", "SpaceAfter": "No"}
    assert done.stderr == "2 of 3 words known (66.6%) in 2 sentences\nunknown:\n  1  blōg\n"


RESERVED = r"#show <a\=b c\|d>. #citation <l>. A\,B\:C: <> == a\ b <l> == x\ \ \|\%20\=."
AWKWARD = Analyzer(katr.compile(RESERVED))


def test_what_conllu_reserves_is_escaped():
    AWKWARD.export_text("a b", stream := io.BytesIO())
    ((token,),) = conllu.parse(stream.getvalue().decode())
    parts = list(map(unquote, token["misc"]["Analyses"].split(":")))
    assert (token["lemma"], parts) == ("x |%20=", ["A,B:C", "x |%20=", "a=b;c|d"])


@given(st.text() | st.text("ab #_=|\t\r\n\x0b\x0c\x1c\x85\u2028\u00a0\u0301\u200d\ufeff.B"))
def test_any_text_gives_sound_conllu(text):
    coverage = AWKWARD.export_text(text, stream := io.BytesIO())
    output = stream.getvalue().decode()
    rows = [line.split("\t") for line in output.splitlines() if line and line[0] != "#"]
    assert all(len(row) == 10 and all(cell == cell.strip() != "" for cell in row) for row in rows)
    sentences = conllu.parse(output)
    assert len(sentences) == coverage.sentences
    for sentence in sentences:
        assert [token["id"] for token in sentence] == list(range(1, len(sentence) + 1))
        spaced = (t["form"] + " " * ("SpaceAfter" not in (t["misc"] or {})) for t in sentence)
        assert "".join(spaced).rstrip() == sentence.metadata["text"]


def test_universal_tags():
    assert universal_class(["v", "3", "V.PTCP"]) == "VERB"
    tags = ["V.PTCP", "MASC+FEM", "IN+ABL", "ON+ABL", "LGSPEC1", "3"]
    assert universal_features(tags) == "Case=Ela|Gender=Fem,Masc|Person=3|VerbForm=Part"


def test_the_other_formats():
    rows = analyze("latin", "--text", "--lemmas", stdin="Rosam, x").stdout.splitlines()
    assert [row.split("\t") for row in rows] == [
        ["Rosam", "Rose", "accusative sg", "rosam", "rosa+N+Acc+Sg", "known", "1", "1"],
        [",", "", "", "", "", "punctuation", "1", "2"],
        ["x", "", "", "", "", "unknown", "1", "3"],
    ]
    records = list(map(json.loads, analyze("latin", "--text", "-f", "jsonl").stdout.splitlines()))
    alone = json.loads(analyze("latin", "rosae", "-f", "jsonl").stdout)
    place = {"kind": "known", "sentence": 2, "token": 1, "space_after": False}
    assert records[2] == alone | place | {"input": "Rosae"}
    text = analyze("latin", "--text", "-f", "text", stdin="Rosam, x\x1b.\n\n?").stdout
    rose = "  Rosam  Rose:<accusative sg>  rosa  ‘rose’\n"
    assert text == f"Rosam, x .\n{rose}  x      not found\n\n?\n\n"
    assert "Rosas  rosās  Rose:" in analyze("latin", "--text", "-lf", "text", stdin="Rosas").stdout


def test_files_are_documents_and_are_never_overwritten():
    Path("a.txt").write_text("Laudātus", "utf-16")
    Path("b.txt").write_bytes(b"sum\r\n\r\nrosam")
    for _ in range(2):
        analyze("latin", "--text", "a.txt", "-", "b.txt", "-o", "out.conllu", "--index", "i")
        sentences = conllu.parse(Path("out.conllu").read_text("utf-8"))
        places = [(s.metadata.get("newdoc id"), s.metadata["sent_id"]) for s in sentences]
        assert places == [("a.txt", "1"), (None, "2"), (None, "3"), ("b.txt", "4"), (None, "5")]
    assert (
        "an input" in analyze("latin", "--text", "a.txt", "b.txt", "-o", "b.txt", status=2).stderr
    )
    assert Path("b.txt").read_bytes() == b"sum\r\n\r\nrosam"


def test_mistakes_are_named():
    assert "pipe it in" in analyze("latin", "--text", "Rosa est", status=2).stderr
    assert "needs --text" in analyze("latin", "rosa", "-f", "conllu", status=2).stderr
    Path("a.txt").write_bytes("rosā\nrosā rosā\nros".encode() + b"\xff")
    assert "a.txt:3: error" in analyze("latin", "--text", "a.txt", "-o", "out", status=2).stderr
    assert not Path("out").exists()


def test_a_paragraph_is_answered_before_the_text_ends():
    command = [sys.executable, "-m", "katr", "analyze", "-q", "english", "--text"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"Walking\n\n")
        process.stdin.flush()
        assert process.stdout.readline().startswith(b"Walking\tWalk\t")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_typed_line_is_answered_at_once():
    arguments = ["-m", "katr", "analyze", "english", "--text"]
    with pexpect.spawn(sys.executable, arguments, encoding="utf-8") as terminal:
        terminal.sendline("Walking")
        terminal.expect_exact("Walk:<")
        terminal.sendeof()
        terminal.expect_exact("1 of 1 word known")
