# Many queries in, one block of output out, with the GIL released in between.

cpdef enum Style:
    FORMS  # TSV rows
    ATOMS  # TSV rows with the value's atoms
    RESULTS  # for `Batch.results`
    NOTHING


cdef struct Branch:
    u32 condition  # in `Plan.keys`, with the wanted value after it; or NONE
    u32 first_cell
    u32 end_cell
    u32 next_show  # the branch to go on with once this one is taken


cdef enum:
    KEPT_SPELLING_BYTES = 1 << 23


@cython.final
cdef class Plan:
    """The cells to ask every node for. It never changes, so threads share it."""

    cdef Strings keys  # the cells first
    cdef Words branches
    cdef readonly u32 cell_count

    def __cinit__(self, list keys not None, list shows not None):
        """Each show is a list of (key and value of the condition, or None; number of cells)."""
        cdef u32 condition, next_show, cell = 0
        self.keys = Strings()
        self.branches = Words()
        for key in keys:
            self.keys.add(span_of(key))
        self.cell_count = len(keys)
        for show in shows:
            next_show = self.branches.size // 4 + len(show)
            for test, count in show:
                condition = NONE if test is None else self.keys.count()
                for key in test or ():
                    self.keys.add(span_of(key))
                (<Branch*>self.branches.claim(4))[0] = Branch(
                    condition, cell, cell + count, next_show
                )
                cell += count
        if cell != self.cell_count:
            raise ValueError("the branches do not cover the cells")


