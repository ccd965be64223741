"""No command writes over a file that it read."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from katr.cli import main

FILES = {
    "t.katr": "#load base.katr .\n#show <sg> <pl>.\nOx: <root> == ox <> == Noun.\n",
    "base.katr": 'Noun: <sg> == "<root>" <pl> == "<root>" s.\n',
    "l.csv": "name,parent,root\nDog,Noun,dog\n",
    "tags.csv": "atom,tag\npl,PL\n",
    "c.csv": "class,sg,pl\nA,a,ae\nB,us,i\n",
}


def katr(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    os.link("base.katr", "twin.txt")
    for line in (
        "compile t.katr",
        "generate t.katr -f paralex -o p",
        "analyze t.katr ox --index i",
    ):
        assert katr(line).exit_code == 0
    Path("p/lexemes.csv").write_text(FILES["l.csv"])


@pytest.mark.parametrize(
    "line",
    [
        "generate t.katr -o twin.txt",
        "generate t.katr --lexicon l.csv -o l.csv",
        "generate t.katr -f unimorph --tags tags.csv -o tags.csv",
        "generate t.katr --lexicon p/lexemes.csv -f paralex -o p",
        "query t.katrc Ox pl -f tsv -o t.katrc",
        "analyze t.katr ox -f tsv -o base.katr",
        "analyze t.katr ox --index i -o i",
        "compile t.katr -o base.katr",
        "compile t.katrc",
        "disasm t.katr -o t.katr",
        "graph t.katrc -f dot -o t.katrc",
        "chart analyze c.csv -o c.csv",
        "chart theory c.csv -o ./c.csv",
        "chart theory c.csv --lexicon ./c.csv",
        "chart induce p -o p/forms.csv",
        "chart induce p -o p/cells.csv",
        "chart induce p -o p/t.package.json",
    ],
)
def test_an_input_is_refused_as_the_output(line):
    before = contents()
    done = katr(line)
    assert (done.exit_code, contents()) == (2, before)
    assert "is an input of this command" in done.stderr


def test_the_file_on_stdin_is_an_input():
    Path("q.txt").write_text("Ox pl\n")
    with open("q.txt") as queries:
        command = [sys.executable, "-m", "katr", "query", "t.katr", "-o", "q.txt"]
        done = subprocess.run(command, stdin=queries, capture_output=True)
    assert (done.returncode, Path("q.txt").read_text()) == (2, "Ox pl\n")


def test_an_earlier_command_leaves_no_file_protected():
    assert katr("chart forms c.csv").exit_code == katr("generate t.katr -o c.csv").exit_code == 0
