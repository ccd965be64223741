"""Lexemes that are added to a compiled theory."""

import pickle
import re
import unicodedata
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import katr
from katr.cli import main
from katr.lexicon.additions import Additions
from katr.tables.rows import table_from_rows
from katr.text.encodings import Encodings
from tests.reference.random_lexicons import random_lexicon

THEORY = """#show <sg> <pl>.
Noun: <sg> == "<root>" <pl> == "<root>" s.
Dog: <> == Noun <root> == dog.
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stored(text, **options):
    katr.compile(text, path="t.katr", **options).save("t.katrc")
    return katr.load("t.katrc")


def forms(theory):
    return [result.form for result in theory.generate()]


def row(name, parent="Noun", **cells):
    return {"name": name, "parent": parent, "root": name.lower(), **cells}


def test_rows_are_the_same_from_source_on_a_stored_theory_and_as_sentences():
    cases = (case for seed in range(200) if (case := random_lexicon(Random(seed))).table)
    tried = 0
    for case in cases:
        options = {"path": "t.katr", "dialect": case.dialect, "limits": katr.Limits(depth=150)}
        whole = katr.compile(case.text, lexicons=case.table, **options)
        base = katr.compile(case.text, **options)
        # From source, warnings of undefined nodes wait for the rows, and so are stored later.
        if all(warning.code != "undefined-node" for warning in base.warnings):
            assert base.extended(lexicons=case.table).to_bytes() == whole.to_bytes()
            tried += 1
        in_parts = base.extended(lexicons=case.table[:3]).extended(lexicons=case.table[3:])
        written = katr.compile(case.text_with_table, **options)
        one, *others = (
            (
                [(rule.node, rule.text) for rule in theory.rules()],
                list(theory.generate(on_error=str)),
            )
            for theory in (whole, in_parts, written)
        )
        assert others == [one, one]
    assert tried > 20


def test_the_old_theory_stays_as_it_was():
    old = stored(THEORY).configured(strict=True)
    new = old.extended("Noun root=cat").extended(lexicons=[row("Kit", "cat")])
    assert (forms(old), old.files) == (["dog", "dogs"], ("t.katrc",))
    for theory in (new, pickle.loads(pickle.dumps(new)), new.configured(memo=False)):
        assert forms(theory) == ["dog", "dogs", "cat", "cats", "kit", "kits"]
        assert (theory.strict, theory.files) == (True, ("t.katrc", "--lexeme", "<rows>"))
        assert [theory.position(node) for node in ("Dog", "Kit")] == [("t.katr", 3), ("<rows>", 2)]
    assert old.extended() is old


def test_rows_define_the_nodes_that_the_theory_lacks():
    text = """#uses Last. #show <root>. #hide Noun Kept.
        Noun: <> == .  Both: <> == Last:<Go:<root> .> Gone Lost."""
    old = stored(text)
    assert len(old.warnings) == 4
    new = old.extended(lexicons=[row("Kept"), row("Gone"), row("Go")])
    assert [warning.message for warning in new.warnings] == ["node 'Lost' is not defined"]
    newer = new.extended(lexicons=[row("Lost")])
    assert (forms(newer), newer.warnings) == (["gogonelost", "gone", "go", "lost"], ())
    assert newer.nodes == ("Noun", "Both", "Kept", "Gone", "Go", "Lost")


def test_many_rows_that_the_theory_names_hide_no_misspelling():
    rows = [row(f"W{n}") for n in range(150)]
    text = f"{THEORY} #hide {' '.join(row['name'] for row in rows)} W1490."
    (warning,) = katr.compile(text, lexicons=rows).warnings
    assert "'W1490' is not defined" in warning.message
    assert "'W149'" in warning.hint


def test_a_stored_theory_knows_its_segments_and_its_rows():
    theory = stored(f"{THEORY} #atom ch. #vars $v: a e.", lexicons=[row("Hen")])
    assert theory.extended("Noun root=chat").query("chat", "sg").value == ("ch", "a", "t")
    with pytest.raises(katr.InputError, match="'Hen' is already the name of the row at <rows>:2"):
        theory.extended(lexicons=[row("Hen")])
    with pytest.raises(katr.UsageError, match="'Dog' is already a node"):
        theory.extended("Noun root=a name=Dog")
    with pytest.raises(katr.UsageError, match="not valid Unicode"):
        theory.extended("Noun root=\udcff")


def test_the_command_shows_only_the_new_warnings():
    stored(f"{THEORY} Odd: <sg> == Missing <pl> == odds.")
    Path("words.csv").write_text("name,parent,root,origin\nIce,Noun,ice,old Norse\n")
    done = CliRunner().invoke(main, ["generate", "t.katrc", "--lexicon", "words.csv", "Ice"])
    assert done.stdout == "Ice\tsg\tice\nIce\tpl\tices\n"
    assert done.stderr.startswith("words.csv:1: warning: no shown cell reads 'origin'")
    assert "Missing" not in done.stderr


def test_a_file_of_the_first_version_asks_to_be_compiled_again():
    file = Path(__file__).parents[1] / "vm/released/1/sets.katrc"
    with pytest.raises(katr.InputError, match="compile it again from its source"):
        katr.load(file, lexemes="Noun root=a")


def cut(word, segments):
    """The plain way to do what docs/lexicons.md says."""
    if word in segments or not any(len(segment) == 1 and segment.isalpha() for segment in segments):
        return [word]
    choices = "|".join(map(re.escape, sorted(segments, key=len, reverse=True)))
    atoms = []
    for piece in re.findall(f"{choices}|.", word):
        if atoms and unicodedata.category(piece[0])[0] == "M" and piece not in segments:
            atoms[-1] += piece
        else:
            atoms.append(piece)
    return atoms


LETTERS = st.text("bhשक𐌰-\u0331\u093e\u05b0\U0001d165", min_size=1, max_size=3)
WORDS = LETTERS.map(lambda text: unicodedata.normalize("NFC", text))


@settings(deadline=None)
@given(st.sets(WORDS, min_size=1), st.lists(st.lists(WORDS, min_size=1, max_size=4), min_size=1))
def test_cells_are_cut_into_the_longest_segments(segments, cells):
    words = [unicodedata.normalize("NFC", "".join(parts)) for parts in cells]
    rows = [{"name": f"W{n}", "parent": "N", "root": word} for n, word in enumerate(words)]
    theory = katr.compile(f"N: <> == . #vars $s: {' '.join(segments)} .", lexicons=rows)
    for row, word in zip(rows, words, strict=True):
        atoms = [atom.text for atom in theory.rules(row["name"])[1].syntax.right]
        assert atoms == cut(word, segments)


@pytest.mark.parametrize(
    "text",
    [
        "A: <b> == Late .",
        "A: <b> ==\n  L\\ate:<b> .",
        "#hide Late .",
        "#tags Late=N .",
        "#query Late:<b> .",
        "Late?",
    ],
)
def test_a_row_takes_back_only_the_stored_warning_about_its_node(text):
    katr.compile(f"N: <a> == Later .\n{text}", dialect="datr").save("late.katrc")
    stored = katr.load("late.katrc")
    later, late = stored.warnings
    assert "'Late'" in late.message
    assert stored.extended("N name=Late").warnings == (later,)
    assert stored.extended("N name=Later").warnings == (late,)


@pytest.mark.parametrize(
    ("heading", "parent", "cell", "message"),
    [
        ("parent", "Nuon", "cow", "node 'Nuon' is not defined"),
        ("root", "Noun", "#N/A", "#N/A is a spreadsheet's error value"),
        ("root", "Noun", "a,b", "'a,b' would be one form, with a space for the comma"),
    ],
)
def test_a_table_that_the_user_never_sees_has_no_places(heading, parent, cell, message):
    theory = katr.compile('#show <sg>. Noun: <sg> == "<root>".')
    table = table_from_rows("word", [["name", "parent", "root"], ["Cow", parent, cell]])
    with pytest.raises(katr.InputError) as caught:
        theory.engine.extended(Additions([table], is_unseen=True), Encodings())
    assert [(found.subject, found.message) for found in caught.value.diagnostics] == [
        (heading, message)
    ]
