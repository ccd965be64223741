# A *hit* is one row that a search has found: a lexeme, a cell and a form.

cdef struct Hit:
    u32 lexeme
    u32 cell
    # These two put the variants of a cell in order.
    u32 group
    u32 ending
    u32 form_start  # in `Hits.forms`, or NONE if the form is the word itself
    u32 form_size


cdef enum:
    HIT_WORDS = 6
    # The machine's sets of endings are less deep than this. It ends a circle in a damaged index.
    MOST_ENDINGS = 64


@cython.final
cdef class Hits:
    """What one search has found, and its working space. It serves one thread at a time."""

    cdef Words records
    cdef Bytes forms
    cdef bint is_beginning  # whether a longer form may start with the word, in running text
    # Working space.
    cdef Span word, key
    cdef Bytes folded
    cdef Words cuts
    # For sets of endings that lead to others. A place is known by the size of the key's rest.
    cdef Map listed  # place -> where in `endings` those are that begin there
    cdef Words endings  # the key and the size of each, and NONE after the last of a place
    cdef Map dead_ends  # each set of endings that cannot finish the word from some place
    cdef u32 arrivals  # at the word's end
    cdef Words spaces, other_spaces
    cdef u32[MOST_ENDINGS] trail  # the endings that lead to the place in hand

    def __cinit__(self):
        self.records = Words()
        self.forms = Bytes()
        self.folded = Bytes()
        self.cuts = Words()
        self.listed = Map()
        self.endings = Words()
        self.dead_ends = Map()
        self.spaces = Words()
        self.other_spaces = Words()

    cdef inline void start(self, Span word) noexcept:
        self.word = word
        self.records.size = self.forms.size = self.cuts.size = self.is_beginning = 0
        self.endings.size = 0
        self.listed.clear()
        self.dead_ends.clear()

    cdef inline size_t count(self) noexcept:
        return self.records.size // HIT_WORDS

    cdef inline const Hit* get(self, size_t number) noexcept:
        return <Hit*>self.records.data + number

    cdef inline Span form(self, const Hit* hit) noexcept:
        if hit.form_start == NONE:
            return self.word
        return Span(self.forms.data + hit.form_start, hit.form_size)

    cdef inline int add(self, u32 lexeme, u32 cell, u32 group, u32 depth, size_t start) except -1:
        """Add a hit whose form is in `forms` from `start` on, and has `depth` endings."""
        (<Hit*>self.records.claim(HIT_WORDS))[0] = Hit(
            lexeme, cell, group, self.trail[depth - 1], start, self.forms.size - start
        )
        return 0

    cdef int spell(self, IndexTables tables, u32 lexeme, u32 group, u32 depth) except -1:
        """Add to `forms` the form that the first `depth` endings of the trail give."""
        self.forms.extend(tables.affixes.text(tables.group_prefixes.at(group)))
        self.forms.extend(tables.stem(lexeme, tables.group_stems.at(group)))
        for at in range(depth):
            self.forms.extend(tables.affixes.text(tables.ending_texts.at(self.trail[at])))
        return 0

    cdef inline void sort(self) noexcept:
        """Put the hits in the order of `generate`. Most are found in it."""
        cdef size_t at
        for at in range(1, self.count()):
            if compare_hits(self.get(at - 1), self.get(at)) > 0:
                qsort(self.records.data, self.count(), sizeof(Hit), compare_hits)
                return

    cdef bytes packed(self):
        """The hits as Python keeps them: for each its lexeme, cell and form. They can be joined."""
        cdef const Hit* hit
        cdef Bytes out = self.folded
        cdef u32 size
        out.size = 0
        for number in range(self.count()):
            hit = self.get(number)
            out.extend(as_bytes(Slice(&hit.lexeme, 2)))
            size = self.form(hit).size
            out.extend(as_bytes(Slice(&size, 1)))
            out.extend(self.form(hit))
        return bytes_of(out.since(0))


cdef int compare_hits(const void* one, const void* other) noexcept nogil:
    cdef const u32* first = <const u32*>one
    cdef const u32* second = <const u32*>other
    cdef size_t at = 0
    while at < 3 and first[at] == second[at]:
        at += 1
    return (first[at] > second[at]) - (first[at] < second[at])


cdef struct PackedHit:
    u32 lexeme
    u32 cell
    Span form


cdef inline PackedHit take_hit(Span* hits) except *:
    """Take the first of some packed hits."""
    cdef u32[3] words = [0, 0, 0]
    memcpy(words, hits.data, min(sizeof(words), hits.size))
    if sizeof(words) + words[2] > hits.size:
        raise ValueError("these are not hits")
    cdef Span form = Span(hits.data + sizeof(words), words[2])
    hits[0] = Span(form.data + form.size, hits.size - sizeof(words) - form.size)
    return PackedHit(words[0], words[1], form)
