# The nodes that #uses offers.

from libc.stdio cimport snprintf


@cython.final
cdef class Library:
    cdef Atoms atoms
    cdef Paths paths
    cdef Meter meter
    cdef Normaliser normaliser
    cdef Bytes text

    def __cinit__(self, Atoms atoms, Paths paths, Meter meter, Normaliser normaliser):
        self.atoms = atoms
        self.paths = paths
        self.meter = meter
        self.normaliser = normaliser
        self.text = Bytes()

    cdef inline bint can_answer(self, u32 kind, u32 path) noexcept nogil:
        """False if the answer depends on what a hole in `path` stands for."""
        if kind == KIND_IDEM or kind == KIND_FAIL or not self.paths.has_hole(path):
            return True
        return (kind == KIND_FIRST or kind == KIND_REST) and self.paths.link(path).known > 0

    cdef int answer(self, u32 kind, u32 path, Words value) except -1 nogil:
        """Add the node's value for `path` to `value`. False if it has none."""
        cdef Link link = self.paths.link(path)[0]
        cdef size_t at, start = value.size
        cdef char[16] digits
        self.meter.spend(link.length)
        if kind == KIND_FAIL or (KIND_FIRST <= kind <= KIND_LAST and link.length == 0):
            return False
        if kind == KIND_FIRST:
            value.push(link.head)
        elif kind == KIND_REST:
            self.paths.copy_all(link.tail, value)
        elif kind == KIND_LAST:
            while link.length > 1:
                link = self.paths.link(link.tail)[0]
            value.push(link.head)
        elif kind == KIND_LENGTH:
            at = snprintf(digits, sizeof(digits), "%u", <unsigned int>link.length)
            value.push(self.atoms.intern(Span(<u8*>digits, at)))
        elif kind == KIND_IMPLODE:
            if link.length:
                self.join(path)
                self.normaliser.normalise(self.text, 0)
                value.push(self.atoms.intern(self.text.since(0)))
        elif kind == KIND_EXPLODE:
            self.join(path)
            self.split(value)
        else:
            self.paths.copy_all(path, value)
            if kind == KIND_REVERSE:
                reverse_words(value.data + start, link.length)
        return True

    cdef int join(self, u32 path) except -1 nogil:
        cdef Span text
        self.text.size = 0
        while path != EMPTY_PATH:
            text = self.atoms.text(self.paths.link(path).head)
            if self.meter.spend(text.size):
                break
            self.text.extend(text)
            path = self.paths.link(path).tail
        return 0

    cdef int split(self, Words value) except -1 nogil:
        cdef const u8* start
        cdef const u8* end = self.text.data
        while end < self.text.data + self.text.size:
            start = end
            read_letter(&end)
            value.push(self.atoms.intern(Span(start, end - start)))
        return 0


cdef inline void reverse_words(u32* words, size_t count) noexcept nogil:
    cdef size_t at
    for at in range(count // 2):
        words[at], words[count - 1 - at] = words[count - 1 - at], words[at]
