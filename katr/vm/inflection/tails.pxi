# A *tail* is what follows a value's last own run: atoms that are the same for every lexeme. The
# tails of a group of cells are kept in the order of the cells, as a graph. Where many neighbours
# begin alike, one edge has those atoms and leads to a node with the rest:
#
#     node 2:  (cell 0) –   (cell 1) da   (cell 2) dan   (cell 3) lar ─> node 1
#     node 1:  (cell 0) –   (cell 1) da   (cell 2) dan
#
# Cells are counted from a node's first, so equal nodes are one, and the graph of a deep paradigm
# grows with the sum of its affixes and not with their product.

cdef struct Tail:  # while its node is being made
    u32 cell
    u32 start  # in `Tails.atoms`
    u32 size
    u32 common  # atoms that it shares with the next; never more than all of one cell's tails share


cdef struct TailEdge:  # followed by its atoms
    u32 cell
    u32 next  # node, or NONE if the value ends here
    u32 size


cdef enum:
    TAIL_WORDS = 4
    TAIL_EDGE_WORDS = 3
    # A node has at least this share of `flat_tails`.
    SMALLEST_NODE_SHARE = 8
    DEEPEST_NODE = 32


@cython.final
cdef class Tails:
    cdef Common common
    cdef Interner nodes  # each is its edges
    # The group in hand.
    cdef Words listed, atoms
    cdef Words edges  # of the nodes that are being made

    def __cinit__(self, Common common):
        self.common = common
        self.nodes = Interner()
        self.listed = Words()
        self.atoms = Words()
        self.edges = Words()

    cdef inline Tail* tail(self, size_t number) noexcept nogil:
        invariant(number < self.listed.size // TAIL_WORDS)
        return <Tail*>self.listed.data + number

    cdef inline void begin(self) noexcept nogil:
        self.listed.size = self.atoms.size = 0

    cdef inline int add(self, u32 cell, Slice atoms) except -1 nogil:
        """Cells come in order. One that has several values comes once for each."""
        (<Tail*>self.listed.claim(TAIL_WORDS))[0] = Tail(cell, self.atoms.size, atoms.size, 0)
        return self.atoms.extend(atoms.data, atoms.size)

    cdef i64 finish(self) except -1 nogil:
        """The node for the tails that have been added."""
        cdef size_t count = self.listed.size // TAIL_WORDS
        if count > self.common.sizes.flat_tails:
            self.compare_neighbours(count)
        return self.make_node(0, count, 0, 0)

    cdef void compare_neighbours(self, size_t count) noexcept nogil:
        """A cell's tails must end in one node, where those that are written alike are found."""
        cdef size_t at, first = 0, end
        cdef u32 common
        for at in range(count - 1):
            self.tail(at).common = common_start(self.atoms_of(at), self.atoms_of(at + 1))
        while first < count:
            end, common = first + 1, NONE
            while end < count and self.tail(end).cell == self.tail(first).cell:
                common = min(common, self.tail(end - 1).common)
                end += 1
            for at in range(first - (first > 0), end):
                self.tail(at).common = min(self.tail(at).common, common)
            first = end

    cdef inline Slice atoms_of(self, size_t number) noexcept nogil:
        return Slice(self.atoms.data + self.tail(number).start, self.tail(number).size)

    cdef i64 make_node(self, size_t first, size_t end, u32 known, u32 depth) except -1 nogil:
        """Make the graph's node for these tails, less their first `known` atoms."""
        cdef size_t start = self.edges.size, at = first, stop
        cdef u32 common, most = self.common.sizes.flat_tails
        cdef bint branches = end - first > most and depth < DEEPEST_NODE
        while at < end:
            stop, common = at + 1, NONE
            while branches and stop < end and self.tail(stop - 1).common > known:
                common = min(common, self.tail(stop - 1).common)
                stop += 1
            if stop - at > max(most // SMALLEST_NODE_SHARE, <u32>1):
                self.common.counts.branching_tails += 1
                self.add_edge(first, at, known, common, self.make_node(at, stop, common, depth + 1))
                at = stop
            while at < stop:
                self.add_edge(first, at, known, self.tail(at).size, NONE)
                at += 1
        cdef u32 node = self.nodes.intern_words(self.edges.since(start))
        self.edges.size = start
        return node

    cdef inline int add_edge(
        self, size_t first, size_t tail, u32 start, u32 end, u32 next
    ) except -1 nogil:
        """Add an edge with a tail's atoms from `start` to `end`. Its node starts at `first`."""
        (<TailEdge*>self.edges.claim(TAIL_EDGE_WORDS))[0] = TailEdge(
            self.tail(tail).cell - self.tail(first).cell, next, end - start
        )
        return self.edges.extend(self.atoms_of(tail).data + start, end - start)

    cdef inline size_t weight(self) noexcept nogil:
        return self.nodes.strings.weight()


cdef inline size_t common_start(Slice one, Slice other) noexcept nogil:
    cdef size_t at = 0, size = min(one.size, other.size)
    while at < size and one.data[at] == other.data[at]:
        at += 1
    return at
