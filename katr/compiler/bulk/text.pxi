# A theory's text is read where Python keeps it, as a copy of a large one would be slow to make.


@cython.final
cdef class Text:
    cdef str string
    cdef int kind
    cdef void* data
    cdef size_t size

    def __cinit__(self, str string not None):
        self.string, self.size = string, len(string)
        self.kind, self.data = PyUnicode_KIND(string), PyUnicode_DATA(string)

    cdef inline u32 at(self, size_t offset) noexcept:
        """NUL past the end. No source that is read has one of its own."""
        return PyUnicode_READ(self.kind, self.data, offset) if offset < self.size else 0

    cdef inline Span stored(self, size_t start, size_t end) noexcept:
        """The bytes of a part, for comparing it with other parts of this text."""
        return Span(<const u8*>self.data + start * self.kind, (end - start) * self.kind)

    cdef int encode(self, size_t start, size_t end, Bytes out) except -1:
        """Put the UTF-8 of a part of the text in `out`."""
        cdef size_t offset
        cdef u32 letter
        cdef int more
        out.size = 0
        for offset in range(start, end):
            letter = self.at(offset)
            more = (letter >= 0x80) + (letter >= 0x800) + (letter >= 0x10000)
            out.push((0xFF80 >> more | letter >> 6 * more) & 0xFF if more else letter)
            while more:
                more -= 1
                out.push(0x80 | letter >> 6 * more & 0x3F)
        return 0


@cython.final
cdef class Places:
    """Turns a document's offsets, which must not go down, into places.

    With no text it is a table, whose offsets are rows.
    """

    cdef Text text
    cdef u32 first_place, line
    cdef size_t offset

    def __cinit__(self, u32 first_place, str text):
        self.first_place, self.line = first_place, 1
        self.text = None if text is None else Text(text)

    cdef u32 of(self, u32 offset) noexcept:
        if self.text is None:
            return self.first_place + offset
        invariant(offset >= self.offset)
        while self.offset < offset:
            self.line += self.text.at(self.offset) == c"\n"
            self.offset += 1
        return self.first_place + self.line
