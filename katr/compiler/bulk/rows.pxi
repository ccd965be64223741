# The rows of a lexicon become sentences with no trees between, as there may be millions of them.
# docs/lexicons.md says what a cell means.


@cython.final
cdef class Segmenter:
    """Cuts cells into atoms. It never changes, so threads share it."""

    cdef StringTable whole_atoms, segments
    cdef bint has_letters, has_choices
    cdef bytes space
    # By their first byte, the sizes in bytes of the segments of several letters, longest first.
    cdef Strings sizes

    def __cinit__(self, atoms, segments, str space not None, bint has_choices):
        cdef Words sizes = Words()
        self.whole_atoms, self.segments = StringTable(atoms), StringTable(segments)
        self.has_letters = any([len(atom) == 1 and atom.isalpha() for atom in segments])
        self.space, self.has_choices = space.encode(), has_choices
        by_first_byte = {}
        for encoded in [atom.encode() for atom in segments if len(atom) > 1]:
            by_first_byte.setdefault(encoded[0], set()).add(len(encoded))
        self.sizes = Strings()
        for byte in range(256):
            sizes.size = 0
            for size in sorted(by_first_byte[byte], reverse=True) if byte in by_first_byte else ():
                sizes.push(size)
            self.sizes.add(as_bytes(sizes.whole()))

    cdef int add_cell(self, str cell, bint is_text, Sentences store) except -1:
        parts = cell_choices.split_choices(cell) if self.has_choices and "{" in cell else None
        if parts is None:
            return self.add_words(cell, is_text, store)
        for at, part in enumerate(parts):
            if at % 2:
                store.items.push(MARK_ITEM | <u32>cell_choices.MARKS.index(part))
                continue
            if is_text and part != part.lstrip():
                add_atom(span_of(self.space), store)
            self.add_words(part, is_text, store)
            if is_text and part.strip() and part != part.rstrip():
                add_atom(span_of(self.space), store)
        return 0

    cdef int add_words(self, str cell, bint is_text, Sentences store) except -1:
        cdef list words = cell.split()
        if len(words) == 1:
            return self.add_word((<str>words[0]).encode(), store)
        for at, word in enumerate(words):
            if is_text and at:
                add_atom(span_of(self.space), store)
            if is_text:
                self.add_word((<str>word).encode(), store)
            else:
                store.items.push(tagged(ATOM_ITEM, store.words.number_of(word)))
        return 0

    cdef int add_word(self, bytes encoded, Sentences store) except -1:
        cdef Span word = span_of(encoded), segment
        cdef size_t start = 0, at = 0
        if self.has_letters and self.whole_atoms.find(word) == NONE:
            while at < word.size:
                segment = self.first_segment(Span(word.data + at, word.size - at))
                if at > start and not self.is_attached(segment):
                    add_atom(Span(word.data + start, at - start), store)
                    start = at
                at += segment.size
        return add_atom(Span(word.data + start, word.size - start), store)

    cdef inline Span first_segment(self, Span rest) noexcept:
        """The longest segment, or else one letter."""
        cdef Slice sizes = self.sizes.words(rest.data[0])
        cdef size_t at, size
        for at in range(sizes.size):
            size = sizes.data[at]
            if size <= rest.size and self.segments.find(Span(rest.data, size)) != NONE:
                return Span(rest.data, size)
        size = 1
        while size < rest.size and rest.data[size] & 0xC0 == 0x80:
            size += 1
        return Span(rest.data, size)

    cdef inline int is_attached(self, Span segment) except -1:
        """A combining mark stays with its letter, unless it is a segment."""
        return segment.data[0] >= 0x80 and is_mark(segment) and self.segments.find(segment) == NONE


cdef Map MARKS = Map()  # by the bytes of a letter


cdef int is_mark(Span segment) except -1:
    cdef u64 key = 0
    if segment.size > 4:
        return False
    memcpy(&key, segment.data, segment.size)
    cdef u32 answer = MARKS.get(key)
    if answer == NONE:
        from unicodedata import category

        answer = category(text_of(segment)[0])[0] == "M"
        MARKS.place(key)[0] = answer
    return answer


cdef inline int add_atom(Span atom, Sentences store) except -1:
    return store.items.push(tagged(ATOM_ITEM, store.words.intern(atom)))


@cython.final
cdef class ColumnCells:
    """A column's cells. `add_rows` notes what is in them, so that Python need not look at each."""

    cdef object left
    cdef bint is_text
    cdef list cells
    cdef u32 head
    cdef readonly size_t filled
    cdef readonly list doubtful  # the rows whose cells have a space, a comma or a brace
    cdef readonly dict first_fillers  # by parent, the first row that has a cell

    def __cinit__(self, left, bint is_text, list cells not None):
        self.left, self.is_text, self.cells = left, is_text, cells
        self.doubtful, self.first_fillers = [], {}

    cdef int add(self, row, parent, u32 number, Segmenter segmenter, Sentences store) except -1:
        cdef str cell = self.cells[<Py_ssize_t>row]
        cdef u32 first_item = store.items.size
        if not cell:
            return 0
        self.filled += 1
        self.first_fillers.setdefault(parent, row)
        if is_more_than_a_word(cell):
            self.doubtful.append(row)
            segmenter.add_cell(cell, self.is_text, store)
        elif cell == "!":
            store.items.push(BLOCK_ITEM)
        else:
            segmenter.add_word(cell.encode(), store)
        return store.add_rule(self.head, DEFINES, number, first_item)


cdef inline bint is_more_than_a_word(str cell) noexcept:
    cdef Py_UCS4 letter
    for letter in cell:
        if letter == "," or letter == "{" or is_space(letter):
            return True
    return False


def add_rows(
    Sentences store not None,
    Segmenter segmenter not None,
    numbers,
    list names not None,
    list parents not None,
    list columns not None,
):
    """Add a sentence for each row. Returns the range of their numbers, and the parents."""
    cdef u32 first = store.count(), inherits = store.sides.head_for(tree.Left(()), False)
    cdef Py_ssize_t at, count = len(numbers)
    cdef ColumnCells column
    cdef u32 number
    cdef dict calls = {}
    if {len(names), len(parents), *[len(column.cells) for column in columns]} != {count}:
        raise ValueError("the columns differ in length")
    for column in columns:
        column.head = store.sides.head_for(column.left, False)
    for at in range(count):
        PyErr_CheckSignals()
        row, number, parent = at, numbers[at], parents[at]
        call = calls.get(parent)
        if call is None:
            call = calls[parent] = store.sides.call_item(tree.Call(parent, None))
        store.items.push(call)
        store.add_rule(inherits, DEFINES, number, store.items.size - 1)
        for column in columns:
            column.add(row, parent, number, segmenter, store)
        store.add_sentence(store.words.number_of(names[at]), number)
    return range(first, store.count()), list(calls)
