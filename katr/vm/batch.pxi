# Many queries in, one block of output out, with the GIL released in between.

cpdef enum Style:
    FORMS  # TSV rows
    ATOMS  # TSV rows with the value's atoms
    RESULTS  # for `Batch.results`
    NOTHING


cdef struct Branch:  # of a #show
    u32 condition  # in `Plan.keys`, with the wanted value after it; or NONE
    u32 first_cell
    u32 end_cell
    u32 next_show  # the branch to go on with once this one is taken


cdef struct ResultRow:
    u32 node
    u32 key  # of the plan
    u32 atoms_end  # in `Batch.out`, where the form begins
    u32 form_end


cdef enum:
    BRANCH_WORDS = 4
    RESULT_ROW_WORDS = 4
    KEPT_SPELLING_BYTES = 1 << 23
    KEPT_ROOT_BYTES = 1 << 23
    CELLS_IN_A_ROW = 1024

cdef extern from *:
    # In place of the root of a cell's templates: it fails for every lexeme of the shape.
    const u32 DEAD_CELL "(KATR_NONE - 1)"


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
            next_show = self.branches.size // BRANCH_WORDS + len(show)
            for test, count in show:
                condition = NONE if test is None else self.keys.count()
                for key in test or ():
                    self.keys.add(span_of(key))
                (<Branch*>self.branches.claim(BRANCH_WORDS))[0] = Branch(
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
    cdef Counts* counts
    cdef int style
    cdef u8 writing
    cdef Bytes out, name, value
    cdef Words rows  # for RESULTS
    cdef readonly list faults
    cdef Words formless
    # The machine's number for each key of the plan, and for each way that a line wrote a path.
    cdef Plan plan
    cdef Words plan_cells, spelled_cells
    cdef Interner spellings
    cdef u32 generation  # the machine's, when those numbers were taken
    # For a shape and a row of the plan's cells, the root of each cell's templates, or NONE.
    cdef Map root_starts
    cdef Words roots
    cdef u32 last_faulty_node

    def __cinit__(self, Machine machine not None):
        self.machine = machine
        self.t = machine.t
        self.counts = &machine.common.counts
        self.out = Bytes()
        self.name = Bytes()
        self.value = Bytes()
        self.rows = Words()
        self.formless = Words()
        self.plan_cells = Words()
        self.spelled_cells = Words()
        self.spellings = Interner()
        self.root_starts = Map()
        self.roots = Words()

    cdef int start(self, int style) except -1:
        self.style = style
        self.writing = AS_COLUMN | (AS_ATOMS if style == ATOMS else FORM)
        self.out.size = self.rows.size = self.formless.size = 0
        self.faults = []
        self.last_faulty_node = NONE
        return 0

    cdef inline int make_room(self) except -1 nogil:
        self.machine.make_room()
        if self.generation != self.machine.generation:
            self.forget_cells()
        return 0

    cdef void forget_cells(self) noexcept nogil:
        self.generation = self.machine.generation
        memset(self.plan_cells.data, 0xFF, self.plan_cells.weight())
        # In place, as a node's cells may be under way.
        memset(self.roots.data, 0xFF, self.roots.weight())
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
            self.forget_roots()
            self.forget_cells()
        return 0

    cdef void forget_roots(self) noexcept nogil:
        self.root_starts.clear()
        self.roots.size = 0

    cdef inline u32* root_of(self, u32 shape, u32 key) except NULL nogil:
        """Where a cell's root is kept. Those of the rest of its row of cells follow it."""
        cdef u32 first = key - key % CELLS_IN_A_ROW
        cdef size_t count = min(self.plan.cell_count - first, <u32>CELLS_IN_A_ROW)
        cdef u32 start = self.root_starts.get(pair(shape, first))
        if start == NONE:
            if self.roots.weight() + self.root_starts.weight() > KEPT_ROOT_BYTES:
                self.forget_roots()
            start = self.roots.size
            self.root_starts.place(pair(shape, first))[0] = start
            memset(self.roots.claim(count), 0xFF, count * sizeof(u32))
        return self.roots.data + start + key % CELLS_IN_A_ROW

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
        while at < self.plan.branches.size // BRANCH_WORDS:
            if self.branch(at).condition == NONE or self.holds(node, self.branch(at).condition):
                return at
            at += 1
        return NONE

    cdef int holds(self, u32 node, u32 condition) except -1 nogil:
        """Whether the node has the wanted value, before rewriting or after it."""
        cdef u32 root = NONE, cell = self.planned_cell(condition)
        cdef Span wanted = self.plan.keys.get(condition + 1)
        cdef int status = self.machine.find_value(node, cell, &root, self.detail_for(node))
        self.value.size = 0
        if status == VALUE:
            status = self.machine.write_unrewritten(self.value)
        if status == VALUE:
            if self.has_value(wanted):
                return True
            self.value.size = 0
            status = self.machine.write_value(AS_ATOMS, self.value)
        self.note_error(status, node, cell)
        return status == VALUE and self.has_value(wanted)

    cdef int has_value(self, Span key) except -1 nogil:
        if self.value.size:
            self.value.push(0)
        return same_bytes(self.value.since(0), key)

    cdef int generate_node(self, u32 node, u32 first, u32 end) except -1 nogil:
        cdef u32 key, stop, row_end, at = self.next_branch(node, 0)
        cdef u64 forms = self.counts.forms
        self.name_rows(node)
        while at != NONE:
            key, stop = max(first, self.branch(at).first_cell), min(end, self.branch(at).end_cell)
            while key < stop:
                row_end = min(stop, key - key % CELLS_IN_A_ROW + CELLS_IN_A_ROW)
                self.generate_row(node, key, row_end)
                key = row_end
            at = self.next_branch(node, self.branch(at).next_show)
        if self.counts.forms == forms:
            self.formless.push(node)
        return 0

    cdef inline int generate_row(self, u32 node, u32 first, u32 end) except -1 nogil:
        cdef u32* roots = self.root_of(self.t.nodes[node].shape, first)
        cdef u32* root
        cdef u32 key, cell, dead = 0
        cdef int status
        for key in range(first, end):
            root = roots + (key - first)
            if root[0] == DEAD_CELL:
                dead += 1
                continue
            cell = self.planned_cell(key)
            self.counts.queries += 1
            status = self.machine.find_value(node, cell, root, self.detail_for(node))
            if status == VALUE:
                if self.style == RESULTS:
                    status = self.write_result(node, key)
                else:
                    status = self.write_row(cell)
            if status == VALUE:
                self.counts.forms += 1
            elif root[0] != NONE and self.machine.templates.always_fails(root[0]):
                root[0] = DEAD_CELL
            else:
                self.note_error(status, node, cell)
        self.counts.queries += dead
        self.counts.shared_cells += dead
        self.counts.dead_cells += dead
        return 0

    cdef inline int detail_for(self, u32 node) noexcept nogil:
        """Only a node's first error is reported."""
        return OF_NOTHING if node == self.last_faulty_node else OF_ERRORS

    cdef int note_error(self, int status, u32 node, u32 cell) except -1 nogil:
        if is_error(status) and node != self.last_faulty_node:
            self.last_faulty_node = node
            self.add_fault(status, node, cell)
        return 0

    cdef int add_fault(self, int status, u32 node, u32 cell) except -1 with gil:
        self.faults.append(self.machine.fault(status, node, cell))
        return 0

    cdef int name_rows(self, u32 node) except -1 nogil:
        self.name.size = 0
        return write_escaped(node_name(self.t, node), self.name)

    cdef inline int write_row(self, u32 cell) except -1 nogil:
        """Write the value that the machine has just found. Returns a status."""
        cdef size_t start = self.out.size
        self.out.extend_in_blocks(self.name.since(0))
        self.out.extend_in_blocks(self.machine.labels.get(cell))
        cdef int status = self.machine.write_value(self.writing, self.out)
        self.out.push(c"\n")
        if status != VALUE or self.style == NOTHING:
            self.out.size = start
        return status

    cdef int write_result(self, u32 node, u32 key) except -1 nogil:
        cdef size_t split
        cdef int status = self.machine.write_both(self.out, &split)
        if status == VALUE:
            (<ResultRow*>self.rows.claim(RESULT_ROW_WORDS))[0] = ResultRow(
                node, key, split, self.out.size
            )
        return status

    def formless_nodes(self):
        """The nodes for which the last `generate` found no value in any of its cells."""
        return [self.formless.data[at] for at in range(self.formless.size)]

    def text(self):
        return bytes_of(self.out.since(0))

    def results(self, type result not None, list paths not None):
        """The rows of a RESULTS run as `result` tuples. `paths` are the plan's cells."""
        cdef const ResultRow* row
        cdef u32 start = 0, node = NONE
        cdef size_t at
        if len(paths) != self.plan.cell_count:
            raise ValueError("the paths are not the plan's")
        made, new, name = [], tuple.__new__, None
        for at in range(self.rows.size // RESULT_ROW_WORDS):
            row = <ResultRow*>self.rows.data + at
            if row.node != node:
                node = row.node
                name = text_of(node_name(self.t, node))
            value = split_atoms(Span(self.out.data + start, row.atoms_end - start))
            form = text_of(Span(self.out.data + row.atoms_end, row.form_end - row.atoms_end))
            made.append(new(result, (name, paths[row.key], value, form)))
            start = row.form_end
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
        cdef u32 cell, spelling, node = NONE, root = NONE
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
        self.counts.queries += 1
        cdef int status = self.machine.find_value(node, cell, &root, OF_ALL)
        if status == VALUE:
            self.name_rows(node)
            status = self.write_row(cell)
        if status != VALUE:
            return self.report_line(number, status, node, cell, report)
        self.counts.forms += 1
        return 0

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
