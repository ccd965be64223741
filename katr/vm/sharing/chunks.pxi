# A value is passed about as a few *chunks*: atoms, and runs of them. A *shared* run is interned,
# so that equal ones are one chunk for all lexemes. An *own* run, such as a stem, is not expected
# again. It has a number that lasts only for the lexeme in hand.
#
# An own run that looks like a *feature*, such as a gender or a stem's last vowel, is *pinned* when
# a call reads it: it is taken as a shared chunk from then on. This is a matter of speed alone.

cdef extern from *:
    # In place of a shared chunk, for atoms that do not look like a feature.
    const u32 ANY_VALUE "(KATR_TAG(7) | 20)"

cdef enum:
    MOST_ATOMS_OF_A_FEATURE = 8
    MOST_LETTERS_OF_A_FEATURE = 1
    SIGHTING_BITS = 2
    SIGHTINGS_OF_A_FEATURE = (1 << SIGHTING_BITS) - 1
    MOST_ATOMS_OF_AN_AFFIX = 3
    # A new own run is compared with so many earlier ones.
    MOST_COMPARED_RUNS = 16


cdef struct OwnRun:
    u32 start  # in `Chunks.own_atoms`
    u32 count
    u32 pinned  # the shared chunk with the same atoms, or ANY_VALUE; NONE until it is needed
    u32 letters  # where the cascade has spelt it, once it has; else NONE


cdef enum:
    OWN_RUN_WORDS = 4


