# From rows to `katr.Result`s. Making the objects costs more than finding the forms, so atoms are
# shared, and the garbage collector is not shown tuples that can hold no cycle.

from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from cpython.version cimport PY_VERSION_HEX

cdef extern from "Python.h":
    object PyType_GenericAlloc(type kind, Py_ssize_t items)
    void PyObject_GC_UnTrack(void* container)
    str PyUnicode_New(Py_ssize_t length, Py_UCS4 highest)
    void* PyUnicode_DATA(str text)
    int PyUnicode_KIND(str text)
    void PyUnicode_WRITE(int kind, void* data, Py_ssize_t place, Py_UCS4 letter)

from katr.results import Result

cdef enum:
    RESULT_FIELDS = 4
    RECENT_ATOMS = 1024
    MOST_BYTES_OF_A_WORD = 128
    # From this Python on, a tuple has a field for its hash, which only its own constructor sets.
    HASHED_TUPLES = 0x030E0000

# Short atoms that were made lately, by a hash of their bytes. The GIL guards both.
cdef u64[RECENT_ATOMS] recent_atom_bytes
cdef list recent_atoms = [""] * RECENT_ATOMS
cdef type result_type = Result


cdef object make_result(node, tuple path, WrittenText written):
    value, text = split_atoms(written.atoms), word_of(written.form)
    if PY_VERSION_HEX >= HASHED_TUPLES:
        result = tuple.__new__(Result, (node, path, value, text))
    else:
        result = PyType_GenericAlloc(result_type, RESULT_FIELDS)
        fill(result, 0, node)
        fill(result, 1, path)
        fill(result, 2, value)
        fill(result, 3, text)
    PyObject_GC_UnTrack(<void*>result)
    return result


cdef inline void fill(new_tuple, Py_ssize_t place, item) noexcept:
    Py_INCREF(item)
    PyTuple_SET_ITEM(new_tuple, place, item)


cdef str word_of(Span text):
    """A short text as a string.

    This is quicker than `text_of`, as Python's decoder widens it as it goes.
    """
    cdef u32[MOST_BYTES_OF_A_WORD] letters
    cdef const u8* at = text.data
    cdef Py_ssize_t place, length = 0
    cdef u32 highest = 0
    if text.size > MOST_BYTES_OF_A_WORD:
        return text_of(text)
    while at < text.data + text.size:
        letters[length] = read_letter(&at)
        highest = max(highest, letters[length])
        length += 1
    cdef str word = PyUnicode_New(length, highest)
    cdef void* data = PyUnicode_DATA(word)
    cdef int kind = PyUnicode_KIND(word)
    for place in range(length):
        PyUnicode_WRITE(kind, data, place, letters[place])
    return word


cdef tuple split_atoms(Span text):
    """The atoms of a text that has a NUL between two."""
    if text.size == 0:
        return ()
    cdef size_t at, start, count = 1
    cdef u64 packed
    cdef Py_ssize_t place
    for at in range(text.size):
        count += text.data[at] == 0
    cdef tuple atoms = PyTuple_New(count)
    PyObject_GC_UnTrack(<void*>atoms)
    at = 0
    for place in range(<Py_ssize_t>count):
        start, packed = at, 0
        while at < text.size and text.data[at]:
            packed = packed << 8 | text.data[at]
            at += 1
        fill(atoms, place, shared_atom(Span(text.data + start, at - start), packed))
        at += 1
    return atoms


cdef inline object shared_atom(Span atom, u64 packed):
    """An atom as a string that results share. `packed` has its last bytes."""
    if atom.size > sizeof(packed):
        return word_of(atom)
    if packed == EMPTY_ATOM:
        return ""
    cdef size_t place = mix(packed) % RECENT_ATOMS
    if recent_atom_bytes[place] != packed:
        recent_atoms[place] = word_of(atom)
        recent_atom_bytes[place] = packed
    return recent_atoms[place]


@cython.final
cdef class Results:
    """An iterator over rows that have atoms. It makes each result only when it is wanted."""

    cdef Rows rows
    cdef u32 number  # of the next row
    cdef u32 lexeme  # of the last
    cdef str name  # of that lexeme

    def __cinit__(self, Rows rows not None):
        if not rows.has_atoms:
            raise ValueError("the rows have no atoms")
        self.rows = rows
        self.lexeme = NONE

    def __iter__(self):
        return self

    def __next__(self):
        cdef u32 number = self.number
        if number == self.rows.count():
            raise StopIteration
        self.number += 1
        cdef RowPlace row = self.rows.row(number)
        if row.lexeme != self.lexeme:
            self.name = text_of(self.rows.name(row.lexeme))
            self.lexeme = row.lexeme
        path = self.rows.paths[row.cell]
        return make_result(self.name, path, self.rows.text(number))
