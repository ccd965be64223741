# What a run asks each node for.

cdef struct Branch:  # of a #show
    u32 condition  # in `Plan.keys`, with the wanted value after it; or NONE
    u32 first_cell
    u32 end_cell
    u32 next_show  # the branch to go on with once this one is taken


cdef enum:
    BRANCH_WORDS = 4


@cython.final
cdef class Plan:
    """The cells to ask every node for. It never changes, so threads share it."""

    cdef Strings keys  # the cells, then the conditions, then the citations
    cdef Words branches
    cdef readonly u32 cell_count
    cdef readonly list paths  # of the cells
    # The paths that may give a lexeme's lemma, the best first.
    cdef u32 first_citation  # in `keys`
    cdef Words ranks  # if there are any: for each cell, its place among them, or NONE

    def __cinit__(self, list paths not None, list shows not None, citations, key_of):
        """Each show is a list of (key and value of the condition, or None; number of cells)."""
        cdef u32 condition, next_show, cell = 0
        self.keys = Strings()
        self.branches = Words()
        self.ranks = Words()
        self.paths = paths
        for path in paths:
            self.add_key(key_of(path))
        self.cell_count = len(paths)
        for show in shows:
            next_show = self.branches.size // BRANCH_WORDS + len(show)
            for test, count in show:
                condition = NONE if test is None else self.keys.count()
                for key in test or ():
                    self.add_key(key)
                (<Branch*>self.branches.claim(BRANCH_WORDS))[0] = Branch(
                    condition, cell, cell + count, next_show
                )
                cell += count
        if cell != self.cell_count:
            raise ValueError("the branches do not cover the cells")
        self.first_citation = self.keys.count()
        for path in citations:
            self.add_key(key_of(path))
        for path in paths if citations else ():
            self.ranks.push(citations.index(path) if path in citations else NONE)

    cdef int add_key(self, bytes key) except -1:
        return self.keys.add(span_of(key))
