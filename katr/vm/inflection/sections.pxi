# A *section* is a stretch of a plan's cells, as it is shown to those lexemes of one shape that
# take the same branches of #show. It lists its *live* cells, which may have a value for some of
# them, and it has the tree of their schemes.
#
# Where a theory has several word classes, most cells are dead for any one shape. Those that begin
# alike are neighbours, so they are tried together, with a hole for the rest of their paths.

cdef struct Section:
    u32 first_live  # in `Sections.live`
    u32 end_live
    u32 cells  # with the dead ones
    u32 generation  # the machine's, when the rest was set
    u32[WRITINGS] roots  # of its schemes, or NONE
    u32 credit  # for making schemes


cdef enum:
    SECTION_WORDS = 7
    FEWEST_CELLS_TRIED_TOGETHER = 3
    LONGEST_START_TRIED = 3
    KEPT_SECTION_BYTES = 1 << 23


@cython.final
cdef class Sections:
    cdef Machine machine
    cdef Plan plan
    cdef Interner keys  # a shape, the first cell and the end, and the branches
    cdef Words records
    cdef Words live  # cells, with NONE in place of one that has been found dead since
    cdef Words key, atoms

    def __cinit__(self, Machine machine):
        self.machine = machine
        self.keys = Interner()
        self.records = Words()
        self.live = Words()
        self.key = Words()
        self.atoms = Words()

    cdef void follow(self, Plan plan) noexcept:
        self.plan = plan
        self.forget()

    cdef inline Section* find(self, u32 shape, u32 first, u32 end, Slice chosen) except NULL nogil:
        """A section, which stays in place until another is looked for.

        `chosen` are branches, in order.
        """
        cdef u32* key = self.key.scratch(3)
        key[0], key[1], key[2] = shape, first, end
        self.key.extend(chosen.data, chosen.size)
        cdef u32 number = self.keys.find(as_bytes(self.key.whole()))
        if number == NONE:
            number = self.add(shape, first, end, chosen)
        return <Section*>self.records.data + number

    cdef i64 add(self, u32 shape, u32 first, u32 end, Slice chosen) except -1 nogil:
        cdef const PlanBranch* branch
        cdef size_t at
        cdef u32 start, stop, cells = 0
        if self.keys.strings.weight() + self.live.weight() > KEPT_SECTION_BYTES:
            self.forget()
        cdef u32 first_live = self.live.size
        for at in range(chosen.size):
            branch = self.plan.branch(chosen.data[at])
            start, stop = max(first, branch.first_cell), min(end, branch.end_cell)
            if start < stop:
                cells += stop - start
                self.add_live_cells(shape, start, stop, 0)
        if self.plan.repeats.size:
            for at in range(first_live, self.live.size):
                if self.plan.is_repeat(self.live.data[at], chosen):
                    self.live.data[at] = NONE
                    cells -= 1
        cdef Section* section = <Section*>self.records.claim(SECTION_WORDS)
        section.first_live, section.end_live, section.cells = first_live, self.live.size, cells
        section.generation = self.machine.generation - 1
        return self.keys.intern_words(self.key.whole())

    cdef int add_live_cells(self, u32 shape, u32 first, u32 end, u32 known) except -1 nogil:
        """Add the live cells among these, which all have the same first `known` atoms."""
        cdef u32 stop
        while first < end:
            stop = first + 1
            while stop < end and self.plan.common_starts.data[stop] > known:
                stop += 1
            if stop - first < FEWEST_CELLS_TRIED_TOGETHER or known == LONGEST_START_TRIED:
                while first < stop:
                    self.live.push(first)
                    first += 1
            elif self.is_dead(shape, first, known + 1):
                self.machine.common.counts.dead_starts += 1
            else:
                self.add_live_cells(shape, first, stop, known + 1)
            first = stop
        return 0

    cdef int is_dead(self, u32 shape, u32 cell, u32 count) except -1 nogil:
        """Whether all cells that begin with so many of this cell's atoms are."""
        cdef bint fits_hole = self.plan.longest_path <= self.machine.common.sizes.chunk_atoms
        if not (fits_hole and self.machine.may_skip_cells()):
            return False
        self.machine.read_key(self.plan.keys.get(cell), self.atoms)
        cdef int status = self.machine.templates.tracer.try_start(
            stand_in_for(self.machine.t, shape), Slice(self.atoms.data, count)
        )
        return self.plan.gives_no_row(status)

    cdef void forget(self) noexcept nogil:
        self.keys.clear()
        self.records.size = self.live.size = 0
