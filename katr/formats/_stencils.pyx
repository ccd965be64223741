# cython: boundscheck=True
"""A *stencil* is text with blanks, made once for a layout and filled for each of its lexemes.

Wherever a text is wanted, a number stands for one of the `texts` that each lexeme brings.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.string cimport memcpy, memset

from katr.text.display import letter_width

# One more than each letter's width, or 0 until that letter is met.
cdef unsigned char[0x110000] known_widths


cdef Py_ssize_t display_width(str text) except -1:
    cdef Py_ssize_t width = 0
    cdef Py_UCS4 letter
    for letter in text:
        if not known_widths[letter]:
            known_widths[letter] = letter_width(letter) + 1
        width += known_widths[letter] - 1
    return width


@cython.final
cdef class Gap:
    """A gap is the room that `text` leaves in the columns from `start` to before `stop`."""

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
        """The gap's width, which is negative if the text does not fit."""
        cdef Py_ssize_t column, room = 0
        for column in range(self.start, self.stop):
            room += <Py_ssize_t>widths[column]
        return room - (self.fixed_width if self.text < 0 else display_width(texts[self.text]))


@cython.final
cdef class Ruler:
    """A ruler finds the widths of columns that leave each gap at least `margin` wide."""

    cdef list gaps
    cdef Py_ssize_t margin, columns

    def __cinit__(self, gaps, Py_ssize_t margin):
        cdef Gap gap
        self.gaps, self.margin = list(gaps), margin
        for gap in self.gaps:
            self.columns = max(self.columns, gap.stop)

    def widths(self, list texts not None, least=()):
        """The widths for `texts`. From `least`, each gap widens its last column as it needs."""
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


cdef struct ByteRun:  # what an item comes to
    const char* data
    Py_ssize_t size
    Py_ssize_t times


@cython.final
cdef class Stencil:
    """A stencil's items are fixed texts, numbers of texts and gaps. It serves one thread."""

    cdef list items
    cdef ByteRun* runs

    def __cinit__(self, items):
        self.items = []
        cdef list fixed = []
        for item in items:
            if isinstance(item, str):
                fixed.append(item)
            else:
                self.add_fixed(fixed)
                self.items.append(item)
        self.add_fixed(fixed)
        self.runs = <ByteRun*>PyMem_Calloc(len(self.items) + 1, sizeof(ByteRun))
        if self.runs == NULL:
            raise MemoryError

    cdef int add_fixed(self, list fixed) except -1:
        if fixed:
            self.items.append("".join(fixed).encode())
            fixed.clear()
        return 0

    def __dealloc__(self):
        PyMem_Free(self.runs)

    def fill(self, list texts not None, list widths=None):
        """The whole text in UTF-8. `widths` are those of the columns, for the gaps."""
        cdef Py_ssize_t size = 0
        cdef ByteRun* run = self.runs
        for item in self.items:
            run[0] = run_of(item, texts, widths)
            size += run.size * run.times
            run += 1
        filled = PyBytes_FromStringAndSize(NULL, size)
        cdef char* end = PyBytes_AS_STRING(filled)
        cdef Py_ssize_t at
        for at in range(len(self.items)):
            end = copy_run(self.runs[at], end)
        return filled


cdef inline char* copy_run(ByteRun run, char* target) noexcept:
    cdef Py_ssize_t time
    if run.size == 1:
        memset(target, run.data[0], run.times)
    else:
        for time in range(run.times):
            memcpy(target + time * run.size, run.data, run.size)
    return target + run.times * run.size


cdef inline ByteRun run_of(item, list texts, list widths) except *:
    cdef ByteRun run = ByteRun(NULL, 0, 1)
    if type(item) is Gap:
        run.times = max((<Gap>item).size(texts, widths), 0)
        item = (<Gap>item).filler
    if type(item) is bytes:
        run.data, run.size = PyBytes_AS_STRING(item), len(<bytes>item)
    else:
        run.data = PyUnicode_AsUTF8AndSize(texts[<Py_ssize_t>item], &run.size)
    return run
