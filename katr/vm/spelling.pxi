# A value as letters: code points, with EDGE on each that begins an atom after the first.

cdef enum:
    EMPTY_SET_SIGN = 0x2205


cdef inline int spell(Span atom, Words letters) except -1 nogil:
    """Add an atom's letters. The very first gets an EDGE too, which the rewriter takes off."""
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


@cython.final
cdef class Joiner:
    """Writes letters as UTF-8 in NFC: as a form, or as atoms."""

    cdef bint is_katr
    cdef Normaliser normaliser
    cdef Bytes unescaped
    cdef bint wrote_control

    def __cinit__(self, Program program not None, Normaliser normaliser):
        self.is_katr = program.t.settings.is_katr != 0
        self.normaliser = normaliser
        self.unescaped = Bytes()

    cdef inline int write_form(self, Words letters, Bytes out) except -1 nogil:
        out.reserve(4 * letters.size)
        cdef u8* start = out.data + out.size
        cdef u8* at = start
        cdef const u32* source = letters.data
        cdef size_t number
        cdef u32 letter
        cdef bint unstable = False
        self.wrote_control = False
        for number in range(letters.size):
            letter = source[number] & ~EDGE
            if c"," < letter < 0x80:
                at[0] = letter
                at += 1
            elif self.is_katr and (letter == c"," or letter == c" "):
                if at > start and (at - 1)[0] != c" ":
                    at = write_letter(at, c" ")
            elif not (self.is_katr and letter == EMPTY_SET_SIGN):
                unstable |= is_unstable(letter)
                self.wrote_control |= letter < c" "
                at = write_letter(at, letter)
        if self.is_katr and at > start and (at - 1)[0] == c" ":
            at -= 1
        return self.finish(out, at, unstable)

    cdef int write_atoms(self, Words letters, u8 separator, Bytes out) except -1 nogil:
        out.reserve(5 * letters.size)
        cdef u8* at = out.data + out.size
        cdef size_t number
        cdef u32 letter
        cdef bint unstable = False
        self.wrote_control = False
        for number in range(letters.size):
            if letters.data[number] & EDGE:
                at = write_letter(at, separator)
            letter = letters.data[number] & ~EDGE
            unstable |= is_unstable(letter)
            self.wrote_control |= letter < c" "
            at = write_letter(at, letter)
        return self.finish(out, at, unstable)

    cdef inline int finish(self, Bytes out, u8* end, bint unstable) except -1 nogil:
        cdef size_t start = out.size
        out.size = end - out.data
        return self.normaliser.normalise(out, start) if unstable else 0

    cdef inline int write_column(self, Words letters, bint as_atoms, Bytes out) except -1 nogil:
        cdef size_t start = out.size
        if as_atoms:
            self.write_atoms(letters, c" ", out)
        else:
            self.write_form(letters, out)
        if self.wrote_control:
            self.unescaped.size = 0
            self.unescaped.extend(out.since(start))
            out.size = start
            write_escaped(self.unescaped.since(0), out)
        return 0

    cdef tuple atom_names(self, Words letters):
        cdef Bytes text = Bytes()
        self.write_atoms(letters, 0, text)
        return split_atoms(text.since(0))


cdef inline tuple split_atoms(Span text):
    return tuple(text_of(text).split("\0")) if text.size else ()


cdef int write_escaped(Span text, Bytes out) except -1 nogil:
    """Write text as one TSV column. The NUL between two atoms of a key becomes a space."""
    out.reserve(2 * text.size)
    cdef u8* at = out.data + out.size
    cdef size_t number
    cdef u8 byte
    for number in range(text.size):
        byte = text.data[number]
        if byte == c"\t" or byte == c"\n" or byte == c"\r":
            at[0] = c"\\"
            at += 1
            byte = c"t" if byte == c"\t" else c"n" if byte == c"\n" else c"r"
        at[0] = byte if byte else c" "
        at += 1
    out.size = at - out.data
    return 0
