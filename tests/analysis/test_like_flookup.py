"""`katr lookup` beside the real flookup, on the lexc of the same theory."""

import shutil
import subprocess
from pathlib import Path

import pytest
from click.testing import CliRunner

from katr import __version__
from katr.cli import main

WORDS = """
#vars $number: sg pl.
#show <$number> <sg> <in\\ use>.
#citation <sg>.
#tags Noun=N Verb=V pl=PL.
Noun: <sg> == "<root>"  <pl> == "<root>" s.
Verb: <sg> == "<root>"  <in\\ use> == "<root>" ing.
Cafe: <> == Noun  <root> == café.
Bank: <> == Noun  <root> == bank.
Shore: <> == Noun  <root> == bank.
Fish: <> == Noun  <root> == fish  <pl> == {fish | fishes}.
Realise: <> == Verb  <root> == realise.
#alternative ise => ize .
"""
INPUT = "café\nbanks\r\nfish\nfishes\n\n bank\nrealizeing\nx\tbank\nbank".encode()
CELLS = b"Fish+pl\nfish+N+Pl\nbank+N+Sg\nfishes+N+Many\nRealise+in use\nrealise+V+Sg\nBank\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("w.katr").write_text(WORDS, "utf-8")


def lookup(*flags, stdin, status=0):
    done = CliRunner().invoke(main, ["lookup", "w.katr", *flags], input=stdin)
    assert done.exit_code == status, done.stderr
    return done


def flookup(naming, flags, stdin):
    if not shutil.which("flookup"):
        pytest.skip("foma is not installed")
    assert CliRunner().invoke(main, ["generate", "w.katr", "-o", "w.lexc", *naming]).exit_code == 0
    script = ["-e", "read lexc w.lexc", "-e", "save stack w.bin", "-s"]
    subprocess.run(["foma", *script], check=True, capture_output=True)
    return subprocess.check_output(["flookup", *flags, "w.bin"], input=stdin)


def answers(output):
    """flookup gives a word's answers in the order of its arcs."""
    return [sorted(word.split(b"\n")) for word in output.split(b"\n\n")]


@pytest.mark.parametrize(
    "naming",
    [[], ["--lemmas"], ["--citation", "pl", "--tags", "pl=Many"], ["--tags", "sg= pl= Noun=NOUN"]],
)
@pytest.mark.parametrize(("flags", "stdin"), [([], INPUT), (["-i"], CELLS)])
def test_the_answers_are_those_of_the_lexc(naming, flags, stdin):
    ours = lookup(*naming, *flags, stdin=stdin).stdout_bytes
    assert answers(ours) == answers(flookup(naming, flags, stdin))


@pytest.mark.parametrize(
    "flags",
    [
        ["-a"],
        ["-q"],
        ["-bx"],
        ["-I", "f"],
        ["-I4k"],
        ["-s", " = "],
        ["-w", ""],
        ["-xw--", "-s", ""],
    ],
)
def test_each_flag_does_what_flookups_does(flags):
    stdin = "café\nx\ncafés\n".encode()
    assert lookup(*flags, stdin=stdin).stdout_bytes == flookup([], flags, stdin)


def test_lemmas_and_tags_in_both_directions():
    assert lookup("--lemmas", stdin="banks\n").stdout == "banks\tbank+N+Pl\n\n"
    assert lookup("--lemmas", "-ix", stdin="fish+N+Pl\n").stdout == "fish\nfishes\n\n"
    assert lookup("-x", stdin="bank\nrealize\n").stdout == "Bank+sg\nShore+sg\n\nRealise+sg\n\n"


def test_the_version_needs_no_theory():
    assert CliRunner().invoke(main, ["lookup", "-v"]).stdout == f"katr lookup {__version__}\n"


@pytest.mark.parametrize("sent", [b"cafe\xcc\x81", b"caf\xc3\xa9"])
def test_the_echo_is_the_bytes_that_were_sent(sent):
    assert lookup(stdin=sent + b"\n").stdout_bytes == sent + b"\tCafe+sg\n\n"


@pytest.mark.parametrize(
    ("flags", "encoding"), [([], "utf-16"), (["--encoding", "mac-roman"], "mac-roman")]
)
def test_another_encoding_is_echoed_in_that_of_the_answers(flags, encoding):
    assert lookup(*flags, stdin="café\n".encode(encoding)).stdout == "café\tCafe+sg\n\n"


@pytest.mark.parametrize("flags", [[], ["--loose"], ["--ignore-case"]])
def test_a_damaged_line_is_an_error(flags):
    done = lookup(*flags, stdin=b"cafe\xcc\x81\nba\x81nk\n", status=2)
    assert "<stdin>:2: error: this line is not valid UTF-8" in done.stderr
