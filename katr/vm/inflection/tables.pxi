# Gathers paradigms as *inflection tables*. A table is just the groups of a paradigm, so a lexeme is
# a table and a few written stems. katr/runtime/inflection.py reads them.


@cython.final
cdef class TableStore:
    """Holds inflection tables.

    It outlasts the machine's caches, so it has sets of endings of its own.
    """

    cdef Interner tables
    cdef EndingSets sets
    # For each lexeme.
    cdef Words lexeme_tables
    cdef Words stem_ends  # with a zero before the first
    cdef Strings stems
    # The machine's sets that have been copied.
    cdef Endings source
    cdef u32 generation
    cdef Map copies
    # Working space.
    cdef Interner own_stems
    cdef Words groups, endings

    def __cinit__(self):
        self.tables = Interner()
        self.sets = EndingSets()
        self.lexeme_tables = Words()
        self.stem_ends = Words()
        self.stem_ends.push(0)
        self.stems = Strings()
        self.copies = Map()
        self.own_stems = Interner()
        self.groups = Words()
        self.endings = Words()

    cdef void take_from(self, Endings source) noexcept:
        if source is not self.source:
            self.source = source
            self.copies.clear()

    cdef int add(self, WrittenParadigm paradigm) except -1 nogil:
        cdef const ParadigmGroup* group
        cdef ParadigmGroup kept
        cdef u32 at
        if self.generation != self.source.generation:
            self.generation = self.source.generation
            self.copies.clear()
        self.own_stems.clear()
        self.groups.size = 0
        for at in range(paradigm.group_count()):
            group = paradigm.group(at)
            kept.cell = paradigm.first_path + group.cell
            kept.prefix, kept.endings = self.copy_set(group.prefix), self.copy_set(group.endings)
            kept.stem = self.own_stems.intern(paradigm.stem(group.stem).form)
            (<ParadigmGroup*>self.groups.claim(GROUP_WORDS))[0] = kept
        for at in range(self.own_stems.strings.count()):
            self.stems.add(self.own_stems.strings.get(at))
        self.stem_ends.push(self.stems.count())
        return self.lexeme_tables.push(self.tables.intern_words(self.groups.whole()))

    cdef i64 copy_set(self, u32 number) except -1 nogil:
        cdef u32 at, copy = self.copies.get(number)
        if copy != NONE:
            return copy
        cdef const EndingSet* original = self.source.sets.get(number)
        cdef size_t start = self.endings.size
        cdef Span texts = Span(<const u8*>ending_of(original, original.count), 0)
        cdef Ending ending
        for at in range(original.count):
            ending = ending_of(original, at)[0]
            if ending.next != NONE:
                ending.next = self.copy_set(ending.next)
            (<Ending*>self.endings.claim(ENDING_WORDS))[0] = ending
            texts.size += ending.text.size
        copy = self.sets.add(self.endings.since(start), texts)
        self.endings.size = start
        self.copies.place(number)[0] = copy
        return copy

    @property
    def table_count(self):
        return self.tables.strings.count()

    @property
    def set_count(self):
        return self.sets.sets.strings.count()

    def lexeme(self, u32 number):
        """The table and the stems of the lexeme that was added as this one."""
        if number >= self.lexeme_tables.size:
            raise IndexError(number)
        stems = range(self.stem_ends.data[number], self.stem_ends.data[number + 1])
        return self.lexeme_tables.data[number], tuple([text_of(self.stems.get(at)) for at in stems])

    def groups_of(self, u32 table):
        """The cell, prefix, stem and set of each."""
        if table >= self.table_count:
            raise IndexError(table)
        cdef Slice words = self.tables.strings.words(table)
        cdef ParadigmGroup group
        found = []
        for group in (<const ParadigmGroup*>words.data)[: words.size // GROUP_WORDS]:
            prefix = text_of(ending_text(self.sets.get(group.prefix), 0).form)
            found.append((group.cell, prefix, group.stem, group.endings))
        return found

    def endings_of(self, u32 number):
        """The cell and the text of each, and the set that it leads to or None."""
        if number >= self.set_count:
            raise IndexError(number)
        cdef const EndingSet* endings = self.sets.get(number)
        cdef const Ending* ending
        found = []
        for at in range(endings.count):
            ending = ending_of(endings, at)
            following = None if ending.next == NONE else ending.next
            found.append((ending.cell, text_of(ending_text(endings, at).form), following))
        return found
