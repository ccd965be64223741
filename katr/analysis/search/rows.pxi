# Hits as text and as Python's objects.

cpdef enum Part:  # what a field of a row is written from
    NODE
    LEMMA
    FORM
    LEXEME  # a function of the node
    CELL  # a function of the path and the word class


@cython.final
cdef class RowField:
    """A field of a row. `escapes` says what to write for some ASCII letters."""

    cdef Part part
    cdef u8[256] escape_numbers  # for each byte: 0, or 1 + its place in `escapes`
    cdef Strings escapes
    cdef object function
    cdef Map numbers  # of the texts that the function has given
    cdef Strings texts
    # A word's hits are often cells of one lexeme, so its name is kept.
    cdef u32 named
    cdef Bytes name
    cdef bytes following  # the fixed text after the field

    def __cinit__(self, Part part, escapes, function=None):
        self.part, self.function = part, function
        self.named, self.name = NONE, Bytes()
        self.escapes = Strings()
        self.numbers = Map()
        self.texts = Strings()
        for letter, escape in escapes.items():
            self.escape_numbers[<u8>ord(letter)] = 1 + self.escapes.add(span_of(escape.encode()))

    cdef inline int write(self, IndexTables tables, PackedHit hit, Bytes out) except -1:
        cdef size_t start = out.size
        if self.part >= LEXEME:
            return out.extend_in_blocks(self.texts.get(self.number_of_text(tables, hit)))
        if self.part == FORM:
            out.extend(hit.form)
            return self.escape_since(start, out)
        if hit.lexeme != self.named:
            self.named, self.name.size = hit.lexeme, 0
            names = tables.lemmas if self.part == LEMMA else tables.names
            tables.add_name(names, hit.lexeme, self.name)
            self.escape_since(0, self.name)
        return out.extend_in_blocks(self.name.since(0))

    cdef inline int escape_since(self, size_t start, Bytes out) except -1:
        cdef u8 byte, needs_escape = 0
        for byte in out.data[start : out.size]:
            needs_escape |= self.escape_numbers[byte]
        if not needs_escape:
            return 0
        cdef bytes plain = bytes_of(out.since(start))
        out.size = start
        for byte in plain:
            if self.escape_numbers[byte]:
                out.extend(self.escapes.get(self.escape_numbers[byte] - 1))
            else:
                out.push(byte)
        return 0

    cdef inline i64 number_of_text(self, IndexTables tables, PackedHit hit) except -1:
        cdef u64 key = hit.lexeme
        if self.part == CELL:
            key = pair(tables.lexeme_classes.at(hit.lexeme), hit.cell)
        cdef u32 number = self.numbers.get(key)
        return self.learn(tables, hit, key) if number == NONE else number

    cdef i64 learn(self, IndexTables tables, PackedHit hit, u64 key) except -1:
        if self.part == CELL:
            text = self.function(tables.path(hit.cell), tables.word_class(hit.lexeme))
        else:
            text = self.function(tables.name(tables.names, hit.lexeme))
        cdef size_t start = self.texts.text.size
        self.texts.text.extend(span_of(text.encode()))
        self.escape_since(start, self.texts.text)
        self.numbers.place(key)[0] = self.texts.finish()
        return self.texts.count() - 1


@cython.final
cdef class RowWriter:
    """Writes a row for each hit. A `layout` is a list of fixed texts and `RowField`s."""

    cdef IndexTables tables
    cdef bytes opening
    cdef list fields

    def __cinit__(self, IndexTables tables not None, layout):
        cdef RowField field = None
        self.tables, self.opening, self.fields = tables, b"", []
        for item in layout:
            if not isinstance(item, str):
                field = <RowField?>item
                field.following = b""
                self.fields.append(field)
            elif field is None:
                self.opening += item.encode()
            else:
                field.following += item.encode()

    cdef inline int add(self, PackedHit hit, Bytes out) except -1:
        add_short(span_of(self.opening), out)
        for field in self.fields:
            (<RowField>field).write(self.tables, hit, out)
            add_short(span_of((<RowField>field).following), out)
        return 0

    cdef inline int add_lines(self, Hits hits, Bytes before, Interner rows, Bytes out) except -1:
        """Add a line for each hit. If `rows` is given, it serves to leave out repeated lines."""
        cdef bint may_repeat = rows is not None and hits.count() > 1
        cdef const Hit* hit
        cdef size_t start
        cdef u32 earlier
        if may_repeat:
            rows.clear()
        for at in range(hits.count()):
            start, hit = out.size, hits.get(at)
            out.extend_in_blocks(before.since(0))
            self.add(PackedHit(hit.lexeme, hit.cell, hits.form(hit)), out)
            out.push(c"\n")
            if may_repeat:
                earlier = rows.strings.count()
                if rows.intern(out.since(start + before.size)) < earlier:
                    out.size = start
        return 0

    def write(self, bytes hits not None, bytes before=b"", bytes after=b"", bytes between=b""):
        """The rows of packed hits, each with `before` and `after` it."""
        cdef Span rest = span_of(hits)
        cdef Bytes out = Bytes()
        while rest.size:
            out.extend(span_of(<bytes?>before))
            self.add(take_hit(&rest), out)
            out.extend(span_of(<bytes?>after))
            if rest.size:
                out.extend(span_of(<bytes?>between))
        return bytes_of(out.since(0))

    def write_first(self, bytes hits not None):
        cdef Span rest = span_of(hits)
        cdef Bytes out = Bytes()
        self.add(take_hit(&rest), out)
        return bytes_of(out.since(0))


cdef inline int add_short(Span text, Bytes out) except -1:
    """Most fixed texts are one byte or none, for which a call of memcpy is too slow."""
    if text.size > 1:
        return out.extend(text)
    return out.push(text.data[0]) if text.size else 0


@cython.final
cdef class RowMaker:
    """Makes tuples of node, path, form, lemma and word class. `kind` is a subclass of tuple."""

    cdef IndexTables tables
    cdef object kind
    cdef dict lexemes, paths

    def __cinit__(self, IndexTables tables not None, kind):
        self.tables, self.kind, self.lexemes, self.paths = tables, kind, {}, {}

    def rows(self, bytes hits not None):
        cdef Span rest = span_of(hits)
        cdef PackedHit hit
        rows = []
        while rest.size:
            hit = take_hit(&rest)
            node, lemma, word_class = self.lexemes.get(hit.lexeme) or self.meet_lexeme(hit.lexeme)
            path = self.paths.get(hit.cell)
            if path is None:
                path = self.paths[hit.cell] = self.tables.path(hit.cell)
            rows.append(new_tuple(self.kind, (node, path, text_of(hit.form), lemma, word_class)))
        return rows

    cdef tuple meet_lexeme(self, u32 lexeme):
        cdef IndexTables tables = self.tables
        node, lemma = tables.name(tables.names, lexeme), tables.name(tables.lemmas, lexeme)
        return self.lexemes.setdefault(lexeme, (node, lemma, tables.word_class(lexeme)))


cdef object new_tuple = tuple.__new__
