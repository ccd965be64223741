# Atoms and paths as numbers.


@cython.final
cdef class Atoms:
    """The program's strings, and after them the atoms that queries and the library bring in."""

    cdef const Tables* t
    cdef Interner added
    cdef u32 empty  # the atom with no letters

    def __cinit__(self, Program program not None):
        self.t = &program.t
        self.added = Interner()
        self.forget()

    cdef int forget(self) except -1 nogil:
        self.added.clear()
        self.empty = self.intern(Span(self.t.text, 0))
        return 0

    cdef inline Span text(self, u32 atom) noexcept nogil:
        invariant(tag_of(atom) == ATOM_TAG)
        if atom < self.t.strings_count:
            return string_at(self.t, atom)
        return self.added.strings.get(atom - self.t.strings_count)

    cdef i64 intern(self, Span text) except -1 nogil:
        cdef u32 atom = find_string(self.t, text)
        if atom != NONE:
            return atom
        return tagged(ATOM_TAG, self.t.strings_count + self.added.intern(text))

    cdef int spell(self, Slice atoms, Words letters, size_t most) except -1 nogil:
        """Add the letters of `atoms`. False, and unfinished, if `letters` then has over `most`."""
        cdef size_t at
        for at in range(atoms.size):
            spell(self.text(atoms.data[at]), letters)
            if letters.size > most:
                return False
        return True

    cdef tuple names(self, const u32* atoms, size_t count):
        return tuple([text_of(self.text(atoms[at])) for at in range(count)])


cdef struct Link:
    u32 head  # an atom or a hole
    u32 tail  # the path after it
    u32 length  # the atoms in the path, with `Paths.hole_length` for each hole
    u32 known  # the atoms before the first hole


cdef enum:
    LINK_WORDS = 4
    EMPTY_PATH = 0


@cython.final
cdef class Paths:
    """Interned linked lists: equal paths have equal numbers, and a remainder costs nothing."""

    cdef Words links
    cdef Map numbers  # (head, tail) -> path
    cdef u32 hole_length  # the most atoms that a hole may stand for; at least 1

    def __cinit__(self):
        self.links = Words()
        self.numbers = Map()
        self.hole_length = 1
        (<Link*>self.links.claim(LINK_WORDS))[0] = Link(NONE, EMPTY_PATH, 0, 0)

    cdef inline Link* link(self, u32 path) noexcept nogil:
        invariant(path < self.links.size // LINK_WORDS)
        return <Link*>self.links.data + path

    cdef inline bint has_hole(self, u32 path) noexcept nogil:
        return self.link(path).known != self.link(path).length

    cdef inline i64 prepend(self, u32 word, u32 path) except -1 nogil:
        cdef u32* number = self.numbers.place(pair(word, path))
        cdef Link link
        if number[0] == NONE:
            link = self.link(path)[0]
            if word & HOLE:
                link = Link(word, path, min(<u64>link.length + self.hole_length, MOST_ITEMS), 0)
            else:
                link = Link(word, path, link.length + 1, link.known + 1)
            (<Link*>self.links.claim(LINK_WORDS))[0] = link
            number[0] = self.links.size // LINK_WORDS - 1
        return number[0]

    cdef i64 prepend_all(self, Slice words, u32 path) except -1 nogil:
        cdef size_t at
        for at in reversed(range(words.size)):
            path = self.prepend(words.data[at], path)
        return path

    cdef inline int copy(self, u32 path, u32 count, Words target) except -1 nogil:
        """Add the first `count` atoms of `path` to `target`."""
        cdef u32* atoms = target.claim(count)
        cdef u32 at
        invariant(count <= self.link(path).known)
        for at in range(count):
            atoms[at] = self.link(path).head
            path = self.link(path).tail
        return 0

    cdef int copy_all(self, u32 path, Words target) except -1 nogil:
        """Add the atoms and holes of `path` to `target`."""
        while path != EMPTY_PATH:
            target.push(self.link(path).head)
            path = self.link(path).tail
        return 0

    cdef tuple names(self, u32 path, Atoms atoms):
        cdef Words listed = Words()
        self.copy(path, self.link(path).length, listed)
        return atoms.names(listed.data, listed.size)

    cdef void clear(self) noexcept nogil:
        self.links.size = LINK_WORDS
        self.numbers.clear()
