# A value is passed about as a few *pieces*: atoms, and runs of them. What a piece does to a
# scanning node or to the rewrites is worked out once and remembered. A *shared* run, such as an
# ending, is interned, and what is known of it serves all lexemes. An *own* run, such as a stem, is
# not expected again, so it goes with the lexeme.

cdef enum:
    # An atom of more bytes is likely to be a whole stem, and not a letter.
    LONGEST_LETTER_ATOM = 4


cdef struct OwnRun:
    u32 start  # in `Pieces.own_atoms`
    u32 count
    u32 shared  # the shared piece with the same atoms, once a guard has needed it; else NONE
    u32 letters  # where the cascade has spelt it, once it has; else NONE


cdef enum:
    OWN_RUN_WORDS = 4


@cython.final
cdef class Pieces:
    cdef Atoms atoms
    cdef Interner shared
    cdef Words own_runs, own_atoms

    def __cinit__(self, Atoms atoms):
        self.atoms = atoms
        self.shared = Interner()
        self.own_runs = Words()
        self.own_atoms = Words()
        self.forget()

    cdef inline i64 share(self, Slice atoms) except -1 nogil:
        """Equal atoms give the same piece."""
        invariant(first_hole(atoms) == atoms.size)
        if atoms.size < 2:
            return atoms.data[0] if atoms.size else EMPTY_PIECE
        return tagged(SHARED_TAG, self.shared.intern_words(atoms))

    cdef i64 own(self, Slice atoms) except -1 nogil:
        invariant(first_hole(atoms) == atoms.size)
        if atoms.size == 0:
            return EMPTY_PIECE
        if atoms.size == 1 and self.atoms.text(atoms.data[0]).size <= LONGEST_LETTER_ATOM:
            return atoms.data[0]
        cdef u32 piece = tagged(OWN_TAG, self.own_runs.size // OWN_RUN_WORDS)
        (<OwnRun*>self.own_runs.claim(OWN_RUN_WORDS))[0] = OwnRun(
            self.own_atoms.size, atoms.size, NONE, NONE
        )
        self.own_atoms.extend(atoms.data, atoms.size)
        return piece

    cdef inline OwnRun* own_run(self, u32 piece) noexcept nogil:
        invariant(tag_of(piece) == OWN_TAG)
        invariant(number_in(piece) < self.own_runs.size // OWN_RUN_WORDS)
        return <OwnRun*>self.own_runs.data + number_in(piece)

    cdef inline Slice atoms_of(self, const u32* piece) noexcept nogil:
        """They stay in place until another piece is made. An atom is its own array."""
        cdef const OwnRun* run
        if tag_of(piece[0]) == ATOM_TAG:
            return Slice(piece, 1)
        if tag_of(piece[0]) == SHARED_TAG:
            return self.shared.strings.words(number_in(piece[0]))
        run = self.own_run(piece[0])
        return Slice(self.own_atoms.data + run.start, run.count)

    cdef int unpack(self, Slice pieces, Words target) except -1 nogil:
        """Add the atoms of `pieces` to `target`."""
        cdef Slice atoms
        cdef size_t at
        for at in range(pieces.size):
            atoms = self.atoms_of(pieces.data + at)
            target.extend(atoms.data, atoms.size)
        return 0

    cdef inline i64 as_shared(self, u32 piece) except -1 nogil:
        if tag_of(piece) != OWN_TAG:
            return piece
        if self.own_run(piece).shared == NONE:
            self.own_run(piece).shared = self.share(self.atoms_of(&piece))
        return self.own_run(piece).shared

    cdef inline size_t weight(self) noexcept nogil:
        return self.shared.strings.weight() + self.own_runs.weight() + self.own_atoms.weight()

    cdef inline void forget_lexeme(self) noexcept nogil:
        self.own_runs.size = self.own_atoms.size = 0

    cdef int forget(self) except -1 nogil:
        self.forget_lexeme()
        self.shared.clear()
        cdef u32 empty = self.shared.intern_words(self.own_atoms.whole())
        invariant(SHARED_TAG | empty == EMPTY_PIECE)
        return 0
