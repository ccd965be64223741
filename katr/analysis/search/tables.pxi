# The inflection tables of an index, with the names of their lexemes and cells.


@cython.final
cdef class IndexTables:
    """The columns are those of `InflectionTables`, and those that this file's functions write."""

    cdef Lists stems, affixes  # texts
    cdef Lists lexeme_stems
    cdef Column lexeme_tables, lexeme_classes
    cdef Lists group_cells  # for each table
    cdef Column group_prefixes, group_stems, group_endings
    cdef Lists ending_cells  # for each set
    cdef Column ending_texts, ending_nexts
    cdef Names names, lemmas
    cdef Lists cell_atoms
    cdef list atoms, word_classes

    def __cinit__(self, dict columns not None):
        self.stems, self.affixes = texts_in(columns, "stems"), texts_in(columns, "affixes")
        self.lexeme_stems = Lists(columns, "lexeme stems")
        self.lexeme_tables = Column(columns["lexeme tables"])
        self.lexeme_classes = Column(columns["lexeme classes"])
        self.group_cells = Lists(columns, "group cells")
        self.group_prefixes = Column(columns["group prefixes"])
        self.group_stems = Column(columns["group stems"])
        self.group_endings = Column(columns["group endings"])
        self.ending_cells = Lists(columns, "ending cells")
        self.ending_texts = Column(columns["ending texts"])
        self.ending_nexts = Column(columns["ending nexts"])
        self.names, self.lemmas = Names(columns, "names"), Names(columns, "lemmas")
        self.cell_atoms = Lists(columns, "cell atoms")
        self.atoms = strings_in(columns, "atoms")
        self.word_classes = strings_in(columns, "word classes")

    cdef inline Span stem(self, u32 lexeme, u32 number) noexcept:
        cdef Lists own = self.lexeme_stems
        return self.stems.text(own.items.at(own.starts.at(lexeme) + number))

    cdef inline bint has_inner_sets(self) noexcept:
        """Whether any ending leads to a further set."""
        return self.ending_nexts.width > 0

    cdef inline void warm(self, u32 lexeme, int step) noexcept:
        """Have the memory fetched that a lexeme's name is in, in two steps."""
        if step == 0:
            self.lexeme_stems.starts.prefetch(lexeme)
            self.names.shared.prefetch(lexeme)
            self.names.rest_numbers.prefetch(lexeme)
        else:
            self.lexeme_stems.items.prefetch(self.lexeme_stems.starts.at(lexeme))

    cdef inline int add_name(self, Names names, u32 lexeme, Bytes out) except -1:
        cdef size_t shared = names.shared.at(lexeme)
        cdef Span stem
        if shared:
            stem = self.stem(lexeme, 0)
            out.extend(Span(stem.data, min(shared, stem.size)))
        return out.extend(names.rests.text(names.rest_numbers.at(lexeme)))

    cdef str name(self, Names names, u32 lexeme):
        cdef Bytes name = Bytes()
        self.add_name(names, lexeme, name)
        return text_of(name.since(0))

    cdef tuple path(self, u32 cell):
        cdef Run run = self.cell_atoms.run(cell)
        cdef Column atoms = self.cell_atoms.items
        return tuple([item_of(self.atoms, atoms.at(at)) for at in range(run.first, run.end)])

    cdef str word_class(self, u32 lexeme):
        return item_of(self.word_classes, self.lexeme_classes.at(lexeme))

    def letters(self):
        """A text with all the letters that the forms have."""
        cdef Column stems = self.stems.items, affixes = self.affixes.items
        return text_of(Span(stems.data, stems.count)) + text_of(Span(affixes.data, affixes.count))


@cython.boundscheck(True)
cdef inline str item_of(list texts, u32 number):
    return texts[number]


cdef list strings_in(dict columns, str name):
    cdef Lists texts = texts_in(columns, name)
    return [text_of(texts.text(number)) for number in range(texts.count())]


def put_strings(dict columns not None, str name, texts):
    cdef Strings strings = Strings()
    for text in texts:
        strings.add(span_of(text.encode()))
    put_texts(columns, name, strings)


def put_cells(dict columns not None, list paths not None):
    cdef Words atoms = Words(), starts = Words()
    cdef dict numbers = {}
    starts.push(0)
    for path in paths:
        for atom in <tuple?>path:
            atoms.push(numbers[atom] if atom in numbers else numbers.setdefault(atom, len(numbers)))
        starts.push(atoms.size)
    columns["cell atoms"] = column_of(atoms.whole())
    columns["cell atoms starts"] = column_of(starts.whole())
    put_strings(columns, "atoms", numbers)


@cython.final
cdef class Names:
    """A text for each lexeme: some bytes of its first stem, and a rest that others may share."""

    cdef Column shared, rest_numbers
    cdef Lists rests

    def __cinit__(self, dict columns, str name):
        self.shared = Column(columns[f"{name} shared"])
        self.rest_numbers = Column(columns[f"{name} rest numbers"])
        self.rests = texts_in(columns, name)


def shorten_names(dict columns not None):
    """Turn the names and the lemmas into the columns of `Names`. The name stands for no lemma."""
    cdef Lists names = texts_in(columns, "names")
    put_names(columns, "lemmas", texts_in(columns, "lemmas"), names)
    put_names(columns, "names", names, names)


cdef int put_names(dict columns, str name, Lists texts, Lists defaults) except -1:
    cdef Lists stems = texts_in(columns, "stems"), own = Lists(columns, "lexeme stems")
    cdef Words shared = Words(), rest_numbers = Words()
    cdef Interner rests = Interner()
    cdef Span text, stem
    cdef size_t size
    for lexeme in range(texts.count()):
        text = texts.text(lexeme) if texts.text(lexeme).size else defaults.text(lexeme)
        stem, size = stems.text(own.items.at(own.starts.at(lexeme))), 0
        while size < min(text.size, stem.size) and text.data[size] == stem.data[size]:
            size += 1
        shared.push(size)
        rest_numbers.push(rests.intern(Span(text.data + size, text.size - size)))
    put_texts(columns, name, rests.strings)
    columns[f"{name} shared"] = column_of(shared.whole())
    columns[f"{name} rest numbers"] = column_of(rest_numbers.whole())
    return 0
