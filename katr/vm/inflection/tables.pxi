# Gathers paradigms as *inflection tables*. A table is just the groups of a paradigm, so a lexeme is
# a table and a few written stems. katr/runtime/inflection.py reads them.


@cython.final
cdef class TableStore:
    """Holds inflection tables.

    It outlasts the machine's caches, so it has sets of endings of its own.
    """

    cdef bint has_atoms  # whether its texts are the atoms of the values, and not the forms
    cdef Interner tables
    cdef EndingSets sets
    cdef Interner stems
    # For each lexeme.
    cdef Words lexeme_tables
    cdef Words lexeme_stems, stem_starts  # the latter ends with the end of the last
    cdef Strings names, lemmas
    cdef public u32 first_cell  # the number that the first cell of the plan in hand is to have
    # The machine's sets that have been copied.
    cdef Endings source
    cdef u32 generation
    cdef Map copies
    # Working space.
    cdef Interner own_stems
    cdef Words groups, endings

    def __cinit__(self, bint has_atoms):
        self.has_atoms = has_atoms
        self.tables = Interner()
        self.sets = EndingSets()
        self.lexeme_tables = Words()
        self.stems = Interner()
        self.lexeme_stems = Words()
        self.stem_starts = Words()
        self.stem_starts.push(0)
        self.names = Strings()
        self.lemmas = Strings()
        self.copies = Map()
        self.own_stems = Interner()
        self.groups = Words()
        self.endings = Words()

    cdef void take_from(self, Endings source) noexcept:
        if source is not self.source:
            self.source = source
            self.copies.clear()

    cdef int add(self, WrittenParadigm paradigm, Span name) except -1 nogil:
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
            kept.cell = self.first_cell + paradigm.first_path + group.cell
            kept.prefix, kept.endings = self.copy_set(group.prefix), self.copy_set(group.endings)
            kept.stem = self.own_stems.intern(self.kept_of(paradigm.stem(group.stem)))
            (<ParadigmGroup*>self.groups.claim(GROUP_WORDS))[0] = kept
        for at in range(self.own_stems.strings.count()):
            self.lexeme_stems.push(self.stems.intern(self.own_stems.strings.get(at)))
        self.stem_starts.push(self.lexeme_stems.size)
        self.names.add(name)
        self.lemmas.add(paradigm.lemma.since(0))
        return self.lexeme_tables.push(self.tables.intern_words(self.groups.whole()))

    cdef inline Span kept_of(self, WrittenText text) noexcept nogil:
        return text.atoms if self.has_atoms else text.form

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
            texts.size += ending.text.size + ending.text.atoms_size
        copy = self.sets.add(self.endings.since(start), texts)
        self.endings.size = start
        self.copies.place(number)[0] = copy
        return copy

    @property
    def stem_count(self):
        return self.lexeme_stems.size

    def stem_counts(self):
        """How many stems each lexeme has."""
        cdef const u32* starts = self.stem_starts.data
        return [starts[at + 1] - starts[at] for at in range(self.lexeme_tables.size)]

    def reorder(self, list order not None):
        """Keep the lexemes with these numbers, in this order."""
        cdef Words tables = Words(), stems = Words(), starts = Words()
        cdef Strings names = Strings(), lemmas = Strings()
        cdef const u32* run
        cdef u32 lexeme
        starts.push(0)
        for lexeme in order:
            if lexeme >= self.lexeme_tables.size:
                raise IndexError(lexeme)
            run = self.stem_starts.data + lexeme
            tables.push(self.lexeme_tables.data[lexeme])
            stems.extend(self.lexeme_stems.data + run[0], run[1] - run[0])
            starts.push(stems.size)
            names.add(self.names.get(lexeme))
            lemmas.add(self.lemmas.get(lexeme))
        self.lexeme_tables, self.lexeme_stems, self.stem_starts = tables, stems, starts
        self.names, self.lemmas = names, lemmas

    def columns(self):
        """All that it holds, as `InflectionTables` describes it."""
        cdef Interner affixes = Interner()
        columns = {
            "lexeme tables": column_of(self.lexeme_tables),
            "lexeme stems": column_of(self.lexeme_stems),
            "lexeme stems starts": column_of(self.stem_starts),
            **self.group_columns(affixes),
            **self.ending_columns(affixes),
        }
        add_texts(columns, "affixes", affixes.strings)
        add_texts(columns, "stems", self.stems.strings)
        add_texts(columns, "names", self.names)
        add_texts(columns, "lemmas", self.lemmas)
        return columns

    cdef dict group_columns(self, Interner affixes):
        cdef Words starts = Words(), cells = Words(), prefixes = Words()
        cdef Words stems = Words(), endings = Words()
        cdef ParadigmGroup group
        cdef Slice words
        cdef Span prefix
        starts.push(0)
        for table in range(self.tables.strings.count()):
            words = self.tables.strings.words(table)
            for group in (<const ParadigmGroup*>words.data)[: words.size // GROUP_WORDS]:
                cells.push(group.cell)
                prefix = self.kept_of(ending_text(self.sets.get(group.prefix), 0))
                prefixes.push(affixes.intern(prefix))
                stems.push(group.stem)
                endings.push(group.endings)
            starts.push(cells.size)
        return {
            "group cells": column_of(cells),
            "group cells starts": column_of(starts),
            "group prefixes": column_of(prefixes),
            "group stems": column_of(stems),
            "group endings": column_of(endings),
        }

    cdef dict ending_columns(self, Interner affixes):
        cdef Words starts = Words(), cells = Words(), texts = Words(), nexts = Words()
        cdef const EndingSet* endings
        cdef const Ending* ending
        starts.push(0)
        for number in range(self.sets.sets.strings.count()):
            endings = self.sets.get(number)
            for at in range(endings.count):
                ending = ending_of(endings, at)
                cells.push(ending.cell)
                texts.push(affixes.intern(self.kept_of(ending_text(endings, at))))
                nexts.push(0 if ending.next == NONE else 1 + ending.next)
            starts.push(cells.size)
        return {
            "ending cells": column_of(cells),
            "ending cells starts": column_of(starts),
            "ending texts": column_of(texts),
            "ending nexts": column_of(nexts),
        }


cdef object column_of(Words words):
    return memoryview(bytes_of(as_bytes(words.whole()))).cast("I")


cdef int add_texts(dict columns, str name, Strings texts) except -1:
    columns[name] = bytes_of(texts.text.since(0))
    columns[f"{name} starts"] = column_of(texts.ends)
    return 0
