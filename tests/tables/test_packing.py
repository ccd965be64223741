"""The loops over a table's cells agree with plain ways to do the same."""

import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from katr.tables.asides import is_comment, is_error_value
from katr.tables.delimited import delimited_table
from katr.tables.rows import trimmed_table
from tests.searches import scaled

TEXTS = st.text('ab ,;"\nж𐌰', max_size=4)
CELLS = st.sampled_from(["", "a", "b", "name", " a ", "% a", "# a", "#N/A", "12", "Err:502"])


@given(
    st.lists(st.lists(TEXTS, min_size=2, max_size=4), max_size=4),
    st.sampled_from(",;"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_what_the_csv_module_writes_is_read_back(rows, delimiter, quoting):
    stream, numbers = io.StringIO(), []
    for row in rows:
        numbers.append(2 + stream.getvalue().count("\n"))
        csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerow(row)
    found = delimited_table("t", f"sep={delimiter}\n{stream.getvalue()}")
    expected = trimmed_table("t", zip(numbers, rows, strict=True))
    assert (found.rows, found.untrimmed) == (expected.rows, expected.untrimmed)


@settings(max_examples=scaled(125))
@given(st.lists(st.lists(CELLS, max_size=3), max_size=8))
def test_only_the_unusual_rows_need_a_closer_look(lines):
    rows = trimmed_table("t", enumerate(lines, 1)).packed
    header, unusual = ("name", "b"), rows.unusual(0, ("name", "b"))
    usual = rows.without(unusual)
    assert usual.rows() == [row for at, row in enumerate(rows.rows()) if at not in unusual]
    for row in usual.rows():
        assert row.cells != header
        assert not is_comment(row)
        assert not any(map(is_error_value, row.cells))
    assert usual.column(1) == [row.cell(1) for row in usual.rows()]
    assert usual.width() == max((row.width for row in usual.rows()), default=0)
