# Many queries in, one block of output out, with the GIL released in between.

cdef extern from "Python.h":
    Py_ssize_t Py_REFCNT(void* held)

cpdef enum Style:  # what a run gathers for `Batch.take_rows`
    NOTHING
    FORMS
    VALUES  # the forms and their atoms


cdef enum:
    KEPT_SPELLING_BYTES = 1 << 23


@cython.final
cdef class Batch:
    """Runs a machine over many queries, and holds the outcome of the last run."""

    cdef readonly Machine machine
    cdef const Tables* t
    cdef Inflector inflector
    # Where the paradigms of a run go: at most one of these is not None.
    cdef Rows rows
    cdef ParadigmWriter writer
    cdef TableStore store
    cdef Rows taken_rows  # the last, whose room is used again once nobody else holds them
    cdef object line  # that `line_writer` is for
    cdef ParadigmWriter line_writer
    # What the last run over a plan has met.
    cdef Words formless
    cdef readonly bint has_rows, has_lemma  # the latter also if a citation met an error
    # The paths of queries, as their rows know them. These numbers outlast the machine's.
    cdef list asked_paths
    cdef Interner asked_keys
    cdef CellFinder asked_cells
    # Each way in which a line wrote one of them, and its number.
    cdef Interner spellings
    cdef Words spelled_paths

    def __cinit__(self, Machine machine not None):
        self.machine = machine
        self.t = machine.t
        self.inflector = Inflector(machine)
        self.formless = Words()
        self.asked_keys = Interner()
        self.asked_cells = CellFinder(machine)
        self.spellings = Interner()
        self.spelled_paths = Words()
        self.forget_paths()

    @property
    def faults(self):
        """The first error of each node."""
        return self.inflector.faults

    def formless_nodes(self):
        """The nodes for which the last run found no value in any of its cells."""
        return [self.formless.data[at] for at in range(self.formless.size)]

    def generate(self, Plan plan not None, const u32[:] nodes, u32 first, u32 end, int style):
        """Ask each node for the plan's cells from `first` to `end`."""
        self.rows = None if style == NOTHING else self.empty_rows(plan.paths, style)
        self.writer = self.store = None
        self.run(plan, nodes, first, end, style)

    def write_lines(self, Plan plan not None, const u32[:] nodes, u32 first, u32 end, line):
        """The rows that `generate` would make, as lines."""
        cdef LineWriter lines = self.writer_for(line)
        cdef Output output = lines.begin(plan.paths)
        self.writer, self.rows, self.store = self.line_writer, None, None
        self.run(plan, nodes, first, end, lines.style)
        return memoryview(output)

    def tabulate(self, Plan plan not None, const u32[:] nodes, TableStore store not None):
        """Add each node's inflection table, for all the plan's cells, to `store`."""
        self.store = store
        self.rows = self.writer = None
        store.take_from(self.machine.endings)
        self.run(plan, nodes, 0, plan.cell_count, VALUES if store.has_atoms else FORMS)

    cpdef LineWriter writer_for(self, line):
        """The writer is kept for as long as the same object is given."""
        if line is not self.line:
            self.line, self.line_writer = line, ParadigmWriter(LineWriter(line))
        return self.line_writer.lines

    cdef int run(self, Plan plan, const u32[:] nodes, u32 first, u32 end, int style) except -1:
        cdef Py_ssize_t at
        for at in range(nodes.shape[0]):
            self.machine.check_node(nodes[at])
        cdef u8 writing = WITH_ATOMS if style == VALUES else AS_FORM
        self.inflector.start(plan, writing, self.store is not None)
        self.formless.size = self.has_rows = self.has_lemma = 0
        with nogil:
            for at in range(nodes.shape[0]):
                if self.inflector.inflect(nodes[at], first, end) == 0:
                    self.formless.push(nodes[at])
                self.hand_over(nodes[at], self.inflector.paradigm)
        return 0

    cdef inline int hand_over(self, u32 node, WrittenParadigm paradigm) except -1 nogil:
        cdef Span name = node_name(self.t, node), lemma = paradigm.lemma.since(0)
        cdef u32 at
        self.has_rows |= paradigm.group_count() > 0
        self.has_lemma |= lemma.size > 0 or self.inflector.has_faulty_lemma
        if self.writer is not None:
            self.writer.write(paradigm, name, self.machine.endings.generation)
        elif self.rows is not None:
            self.rows.nodes.push(node)
            self.rows.lemmas.add(lemma)
            for at in range(paradigm.group_count()):
                paradigm.walk(paradigm.group(at), add_row, <void*>self.rows)
        elif self.store is not None:
            self.store.add(paradigm, name)
        return 0

    def chosen_branches(self, Plan plan not None, u32 node):
        """The numbers of the plan's branches whose cells `node` shows."""
        self.machine.check_node(node)
        self.inflector.start(plan, AS_FORM, False)
        self.inflector.choose_branches(node)
        return [self.inflector.chosen.data[at] for at in range(self.inflector.chosen.size)]

    cdef Rows empty_rows(self, list paths, int style):
        if self.taken_rows is None or Py_REFCNT(<void*>self.taken_rows) > 1:
            return Rows(self.machine.common.program, paths, style == VALUES)
        cdef Rows rows = self.taken_rows
        self.taken_rows = None
        rows.clear(paths, style == VALUES)
        return rows

    def take_rows(self):
        """The rows since the run began, or since the last call. `report` and `read` may call it."""
        if self.rows is None:
            raise ValueError("the last run has gathered no rows")
        self.taken_rows = self.rows
        self.rows = Rows(self.rows.program, self.rows.paths, self.rows.has_atoms)
        return self.taken_rows

    def answer_lines(self, bytes lines not None, int style, read, report):
        """Answer a query on each line.

        The machine parses nothing. `read(number, line)` gives a line's node, path and key, or
        None. What followed the node's name is then remembered, so later lines that end alike need
        no Python. `report(number, fault)` is told of each query that has no value.
        """
        cdef Span rest = span_of(lines), line
        cdef const u8* end
        cdef u64 number = 0
        if self.asked_keys.strings.weight() > KEPT_SPELLING_BYTES // BYTES_FOR_A_KEY_BYTE:
            self.forget_paths()
        self.rows = self.empty_rows(self.asked_paths, style)
        with nogil:
            while rest.size:
                end = <const u8*>memchr(rest.data, c"\n", rest.size)
                line = Span(rest.data, end - rest.data if end else rest.size)
                number += 1
                self.answer_line(line, number, read, report)
                line.size += end != NULL
                rest = Span(rest.data + line.size, rest.size - line.size)

    cdef int forget_paths(self) except -1:
        self.asked_paths = []
        self.asked_keys.clear()
        self.asked_cells.follow(self.asked_keys.strings)
        self.spellings.clear()
        self.spelled_paths.size = 0
        return 0

    cdef inline int answer_line(self, Span line, u64 number, read, report) except -1 nogil:
        cdef u32 at, cell, path
        cdef size_t split = 0
        while split < line.size and not ends_plain_name(line.data[split]):
            split += 1
        cdef u32 node = find_node(self.t, Span(line.data, split))
        cdef Span ending = Span(line.data + split, line.size - split)
        cdef u32 spelling = NONE if node == NONE else self.spellings.find(ending)
        if spelling != NONE:
            path = self.spelled_paths.data[spelling]
        else:
            path = self.read_line(line, ending, number, &node, read)
            if path == NONE:
                return 0
        cell = self.asked_cells.find(path)
        cdef int status = self.machine.answer(node, cell, self.rows.has_atoms)
        if status != VALUE:
            return self.report_line(number, status, node, cell, report)
        cdef Span nothing = Span(self.machine.plain_form.data, 0)
        self.rows.nodes.push(node)
        for at in range(self.machine.form_count):
            self.rows.add(path, self.machine.form(at), WrittenText(nothing, nothing))
        return 0

    cdef i64 read_line(
        self, Span line, Span ending, u64 number, u32* node, read
    ) except -1 with gil:
        """Set `node`, and return the number of the path; or NONE if the line asks nothing."""
        query = read(number, bytes_of(line))
        if query is None:
            return NONE
        named, atoms, key = query
        self.machine.check_node(named)
        cdef u32 path = self.asked_keys.intern(span_of(key))
        if path == len(self.asked_paths):
            self.asked_paths.append(atoms)
        if named == node[0] and self.spellings.strings.weight() < KEPT_SPELLING_BYTES:
            self.spellings.intern(ending)
            self.spelled_paths.push(path)
        node[0] = named
        return path

    cdef int report_line(
        self, u64 number, int status, u32 node, u32 cell, report
    ) except -1 with gil:
        report(number, self.machine.fault(status, node, cell))
        return 0


cdef int add_row(void* rows, u32 path, WrittenText head, WrittenText ending) except -1 nogil:
    return (<Rows>rows).add(path, head, ending)


cdef inline bint ends_plain_name(u8 byte) noexcept nogil:
    """Whether a line must be read from here on. It may be an escape, or start a comment."""
    return byte <= c" " or byte == c":" or byte == c"\\" or byte == c"%"
