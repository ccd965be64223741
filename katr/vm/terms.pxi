# Atoms and paths as numbers, and the meter that counts the work done on them.

cdef enum:
    STEPS_BETWEEN_SIGNAL_CHECKS = 1 << 22


@cython.final
cdef class Meter:
    cdef u64 used, allowed, next_signal_check

    cdef inline bint spend(self, u64 steps) noexcept nogil:
        """Count `steps`. True once the query has used more than it may."""
        self.used += steps
        return self.used > self.allowed

    cdef inline int allow_interrupt(self) except -1 nogil:
        if self.used > self.next_signal_check:
            self.check_signals()
        return 0

    cdef int check_signals(self) except -1 nogil:
        self.next_signal_check = self.used + STEPS_BETWEEN_SIGNAL_CHECKS
        with gil:
            return PyErr_CheckSignals()


@cython.final
cdef class Atoms:
    """The program's strings, and after them the atoms that queries and the library bring in."""

    cdef const Tables* t
    cdef Interner added

    def __cinit__(self, Program program not None):
        self.t = &program.t
        self.added = Interner()

    cdef inline Span text(self, u32 atom) noexcept nogil:
        if atom < self.t.strings_count:
            return string_at(self.t, atom)
        return self.added.strings.get(atom - self.t.strings_count)

    cdef i64 intern(self, Span text) except -1 nogil:
        cdef u32 atom = find_string(self.t, text)
        return atom if atom != NONE else self.t.strings_count + self.added.intern(text)

    cdef tuple names(self, const u32* atoms, size_t count):
        return tuple([text_of(self.text(atoms[at])) for at in range(count)])


cdef struct Link:
    u32 head
    u32 tail
    u32 length


cdef enum:
    EMPTY_PATH = 0


@cython.final
cdef class Paths:
    """Interned linked lists: equal paths have equal numbers, and a remainder costs nothing."""

    cdef Words links
    cdef Map numbers

    def __cinit__(self):
        self.links = Words()
        self.numbers = Map()
        (<Link*>self.links.claim(3))[0] = Link(NONE, EMPTY_PATH, 0)

    cdef inline Link* link(self, u32 path) noexcept nogil:
        return <Link*>self.links.data + path

    cdef inline i64 prepend(self, u32 atom, u32 path) except -1 nogil:
        cdef u32* number = self.numbers.place(pair(atom, path))
        cdef Link link
        if number[0] == NONE:
            link = Link(atom, path, self.link(path).length + 1)
            (<Link*>self.links.claim(3))[0] = link
            number[0] = self.links.size // 3 - 1
        return number[0]

    cdef inline int copy(self, u32 path, u32 count, Words target) except -1 nogil:
        """Add the first `count` atoms of `path` to `target`."""
        cdef u32* atoms = target.claim(count)
        cdef u32 at
        for at in range(count):
            atoms[at] = self.link(path).head
            path = self.link(path).tail
        return 0

    cdef tuple names(self, u32 path, Atoms atoms):
        cdef Words listed = Words()
        self.copy(path, self.link(path).length, listed)
        return atoms.names(listed.data, listed.size)

    cdef void clear(self) noexcept nogil:
        self.links.size = 3
        self.numbers.clear()
