"""Each theory in these folders states in its comments what it must do, and is run in every mode.

    %? N:<a b> => x y                  the query has this value
    %? N:<a b> ~> xy                   the query has this form
    %? N:<a b> |> xy | z               the query has just these forms
    %? N:<a b> !! LoopError: text      the query raises this error; the text is optional
    %> N:<a b> xy                      the next result of `generate`; all of them are listed
    %! 3:5: warning: text (hint)       the next message of the compiler; all of them are listed
    %: depth=10 strict=1               options: fields of `Limits`, and `strict`

Files and folders whose names start with `_` are only there to be loaded by others.
"""

import re
import shutil
from pathlib import Path
from unicodedata import normalize

import pytest

import katr
from katr.syntax.parser import dialect_of, parse
from katr.syntax.queries import parse_query
from katr.syntax.source import Source
from tests.reference.evaluator import Evaluator, Loop, Tie
from tests.reference.library import Unsupported

STOPS = {"TieError": Tie, "LoopError": Loop, "QueryError": Unsupported}
FOLDER = Path(__file__).parent
THEORIES = sorted([*FOLDER.glob("[!_]*/[!_]*.katr"), *FOLDER.glob("[!_]*/[!_]*.dtr")])


def stated(file, mark):
    return re.findall(rf"(?m)^%{re.escape(mark)} (.*)", file.read_text(encoding="utf-8"))


def queries_of(file, dialect):
    for line in stated(file, "?"):
        query, sign, expected = re.fullmatch(r"(.*?) (=>|~>|\|>|!!) ?(.*)", line).groups()
        yield *parse_query(query, dialect), sign, expected


def value_text(atoms):
    return " ".join(atom.replace("\n", r"\n").replace("\t", r"\t") or "''" for atom in atoms)


def options_of(file):
    settings = (word.split("=") for line in stated(file, ":") for word in line.split())
    numbers = {name: int(number) for name, number in settings}
    return {"strict": bool(numbers.pop("strict", 0)), "limits": katr.Limits(**numbers)}


def from_source(file):
    return katr.load(file.name, **options_of(file))


def without_memo(file):
    return from_source(file).configured(memo=False)


def through_katrc(file):
    from_source(file).save("saved.katrc")
    return katr.load("saved.katrc", **options_of(file))


def saved_otherwise(file):
    text = normalize("NFD", file.read_text(encoding="utf-8"))
    Path(file.name).write_text(text, encoding="utf-16", newline="\r\n")
    return from_source(file)


def message_of(diagnostic, file):
    name = "" if diagnostic.file == file.name else f"{Path(diagnostic.file).as_posix()}:"
    hint = f" ({diagnostic.advice})" if diagnostic.advice else ""
    place = f"{name}{diagnostic.line}:{diagnostic.column}"
    return f"{place}: {diagnostic.severity}: {diagnostic.message}{hint}"


def name_of(file):
    return file.relative_to(FOLDER).as_posix()


@pytest.mark.parametrize("load", [from_source, without_memo, through_katrc, saved_otherwise])
@pytest.mark.parametrize("file", THEORIES, ids=name_of)
def test_a_theory_does_what_it_states(file, load, tmp_path, monkeypatch):
    assert any(stated(file, mark) for mark in "?>!")
    shutil.copy(file, tmp_path)
    if (file.parent / "_parts").exists():
        shutil.copytree(file.parent / "_parts", tmp_path / "_parts")
    monkeypatch.chdir(tmp_path)
    try:
        theory = load(file)
    except katr.InputError as error:
        assert [message_of(found, file) for found in error.diagnostics] == stated(file, "!")
        return
    assert [message_of(warning, file) for warning in theory.warnings] == stated(file, "!")
    for node, path, sign, expected in queries_of(file, theory.dialect):
        if sign == "!!":
            kind, _, message = expected.partition(": ")
            with pytest.raises(getattr(katr, kind)) as caught:
                theory.query(node, path)
            assert not message or " ".join(str(caught.value).split()) == message
        elif sign == "|>":
            assert " | ".join(result.form for result in theory.query_all(node, path)) == expected
        else:
            result = theory.query(node, path)
            assert (value_text(result.value) if sign == "=>" else result.form) == expected
    if rows := stated(file, ">"):
        assert [f"{r.node}:<{' '.join(r.path)}> {r.form}" for r in theory.generate()] == rows


def suits_the_reference(file):
    """The reference evaluator reads one file and has no limits."""
    return stated(file, "?") and file.parent.name not in ("load", "limits")


@pytest.mark.parametrize("file", list(filter(suits_the_reference, THEORIES)), ids=name_of)
def test_the_reference_evaluator_agrees(file):
    parsed = parse(Source(file.name, file.read_text(encoding="utf-8")), dialect_of(file.name))
    reference = Evaluator(parsed.statements, parsed.dialect, strict=options_of(file)["strict"])
    for node, path, sign, expected in queries_of(file, parsed.dialect):
        if expected.startswith("QueryFailed"):
            assert reference.query(node, path) is None
        elif sign == "!!":
            with pytest.raises(STOPS[expected.partition(":")[0]]):
                reference.query(node, path)
        elif sign == "|>":
            assert " | ".join(answer.form for answer in reference.query_all(node, path)) == expected
        else:
            answer = reference.query(node, path)
            assert (value_text(answer.value) if sign == "=>" else answer.form) == expected
