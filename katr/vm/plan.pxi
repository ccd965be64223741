# What a run asks each node for.

cdef struct PlanBranch:  # of a #show
    u32 condition  # in `Plan.keys`, with the wanted value after it; or NONE
    u32 first_cell
    u32 end_cell
    u32 next_show  # the branch to go on with once this one is taken


cdef enum:
    BRANCH_WORDS = 4


@cython.final
cdef class Plan:
    """The cells to ask every node for. Once it is in use it never changes, so threads share it."""

    cdef Strings keys  # the cells, then the conditions, then the citations
    cdef Words branches
    cdef readonly u32 cell_count
    cdef readonly list paths  # of the cells
    cdef Words common_starts  # for each cell, how many of its first atoms the one before has too
    cdef size_t longest_path
    # The paths that may give a lexeme's lemma, the best first.
    cdef u32 first_citation  # in `keys`
    cdef Words cited_cells  # those that have one of them, the best first
    # What some formats ask for besides.
    cdef Words repeats  # if any are left out: for each cell, an earlier with its path, or NONE
    cdef Words cell_branches  # then the branch of each cell too
    cdef Bytes gap  # the form of a cell that `!` blocks; empty if it gives no row
    cdef Words word_classes  # if any: for each node, which copy of the cells in `paths` it has

    def __cinit__(self, list paths not None, list shows not None, citations, key_of):
        """Make a plan.

        Each show is a list of (key and value of the condition, or None; number of cells).
        """
        cdef u32 condition, next_show, cell = 0
        self.keys = Strings()
        self.branches = Words()
        self.common_starts = Words()
        self.cited_cells = Words()
        self.repeats = Words()
        self.cell_branches = Words()
        self.gap = Bytes()
        self.word_classes = Words()
        self.paths = paths
        for path in paths:
            self.add_key(key_of(path))
            self.longest_path = max(self.longest_path, <size_t>len(path))
        self.cell_count = len(paths)
        self.compare_neighbours()
        for show in shows:
            next_show = self.branches.size // BRANCH_WORDS + len(show)
            for test, count in show:
                condition = NONE if test is None else self.keys.count()
                for key in test or ():
                    self.add_key(key)
                (<PlanBranch*>self.branches.claim(BRANCH_WORDS))[0] = PlanBranch(
                    condition, cell, cell + count, next_show
                )
                cell += count
        if cell != self.cell_count:
            raise ValueError("the branches do not cover the cells")
        self.first_citation = self.keys.count()
        for path in citations:
            self.add_key(key_of(path))
        ranks = {path: rank for rank, path in reversed(list(enumerate(citations)))}
        cells = enumerate(paths if citations else ())
        cited = [(ranks[path], at) for at, path in cells if path in ranks]
        for _, cell in sorted(cited):
            self.cited_cells.push(cell)

    cdef int compare_neighbours(self) except -1:
        cdef Span key, earlier = Span(NULL, 0)
        cdef u32 cell, atoms
        cdef size_t at
        for cell in range(self.cell_count):
            key, at, atoms = self.keys.get(cell), 0, 0
            while at < min(key.size, earlier.size) and key.data[at] == earlier.data[at]:
                atoms += key.data[at] == 0
                at += 1
            self.common_starts.push(atoms)
            earlier = key
        return 0

    cdef inline const PlanBranch* branch(self, u32 number) noexcept nogil:
        return <PlanBranch*>self.branches.data + number

    cdef inline bint gives_no_row(self, int status) noexcept nogil:
        return is_failure(status) and not (status == BLOCKED and self.gap.size)

    cdef bint is_repeat(self, u32 cell, Slice chosen) noexcept nogil:
        """Whether a node that takes the `chosen` branches is shown the cell's path earlier."""
        cell = self.repeats.data[cell]
        while cell != NONE and not count_of(chosen, self.cell_branches.data[cell]):
            cell = self.repeats.data[cell]
        return cell != NONE

    def leave_out_repeats(self):
        """A node that is shown a path twice is asked for it once."""
        cdef u32 number, cell
        cdef const PlanBranch* branch
        latest = {}
        if len(set(self.paths)) == self.cell_count:
            return
        for number in range(self.branches.size // BRANCH_WORDS):
            branch = self.branch(number)
            for cell in range(branch.first_cell, branch.end_cell):
                self.repeats.push(latest.get(self.paths[cell], NONE))
                self.cell_branches.push(number)
                latest[self.paths[cell]] = cell

    def mark_gaps(self, bytes form not None):
        self.gap.extend(span_of(form))

    def name_word_classes(self, list tags not None, const u32[:] numbers):
        """Put a node's tag before the paths of its rows. `numbers` has each node's, in `tags`."""
        cdef Py_ssize_t node
        for node in range(numbers.shape[0]):
            if numbers[node] >= len(tags):
                raise IndexError(node)
            self.word_classes.push(numbers[node])
        self.paths = [(tag, *path) for tag in tags for path in self.paths]

    cdef inline u32 first_path_of(self, u32 node) noexcept nogil:
        if node >= self.word_classes.size:
            return 0
        return self.word_classes.data[node] * self.cell_count

    cdef int add_key(self, bytes key) except -1:
        return self.keys.add(span_of(key))
