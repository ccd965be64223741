"""A block of rows is split by lexeme here, so that only a row's form becomes a Python object."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.string cimport strcmp, strlen


def split_lexemes(bytes rows not None):
    """The lexemes of some rows, each as its name, its keys joined, and a list of its forms.

    A row is a name, a key and a form, with a NUL after each.
    """
    # `bytes` ends in a NUL of its own, so no field can run past it.
    cdef const char* at = rows
    cdef const char* end = at + len(rows)
    cdef const char* name
    cdef char* keys_end
    cdef list forms, lexemes = []
    cdef bytearray keys = bytearray(len(rows))
    while at < end:
        name, forms, keys_end = at, [], keys
        while at < end and strcmp(at, name) == 0:
            at = next_field(at, end)
            while at[0]:
                keys_end[0] = at[0]
                keys_end += 1
                at += 1
            at = next_field(at, end)
            forms.append(text_of(at))
            at = next_field(at, end)
        lexemes.append((text_of(name), (<char*>keys)[:keys_end - <char*>keys], forms))
    return lexemes


cdef inline const char* next_field(const char* field, const char* end) noexcept:
    return min(field + strlen(field) + 1, end)


cdef inline str text_of(const char* field):
    return PyUnicode_DecodeUTF8(field, strlen(field), NULL)
