"""The loops that meet every cell of a table."""

cimport cython
from cpython.array cimport extend_buffer
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ, PyUnicode_READ_CHAR

from array import array

from katr.errors import input_error

cdef enum:
    MOST_RECURRING = 1000


cdef inline Py_UCS4 letter_at(str text, Py_ssize_t at):
    """Past the end there are line feeds."""
    return PyUnicode_READ_CHAR(text, at) if at < len(text) else "\n"


@cython.final
cdef class Splitter:
    """Gives the number and the cells of each row. `unclosed(number, column)` makes an exception.

    The csv module's strict mode refuses spaces after a closing quote; its lax mode lets an unclosed
    quote swallow the rest of the file.
    """

    cdef str text
    cdef Py_UCS4 delimiter
    cdef object unclosed
    cdef Py_ssize_t at, line

    def __init__(self, str text not None, Py_UCS4 delimiter, Py_ssize_t line, unclosed):
        self.text, self.delimiter, self.line, self.unclosed = text, delimiter, line, unclosed

    def __iter__(self):
        return self

    def __next__(self):
        cdef Py_ssize_t number = self.line
        cdef list cells = []
        cdef str cell
        if self.at >= len(self.text):
            raise StopIteration
        while True:
            cell = self.quoted_cell()
            cells.append(self.plain_cell(number, len(cells)) if cell is None else cell)
            self.at += 1
            if letter_at(self.text, self.at - 1) == "\n":
                self.line += 1
                return number, cells

    cdef str plain_cell(self, Py_ssize_t number, Py_ssize_t column):
        cdef Py_ssize_t start = self.at, end = start, quotes = 0
        cdef Py_ssize_t size = len(self.text)
        cdef void* letters = PyUnicode_DATA(self.text)
        cdef int kind = PyUnicode_KIND(self.text)
        cdef Py_UCS4 letter
        while end < size:
            letter = PyUnicode_READ(kind, letters, end)
            if letter == self.delimiter or letter == "\n":
                break
            quotes += letter == '"'
            end += 1
        cell, self.at = self.text[start:end], end
        if quotes % 2 and self.delimiter != "\t" and cell.lstrip().startswith('"'):
            raise self.unclosed(number, column)
        return cell

    cdef str quoted_cell(self):
        """None, unless the cell is all in quotes but for spaces."""
        cdef Py_ssize_t start = self.spaces_end(self.at) + 1, close = start, lines = 0
        cdef bint has_quotes = False
        if letter_at(self.text, start - 1) != '"':
            return None
        while letter_at(self.text, close) != '"' or letter_at(self.text, close + 1) == '"':
            if close >= len(self.text):
                return None
            if letter_at(self.text, close) == '"':
                has_quotes, close = True, close + 1
            lines += letter_at(self.text, close) == "\n"
            close += 1
        cdef Py_ssize_t end = self.spaces_end(close + 1)
        if letter_at(self.text, end) not in (self.delimiter, "\n"):
            if self.delimiter != " " or end == close + 1:
                return None
            end -= 1
        cell = self.text[start:close]
        # Many programs write TSV with no quoting at all, so there a quote may be a letter.
        if self.delimiter == "\t" and lines and "\t" in cell:
            return None
        self.at, self.line = end, self.line + lines
        return cell.replace('""', '"') if has_quotes else cell

    cdef inline Py_ssize_t spaces_end(self, Py_ssize_t at):
        while letter_at(self.text, at) == " ":
            at += 1
        return at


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
        """Returns the rows that had padding, as they were written, by number."""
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
        """A row that does not reach it gives an empty cell."""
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
