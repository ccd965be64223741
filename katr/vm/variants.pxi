# The forms of a cell that may have several: one for each way of taking its choices that has a
# value, and, where real words are wanted, for each way of applying the #alternative rules or not.


@cython.final
cdef class Variants:
    cdef Strings forms  # distinct, but for a trace, which needs one for each value
    cdef Strings atoms  # with a NUL between two; empty, unless they were asked for
    cdef bint with_atoms, keeps_repeats
    # Working space.
    cdef Interner seen
    cdef Interner texts, next_texts  # letters, before and after an #alternative
    cdef Bytes form, value

    def __cinit__(self, bint keeps_repeats):
        self.keeps_repeats = keeps_repeats
        self.forms = Strings()
        self.atoms = Strings()
        self.seen = Interner()
        self.texts = Interner()
        self.next_texts = Interner()
        self.form = Bytes()
        self.value = Bytes()

    cdef int gather(self, Machine machine, bint with_atoms) except -1 nogil:
        """After a query has ended with VARIANTS. Returns a status."""
        cdef int status = VALUE
        self.with_atoms = with_atoms
        self.forms.clear()
        self.atoms.clear()
        self.seen.clear()
        machine.rewind()
        while status == VALUE and machine.take_value():
            status = machine.write_text(with_atoms)
            if status == VALUE:
                self.keep(machine.only_form)
            elif status == VARIANTS:
                status = self.add_alternatives(machine.rewriter, machine.common.bounds.ways)
            if self.keeps_repeats and status == VALUE:
                machine.observer.value += 1
        return status

    cdef inline int keep(self, WrittenText text) except -1 nogil:
        if self.seen.intern(text.form) == self.forms.count() or self.keeps_repeats:
            self.forms.add(text.form)
            self.atoms.add(text.atoms if self.with_atoms else Span(text.form.data, 0))
        return 0

    cdef inline WrittenText text(self, u32 number) noexcept nogil:
        return WrittenText(self.forms.get(number), self.atoms.get(number))

    cdef int add_alternatives(self, Rewriter rewriter, u64 most) except -1 nogil:
        """The rewriter holds a value that has been through all the rules before those."""
        cdef u32 at, number
        cdef int status
        self.texts.clear()
        self.texts.intern_words(rewriter.letters.whole())
        for number in range(rewriter.first_alternative, rewriter.t.rewrites_count):
            self.next_texts.clear()
            for at in range(self.texts.strings.count()):
                self.next_texts.intern_words(self.texts.strings.words(at))
                status = rewriter.rewrite_by(number, self.texts.strings.words(at))
                if status != VALUE:
                    return status
                self.next_texts.intern_words(rewriter.letters.whole())
            if self.next_texts.strings.count() > most:
                return WAYS
            self.texts.clear()
            for at in range(self.next_texts.strings.count()):
                self.texts.intern_words(self.next_texts.strings.words(at))
        for at in range(self.texts.strings.count()):
            self.form.size = self.value.size = 0
            rewriter.joiner.write(self.texts.strings.words(at), AS_FORM, NOTHING_YET, self.form)
            rewriter.joiner.write(self.texts.strings.words(at), AS_ATOMS, NOTHING_YET, self.value)
            self.keep(WrittenText(self.form.since(0), self.value.since(0)))
        return VALUE
