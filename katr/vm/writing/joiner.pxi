# From atoms to letters, and from letters to bytes.

cdef enum:
    EMPTY_SET_SIGN = 0x2205
    # Among atoms with a NUL between two, this byte, which UTF-8 never has, is an empty one.
    EMPTY_ATOM = 0xFD

cdef enum Writing:
    AS_FORM = 0
    WITH_ATOMS = 1  # for the cascade: the form, and the atoms as a second text
    WRITINGS = 2  # those that the cascade knows
    AS_ATOMS = 2  # the atoms, with a NUL between two

cdef enum TextEnd:  # how the text that a stage has written so far ends
    NOTHING_YET = 0
    AFTER_LETTER = 1
    BEFORE_GAP = 2  # with a boundary, or a form's space, that is written only if a letter follows


cdef struct WrittenText:  # a value, or a part of one, as it is written
    Span form
    Span atoms  # empty, unless it is written WITH_ATOMS


cdef struct Written:  # where a `WrittenText` is kept
    u32 start
    u32 size
    u32 atoms_size  # they follow the form


cdef inline int keep_text(WrittenText text, Bytes kept, Written* where) except -1 nogil:
    """Copy a text into `kept`. Both its parts must lie in some other `Bytes`."""
    where[0] = Written(kept.size, text.form.size, text.atoms.size)
    kept.extend_in_blocks(text.form)
    return kept.extend_in_blocks(text.atoms) if text.atoms.size else 0


cdef inline WrittenText text_in(const u8* kept, Written where) noexcept nogil:
    cdef const u8* start = kept + where.start
    return WrittenText(Span(start, where.size), Span(start + where.size, where.atoms_size))


cdef inline int spell(Span atom, Words letters) except -1 nogil:
    """Add an atom's letters. The very first gets an EDGE too, until `join_on` takes it off."""
    cdef const u8* end = atom.data + atom.size
    cdef u32 edge = EDGE
    letters.reserve(atom.size)
    cdef u32* letter = letters.data + letters.size
    while atom.data < end:
        letter[0] = read_letter(&atom.data) | edge
        letter += 1
        edge = 0
    letters.size = letter - letters.data
    return 0


cdef inline u8 join_on(Words letters, u8 ending) noexcept nogil:
    """Fit the first of `letters` to a text with this ending, and return the new ending."""
    if letters.size == 0:
        return ending
    if ending == NOTHING_YET:
        letters.data[0] &= ~EDGE
    elif ending == BEFORE_GAP:
        letters.data[0] |= EDGE
    return AFTER_LETTER


cdef inline bint changes_at_join(u32 letter, u8 ending) noexcept nogil:
    return ending == (NOTHING_YET if letter & EDGE else BEFORE_GAP)


@cython.final
cdef class Joiner:
    """Writes letters as UTF-8 in NFC: as a form, or as atoms."""

    cdef bint is_katr
    cdef Normaliser normaliser

    def __cinit__(self, Program program not None, Normaliser normaliser):
        self.is_katr = program.t.settings.is_katr != 0
        self.normaliser = normaliser

    cdef int write(self, Slice letters, u8 writing, u8 ending, Bytes out) except -1 nogil:
        """Add `letters` to a text with this ending, and return the new ending."""
        out.reserve(5 * letters.size)
        cdef u8* at = out.data + out.size
        cdef size_t number, start = out.size
        cdef u32 letter
        cdef bint unstable = False
        cdef bint tidies = self.is_katr and writing != AS_ATOMS
        for number in range(letters.size):
            letter = letters.data[number] & ~EDGE
            if writing == AS_ATOMS and letters.data[number] & EDGE:
                at = write_letter(at, 0)
            if tidies and (letter == c"," or letter == c" "):
                ending = NOTHING_YET if ending == NOTHING_YET else BEFORE_GAP
            elif not (tidies and letter == EMPTY_SET_SIGN):
                if ending == BEFORE_GAP:
                    at = write_letter(at, c" ")
                ending = AFTER_LETTER
                unstable |= is_unstable(letter)
                at = write_letter(at, letter)
        out.size = at - out.data
        if unstable:
            self.normaliser.normalise(out, start)
        return ending

    cdef tuple atom_names(self, Words letters):
        cdef Bytes text = Bytes()
        self.write(letters.whole(), AS_ATOMS, NOTHING_YET, text)
        return split_atoms(text.since(0))
