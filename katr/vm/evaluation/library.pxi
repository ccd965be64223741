# The nodes that #uses offers, but for those that need a context or make a call: see `Evaluator`.

from libc.stdio cimport snprintf


cdef inline bint is_word(Span text, const char* word) noexcept nogil:
    return same_bytes(text, Span(<const u8*>word, strlen(word)))


cdef inline bint reads_whole_path(u32 kind) noexcept nogil:
    return kind in (KIND_IMPLODE, KIND_LAST, KIND_LENGTH) or KIND_ADD <= kind <= KIND_DEBUG


@cython.final
cdef class Library:
    cdef Atoms atoms
    cdef Paths paths
    cdef Meter meter
    cdef Normaliser normaliser
    cdef Bytes text
    cdef Words words

    def __cinit__(self, Atoms atoms, Paths paths, Meter meter, Normaliser normaliser):
        self.atoms = atoms
        self.paths = paths
        self.meter = meter
        self.normaliser = normaliser
        self.text = Bytes()
        self.words = Words()

    cdef inline bint can_answer(self, u32 kind, u32 path) noexcept nogil:
        """False if the answer depends on what a hole in `path` stands for."""
        if kind == KIND_IDEM or kind == KIND_FAIL or not self.paths.has_hole(path):
            return True
        return (kind == KIND_FIRST or kind == KIND_REST) and self.paths.link(path).known > 0

    cdef int answer(self, u32 kind, u32 path, Words value) except -1 nogil:
        """Add the node's value for `path` to `value`, and return a status."""
        cdef Link link = self.paths.link(path)[0]
        cdef size_t at, start = value.size
        cdef char[16] digits
        self.meter.spend(link.length)
        if kind > KIND_FAIL:
            self.words.size = 0
            self.paths.copy_all(path, self.words)
            return self.answer_atoms(kind, self.words.whole(), value)
        if kind == KIND_FAIL or (KIND_FIRST <= kind <= KIND_LAST and link.length == 0):
            return NO_RULE
        if kind == KIND_FIRST:
            value.push(link.head)
        elif kind == KIND_REST:
            self.paths.copy_all(link.tail, value)
        elif kind == KIND_LAST:
            while link.length > 1:
                link = self.paths.link(link.tail)[0]
            value.push(link.head)
        elif kind == KIND_LENGTH:
            at = snprintf(digits, sizeof(digits), "%u", <unsigned int>link.length)
            value.push(self.atoms.intern(Span(<u8*>digits, at)))
        elif kind == KIND_IMPLODE:
            if link.length or not self.atoms.t.settings.is_katr:
                self.join(path)
                self.normaliser.normalise(self.text, 0)
                value.push(self.atoms.intern(self.text.since(0)))
        elif kind == KIND_EXPLODE:
            self.join(path)
            self.split(value)
        else:
            self.paths.copy_all(path, value)
            if kind == KIND_REVERSE:
                reverse_words(value.data + start, link.length)
        return VALUE

    cdef int answer_atoms(self, u32 kind, Slice path, Words value) except -1 nogil:
        cdef bint holds
        if kind == KIND_AND or kind == KIND_OR or kind == KIND_NOT:
            return self.fold(kind, path, value)
        if kind == KIND_EQUAL:
            holds = path.size > 1 and path.data[0] == path.data[1]
            value.push(self.truth(holds))
            return add_atoms(atoms_after(path, 2 if holds else 0), value)
        if kind == KIND_MEMBER:
            value.push(self.truth(path.size and count_of(atoms_after(path, 1), path.data[0])))
            return VALUE
        if kind == KIND_HYPHENATE:
            return hyphenate(path, value)
        if kind == KIND_SED:
            return self.substitute(path, value)
        if kind == KIND_DEBUG:
            return self.debug(path, value)
        return self.convert(kind, path, value)

    cdef inline i64 atom(self, const char* word) except -1 nogil:
        return self.atoms.intern(Span(<const u8*>word, strlen(word)))

    cdef inline i64 truth(self, bint holds) except -1 nogil:
        return self.atom(b"1") if holds else self.atom(b"0")

    cdef int fold(self, u32 kind, Slice path, Words value) except -1 nogil:
        cdef u32 one = self.truth(True), zero = self.truth(False)
        cdef Slice run = Slice(path.data, 0)
        while run.size < path.size and path.data[run.size] in (one, zero):
            if kind == KIND_NOT:
                value.push(zero if path.data[run.size] == one else one)
            run.size += 1
        if kind == KIND_AND:
            value.push(zero if count_of(run, zero) else one)
        elif kind == KIND_OR:
            value.push(one if count_of(run, one) else zero)
        return add_atoms(atoms_after(path, run.size), value)

    cdef int substitute(self, Slice path, Words value) except -1 nogil:
        """Replace atoms as `Sed` does.

        `path` is a separator, and then the old atoms, the new ones and the text.
        """
        if path.size == 0 or count_of(path, path.data[0]) < 3:
            return NO_RULE
        cdef Slice old = atoms_before(atoms_after(path, 1), path.data[0])
        cdef Slice new = atoms_before(atoms_after(path, old.size + 2), path.data[0])
        cdef Slice text = atoms_after(path, old.size + new.size + 3)
        if old.size == 0:
            return NO_RULE
        while text.size and not self.meter.spend(1 + (old.size >> 3)):
            if old.size <= text.size and memcmp(old.data, text.data, as_bytes(old).size) == 0:
                self.meter.spend(new.size)
                add_atoms(new, value)
                text = atoms_after(text, old.size)
            else:
                value.push(text.data[0])
                text = atoms_after(text, 1)
        return VALUE

    cdef int debug(self, Slice path, Words value) except -1 nogil:
        if path.size == 0:
            return NO_RULE
        cdef Span request = self.atoms.text(path.data[0])
        if is_word(request, b"trace"):
            return add_atoms(atoms_after(path, 1), value)
        if is_word(request, b"tracemsg") and path.size > 1:
            return add_atoms(atoms_after(path, 2), value)
        return VALUE if is_word(request, b"writeline") else NO_RULE

    cdef int convert(self, u32 kind, Slice path, Words value) except -1 with gil:
        from katr.vm.conversions import NODES, REQUESTS

        cdef size_t at
        for at in range(path.size):
            if self.meter.spend(self.atoms.text(path.data[at]).size):
                return STEPS
        atoms = self.atoms.names(path.data, path.size)
        if kind != KIND_SYSTEM:
            answer = NODES[kind](atoms)
        elif atoms and atoms[0] not in REQUESTS:
            return UNSUPPORTED
        else:
            answer = REQUESTS[atoms[0]](atoms[1:]) if atoms else None
        for atom in answer or ():
            encoded = atom.encode()
            value.push(self.atoms.intern(span_of(encoded)))
        return NO_RULE if answer is None else VALUE

    cdef int join(self, u32 path) except -1 nogil:
        cdef Span text
        self.text.size = 0
        while path != EMPTY_PATH:
            text = self.atoms.text(self.paths.link(path).head)
            if self.meter.spend(text.size):
                break
            self.text.extend(text)
            path = self.paths.link(path).tail
        return 0

    cdef int split(self, Words value) except -1 nogil:
        cdef const u8* start
        cdef const u8* end = self.text.data
        while end < self.text.data + self.text.size:
            start = end
            read_letter(&end)
            value.push(self.atoms.intern(Span(start, end - start)))
        return 0


cdef inline void reverse_words(u32* words, size_t count) noexcept nogil:
    cdef size_t at
    for at in range(count // 2):
        words[at], words[count - 1 - at] = words[count - 1 - at], words[at]


cdef inline Slice atoms_after(Slice atoms, size_t count) noexcept nogil:
    invariant(count <= atoms.size)
    return Slice(atoms.data + count, atoms.size - count)


cdef inline Slice atoms_before(Slice atoms, u32 atom) noexcept nogil:
    cdef size_t count = 0
    while count < atoms.size and atoms.data[count] != atom:
        count += 1
    return Slice(atoms.data, count)


cdef inline int add_atoms(Slice atoms, Words value) except -1 nogil:
    value.extend(atoms.data, atoms.size)
    return VALUE


cdef int hyphenate(Slice path, Words value) except -1 nogil:
    cdef size_t at
    for at in range(1, path.size):
        if at > 1:
            value.push(path.data[0])
        value.push(path.data[at])
    return VALUE if path.size > 1 else NO_RULE