@cython.final
cdef class Batch:
    """Runs a machine over many queries, and holds the output of the last run."""

    cdef readonly Machine machine
    cdef const Tables* t
    cdef int style
    cdef Bytes out, name, value
    cdef Words rows  # for RESULTS: node, cell of the plan, end of the atoms, end of the form
    cdef readonly list faults
    cdef Words formless
    # The machine's number for each key of the plan, and for each way that a line wrote a path.
    cdef Plan plan
    cdef Words plan_cells, spelled_cells
    cdef Interner spellings
    cdef u32 generation, last_faulty_node

    def __cinit__(self, Machine machine not None):
        self.machine = machine
        self.t = machine.t
        self.out = Bytes()
        self.name = Bytes()
        self.value = Bytes()
        self.rows = Words()
        self.formless = Words()
        self.plan_cells = Words()
        self.spelled_cells = Words()
        self.spellings = Interner()

    cdef int start(self, int style) except -1:
        self.style = style
        self.out.size = self.rows.size = self.formless.size = 0
        self.faults = []
        self.last_faulty_node = NONE
        return 0

    cdef inline void make_room(self) noexcept nogil:
        self.machine.make_room()
        if self.generation != self.machine.generation:
            self.forget_cells()

    cdef void forget_cells(self) noexcept nogil:
        self.generation = self.machine.generation
        memset(self.plan_cells.data, 0xFF, self.plan_cells.size * sizeof(u32))
        self.spellings.clear()
        self.spelled_cells.size = 0

    cdef inline i64 planned_cell(self, u32 key) except -1 nogil:
        self.make_room()
        if self.plan_cells.data[key] == NONE:
            self.plan_cells.data[key] = self.machine.find_cell(self.plan.keys.get(key))
        return self.plan_cells.data[key]

    cdef int follow(self, Plan plan) except -1:
        if plan is not self.plan:
            self.plan = plan
            self.plan_cells.scratch(plan.keys.count())
            self.forget_cells()
        return 0

    def generate(self, Plan plan not None, const u32[:] nodes, u32 first, u32 end, int style):
        """Ask each node for the plan's cells from `first` to `end`.

        `faults` gets the first error of each node.
        """
        cdef Py_ssize_t at
        for at in range(nodes.shape[0]):
            self.machine.check_node(nodes[at])
        self.start(style)
        self.follow(plan)
        with nogil:
            for at in range(nodes.shape[0]):
                self.generate_node(nodes[at], first, end)

    def chosen_branches(self, Plan plan not None, u32 node):
        """The numbers of the plan's branches whose cells `node` shows."""
        self.machine.check_node(node)
        self.start(NOTHING)
        self.follow(plan)
        chosen = []
        cdef u32 at = self.next_branch(node, 0)
        while at != NONE:
            chosen.append(at)
            at = self.next_branch(node, self.branch(at).next_show)
        return chosen

    cdef inline Branch* branch(self, u32 number) noexcept nogil:
        return <Branch*>self.plan.branches.data + number

    cdef i64 next_branch(self, u32 node, u32 at) except -1 nogil:
        while at < self.plan.branches.size // 4:
            if self.branch(at).condition == NONE or self.holds(node, self.branch(at).condition):
                return at
            at += 1
        return NONE

    cdef int holds(self, u32 node, u32 condition) except -1 nogil:
        """Whether the node has the wanted value, before rewriting or after it."""
        cdef u32 cell = self.planned_cell(condition)
        cdef Span wanted = self.plan.keys.get(condition + 1)
        cdef int status = self.machine.spell_value(node, cell, False)
        if status == VALUE:
            self.machine.rewriter.take_letters()
            if self.has_value(wanted):
                return True
            status = self.machine.rewriter.rewrite()
        self.note_error(status, node, cell)
        return status == VALUE and self.has_value(wanted)

    cdef int has_value(self, Span key) except -1 nogil:
        self.value.size = 0
        self.machine.joiner.write_atoms(self.machine.rewriter.letters, 0, self.value)
        if self.value.size:
            self.value.push(0)
        return same_bytes(self.value.since(0), key)

    cdef int generate_node(self, u32 node, u32 first, u32 end) except -1 nogil:
        cdef u32 key, cell, at = self.next_branch(node, 0)
        cdef int status
        cdef u64 forms = self.machine.forms
        self.name_rows(node)
        while at != NONE:
            for key in range(
                max(first, self.branch(at).first_cell), min(end, self.branch(at).end_cell)
            ):
                cell = self.planned_cell(key)
                status = self.machine.answer(node, cell, False)
                if status != VALUE:
                    self.note_error(status, node, cell)
                elif self.style == RESULTS:
                    self.write_result(node, key)
                elif self.style != NOTHING:
                    self.write_row(cell)
            at = self.next_branch(node, self.branch(at).next_show)
        if self.machine.forms == forms:
            self.formless.push(node)
        return 0

    cdef inline int note_error(self, int status, u32 node, u32 cell) except -1 nogil:
        if status > UNBOUND and node != self.last_faulty_node:
            self.last_faulty_node = node
            self.add_fault(status, node, cell)
        return 0

    cdef int add_fault(self, int status, u32 node, u32 cell) except -1 with gil:
        self.faults.append(self.machine.fault(status, node, cell))
        return 0

    cdef inline int name_rows(self, u32 node) except -1 nogil:
        self.name.size = 0
        return write_escaped(node_name(self.t, node), self.name)

    cdef inline int write_row(self, u32 cell) except -1 nogil:
        self.out.extend(self.name.since(0))
        self.out.extend(self.machine.labels.get(cell))
        self.machine.joiner.write_column(
            self.machine.rewriter.letters, self.style == ATOMS, self.out
        )
        return self.out.push(c"\n")

    cdef int write_result(self, u32 node, u32 key) except -1 nogil:
        self.rows.push(node)
        self.rows.push(key)
        self.machine.joiner.write_atoms(self.machine.rewriter.letters, 0, self.out)
        self.rows.push(self.out.size)
        self.machine.joiner.write_form(self.machine.rewriter.letters, self.out)
        return self.rows.push(self.out.size)

    def formless_nodes(self):
        """The nodes for which the last `generate` found no value in any of its cells."""
        return [self.formless.data[at] for at in range(self.formless.size)]

    def text(self):
        return bytes_of(self.out.since(0))

    def results(self, type result not None, list paths not None):
        """The rows of a RESULTS run as `result` tuples. `paths` are the plan's cells."""
        cdef u32* row = self.rows.data
        cdef u32 start = 0, node = NONE
        if len(paths) != self.plan.cell_count:
            raise ValueError("the paths are not the plan's")
        made, new, name = [], tuple.__new__, None
        while row < self.rows.data + self.rows.size:
            if row[0] != node:
                node = row[0]
                name = text_of(node_name(self.t, node))
            value = split_atoms(Span(self.out.data + start, row[2] - start))
            form = text_of(Span(self.out.data + row[2], row[3] - row[2]))
            made.append(new(result, (name, paths[row[1]], value, form)))
            start = row[3]
            row += 4
        return made

    def answer_lines(self, bytes lines not None, int style, read, report):
        """Answer a query on each line.

        The machine parses nothing. `read(number, line)` gives a line's node and key, or None; what
        followed the node's name is then remembered, so later lines that end alike need no Python.
        `report(number, fault)` is told of each query that has no value.
        """
        cdef Span rest = span_of(lines), line
        cdef const u8* end
        cdef u64 number = 0
        self.start(style)
        with nogil:
            while rest.size:
                end = <const u8*>memchr(rest.data, c"\n", rest.size)
                line = Span(rest.data, end - rest.data if end else rest.size)
                number += 1
                self.answer_line(line, number, read, report)
                line.size += end != NULL
                rest = Span(rest.data + line.size, rest.size - line.size)

    cdef inline int answer_line(self, Span line, u64 number, read, report) except -1 nogil:
        cdef u32 cell, spelling, node = NONE
        cdef size_t split = 0
        self.make_room()
        while split < line.size and line.data[split] != c":" and line.data[split] > c" ":
            split += 1
        cdef u32 name = find_string(self.t, Span(line.data, split))
        cdef Span ending = Span(line.data + split, line.size - split)
        if name != NONE:
            node = self.t.strings[name].node
        spelling = NONE if node == NONE else self.spellings.find(ending)
        if spelling != NONE:
            cell = self.spelled_cells.data[spelling]
        else:
            cell = self.read_line(line, ending, number, &node, read)
            if cell == NONE:
                return 0
        cdef int status = self.machine.answer(node, cell, True)
        if status != VALUE:
            return self.report_line(number, status, node, cell, report)
        self.name_rows(node)
        return self.write_row(cell)

    cdef i64 read_line(
        self, Span line, Span ending, u64 number, u32* node, read
    ) except -1 with gil:
        query = read(number, bytes_of(line))
        if query is None:
            return NONE
        named, key = query
        self.machine.check_node(named)
        cdef u32 cell = self.machine.find_cell(span_of(key))
        if named == node[0] and self.spellings.strings.weight() < KEPT_SPELLING_BYTES:
            self.spellings.intern(ending)
            self.spelled_cells.push(cell)
        node[0] = named
        return cell

    cdef int report_line(
        self, u64 number, int status, u32 node, u32 cell, report
    ) except -1 with gil:
        report(number, self.machine.fault(status, node, cell))
        return 0
