# The machine's cells for the keys of a list. The machine may drop its cells at any query, and this
# is the one place that has to notice.


@cython.final
cdef class CellFinder:
    cdef Machine machine
    cdef Strings keys
    cdef Words cells  # for each of the first keys: its cell, or NONE
    cdef u32 generation  # the machine's, when those were taken

    def __cinit__(self, Machine machine):
        self.machine = machine
        self.cells = Words()

    cdef void follow(self, Strings keys) noexcept:
        """The list may grow, but must not change otherwise."""
        self.keys, self.cells.size = keys, 0

    cdef inline i64 find(self, u32 key) except -1 nogil:
        """The machine may drop its caches here."""
        self.machine.make_room()
        if self.generation != self.machine.cell_generation:
            self.generation, self.cells.size = self.machine.cell_generation, 0
        if key >= self.cells.size or self.cells.data[key] == NONE:
            self.meet(key)
        return self.cells.data[key]

    cdef int meet(self, u32 key) except -1 nogil:
        cdef size_t more = self.keys.count() - self.cells.size
        memset(self.cells.claim(more), 0xFF, more * sizeof(u32))
        self.cells.data[key] = self.machine.find_cell(self.keys.get(key))
        return 0
