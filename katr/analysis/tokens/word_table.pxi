# Words by their text. With a dict, most of the time went in waiting for memory, a word at a time.

from cpython.mem cimport PyMem_Calloc
from cpython.object cimport PyObject

cdef enum:
    FIRST_SLOTS = 256
    CACHE_LINE = 64


cdef struct Slot:
    Py_hash_t code
    PyObject* word  # NULL if the slot is free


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

    cdef TextWord get(self, str text):
        cdef Py_hash_t code = hash(text)
        cdef Slot* slot = self.next_slot(code, code)
        while slot.word != NULL and (<TextWord>slot.word).text != text:
            slot = self.next_slot(code, slot - self.slots + 1)
        return <TextWord>slot.word if slot.word else None

    cdef int add(self, TextWord word) except -1:
        if 2 * <size_t>len(self.owned) > self.mask:
            self.resize(2 * (self.mask + 1))
        self.owned.append(word)
        self.put(Slot(hash(word.text), <PyObject*>word))
        return 0

    cdef int warm(self, list texts) except -1:
        """Have the memory of all these words fetched at once, a level in each pass."""
        cdef Py_hash_t code
        cdef PyObject* word
        for text in texts:
            prefetch(self.slots + (<size_t>hash(text) & self.mask))
        for text in texts:
            code = hash(text)
            word = self.next_slot(code, code).word
            if word:
                prefetch_object(word)
        for text in texts:
            code = hash(text)
            word = self.next_slot(code, code).word
            if word:
                prefetch_object(<PyObject*>(<TextWord>word).text)
                prefetch_object(<PyObject*>(<TextWord>word).hits)
                prefetch_object(<PyObject*>(<TextWord>word).output)
        return 0

    cdef inline Slot* next_slot(self, Py_hash_t code, size_t place) noexcept:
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
