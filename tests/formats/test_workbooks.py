"""A workbook holds each text exactly, or is refused."""

import io
import tempfile
import tracemalloc

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import katr
from katr.formats import export, xlsx
from katr.formats.xlsx import TextSheet, new_workbook

LIKE_OTHER_THINGS = ["=1+1", "{=A1}", "007", "1e3", "2020-01-01", "TRUE", "#N/A", "mailto:a@b"]
LIKE_MARKUP = ["_x0041_", "_x005F_x0041_", "&amp;<", "<r><t>a</t></r>", "<r>_x0041_ </r>", "]]>"]
WITH_SPACES = [" a", "a ", "a\tb", "a\nb", "\xa0a b", "a\u2028", "😀"]
WITH_CONTROLS = ["a\r\nb", "\x1b", "_x0041_ \x1b", "_x00\r"]


def workbook(rows):
    stream = io.BytesIO()
    with new_workbook(stream) as book:
        sheet = TextSheet(book, "Sheet", [10])
        for row in rows:
            sheet.add_row((text, "plain") for text in row)
    stream.seek(0)
    return stream


def test_each_text_comes_back_as_text():
    texts = LIKE_OTHER_THINGS + LIKE_MARKUP + WITH_SPACES
    (cells,) = openpyxl.load_workbook(workbook([texts])).active
    assert [cell.value for cell in cells] == texts
    assert {(c.data_type, c.number_format, c.hyperlink) for c in cells} == {("s", "@", None)}


def test_control_characters_come_back_to_a_reader_that_knows_their_codes():
    texts = WITH_CONTROLS + LIKE_MARKUP + WITH_SPACES
    book = CalamineWorkbook.from_filelike(workbook([texts]))
    assert book.get_sheet_by_index(0, load_merged_cells=False).to_python() == [texts]


@pytest.mark.parametrize("text", ["_x0041\x1b", "_x0041_x0042_ \r"])
def test_a_text_that_would_come_back_as_another_is_refused(text):
    with pytest.raises(katr.UsageError, match="a workbook cannot hold"):
        workbook([[text]])


def test_the_list_of_forms_can_be_filtered():
    stream = io.BytesIO()
    export(katr.compile("#show <a> <b>. N: <a> == x <b> == y."), stream, format="xlsx")
    listed = openpyxl.load_workbook(stream)["Forms"]
    assert [cell.value for cell in listed["C"]] == ["form", "x", "y"]
    assert (listed.freeze_panes, listed.auto_filter.ref) == ("A2", "A1:C3")


@pytest.mark.filterwarnings("ignore:String length")
@pytest.mark.parametrize(
    ("rows_of", "most"),
    [
        (lambda count: [*[[]] * (count - 1), ["a"]], 1_048_576),
        (lambda count: [[*[""] * (count - 1), "a"]], 16_384),
        (lambda count: [["a" * count]], 32_767),
        (lambda count: [["_x0041_".ljust(count, "a")]], 32_767),
        (lambda count: [["😀" * count]], 16_383),
    ],
)
def test_a_sheet_past_a_limit_is_refused(rows_of, most):
    assert workbook(rows_of(most)).getvalue()
    with pytest.raises(katr.UsageError, match="a sheet holds at most"):
        workbook(rows_of(most + 1))


def test_a_refused_workbook_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    theory, stream = katr.compile(f"#show <a>. N: <a> == {'a' * 40_000} ."), io.BytesIO()
    with pytest.raises(katr.UsageError, match="a sheet holds at most"):
        export(theory, stream, format="xlsx")
    assert (stream.getvalue(), list(tmp_path.iterdir())) == (b"", [])


def test_rows_are_not_kept_in_memory():
    tracemalloc.start()
    try:
        workbook([f"{number} {'a' * 10_000}"] for number in range(1000))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 3_000_000


def test_too_many_forms_are_refused_before_a_workbook_is_begun(monkeypatch):
    monkeypatch.delattr(xlsx, "new_workbook")
    atoms, nodes = " ".join(f"a{n}" for n in range(500)), (f"N{n}: <> == x." for n in range(900))
    theory = katr.compile(f"#vars $a $b: {atoms}. #show <$a $b>. {' '.join(nodes)}")
    with pytest.raises(katr.UsageError) as caught:
        export(theory, io.BytesIO(), format="xlsx")
    assert caught.value.message == (
        "a sheet holds at most 1,048,575 forms, and the 250,000 cells of 900 lexemes give more"
    )


@pytest.mark.parametrize(
    "text",
    [
        "#vars $a $b: 1 2 3 4 5. #show <$a $b>. M: <> == x. N: <1> == y.",
        "#vars $a $b: 1 2 3 4 5. #show <$a $b> <1 $b>. N: <> == x.",
        "#show <a>. N: <a> == {a | b | c | d | e | f | g}.",
        "#show <a>. L: <a> == x. M: <a> == y. N: <a> == z.",
        "#show <a>. #label title Words. M: <a> == y. N: <a> == z.",
    ],
)
def test_the_trial_counts_the_rows_of_the_longer_sheet_exactly(monkeypatch, text):
    theory, stream = katr.compile(text), io.BytesIO()
    export(theory, stream, format="xlsx")
    height = max(sheet.max_row for sheet in openpyxl.load_workbook(stream))
    monkeypatch.setattr(xlsx, "_MOST_ROWS", height)
    export(theory, io.BytesIO(), format="xlsx")
    monkeypatch.setattr(xlsx, "_MOST_ROWS", height - 1)
    monkeypatch.delattr(xlsx, "new_workbook")
    with pytest.raises(katr.UsageError, match="a sheet holds at most"):
        export(theory, io.BytesIO(), format="xlsx")


def test_the_trial_is_not_in_the_statistics():
    theory = katr.compile("#show <a>. N: <a> == x.")
    export(theory, io.BytesIO(), format="xlsx")
    assert theory.statistics.forms == 1
