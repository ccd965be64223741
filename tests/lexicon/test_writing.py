"""What the writer of rows writes, the readers take for the same word."""

import pytest

import katr
from katr.lexicon.writing import (
    WrittenRow,
    file_text,
    free_name,
    path_heading,
    plain_cell,
    row_names,
    spacing_of,
    spec_text,
    stays_plain,
    table_rows,
    with_spacing,
)

THEORY = '#show <sg>. Noun: <sg> == "<root>" s.'
TEXTS = ["cat", "ice cream", "-ish", "=a", "'+a", "l'eau", 'a"b', 'a "b"', "a\\b", "a\\ b", "كتب"]


def cells_of(text):
    return {with_spacing("root", spacing_of(text)): text}


@pytest.mark.parametrize("file", ["words.csv", "words.TSV"])
@pytest.mark.parametrize("text", TEXTS)
def test_a_row_reads_back_from_a_file(tmp_path, file, text):
    table = table_rows([WrittenRow(text, "Noun", cells_of(text))])
    (tmp_path / file).write_bytes(file_text(table, file).encode())
    theory = katr.compile(THEORY, lexicons=tmp_path / file)
    assert theory.query(text, ["sg"]).form == f"{text}s"


@pytest.mark.parametrize("text", TEXTS)
def test_a_row_reads_back_from_one_line(text):
    theory = katr.compile(THEORY, lexemes=spec_text("Noun", {"name": "word", **cells_of(text)}))
    assert theory.query("word", ["sg"]).form == f"{text}s"


def test_a_table_in_plain_text_has_spaces_empty_texts_and_gaps(tmp_path):
    texts = {"a": "ice cream", "b": "", "c": None}
    rows = [WrittenRow(name, "Noun", {"root": plain_cell(text)}) for name, text in texts.items()]
    text = file_text(table_rows(rows), "words.csv", is_plain_text=True)
    (tmp_path / "words.csv").write_bytes(text.encode())
    theory = katr.compile(THEORY, lexicons=tmp_path / "words.csv")
    assert [theory.query(name, ["sg"]).form for name in "ab"] == ["ice creams", "s"]
    with pytest.raises(katr.QueryFailed):
        theory.query("c", ["sg"])


@pytest.mark.parametrize("text", ["!", "{a|b}", "=a", "a%", "a\tb", '"a"'])
def test_a_text_with_a_mark_is_not_plain(text):
    assert not stays_plain(text)
    assert stays_plain("می\u200cروم!")


def test_a_path_is_not_taken_for_another_kind_of_column():
    paths = [("root",), ("Name",), ("%", "a"), ("stem", "past")]
    assert list(map(path_heading, paths)) == ["root", "<Name>", "<% a>", "stem past"]


def test_the_fullest_column_is_first_unless_there_are_sets():
    rows = [WrittenRow("x", "N", {"a": "1", "b": "2"}), WrittenRow("y", "N", {"b": "3"})]
    assert table_rows(rows) == [["name", "parent", "b", "a"], [*"xN21"], [*"yN3", ""]]
    rows.append(WrittenRow("z", "N", {"{c}": "4"}))
    assert table_rows(rows)[0][2:] == ["a", "b", "{c}"]


def test_names_are_free_and_differ():
    assert free_name("a", {"a", "a2"}.__contains__) == "a3"
    lemmas = ["go", "go", "go2", "Noun", "%age", "a\tb", " "]
    names = ["go", "go3", "go2", "Noun2", "_%age", "a_b", "_"]
    assert row_names(lemmas, {"Noun"}.__contains__) == names
