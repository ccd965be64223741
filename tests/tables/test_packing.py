"""The compiled loops over a table's cells agree with plain ways to do the same."""

import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from katr import InputError
from katr.tables._packing import Splitter
from katr.tables.asides import without_asides
from katr.tables.error_values import refuse_error_values
from katr.tables.headers import find_header, split_table
from katr.tables.rows import trimmed_table

TEXTS = st.text('ab ,;"\nж𐌰', max_size=4)
CELLS = st.sampled_from(
    [
        *["", "", "a", "b", "name", " a ", "a:", "a b", "It is so.", "% a", "# a", "#N/A", "12"],
        *["Total", "Итого:", "-3", "٣", "Note: a", "nb :", "Err:502", "* a b"],
    ]
)


@given(
    st.lists(st.lists(TEXTS, min_size=2, max_size=4), max_size=4),
    st.sampled_from(",;"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_what_the_csv_module_writes_is_read_back(rows, delimiter, quoting):
    stream, numbers = io.StringIO(), []
    for row in rows:
        numbers.append(1 + stream.getvalue().count("\n"))
        csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerow(row)
    found = Splitter(stream.getvalue(), delimiter, 1, AssertionError)
    assert list(found) == list(zip(numbers, rows, strict=True))


def row_by_row(table, warn):
    at = find_header(table.rows)
    header = table.rows[at]
    refuse_error_values("t", [header], range(header.width))
    below = [row for row in table.rows[at + 1 :] if row.cells != header.cells]
    rows = without_asides("t", below, warn)
    read = [row for row in rows if not row.cells[0].startswith("%")]
    refuse_error_values("t", read, range(header.width), header)
    return header, rows


def sifted(table, warn):
    _, header, body = split_table(table, warn, is_unread=lambda heading: False)
    assert body.column(1) == [row.cell(1) for row in body.rows()]
    assert body.width() == max((row.width for row in body.rows()), default=0)
    return header, body.rows()


@settings(max_examples=1000, deadline=None)
@given(st.lists(st.lists(CELLS, max_size=3), max_size=8))
def test_only_the_unusual_rows_need_a_closer_look(lines):
    table = trimmed_table("t", enumerate([["name", "b"], *lines], 1))

    def outcome(split):
        notes = []
        try:
            return split(table, notes.append), notes
        except InputError as error:
            return error.diagnostics

    assert outcome(sifted) == outcome(row_by_row)
