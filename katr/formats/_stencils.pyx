# cython: boundscheck=True
"""Text with blanks, made once for a layout and filled for each of its lexemes.

Wherever a text is wanted, a number stands for one of the `texts` that each lexeme brings.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.string cimport memcpy, memset

from katr.text._letters cimport display_width


@cython.final
cdef class Gap:
    """The room that `text` leaves in the columns from `start` to before `stop`."""

    cdef Py_ssize_t text  # its number, or -1 if it is fixed
    cdef Py_ssize_t fixed_width, start, stop
    cdef bytes filler

    def __cinit__(self, text, Py_ssize_t start, Py_ssize_t stop, str filler not None=" "):
        self.start, self.stop, self.filler = start, stop, filler.encode()
        if isinstance(text, str):
            self.text, self.fixed_width = -1, display_width(text)
        else:
            self.text = text

    cdef Py_ssize_t size(self, list texts, list widths) except? -1:
        """Negative if the text does not fit."""
        cdef Py_ssize_t column, room = 0
        for column in range(self.start, self.stop):
            room += <Py_ssize_t>widths[column]
        return room - (self.fixed_width if self.text < 0 else display_width(texts[self.text]))


@cython.final
cdef class Ruler:
    """Finds the widths of columns that leave each gap at least `margin` wide."""

    cdef list gaps
    cdef Py_ssize_t margin, columns

    def __cinit__(self, gaps, Py_ssize_t margin):
        cdef Gap gap
        self.gaps, self.margin = list(gaps), margin
        for gap in self.gaps:
            self.columns = max(self.columns, gap.stop)

    def widths(self, list texts not None, least=()):
        """Starting from `least`, each gap in turn widens its last column by what it lacks."""
        cdef list widths = [*least]
        cdef Py_ssize_t lack
        cdef Gap gap
        while len(widths) < self.columns:
            widths.append(self.margin)
        for gap in self.gaps:
            lack = self.margin - gap.size(texts, widths)
            if lack > 0:
                widths[gap.stop - 1] += lack
        return widths


cdef struct Run:  # what a piece comes to
    const char* data
    Py_ssize_t size
    Py_ssize_t times


@cython.final
cdef class Stencil:
    """Each piece is fixed text, the number of a text, or a `Gap`. It serves one thread."""

    cdef list pieces
    cdef Run* runs

    def __cinit__(self, pieces):
        self.pieces = []
        cdef list fixed = []
        for piece in pieces:
            if isinstance(piece, str):
                fixed.append(piece)
            else:
                self.add_fixed(fixed)
                self.pieces.append(piece)
        self.add_fixed(fixed)
        self.runs = <Run*>PyMem_Calloc(len(self.pieces) + 1, sizeof(Run))
        if self.runs == NULL:
            raise MemoryError

    cdef int add_fixed(self, list fixed) except -1:
        if fixed:
            self.pieces.append("".join(fixed).encode())
            fixed.clear()
        return 0

    def __dealloc__(self):
        PyMem_Free(self.runs)

    def fill(self, list texts not None, list widths=None):
        """The whole text in UTF-8. `widths` are those of the columns, for the gaps."""
        cdef Py_ssize_t size = 0
        cdef Run* run = self.runs
        for piece in self.pieces:
            run[0] = run_of(piece, texts, widths)
            size += run.size * run.times
            run += 1
        filled = PyBytes_FromStringAndSize(NULL, size)
        cdef char* end = PyBytes_AS_STRING(filled)
        cdef Py_ssize_t at
        for at in range(len(self.pieces)):
            end = copy_run(self.runs[at], end)
        return filled


cdef inline char* copy_run(Run run, char* target) noexcept:
    cdef Py_ssize_t time
    if run.size == 1:
        memset(target, run.data[0], run.times)
    else:
        for time in range(run.times):
            memcpy(target + time * run.size, run.data, run.size)
    return target + run.times * run.size


cdef inline Run run_of(piece, list texts, list widths) except *:
    cdef Run run = Run(NULL, 0, 1)
    if type(piece) is Gap:
        run.times = max((<Gap>piece).size(texts, widths), 0)
        piece = (<Gap>piece).filler
    if type(piece) is bytes:
        run.data, run.size = PyBytes_AS_STRING(piece), len(<bytes>piece)
    else:
        run.data = PyUnicode_AsUTF8AndSize(texts[<Py_ssize_t>piece], &run.size)
    return run
