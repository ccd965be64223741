# Two indexes narrow a shape's rules down: a trie for paths, and bitsets for sets.

cdef enum:
    # Each optional element doubles the places where a rule hangs.
    MOST_BRANCHES = 8
    LINK_WORDS = 4


cdef enum LinkKind:
    ATOM_EDGE
    CLASS_EDGE
    ENDING


# What hangs on a state of the trie.
cdef struct Link:
    u32 state, kind
    u32 key  # an atom, a class or a rule
    u32 target


@cython.final
cdef class Indexer:
    """The indexer takes each rule of a shape with its `elements`, and then finishes the shape."""

    cdef NewRows trie, edges, class_edges, endings, set_rules, masks
    cdef Words links, reached
    cdef u32 state_count
    cdef Map targets  # by state and edge
    cdef Map mask_rows  # by word, for the rule in hand

    def __cinit__(self, writer):
        self.trie, self.endings = NewRows(writer, "trie"), NewRows(writer, "endings")
        self.edges, self.class_edges = NewRows(writer, "edges"), NewRows(writer, "class_edges")
        self.set_rules, self.masks = NewRows(writer, "set_rules"), NewRows(writer, "masks")
        self.links, self.reached, self.state_count = Words(), Words(), 1
        self.targets, self.mask_rows = Map(), Map()

    cdef int add_set(self, u32 rule, const ElementsRow* elements, size_t count) except -1:
        """Add a set rule. Only the words of its bitset that are not zero are written."""
        cdef size_t at
        cdef u32 atom
        cdef u32* row
        cdef MasksRow* mask
        self.mask_rows.clear()
        for at in range(count):
            atom = elements[at].atom
            if atom == NONE:
                continue
            row = self.mask_rows.place(atom // 32)
            if row[0] == NONE:
                row[0] = self.masks.count
                (<MasksRow*>self.masks.add())[0] = MasksRow(atom // 32, 0, 0)
            mask = <MasksRow*>self.masks.row(row[0])
            if elements[at].mode == MODE_ABSENT:
                mask.forbidden |= <u32>1 << atom % 32
            else:
                mask.required |= <u32>1 << atom % 32
        (<SetRulesRow*>self.set_rules.add())[0] = SetRulesRow(rule=rule, masks=self.masks.count)
        return 0

    cdef int add_path(self, u32 rule, const ElementsRow* elements, size_t count) except -1:
        """A rule hangs as deep as its left side fixes the atoms of a path."""
        cdef Words reached = self.reached
        cdef size_t at, way
        reached.scratch(1)[0] = 0
        for at in range(count):
            if elements[at].mode == MODE_ONE:
                for way in range(reached.size):
                    reached.data[way] = self.follow(reached.data[way], elements + at)
            elif elements[at].mode == MODE_OPTIONAL and reached.size < MOST_BRANCHES:
                for way in range(reached.size):
                    reached.push(self.follow(reached.data[way], elements + at))
            else:
                break
        for way in range(reached.size):
            (<Link*>self.links.claim(LINK_WORDS))[0] = Link(reached.data[way], ENDING, rule, 0)
        return 0

    cdef inline i64 follow(self, u32 state, const ElementsRow* element) except -1:
        cdef u32 kind = CLASS_EDGE if element.atom == NONE else ATOM_EDGE
        cdef u32 key = element.variable if element.atom == NONE else element.atom
        cdef u32* target = self.targets.place(pair(state, 2 * key + kind))
        if target[0] == NONE:
            target[0] = self.state_count
            self.state_count += 1
            (<Link*>self.links.claim(LINK_WORDS))[0] = Link(state, kind, key, target[0])
        return target[0]

    cdef i64 finish_shape(self) except -1:
        """Returns the root of its trie."""
        cdef const Link* link = <const Link*>self.links.data
        cdef const Link* end = link + self.links.size // LINK_WORDS
        cdef u32 state, root = self.trie.count
        qsort(self.links.data, end - link, sizeof(Link), compare_triples)
        for state in range(self.state_count):
            while link < end and link.state == state:
                self.write_link(link, root)
                link += 1
            (<TrieRow*>self.trie.add())[0] = TrieRow(
                edges=self.edges.count,
                class_edges=self.class_edges.count,
                endings=self.endings.count,
            )
        self.links.size, self.state_count = 0, 1
        self.targets.clear()
        return root

    cdef inline int write_link(self, const Link* link, u32 root) except -1:
        cdef u32 target = root + link.target
        if link.kind == ATOM_EDGE:
            (<EdgesRow*>self.edges.add())[0] = EdgesRow(link.key, target)
        elif link.kind == CLASS_EDGE:
            (<ClassEdgesRow*>self.class_edges.add())[0] = ClassEdgesRow(link.key, target)
        else:
            (<EndingsRow*>self.endings.add())[0] = EndingsRow(link.key)
        return 0

    cdef int hand_over(self) except -1:
        cdef NewRows table
        for table in self.trie, self.edges, self.class_edges, self.endings:
            table.hand_over()
        self.set_rules.hand_over()
        return self.masks.hand_over()


cdef int compare_triples(const void* one, const void* other) noexcept nogil:
    """Orders structs by their first three words."""
    cdef size_t at = 0
    while at < 2 and (<const u32*>one)[at] == (<const u32*>other)[at]:
        at += 1
    return compare_words(<const u32*>one + at, <const u32*>other + at)
