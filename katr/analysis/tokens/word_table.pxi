# Words by their text. A word is sought where it lies in a longer text, so no string is made for it,
# and the memory of many words is fetched at once.

from cpython.mem cimport PyMem_Calloc
from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ

import os

cdef size_t FIRST_HASH = int.from_bytes(os.urandom(4), "little")

cdef enum:
    FIRST_SLOTS = 256
    CACHE_LINE = 64


cdef struct Slot:
    size_t code
    PyObject* word  # NULL if the slot is free


cdef struct Stretch:  # of a text
    Py_ssize_t start
    Py_ssize_t end
    size_t code


cdef inline size_t next_code(size_t code, Py_UCS4 letter) noexcept:
    return (code + <size_t>letter) * <size_t>0x9E3779B97F4A7C15ULL


cdef inline Stretch stretch_of(str text, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef size_t code = FIRST_HASH
    cdef Py_ssize_t at
    for at in range(start, end):
        code = next_code(code, PyUnicode_READ(PyUnicode_KIND(text), PyUnicode_DATA(text), at))
    return Stretch(start, end, code ^ code >> 31)


cdef inline bint is_at(str word, str text, Stretch stretch) noexcept:
    cdef int kind = PyUnicode_KIND(text), word_kind = PyUnicode_KIND(word)
    cdef void* letters = PyUnicode_DATA(text)
    cdef void* word_letters = PyUnicode_DATA(word)
    cdef Py_ssize_t at
    if len(word) != stretch.end - stretch.start:
        return False
    for at in range(len(word)):
        if PyUnicode_READ(word_kind, word_letters, at) != PyUnicode_READ(
            kind, letters, stretch.start + at
        ):
            return False
    return True


@cython.final
cdef class WordTable:
    cdef list owned  # the slots only borrow the words
    cdef Slot* slots
    cdef size_t mask

    def __cinit__(self):
        self.owned = []
        self.resize(FIRST_SLOTS)

    def __dealloc__(self):
        PyMem_Free(self.slots)

    cdef inline TextWord get(self, str text, Stretch stretch):
        cdef Slot* slot = self.next_slot(stretch.code, stretch.code)
        while slot.word != NULL and not is_at((<TextWord>slot.word).text, text, stretch):
            slot = self.next_slot(stretch.code, slot - self.slots + 1)
        return <TextWord>slot.word if slot.word else None

    cdef int add(self, TextWord word, size_t code) except -1:
        if 2 * <size_t>len(self.owned) > self.mask:
            self.resize(2 * (self.mask + 1))
        self.owned.append(word)
        self.put(Slot(code, <PyObject*>word))
        return 0

    cdef void warm(self, const Stretch* stretches, size_t count) noexcept:
        """Have the memory of all these words fetched, a level in each pass."""
        cdef PyObject* word
        cdef size_t at
        for at in range(count):
            prefetch(self.slots + (stretches[at].code & self.mask))
        for at in range(count):
            word = self.next_slot(stretches[at].code, stretches[at].code).word
            if word:
                prefetch_object(word)
        for at in range(count):
            word = self.next_slot(stretches[at].code, stretches[at].code).word
            if word:
                prefetch_object(<PyObject*>(<TextWord>word).text)
                prefetch_object(<PyObject*>(<TextWord>word).output)
                prefetch(<char*><PyObject*>(<TextWord>word).output + 2 * CACHE_LINE)

    cdef inline Slot* next_slot(self, size_t code, size_t place) noexcept:
        """The first from `place` that is free or has this code."""
        while self.slots[place & self.mask].word and self.slots[place & self.mask].code != code:
            place += 1
        return self.slots + (place & self.mask)

    cdef void put(self, Slot slot) noexcept:
        cdef size_t place = slot.code
        while self.slots[place & self.mask].word:
            place += 1
        self.slots[place & self.mask] = slot

    cdef int resize(self, size_t size) except -1:
        cdef Slot* old = self.slots
        cdef Slot* new = <Slot*>PyMem_Calloc(size, sizeof(Slot))
        cdef size_t place, old_size = self.mask + 1 if old else 0
        if not new:
            raise MemoryError()
        self.slots, self.mask = new, size - 1
        for place in range(old_size):
            if old[place].word:
                self.put(old[place])
        PyMem_Free(old)
        return 0


cdef inline void prefetch_object(PyObject* start) noexcept:
    prefetch(start)
    prefetch(<char*>start + CACHE_LINE)
