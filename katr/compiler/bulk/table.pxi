# A `ProgramWriter` takes a row at a time from Python. This adds many rows to one of its tables.


@cython.final
cdef class NewRows:
    """Rows that are kept until `hand_over`. Meanwhile nothing else may add to their table."""

    cdef object destination
    cdef Words words
    cdef size_t width
    cdef u32 first, count  # both take in the rows that the writer has

    def __cinit__(self, writer, str name):
        self.destination, self.width, self.words = writer.words[name], len(TABLES[name]), Words()
        self.first = self.count = writer.count(name)

    cdef inline u32* add(self) except NULL:
        """A new row, not yet set. Earlier pointers into the table go stale."""
        self.count += 1
        return self.words.claim(self.width)

    cdef inline u32* row(self, u32 number) noexcept:
        return self.words.data + (number - self.first) * self.width

    cdef int hand_over(self) except -1:
        self.destination.frombytes(packed(self.words))
        self.words, self.first = Words(), self.count
        return 0
