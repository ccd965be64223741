# Answers one query at a time. A path that is asked about is a "cell". For a shape that several
# nodes share, a cell is evaluated once, with holes for the slots; each lexeme then only fills the
# holes of that template.

cdef enum:
    # Cells, templates and added atoms are dropped together when they pass this many bytes.
    KEPT_CELL_BYTES = 1 << 25


@cython.final
cdef class Machine:
    """The state for running one program. It serves one thread at a time.

    After any exception it must be dropped, as its tables may be half updated.
    """

    cdef Program program
    cdef const Tables* t
    cdef Evaluator evaluator
    cdef Rewriter rewriter
    cdef Joiner joiner
    cdef Meter meter
    cdef Observer observer
    cdef bint shares_cells
    cdef Interner cells
    cdef Strings labels  # each cell as a TSV column, between tabs
    cdef Map template_starts
    cdef Words templates  # each a status, a length and the atoms
    cdef u32 generation
    cdef u64 queries, forms, shared

    def __cinit__(
        self, Program program not None, limits, bint strict, bint memo, Observer observer=None
    ):
        cdef Normaliser normaliser = Normaliser()
        cdef bint observed = observer is not None
        self.program = program
        self.t = &program.t
        self.observer = observer
        self.shares_cells = memo and not observed
        self.evaluator = Evaluator(program, normaliser)
        self.evaluator.bounds = Bounds(
            clamp(limits.depth, MOST_ITEMS),
            clamp(limits.steps, 1 << 62),
            clamp(limits.path_length, MOST_ITEMS),
            clamp(limits.value_length, MOST_ITEMS >> 2),
        )
        self.evaluator.strict = strict
        self.evaluator.memoizes = memo and not (observed and observer.traces)
        self.evaluator.observer = observer
        self.evaluator.observed = observed
        self.meter = self.evaluator.meter
        self.joiner = Joiner(program, normaliser)
        self.rewriter = Rewriter(program, self.meter, self.joiner)
        self.rewriter.value_length = self.evaluator.bounds.value_length
        self.rewriter.observer = observer
        self.rewriter.observed = observed
        self.cells = Interner()
        self.labels = Strings()
        self.template_starts = Map()
        self.templates = Words()

    cdef inline void make_room(self) noexcept nogil:
        """Call before looking a cell up. Numbers of cells last as long as `generation`."""
        if (
            2 * self.cells.strings.weight()
            + self.evaluator.atoms.added.strings.weight()
            + 4 * self.templates.size
            + 48 * self.template_starts.count
        ) > KEPT_CELL_BYTES:
            self.forget()

    cdef void forget(self) noexcept nogil:
        self.generation += 1
        self.cells.clear()
        self.labels.clear()
        self.template_starts.clear()
        self.templates.size = 0
        self.evaluator.atoms.added.clear()
        self.evaluator.forget()

    cdef i64 find_cell(self, Span key) except -1 nogil:
        cdef u32 cell = self.cells.intern(key)
        if cell == self.labels.count():
            self.labels.text.push(c"\t")
            write_escaped(Span(key.data, key.size - 1 if key.size else 0), self.labels.text)
            self.labels.text.push(c"\t")
            self.labels.finish()
        return cell

    cdef inline int answer(self, u32 node, u32 cell, bint explains) except -1 nogil:
        """Leave the value in `rewriter.letters`. With `explains`, `fault` works for failures."""
        self.queries += 1
        cdef int status = self.spell_value(node, cell, explains)
        if status == VALUE:
            status = self.rewriter.rewrite()
        self.forms += status == VALUE
        return status

    cdef inline int spell_value(self, u32 node, u32 cell, bint explains) except -1 nogil:
        cdef u32 shape = self.t.nodes[node].shape
        cdef const u32* template
        cdef int status
        self.rewriter.letters.size = 0
        self.meter.spend(1)
        self.meter.allow_interrupt()
        if self.shares_cells and self.t.shapes[shape].is_shared:
            template = self.template(shape, cell)
            if template[0] == VALUE:
                self.shared += 1
                self.start_query()
                return self.fill(node, template + 2, template[1])
            if is_failure(template[0]) and not explains:
                self.shared += 1
                return template[0]
        self.start_query()
        status = self.evaluator.evaluate(node, self.cells.strings.get(cell))
        if self.evaluator.observed and self.observer.events.size:
            self.report_events()
        if status != VALUE:
            return status
        return self.fill(node, self.evaluator.stack.data, self.evaluator.stack.size)

    cdef inline void start_query(self) noexcept nogil:
        self.meter.allowed = self.meter.used + self.evaluator.bounds.steps
        self.evaluator.depth = 0

    cdef int report_events(self) except -1 with gil:
        return self.observer.decode(self.evaluator.paths, self.evaluator.atoms)

    cdef inline const u32* template(self, u32 shape, u32 cell) except NULL nogil:
        cdef u32 start = self.template_starts.get(pair(shape, cell))
        if start == NONE:
            start = self.make_template(shape, cell)
        return self.templates.data + start

    cdef i64 make_template(self, u32 shape, u32 cell) except -1 nogil:
        cdef u32 start = self.templates.size
        self.start_query()
        cdef int status = self.evaluator.evaluate(
            self.t.nodes_count + shape, self.cells.strings.get(cell)
        )
        self.templates.push(status)
        if status == VALUE:
            self.templates.push(self.evaluator.stack.size)
            self.templates.extend(self.evaluator.stack.data, self.evaluator.stack.size)
        self.template_starts.place(pair(shape, cell))[0] = start
        return start

    cdef inline int fill(self, u32 node, const u32* value, size_t count) except -1 nogil:
        cdef Slice atoms
        cdef size_t at, number
        for at in range(count):
            if value[at] & HOLE:
                atoms = slot_atoms(self.t, node, value[at] & ~HOLE)
            else:
                atoms = Slice(value + at, 1)
            for number in range(atoms.size):
                spell(self.evaluator.atoms.text(atoms.data[number]), self.rewriter.letters)
                if self.rewriter.letters.size > self.rewriter.value_length:
                    return VALUE_LENGTH
        return VALUE

    cdef tuple fault(self, int status, u32 node, u32 cell):
        """Why the last query has no value: status, node, path, calls and rules at fault."""
        cdef Span key = self.cells.strings.get(cell)
        path = tuple(text_of(Span(key.data, key.size - 1)).split("\0")) if key.size else ()
        return (status, node, path, *self.evaluator.details(status))

    cdef inline int check_node(self, u32 node) except -1:
        if node >= self.t.nodes_count:
            raise IndexError(node)
        return 0

    def query(self, u32 node, bytes key not None):
        """The atoms, the form, and a fault or None. `key` has a NUL after each atom."""
        cdef Span span = span_of(key)
        cdef Bytes form = Bytes()
        cdef u32 cell
        cdef int status
        self.check_node(node)
        with nogil:
            self.make_room()
            cell = self.find_cell(span)
            status = self.answer(node, cell, True)
        if status != VALUE:
            return (), "", self.fault(status, node, cell)
        self.joiner.write_form(self.rewriter.letters, form)
        return self.joiner.atom_names(self.rewriter.letters), text_of(form.since(0)), None

    def take_statistics(self):
        """The counts since they were last taken, in the order of `katr.results.Statistics`."""
        counts = self.queries, self.forms, self.evaluator.calls, self.evaluator.hits, self.shared
        self.queries = self.forms = self.shared = self.evaluator.calls = self.evaluator.hits = 0
        return counts


cdef u64 clamp(limit, most) except? 0:
    return max(0, min(limit, most))
