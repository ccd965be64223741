# Follows a path through the trie of a shape's path rules. An atom may take several edges at once,
# its own and those of its classes, so the trie is made deterministic as it is used: a *state* is a
# row of `trie`, or else SEVERAL and the number of a set of rows.

cdef enum:
    SEVERAL = 1 << 30
    NO_STATE = SEVERAL - 1
    KEPT_PATH_INDEX_BYTES = 1 << 21


@cython.final
cdef class PathIndex:
    cdef const Tables* t
    cdef Map targets  # (state, atom) -> state or NO_STATE, where class edges are involved
    cdef Interner sets  # of rows of `trie`
    cdef Strings endings  # for each set: whether any of its rows has an edge, and all their rules
    cdef size_t weight
    cdef Words rows

    def __cinit__(self, Program program not None):
        self.t = &program.t
        self.targets = Map()
        self.sets = Interner()
        self.endings = Strings()
        self.rows = Words()

    cdef inline void make_room(self) noexcept nogil:
        """Call between walks."""
        if self.weight > KEPT_PATH_INDEX_BYTES:
            self.forget()

    cdef void forget(self) noexcept nogil:
        self.targets.clear()
        self.sets.clear()
        self.endings.clear()
        self.weight = 0

    cdef inline Slice rules_at(self, u32 state) noexcept nogil:
        cdef const TrieRow* row
        cdef Slice words
        if state & SEVERAL:
            words = self.endings.words(state ^ SEVERAL)
            return Slice(words.data + 1, words.size - 1)
        row = self.t.trie + state
        words.data = <const u32*>(self.t.endings + (row - 1).endings)
        words.size = row.endings - (row - 1).endings
        return words

    cdef inline bint has_edges(self, u32 state) noexcept nogil:
        if state & SEVERAL:
            return self.endings.words(state ^ SEVERAL).data[0]
        cdef const TrieRow* row = self.t.trie + state
        return row.edges > (row - 1).edges or row.class_edges > (row - 1).class_edges

    cdef inline i64 follow(self, u32 state, u32 atom, Meter meter) except -1 nogil:
        """The next state, or NONE."""
        cdef const TrieRow* row
        if not state & SEVERAL:
            row = self.t.trie + state
            if row.class_edges == (row - 1).class_edges:
                return follow_edge(self.t, row, atom)
        cdef u32 target = self.targets.get(pair(state, atom))
        if target == NONE:
            target = self.learn(state, atom, meter)
        return NONE if target == NO_STATE else target

    cdef i64 learn(self, u32 state, u32 atom, Meter meter) except -1 nogil:
        cdef Slice rows = Slice(&state, 1)
        cdef const TrieRow* row
        cdef size_t at
        cdef u32 edge, target
        if state & SEVERAL:
            rows = self.sets.strings.words(state ^ SEVERAL)
        self.rows.size = 0
        for at in range(rows.size):
            row = self.t.trie + rows.data[at]
            meter.spend(1 + row.class_edges - (row - 1).class_edges)
            for edge in range((row - 1).class_edges, row.class_edges):
                if in_class(self.t, self.t.class_edges[edge].variable, atom):
                    self.rows.push(self.t.class_edges[edge].target)
            target = follow_edge(self.t, row, atom)
            if target != NONE:
                self.rows.push(target)
        self.rows.sort_distinct(0)
        if self.rows.size > 1:
            target = SEVERAL | self.add_set()
        else:
            target = self.rows.data[0] if self.rows.size else NO_STATE
        self.targets.place(pair(state, atom))[0] = target
        self.weight = self.targets.weight() + self.sets.strings.weight() + self.endings.weight()
        return target

    cdef i64 add_set(self) except -1 nogil:
        cdef u32 has_edges = False, number = self.sets.intern_words(self.rows.whole())
        cdef size_t at
        if number == self.endings.count():
            for at in range(self.rows.size):
                has_edges |= self.has_edges(self.rows.data[at])
            self.endings.text.extend(as_bytes(Slice(&has_edges, 1)))
            for at in range(self.rows.size):
                self.endings.text.extend(as_bytes(self.rules_at(self.rows.data[at])))
            self.endings.finish()
        return number


cdef inline u32 follow_edge(const Tables* t, const TrieRow* row, u32 atom) noexcept nogil:
    """Binary search in a row's edges."""
    cdef const EdgesRow* edges = t.edges + (row - 1).edges
    cdef u32 half, count = row.edges - (row - 1).edges
    if count == 0:
        return NONE
    while count > 1:
        half = count >> 1
        edges += half if edges[half].atom <= atom else 0
        count -= half
    return edges.target if edges.atom == atom else NONE
