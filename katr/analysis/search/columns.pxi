# An index is a dict of named *columns*. A column is a count, a width, and so many bits for each of
# its numbers. It is used where it lies, which may be in a mapped file.
#
# Such a file can change under a search. So nothing is trusted: each read is kept within its column,
# and a number past the end is 0.

cdef enum:
    COLUMN_HEADER_BYTES = 8
    # Bits are read eight bytes at a time, so that many follow the last number.
    COLUMN_PADDING_BYTES = 8


cdef struct Run:
    u32 first
    u32 end


@cython.final
cdef class Column:
    cdef const u8[::1] whole
    cdef const u8* data
    cdef u32 count, width
    cdef u64 mask

    def __cinit__(self, const u8[::1] whole not None):
        cdef u64 room = whole.shape[0]
        self.whole, self.data = whole, &whole[0] + COLUMN_HEADER_BYTES
        if room >= COLUMN_HEADER_BYTES:
            memcpy(&self.count, &whole[0], sizeof(u32))
            memcpy(&self.width, &whole[sizeof(u32)], sizeof(u32))
        if self.width > 32 or room != column_bytes(self.count, self.width):
            raise ValueError("a column is malformed")
        self.mask = (<u64>1 << self.width) - 1

    cdef inline u32 at(self, u32 number) noexcept:
        cdef u64 bits, place = <u64>number * self.width
        if number >= self.count:
            return 0
        memcpy(&bits, self.data + place // 8, sizeof(bits))
        return bits >> place % 8 & self.mask

    cdef inline void prefetch(self, u32 number) noexcept:
        prefetch(self.data + <u64>number * self.width // 8)

    cdef inline u32 seek(self, Run run, u32 wanted) noexcept:
        """The first place in a sorted run whose number is `wanted` or more, or else its end."""
        cdef u32 half, size = run.end - run.first
        while size > 1:
            half = size // 2
            run.first += half * (self.at(run.first + half - 1) < wanted)
            size -= half
        return run.first + size * (self.at(run.first) < wanted)


cdef inline u64 column_bytes(u64 count, u64 width) noexcept:
    return COLUMN_HEADER_BYTES + (count * width + 7) // 8 + COLUMN_PADDING_BYTES


cdef Words zero_words(size_t count):
    cdef Words words = Words()
    memset(words.claim(count), 0, count * sizeof(u32))
    return words


cdef bytes column_of(Slice numbers):
    cdef u32[2] header = [numbers.size, 0]
    cdef u64 bits = 0, all_bits = 0, filled = 0
    cdef size_t at
    for at in range(numbers.size):
        all_bits |= numbers.data[at]
    while all_bits >> header[1]:
        header[1] += 1
    cdef Bytes column = zeroed(column_bytes(header[0], header[1]))
    memcpy(column.data, header, COLUMN_HEADER_BYTES)
    cdef u8* target = column.data + COLUMN_HEADER_BYTES
    for at in range(numbers.size):
        bits |= <u64>numbers.data[at] << filled
        filled += header[1]
        memcpy(target, &bits, sizeof(bits))
        target, bits, filled = target + filled // 8, bits >> filled // 8 * 8, filled % 8
    return bytes_of(column.since(0))


def packed(const u32[::1] numbers not None):
    """A column of these numbers."""
    return column_of(Slice(&numbers[0], numbers.shape[0]))


def packed_text(bytes text not None):
    """A column of these bytes."""
    cdef u32[2] header = [len(text), 8]
    return b"".join([bytes_of(as_bytes(Slice(&header[0], 2))), text, bytes(COLUMN_PADDING_BYTES)])


@cython.final
cdef class Lists:
    """A column that is cut into runs. The column `NAME starts` has where each starts and ends."""

    cdef Column items, starts

    def __cinit__(self, dict columns, str name):
        self.items, self.starts = Column(columns[name]), Column(columns[f"{name} starts"])

    cdef inline u32 count(self) noexcept:
        return max(self.starts.count, <u32>1) - 1

    cdef inline Run run(self, u32 number) noexcept:
        cdef u32 end = min(self.starts.at(number + 1), self.items.count)
        return Run(min(self.starts.at(number), end), end)

    cdef inline Span text(self, u32 number) noexcept:
        """A run of a column of bytes."""
        cdef Run run = self.run(number)
        return Span(self.items.data + run.first, run.end - run.first)


cdef Lists texts_in(dict columns, str name):
    cdef Lists texts = Lists(columns, name)
    if texts.items.width != 8:
        raise ValueError("a text is malformed")
    return texts


cdef int put_texts(dict columns, str name, Strings texts) except -1:
    columns[name] = packed_text(bytes_of(texts.text.since(0)))
    columns[f"{name} starts"] = column_of(texts.ends.whole())
    return 0


@cython.final
cdef class Sorting:
    """Puts rows in order, and writes their fields as columns.

    Each sort keeps the order of equal rows, so the last is the one that counts most.
    """

    cdef Words order
    cdef Words starts  # of each value of the last field that was sorted by, and then the end

    def __cinit__(self, size_t rows):
        self.order = Words()
        for row in range(rows):
            self.order.push(row)

    cdef int sort_by(self, Words field) except -1:
        cdef size_t at, values = 0, rows = self.order.size
        cdef Words order = Words()
        for at in range(rows):
            values = max(values, <size_t>field.data[at] + 1)
        self.starts = zero_words(values + 2)
        cdef u32* places = self.starts.data
        for at in range(rows):
            places[<size_t>field.data[at] + 2] += 1
        for at in range(values):
            places[at + 2] += places[at + 1]
        order.claim(rows)
        for at in range(rows):
            order.data[places[field.data[self.order.data[at]] + 1]] = self.order.data[at]
            places[field.data[self.order.data[at]] + 1] += 1
        self.order, self.starts.size = order, values + 1
        return 0

    cdef bytes column(self, Words field):
        cdef Words ordered = Words()
        for row in self.order.data[: self.order.size]:
            ordered.push(field.data[row])
        return column_of(ordered.whole())

    cdef int put_lists(self, dict columns, str name, Words field) except -1:
        """Write a field with a run for each value that was last sorted by."""
        columns[name] = self.column(field)
        columns[f"{name} starts"] = column_of(self.starts.whole())
        return 0