@cython.final
cdef class Chunks:
    cdef const Tables* t
    cdef Common common
    cdef Interner shared
    cdef Words named_atoms  # a bitset of those that rules and classes name; empty until needed
    # Any other run may be a stem, so it is a feature only if it has few values, which recur.
    cdef Map value_counts  # (shape, own run) -> the number of the last value noted for it
    cdef Map sightings  # a hash of those and a value -> the last lexeme, and how many there were
    # The lexeme in hand.
    cdef u32 lexeme
    cdef Words slots  # the chunk of each, or NONE until it is needed
    cdef Words own_runs, own_atoms
    cdef Words probes  # in the order in which they were made

    def __cinit__(self, Common common):
        self.t = &common.program.t
        self.common = common
        self.shared = Interner()
        self.named_atoms = Words()
        self.value_counts = Map()
        self.sightings = Map()
        self.slots = Words()
        self.own_runs = Words()
        self.own_atoms = Words()
        self.probes = Words()
        self.forget()

    cdef inline int turn_to(self, u32 lexeme) except -1 nogil:
        """False if one of its slots is too long for a hole."""
        cdef u32 slot, count = self.t.shapes[self.t.nodes[lexeme].shape].slot_count
        cdef bint fits = True
        self.lexeme = lexeme
        self.own_runs.size = self.own_atoms.size = self.probes.size = 0
        self.slots.scratch(count)
        for slot in range(count):
            self.slots.data[slot] = NONE
            fits &= slot_atoms(self.t, lexeme, slot).size <= self.common.sizes.chunk_atoms
        return fits

    cdef inline int note(self, Probe probe) except -1 nogil:
        (<Probe*>self.probes.claim(PROBE_WORDS))[0] = probe
        return 0

    cdef inline i64 slot(self, u32 slot) except -1 nogil:
        invariant(slot < self.slots.size)
        if self.slots.data[slot] == NONE:
            self.slots.data[slot] = self.own(slot_atoms(self.t, self.lexeme, slot))
            self.note(simple_probe(READ_SLOT, slot, self.slots.data[slot], 0))
        return self.slots.data[slot]

    cdef inline i64 share(self, Slice words) except -1 nogil:
        """Equal words give the same chunk. Only in a scanner's step may they be holes."""
        if words.size < 2:
            return words.data[0] if words.size else EMPTY_CHUNK
        return tagged(SHARED_TAG, self.shared.intern_words(words))

    cdef i64 join_atoms(self, u32* words, size_t count) except -1 nogil:
        """Put a shared run in place of the atoms between two other words. Returns the new count."""
        cdef size_t at, start = 0, kept = 0
        for at in range(count + 1):
            if at < count and tag_of(words[at]) == ATOM_TAG:
                continue
            if start < at:
                words[kept] = self.share(Slice(words + start, at - start))
                kept += 1
            if at < count:
                words[kept] = words[at]
                kept += 1
            start = at + 1
        return kept

    cdef i64 own(self, Slice atoms) except -1 nogil:
        cdef u32 chunk, count = self.own_runs.size // OWN_RUN_WORDS
        invariant(first_hole(atoms) == atoms.size)
        if atoms.size == 0:
            return EMPTY_CHUNK
        for chunk in range(OWN_TAG, OWN_TAG + min(count, <u32>MOST_COMPARED_RUNS)):
            if same_bytes(as_bytes(self.atoms_of(&chunk)), as_bytes(atoms)):
                return chunk
        (<OwnRun*>self.own_runs.claim(OWN_RUN_WORDS))[0] = OwnRun(
            self.own_atoms.size, atoms.size, NONE, NONE
        )
        self.own_atoms.extend(atoms.data, atoms.size)
        return tagged(OWN_TAG, count)

    cdef inline i64 made_from(self, Slice source, Slice atoms) except -1 nogil:
        """The chunk for what a probe has made of `source`. An affix that rules gave is shared."""
        cdef size_t at
        if atoms.size > MOST_ATOMS_OF_AN_AFFIX:
            return self.own(atoms)
        for at in range(atoms.size):
            if count_of(source, atoms.data[at]) or not self.is_named(atoms.data[at]):
                return self.own(atoms)
        return self.share(atoms)

    cdef inline OwnRun* own_run(self, u32 chunk) noexcept nogil:
        invariant(tag_of(chunk) == OWN_TAG)
        invariant(number_in(chunk) < self.own_runs.size // OWN_RUN_WORDS)
        return <OwnRun*>self.own_runs.data + number_in(chunk)

    cdef inline Slice atoms_of(self, const u32* chunk) noexcept nogil:
        """A chunk's atoms.

        They stay in place until another chunk is made. A single word is its own array.
        """
        cdef const OwnRun* run
        if tag_of(chunk[0]) == SHARED_TAG:
            return self.shared.strings.words(number_in(chunk[0]))
        if tag_of(chunk[0]) != OWN_TAG:
            return Slice(chunk, 1)
        run = self.own_run(chunk[0])
        return Slice(self.own_atoms.data + run.start, run.count)

    cdef int unpack(self, Slice chunks, Words target) except -1 nogil:
        cdef size_t at
        for at in range(chunks.size):
            self.add_atoms(chunks.data[at], target)
        return 0

    cdef inline int add_atoms(self, u32 chunk, Words target) except -1 nogil:
        if tag_of(chunk) == ATOM_TAG:
            return target.push(chunk)
        cdef Slice atoms = self.atoms_of(&chunk)
        cdef u32* added = target.claim(atoms.size)
        cdef size_t at
        for at in range(atoms.size):
            added[at] = atoms.data[at]
        return 0

    cdef inline i64 pin(self, u32 chunk) except -1 nogil:
        """The shared chunk with the same atoms, or ANY_VALUE."""
        cdef u32 pinned = ANY_VALUE
        if tag_of(chunk) != OWN_TAG:
            return chunk
        if self.own_run(chunk).pinned == NONE:
            if self.is_named_feature(self.atoms_of(&chunk)) or self.recurs(chunk):
                pinned = self.share(self.atoms_of(&chunk))
            self.own_run(chunk).pinned = pinned
            self.note(simple_probe(PIN_FEATURE, chunk, pinned, 0))
        return self.own_run(chunk).pinned

    cdef int is_named_feature(self, Slice atoms) except -1 nogil:
        cdef size_t at, letters = 0
        if atoms.size > MOST_ATOMS_OF_A_FEATURE:
            return False
        for at in range(atoms.size):
            letters += is_one_letter(self.common.atoms.text(atoms.data[at]))
            if letters > MOST_LETTERS_OF_A_FEATURE or not self.is_named(atoms.data[at]):
                return False
        return True

    cdef int recurs(self, u32 chunk) except -1 nogil:
        cdef u64 place = pair(self.t.nodes[self.lexeme].shape, chunk)
        cdef u32* last_value = self.value_counts.place(place)
        if last_value[0] + 1 > self.common.sizes.feature_values:
            return False
        cdef u64 key = mix(place) ^ hash_bytes(as_bytes(self.atoms_of(&chunk)))
        cdef u32 lexeme = self.lexeme << SIGHTING_BITS, seen = self.sightings.get(key)
        if seen == NONE:
            last_value[0] += 1
            self.sightings.place(key)[0] = lexeme
            return False
        cdef u32 count = seen & SIGHTINGS_OF_A_FEATURE
        if count < SIGHTINGS_OF_A_FEATURE and seen - count != lexeme:
            self.sightings.place(key)[0] = lexeme + count + 1
        self.common.counts.recurring_features += count == SIGHTINGS_OF_A_FEATURE
        return count == SIGHTINGS_OF_A_FEATURE

    cdef inline int is_named(self, u32 atom) except -1 nogil:
        if not self.named_atoms.size:
            self.list_named_atoms()
        return atom < self.t.strings_count and self.named_atoms.data[atom >> 5] >> (atom & 31) & 1

    cdef int list_named_atoms(self) except -1 nogil:
        cdef const Tables* t = self.t
        cdef u32 at
        self.named_atoms.claim((t.strings_count >> 5) + 1)
        memset(self.named_atoms.data, 0, self.named_atoms.weight())
        for at in range(t.members_count):
            self.name(t.members[at].atom)
        for at in range(t.elements_count):
            self.name(t.elements[at].atom)
        for at in range(t.code_count):
            if t.code[at].instruction & OPCODE_MASK == OP_ATOM:
                self.name(t.code[at].instruction >> OPCODE_BITS)
        return 0

    cdef inline void name(self, u32 atom) noexcept nogil:
        cdef u32* bits = self.named_atoms.data
        if atom < self.t.strings_count:
            bits[atom >> 5] |= <u32>1 << (atom & 31)

    cdef inline size_t weight(self) noexcept nogil:
        return (
            self.shared.strings.weight()
            + self.sightings.weight()
            + self.own_runs.weight()
            + self.own_atoms.weight()
            + self.probes.weight()
        )

    cdef int forget(self) except -1 nogil:
        self.lexeme = NONE
        self.own_runs.size = self.own_atoms.size = self.probes.size = 0
        self.shared.clear()
        self.value_counts.clear()
        self.sightings.clear()
        cdef u32 empty = self.shared.intern_words(self.own_atoms.whole())
        invariant(SHARED_TAG | empty == EMPTY_CHUNK)
        return 0


cdef inline bint is_one_letter(Span text) noexcept nogil:
    cdef const u8* end = text.data
    if text.size:
        read_letter(&end)
    return end == text.data + text.size
