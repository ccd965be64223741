# What the searches in both directions share: answering one text, or a block of lines.

cdef enum:
    # These are searched side by side, so that their waits for memory overlap.
    LINES_AT_A_TIME = 24
    WARMING_STEPS = 3
    SHORT_BLOCK = 1000  # bytes, for which that does not pay


cdef class Search:
    """Threads may share one. Each call has its own `Hits`."""

    cdef IndexTables tables
    cdef Folding folding  # or None, to match exactly
    cdef Hits spare
    cdef bint needs_warming  # whether it is too large for the processor's cache

    cdef int begin(self, Hits hits) except -1:
        """Do what needs little memory but the word's key."""
        return 0

    cdef void warm(self, Hits hits, int step) noexcept:
        """Have the memory fetched that `add_hits` will read. Each step needs that of the last."""

    cdef int add_hits(self, Hits hits) except -1:
        raise NotImplementedError

    cdef inline int start(self, Span text, Hits hits) except -1:
        hits.start(text)
        if self.folding is None:
            hits.folded.size = 0
            hits.folded.extend(text)
        else:
            self.folding.fold(text, hits.folded)
        hits.key = hits.folded.since(0)
        return self.begin(hits)

    def find(self, bytes text not None):
        """The packed hits of a text, and whether a longer form may begin with it."""
        cdef Hits hits = self.spare
        self.spare = None
        if hits is None:
            hits = Hits()
        self.start(span_of(text), hits)
        self.add_hits(hits)
        hits.sort()
        found = hits.packed(), hits.is_beginning
        self.spare = hits
        return found

    def answer(
        self,
        bytes lines not None,
        bytes echoes,
        RowWriter writer not None,
        bytes separator not None,
        bytes missing not None,
        bytes closing not None,
        bint drops_repeats,
    ):
        """The text that answers each of the lines, and how many of them were not found.

        Each row, or else `missing`, follows the matching line of `echoes` and `separator`, and
        ends its line. `closing` follows the answers to one line.
        """
        cdef Span rest = span_of(lines), echoed = span_of(echoes or b"")
        cdef list batch = [Hits() for _ in range(LINES_AT_A_TIME if rest.size > SHORT_BLOCK else 1)]
        cdef Bytes out = Bytes(), before = Bytes()
        cdef Interner rows = Interner() if drops_repeats else None
        cdef size_t at, count, misses = 0
        while rest.size:
            count = self.search_lines(&rest, batch)
            for at in range(count):
                before.size = 0
                if echoes is not None:
                    before.extend(take_line(&echoed))
                    add_short(span_of(separator), before)
                if (<Hits>batch[at]).count():
                    writer.add_lines(<Hits>batch[at], before, rows, out)
                else:
                    out.extend_in_blocks(before.since(0))
                    out.extend(span_of(missing))
                    out.push(c"\n")
                    misses += 1
                add_short(span_of(closing), out)
        return bytes_of(out.since(0)), misses

    cdef i64 search_lines(self, Span* lines, list batch) except -1:
        """Take a line for each `Hits` of the batch, and return how many there were."""
        cdef Py_ssize_t at, count = 0
        cdef Hits hits
        while lines.size and count < len(batch):
            self.start(take_line(lines), <Hits>batch[count])
            count += 1
        for step in range(WARMING_STEPS if self.needs_warming else 0):
            for at in range(count):
                self.warm(<Hits>batch[at], step)
        for at in range(count):
            hits = <Hits>batch[at]
            self.add_hits(hits)
            hits.sort()
        for step in range(2 if self.needs_warming else 0):
            for at in range(count):
                hits = <Hits>batch[at]
                for number in range(hits.count()):
                    self.tables.warm(hits.get(number).lexeme, step)
        return count


cdef inline Span take_line(Span* lines) noexcept:
    cdef const u8* end = <const u8*>memchr(lines.data, c"\n", lines.size)
    cdef Span line = Span(lines.data, end - lines.data if end else lines.size)
    cdef size_t size = line.size + (end != NULL)
    lines[0] = Span(lines.data + size, lines.size - size)
    return line
