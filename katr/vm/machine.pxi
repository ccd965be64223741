# Answers one query at a time. A path that is asked about is a "cell". For a shape that several
# nodes share, a cell is evaluated once, with holes for the slots; each lexeme then only fills the
# holes of that template.

cdef enum:
    # Cells, templates and added atoms are dropped together when they pass this many bytes.
    KEPT_CELL_BYTES = 1 << 25
    # Among a template's letters, marks the number of a slot.
    SLOT_LETTER = 1 << 30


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
    cdef Words templates  # each a status, a length and the letters
    cdef Words slot_letters
    cdef u64 spelt_slot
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
        self.slot_letters = Words()
        self.spelt_slot = pair(NONE, NONE)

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
                return self.fill(node, Slice(template + 2, template[1]))
            if is_failure(template[0]) and not explains:
                self.shared += 1
                return template[0]
        self.start_query()
        status = self.evaluator.evaluate(node, self.cells.strings.get(cell))
        if self.evaluator.observed and self.observer.events.size:
            self.report_events()
        if status != VALUE:
            return status
        return self.spell_atoms(self.evaluator.stack.whole(), self.rewriter.letters)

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
        if status == VALUE:
            status = self.spell_atoms(self.evaluator.stack.whole(), self.rewriter.letters)
        self.templates.push(status)
        if status == VALUE:
            self.templates.push(self.rewriter.letters.size)
            self.templates.extend(self.rewriter.letters.data, self.rewriter.letters.size)
        self.rewriter.letters.size = 0
        self.template_starts.place(pair(shape, cell))[0] = start
        return start

    cdef int spell_atoms(self, Slice atoms, Words letters) except -1 nogil:
        cdef size_t at
        for at in range(atoms.size):
            if atoms.data[at] & HOLE:
                letters.push(atoms.data[at] ^ HOLE | SLOT_LETTER)
            else:
                spell(self.evaluator.atoms.text(atoms.data[at]), letters)
            if letters.size > self.rewriter.value_length:
                return VALUE_LENGTH
        return VALUE

    cdef inline int fill(self, u32 node, Slice template) except -1 nogil:
        """Copy a template's letters, with those of the node's slots in its holes."""
        cdef size_t at = 0, start
        while True:
            start = at
            while at < template.size and not template.data[at] & SLOT_LETTER:
                at += 1
            self.rewriter.letters.extend(template.data + start, at - start)
            if self.rewriter.letters.size > self.rewriter.value_length:
                return VALUE_LENGTH
            if at == template.size:
                return VALUE
            self.spell_slot(node, template.data[at] ^ SLOT_LETTER)
            self.rewriter.letters.extend(self.slot_letters.data, self.slot_letters.size)
            at += 1

    cdef inline int spell_slot(self, u32 node, u32 slot) except -1 nogil:
        """The last slot is kept spelt, as the next cell usually has the same stem."""
        if self.spelt_slot != pair(node, slot):
            self.spelt_slot = pair(node, slot)
            self.slot_letters.size = 0
            self.spell_atoms(slot_atoms(self.t, node, slot), self.slot_letters)
        return 0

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
