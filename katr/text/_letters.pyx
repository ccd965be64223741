"""The width and the direction of text. `unicodedata` is asked once about each letter."""

from unicodedata import bidirectional, category, east_asian_width

cdef enum:
    WIDTH = 3  # the bits that hold it
    RIGHT_TO_LEFT = 4
    KNOWN = 8

cdef unsigned char[0x110000] traits


cdef inline int traits_of(Py_UCS4 letter) except -1:
    return traits[letter] or look_up(letter)


cdef int look_up(Py_UCS4 letter) except -1:
    cdef int found = KNOWN
    if category(letter) not in ("Mn", "Me", "Cf"):
        found |= 2 if east_asian_width(letter) in ("W", "F") else 1
    if bidirectional(letter) in ("R", "AL"):
        found |= RIGHT_TO_LEFT
    traits[letter] = found
    return found


cpdef Py_ssize_t display_width(str text) except -1:
    """The terminal columns that `text` takes: none for a combining mark, two for a wide letter."""
    cdef Py_ssize_t width = 0
    for letter in text:
        width += traits_of(letter) & WIDTH
    return width


def is_right_to_left(str text not None):
    for letter in text:
        if traits_of(letter) & RIGHT_TO_LEFT:
            return True
    return False
