# Strings have numbers, and are kept as the `text`, `strings` and `index` of a `.katrc` file are.


@cython.final
cdef class StringTable:
    """Looking a string up gives it a number."""

    cdef Strings strings
    cdef Words index  # a power of two of numbers or NONE, less than two thirds full
    # The low half of each string's hash, and beside the index a byte of it. With these a large
    # table seldom has to fetch a string that is not the one wanted.
    cdef Words hashes
    cdef Bytes checks
    cdef u32[128] ascii_letters  # their numbers plus one, or 0: most atoms are such

    def __cinit__(self, texts=()):
        self.strings, self.index, self.hashes = Strings(), Words(), Words()
        self.build_index()
        for text in texts:
            self.number_of(text)

    cdef int build_index(self) except -1:
        cdef size_t at, size = 1
        cdef u32 number
        while size * 2 <= self.hashes.size * 3:
            size *= 2
        memset(self.index.scratch(size), 0xFF, size * sizeof(u32))
        self.checks = zeroed(size)
        for number in range(self.hashes.size):
            at = self.hashes.data[number] & (size - 1)
            while self.checks.data[at]:
                at = (at + 1) & (size - 1)
            self.index.data[at], self.checks.data[at] = number, check_of(self.hashes.data[number])
        return 0

    cdef inline size_t place(self, Span text, u32 hashed) noexcept:
        cdef const u8* checks = self.checks.data
        cdef size_t mask = self.index.size - 1, at = hashed & mask
        while checks[at]:
            if checks[at] == check_of(hashed):
                if same_bytes(self.strings.get(self.index.data[at]), text):
                    break
            at = (at + 1) & mask
        return at

    cdef inline u32 find(self, Span text) noexcept:
        cdef size_t at = self.place(text, hash_bytes(text))
        return self.index.data[at] if self.checks.data[at] else NONE

    cdef inline i64 intern(self, Span text) except -1:
        if text.size != 1:
            return self.intern_by_hash(text)
        cdef u32* known = &self.ascii_letters[text.data[0] & 0x7F]
        if not known[0]:
            known[0] = self.intern_by_hash(text) + 1
        return known[0] - 1

    cdef i64 intern_by_hash(self, Span text) except -1:
        cdef u32 hashed = hash_bytes(text)
        cdef size_t at = self.place(text, hashed)
        if self.checks.data[at]:
            return self.index.data[at]
        self.index.data[at], self.checks.data[at] = self.strings.add(text), check_of(hashed)
        self.hashes.push(hashed)
        if self.index.size * 2 <= self.hashes.size * 3:
            self.build_index()
        return self.hashes.size - 1

    cdef i64 number_of(self, str text) except -1:
        cdef bytes encoded = text.encode()
        return self.intern(span_of(encoded))

    cdef i64 find_text(self, str text) except -1:
        cdef bytes encoded = text.encode()
        return self.find(span_of(encoded))

    cdef str text(self, u32 number):
        return text_of(self.strings.get(number))

    def __getitem__(self, str text not None):
        return self.number_of(text)

    def known_among(self, texts):
        """The texts that have a number already."""
        return [text for text in texts if self.find_text(text) != NONE]

    def mentions(self, str letter not None):
        """Whether any string has this ASCII letter."""
        cdef Span text = self.strings.text.since(0)
        return memchr(text.data, letter.encode("ascii")[0], text.size) != NULL

    def load(self, const u8[::1] text, const u32[:] ends):
        """Start from the strings of a verified program."""
        cdef Py_ssize_t at
        if self.hashes.size:
            raise ValueError("it has strings already")
        self.strings.text.extend(Span(&text[0], text.shape[0]))
        for at in range(ends.shape[0]):
            self.strings.ends.push(ends[at])
            self.hashes.push(hash_bytes(self.strings.get(at)))
        self.build_index()

    def tables(self, const u32[:] node_names):
        """The bytes of `text`, `strings` and `index`."""
        cdef Words rows = Words()
        cdef u32 number
        for number in range(self.strings.count()):
            rows.push(self.strings.ends.data[number + 1])
            rows.push(NONE)
        for number in range(node_names.shape[0]):
            invariant(node_names[number] < self.strings.count())
            rows.data[2 * node_names[number] + 1] = number
        return bytes_of(self.strings.text.since(0)), packed(rows), packed(self.index)


cdef inline u8 check_of(u32 hashed) noexcept:
    """Never 0, which marks a free place."""
    return hashed >> 24 | 1


cdef bytes packed(Words words):
    return bytes_of(as_bytes(words.whole()))
