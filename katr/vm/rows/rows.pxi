# The rows of one run, in no format yet. `results.pxi` makes Python's objects of them, `lines.pxi`
# text, and `columns.pxi` Arrow's buffers.
#
#     nodes   lemmas      entries        forms    atoms
#     Rose    rosa        (0, sg nom)    rosa     ros␀a
#                         (0, sg acc)    rosam    ros␀am
#     King    rex         (1, sg nom)    rex      r␀e␀x

cdef struct RowPlace:
    u32 lexeme  # its place in `Rows.nodes`
    u32 cell  # its place in `Rows.paths`


cdef enum:
    ROW_WORDS = 2


@cython.final
cdef class Rows:
    """While anyone but its batch holds it, it does not change, so any thread may read it."""

    cdef Program program
    cdef list paths  # the same list for all rows whose cells are numbered alike
    cdef bint has_atoms
    # For each lexeme.
    cdef Words nodes
    cdef Strings lemmas  # an empty or missing one is the node's name
    # For each row.
    cdef Words entries
    cdef Strings forms
    cdef Strings atoms  # with a NUL between two; none at all, if only forms were asked for

    def __cinit__(self, Program program not None, list paths not None, bint has_atoms):
        self.program = program
        self.paths, self.has_atoms = paths, has_atoms
        self.nodes = Words()
        self.lemmas = Strings()
        self.entries = Words()
        self.forms = Strings()
        self.atoms = Strings()

    cdef void clear(self, list paths, bint has_atoms) noexcept:
        self.paths, self.has_atoms = paths, has_atoms
        self.nodes.size = self.entries.size = 0
        self.lemmas.clear()
        self.forms.clear()
        self.atoms.clear()

    def __len__(self):
        return self.count()

    cdef inline u32 count(self) noexcept nogil:
        return self.entries.size // ROW_WORDS

    cdef inline RowPlace row(self, u32 number) noexcept nogil:
        invariant(number < self.count())
        return (<RowPlace*>self.entries.data)[number]

    cdef inline int add(self, u32 cell, WrittenText head, WrittenText ending) except -1 nogil:
        """Add a row for the last lexeme. Its text comes in two parts."""
        invariant(self.nodes.size > 0)
        (<RowPlace*>self.entries.claim(ROW_WORDS))[0] = RowPlace(self.nodes.size - 1, cell)
        add_joined(self.forms, head.form, ending.form)
        return add_joined(self.atoms, head.atoms, ending.atoms) if self.has_atoms else 0

    cdef inline WrittenText text(self, u32 number) noexcept nogil:
        cdef Span form = self.forms.get(number)
        return WrittenText(form, self.atoms.get(number) if self.has_atoms else Span(form.data, 0))

    cdef inline Span name(self, u32 lexeme) noexcept nogil:
        return node_name(&self.program.t, self.nodes.data[lexeme])

    cdef inline Span lemma(self, u32 lexeme) noexcept nogil:
        if lexeme < self.lemmas.count() and self.lemmas.get(lexeme).size:
            return self.lemmas.get(lexeme)
        return self.name(lexeme)


cdef inline int add_joined(Strings strings, Span head, Span ending) except -1 nogil:
    strings.text.extend_in_blocks(head)
    strings.text.extend_in_blocks(ending)
    strings.finish()
    return 0


@cython.final
cdef class CellNumbers:
    """A number for each cell that has been met. It is NONE for the others."""

    cdef list paths  # by which the cells are known
    cdef Words numbers

    def __cinit__(self):
        self.numbers = Words()

    cdef int follow(self, list paths) except -1:
        """Make room for these cells. True if those met before had to be forgotten."""
        cdef bint is_other = paths is not self.paths
        if is_other:
            self.paths = paths
            self.numbers.size = 0
        # The paths of queries are a list that grows.
        cdef size_t more = len(self.paths) - self.numbers.size
        memset(self.numbers.claim(more), 0xFF, more * sizeof(u32))
        return is_other

    cdef inline u32* of(self, u32 cell) noexcept nogil:
        invariant(cell < self.numbers.size)
        return self.numbers.data + cell
