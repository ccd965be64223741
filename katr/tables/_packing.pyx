"""A lexicon may have a million rows, so the loops that meet every cell of a table are compiled.

The cells of all rows lie in one list. A row becomes an object only when it is asked for.
"""

cimport cython
from cpython.array cimport extend_buffer
from cpython.unicode cimport PyUnicode_READ_CHAR as letter_at

from array import array

from katr.errors import input_error

cdef enum:
    MOST_RECURRING = 1000


@cython.final
cdef class PackedRows:
    """A table's rows that are not blank, trimmed, with no object for each row."""

    cdef type row_type
    cdef list cells  # of all rows
    cdef object numbers, starts, ends  # arrays with an item for each row
    cdef list unpacked

    def __init__(self, type row_type not None):
        self.row_type, self.cells = row_type, []
        self.numbers, self.starts, self.ends = array("q"), array("q"), array("q")

    def fill(self, str name, numbered, str padding not None):
        """Add rows. The result has those that had padding, as they were written, by number."""
        cdef list written
        cdef dict untrimmed = {}
        cdef list recurring = []
        cdef str cell, trimmed
        cdef bint is_blank, had_padding
        cdef Py_ssize_t start
        for number, written in numbered:
            start, is_blank, had_padding = len(self.cells), True, False
            for cell in written:
                if "\0" in cell:
                    raise input_error("bad-table", "a cell holds a NUL character", name, number)
                trimmed = cell if has_plain_edges(cell) else cell.strip(padding)
                self.cells.append(self.shared(trimmed, len(self.cells) - start, recurring))
                is_blank &= not trimmed
                had_padding |= len(trimmed) < len(cell)
            if is_blank:
                del self.cells[start:]
                continue
            push(self.numbers, number)
            push(self.starts, start)
            push(self.ends, len(self.cells))
            if had_padding:
                untrimmed[number] = written
        return untrimmed

    cdef inline str shared(self, str cell, Py_ssize_t column, list recurring):
        """A column of classes or tags has few values, and one object for each will do."""
        if column == len(recurring):
            recurring.append({})
        cdef dict known = recurring[column]
        return known.setdefault(cell, cell) if len(known) < MOST_RECURRING else cell

    def __len__(self):
        return len(self.numbers)

    def row(self, Py_ssize_t at):
        return self.row_type(self.numbers[at], tuple(self.cells[self.starts[at]:self.ends[at]]))

    def rows(self):
        if self.unpacked is None:
            self.unpacked = [self.row(at) for at in range(len(self))]
        return self.unpacked

    def row_numbers(self):
        return self.numbers

    def column(self, Py_ssize_t column):
        """The cells of a column. A row that does not reach it gives an empty one."""
        cdef const long long[:] starts = self.starts, ends = self.ends
        cdef Py_ssize_t at
        if column < 0:
            raise IndexError(column)
        return [
            self.cells[starts[at] + column] if starts[at] + column < ends[at] else ""
            for at in range(starts.shape[0])
        ]

    def width(self):
        """The number of columns up to the last that has a cell which is not empty."""
        cdef const long long[:] starts = self.starts, ends = self.ends
        cdef Py_ssize_t at, cell, width = 0
        for at in range(starts.shape[0]):
            for cell in range(starts[at] + width, ends[at]):
                if self.cells[cell]:
                    width = cell - starts[at] + 1
        return width

    def without(self, places):
        """A copy without the rows at these places, which are in order."""
        cdef PackedRows kept = PackedRows(self.row_type)
        kept.cells, start = self.cells, 0
        for end in (*places, len(self)):
            kept.numbers += self.numbers[start:end]
            kept.starts += self.starts[start:end]
            kept.ends += self.ends[start:end]
            start = end + 1
        if self.unpacked is not None:
            left_out = set(places)
            kept.unpacked = [row for at, row in enumerate(self.unpacked) if at not in left_out]
        return kept

    def unusual(self, Py_ssize_t first, tuple header not None):
        """The places, from `first` on, of the rows that may be more than data.

        They may repeat the header, be a comment, or hold an error value.
        """
        cdef const long long[:] starts = self.starts, ends = self.ends
        cdef Py_ssize_t at
        cdef str heading = next(filter(None, header), "")
        return [
            at for at in range(max(first, 0), starts.shape[0])
            if self.is_unusual(starts[at], ends[at], heading)
        ]

    cdef bint is_unusual(self, Py_ssize_t start, Py_ssize_t end, str heading) except -1:
        cdef Py_ssize_t at
        cdef str cell
        for at in range(start, end):
            cell = self.cells[at]
            if cell and (letter_at(cell, 0) in "#%`" or "r:" in cell or cell == heading):
                return True
        return False


cdef inline int push(numbers, long long number) except -1:
    return extend_buffer(numbers, <char*>&number, 1)


cdef inline bint has_plain_edges(str cell):
    """Letters and digits are never padding."""
    return not cell or (letter_at(cell, 0).isalnum() and letter_at(cell, len(cell) - 1).isalnum())
