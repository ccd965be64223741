import datetime

import openpyxl
import pytest

from katr import InputError, Limits
from katr.tables.headers import find_header
from katr.tables.reader import read_tables
from katr.tables.rows import Row, column_letters, table_from_rows
from tests.reference.lines import guard_cell


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return read_tables(path, **options)[0].rows

    return read


@pytest.mark.parametrize(
    "data",
    [
        "a,b\nā,c d\n",
        "\ufeffa;b\r\na\u0304;c d",
        "a\tb\nā\tc d\n".encode("utf-16"),
        "sep=:\na:b\nā:c d\n",
        '"a", "b" \n,\n\n ā ,"c d"\n',
        "a|b\rā|c d\r",
    ],
)
def test_ways_of_saving_a_table(read, data):
    assert [row.cells for row in read(data)] == [("a", "b"), ("ā", "c d")]


def test_commas_inside_other_delimiters(read):
    assert read("a;b\n1,5;x, y\n")[1].cells == ("1,5", "x, y")
    assert read("a, b\tc\nd, e\tf\n")[1].cells == ("d, e", "f")


def test_rows_are_numbered_past_quoted_line_breaks(read):
    assert read('a,b\n"x\n""y""",z\n\nc,d\n')[1:] == [Row(2, ('x\n"y"', "z")), Row(5, ("c", "d"))]


def test_bare_quotes_in_tsv_are_letters(read):
    assert [row.cells for row in read('a\t"b\nc\td"\n')] == [("a", '"b'), ("c", 'd"')]


def test_an_unclosed_quote_is_an_error(read):
    with pytest.raises(InputError, match=r":2: error: the quote in column B"):
        read('a,b\nc,"d\ne,f\n')


def test_a_nul_is_an_error(read):
    with pytest.raises(InputError, match=r":2: error: .*NUL"):
        read("name,parent\nsome\0thing,Noun\n")


@pytest.mark.parametrize("text", ["=1", "+a", "-ed", "@x", "'-ed", "''=", "'a", "a-", "'"])
def test_the_formula_guard_is_undone(read, text):
    assert guard_cell(text)[0] not in "=+-@"
    assert read(f"a,{guard_cell(text)}\n")[0].cells == ("a", text)


def test_titles_are_skipped(read):
    rows = read("My verbs,,\n\na,b,c\nd,,\n")
    assert [row.number for row in rows[find_header(rows) :]] == [3, 4]


def test_column_letters():
    assert [column_letters(i) for i in (0, 25, 26, 702)] == ["A", "Z", "AA", "AAA"]


def workbook(tmp_path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def test_workbook_values_become_text(tmp_path):
    path = workbook(tmp_path, [], [" a\u0304", 3.0, 1.5, None, True, datetime.date(2020, 3, 1)])
    rows = read_tables(path)[0].rows
    assert rows == [Row(2, ("ā", "3", "1.5", "", "true", "2020-03-01"))]


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path, read):
    data = workbook(tmp_path, *[["a" * 30_000 + str(n)] for n in range(10)]).read_bytes()
    with pytest.raises(InputError, match="unpacks to more than 100,000 bytes"):
        read(data, limits=Limits(source_size=100_000))


def test_a_damaged_workbook_is_an_error(tmp_path, read):
    with pytest.raises(InputError, match="not a readable xlsx"):
        read(workbook(tmp_path, ["a"]).read_bytes()[:500])


def test_rows_in_memory_are_a_table_like_any_other():
    table = table_from_rows("rows", [["a", " b"], [None], ["a\u0304", 3.0, True]])
    assert read_tables(table)[0].rows == [
        Row(1, ("a", "b", "")),
        Row(3, ("ā", "3", "true")),
    ]


def test_quotes_that_do_not_enclose_a_cell_are_letters(read):
    rows = read('a,b,c\n"x" or "y", "p,q" ,5"\n')
    assert rows[1].cells == ('"x" or "y"', "p,q", '5"')


def test_a_cell_may_be_very_long(read):
    assert read(f"a,b\nc,{'d' * 200_000}\n")[1].cells == ("c", "d" * 200_000)
