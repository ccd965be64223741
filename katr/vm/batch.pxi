# Many queries in, one block of output out, with the GIL released in between.

cdef extern from "Python.h":
    Py_ssize_t Py_REFCNT(void* held)

cpdef enum Style:  # what a run makes. The order matters: see `Batch.gathers`
    # For `Batch.text`. TSV is written as the values are found, with escapes that the cascade keeps.
    TSV
    TSV_OF_ATOMS
    NOTHING
    # For `Batch.take_rows`.
    FORMS
    VALUES  # the forms and their atoms


cdef enum:
    KEPT_SPELLING_BYTES = 1 << 23
    KEPT_ROOT_BYTES = 1 << 23
    CELLS_IN_A_ROW = 1024

cdef extern from *:
    # In place of the root of a cell's templates: it fails for every lexeme of the shape.
    const u32 DEAD_CELL "(KATR_NONE - 1)"


@cython.final
cdef class Batch:
    """Runs a machine over many queries, and holds the output of the last run."""

    cdef readonly Machine machine
    cdef const Tables* t
    cdef Counts* counts
    # The output.
    cdef int style
    cdef u8 writing  # of TSV
    cdef Bytes out, name, value
    cdef Rows rows
    cdef Rows taken_rows  # the last, whose room is used again once nobody else holds them
    cdef readonly list faults
    cdef readonly Fault lemma_fault  # the first error in a citation, or None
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
    # The node in hand.
    cdef u32 first_path  # in the plan's `paths`
    cdef Map chosen  # its branches so far, if the plan has repeats
    # The paths of queries, as their rows know them. These numbers outlast the machine's.
    cdef list asked_paths
    cdef Interner asked_keys
    cdef Words spelled_paths  # for each spelling, its place in both

    def __cinit__(self, Machine machine not None):
        self.machine = machine
        self.t = machine.t
        self.counts = &machine.common.counts
        self.out = Bytes()
        self.name = Bytes()
        self.value = Bytes()
        self.formless = Words()
        self.plan_cells = Words()
        self.spelled_cells = Words()
        self.spellings = Interner()
        self.root_starts = Map()
        self.roots = Words()
        self.chosen = Map()
        self.asked_paths = []
        self.asked_keys = Interner()
        self.spelled_paths = Words()

    cdef int start(self, int style, list paths) except -1:
        self.style = style
        self.writing = AS_COLUMN | (AS_ATOMS if style == TSV_OF_ATOMS else AS_FORM)
        self.out.size = self.formless.size = 0
        self.rows = self.empty_rows(paths) if self.gathers() else None
        self.faults = []
        self.lemma_fault = None
        self.last_faulty_node = NONE
        return 0

    cdef Rows empty_rows(self, list paths):
        if self.taken_rows is None or Py_REFCNT(<void*>self.taken_rows) > 1:
            return Rows(self.machine.common.program, paths)
        cdef Rows rows = self.taken_rows
        self.taken_rows = None
        rows.clear(paths)
        return rows

    cdef inline bint gathers(self) noexcept nogil:
        return self.style >= FORMS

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
        self.spelled_cells.size = self.spelled_paths.size = 0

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
        self.start(style, plan.paths)
        self.follow(plan)
        with nogil:
            for at in range(nodes.shape[0]):
                self.generate_node(nodes[at], first, end)

    def chosen_branches(self, Plan plan not None, u32 node):
        """The numbers of the plan's branches whose cells `node` shows."""
        self.machine.check_node(node)
        self.start(NOTHING, plan.paths)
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
        """Whether the node has the wanted value in some way, before rewriting or after it."""
        cdef u32 root = NONE, cell = self.planned_cell(condition)
        cdef Span wanted = self.plan.keys.get(condition + 1)
        cdef int status = self.machine.find_value(node, cell, &root, self.detail_for(node))
        if status == VALUE or status == VARIANTS:
            self.machine.rewind()
            status = VALUE
        while status == VALUE and self.machine.take_value():
            self.value.size = 0
            status = self.machine.write_unrewritten(self.value)
            if status == VALUE and self.has_value(wanted):
                return True
            if status == VALUE:
                self.value.size = 0
                status = self.machine.write_value(AS_ATOMS, self.value)
            if status == VALUE and self.has_value(wanted):
                return True
            if status == VARIANTS:  # Other runs have the text with both words here.
                status = VALUE
        self.note_error(status, node, cell)
        return False

    cdef int has_value(self, Span key) except -1 nogil:
        if self.value.size:
            self.value.push(0)
        return same_bytes(self.value.since(0), key)

    cdef int generate_node(self, u32 node, u32 first, u32 end) except -1 nogil:
        cdef u32 key, stop, row_end, at = self.next_branch(node, 0)
        cdef u64 forms = self.counts.forms
        cdef u32 first_row = self.rows.count() if self.gathers() else 0
        self.begin_rows(node)
        self.first_path = self.plan.first_path_of(node)
        if self.plan.repeats.size:
            self.chosen.clear()
        while at != NONE:
            key, stop = max(first, self.branch(at).first_cell), min(end, self.branch(at).end_cell)
            if self.plan.repeats.size:
                self.chosen.place(at)[0] = True
                self.generate_new_cells(node, key, stop)
                key = stop
            while key < stop:
                row_end = min(stop, key - key % CELLS_IN_A_ROW + CELLS_IN_A_ROW)
                self.generate_row(node, key, row_end)
                key = row_end
            at = self.next_branch(node, self.branch(at).next_show)
        if self.counts.forms == forms:
            self.formless.push(node)
        if self.gathers() and self.plan.ranks.size:
            if self.rows.count() > first_row and not self.copy_shown_lemma(first_row):
                self.ask_for_lemma(node)
            self.rows.lemmas.finish()
        return 0

    cdef int generate_new_cells(self, u32 node, u32 first, u32 end) except -1 nogil:
        cdef const u32* branches = self.plan.cell_branches.data
        cdef u32 key, earlier
        for key in range(first, end):
            earlier = self.plan.repeats.data[key]
            while earlier != NONE and self.chosen.get(branches[earlier]) == NONE:
                earlier = self.plan.repeats.data[earlier]
            if earlier == NONE:
                self.generate_row(node, key, key + 1)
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
                if self.gathers():
                    status = self.add_row(self.first_path + key)
                else:
                    status = self.write_row(cell)
            if status == VALUE:
                self.counts.forms += 1
            else:
                self.finish_other_cell(status, node, key, root)
        self.counts.queries += dead
        self.counts.shared_cells += dead
        self.counts.dead_cells += dead
        return 0

    cdef int finish_other_cell(self, int status, u32 node, u32 key, u32* root) except -1 nogil:
        """For one that has not just one form. This stays out of the loop over the cells."""
        cdef u32 cell = self.plan_cells.data[key], path = self.first_path + key
        if status == VARIANTS:
            status = self.add_variants(path, cell)
        elif status == BLOCKED and self.plan.gap.size:
            self.add_form(path, cell, self.plan.gap.since(0), self.plan.gap.since(0))
        elif root[0] != NONE and self.machine.templates.always_fails(root[0]):
            root[0] = DEAD_CELL
        return self.note_error(status, node, cell)

    cdef int copy_shown_lemma(self, u32 first_row) except -1 nogil:
        """A shown cell comes first, as a noun may well give some value for a verb's path."""
        cdef u32 row, rank, best_row = NONE, best_rank = NONE
        for row in range(first_row, self.rows.count()):
            rank = self.plan.ranks.data[self.rows.row(row).cell - self.first_path]
            if rank < best_rank and self.rows.forms.get(row).size:
                if not same_bytes(self.rows.forms.get(row), self.plan.gap.since(0)):
                    best_row, best_rank = row, rank
        if best_row != NONE:
            self.rows.lemmas.text.extend(self.rows.forms.get(best_row))
        return best_row != NONE

    cdef int ask_for_lemma(self, u32 node) except -1 nogil:
        cdef u32 key, cell, root
        cdef size_t start = self.rows.lemmas.text.size
        cdef int status
        for key in range(self.plan.first_citation, self.plan.keys.count()):
            cell, root = self.planned_cell(key), NONE
            self.counts.queries += 1
            status = self.machine.find_value(node, cell, &root, OF_ERRORS)
            if status == VALUE:
                status = self.machine.write_value(AS_FORM, self.rows.lemmas.text)
            if status == VARIANTS:
                status = self.machine.variants.gather(self.machine, False)
                if status == VALUE:
                    self.rows.lemmas.text.extend(self.machine.variants.forms.get(0))
            self.counts.forms += status == VALUE
            if is_error(status):
                return self.note_lemma_fault(status, node, cell)
            if self.rows.lemmas.text.size > start:
                break
        return 0

    cdef int note_lemma_fault(self, int status, u32 node, u32 cell) except -1 with gil:
        self.lemma_fault = self.lemma_fault or self.machine.fault(status, node, cell)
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

    cdef int begin_rows(self, u32 node) except -1 nogil:
        if self.gathers():
            return self.rows.nodes.push(node)
        self.name.size = 0
        return write_escaped(node_name(self.t, node), self.name)

    cdef inline int write_row(self, u32 cell) except -1 nogil:
        """Write the value that the machine has just found, as TSV. Returns a status."""
        cdef size_t start = self.out.size
        self.out.extend_in_blocks(self.name.since(0))
        self.out.extend_in_blocks(self.machine.labels.get(cell))
        cdef int status = self.machine.write_value(self.writing, self.out)
        self.out.push(c"\n")
        if status != VALUE or self.style == NOTHING:
            self.out.size = start
        return status

    cdef inline int add_row(self, u32 path) except -1 nogil:
        """Add the value that the machine has just found to `rows`. Returns a status."""
        cdef int status
        if self.style == FORMS:
            status = self.machine.write_value(AS_FORM, self.rows.forms.text)
        else:
            status = self.machine.write_both(self.rows.atoms.text, self.rows.forms.text)
            if status == VALUE:
                self.rows.atoms.finish()
        if status == VALUE:
            self.rows.finish_row(path)
        return status

    cdef int add_variants(self, u32 path, u32 cell) except -1 nogil:
        """As `add_row` or `write_row`, for a query that has ended with VARIANTS."""
        cdef bint with_atoms = self.style == VALUES or self.style == TSV_OF_ATOMS
        cdef int status = self.machine.variants.gather(self.machine, with_atoms)
        cdef Span form, atoms
        cdef u32 at
        for at in range(self.machine.variants.forms.count() if status == VALUE else 0):
            form = self.machine.variants.forms.get(at)
            atoms = self.machine.variants.atoms.get(at) if with_atoms else form
            self.add_form(path, cell, form, atoms)
            self.counts.forms += 1
        return status

    cdef int add_form(self, u32 path, u32 cell, Span form, Span atoms) except -1 nogil:
        if self.gathers():
            if self.style == VALUES:
                self.rows.atoms.add(atoms)
            self.rows.forms.text.extend(form)
            self.rows.finish_row(path)
        elif self.style != NOTHING:
            self.out.extend_in_blocks(self.name.since(0))
            self.out.extend_in_blocks(self.machine.labels.get(cell))
            write_escaped(atoms if self.style == TSV_OF_ATOMS else form, self.out)
            self.out.push(c"\n")
        return 0

    def formless_nodes(self):
        """The nodes for which the last `generate` found no value in any of its cells."""
        return [self.formless.data[at] for at in range(self.formless.size)]

    def text(self):
        return bytes_of(self.out.since(0))

    def take_rows(self):
        """The rows since the run began, or since the last call. `report` and `read` may call it."""
        if self.rows is None:
            raise ValueError("a run of this style has no rows")
        self.taken_rows, self.rows = self.rows, Rows(self.rows.program, self.rows.paths)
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
            self.asked_paths = []
            self.asked_keys.clear()
            self.forget_cells()
        self.start(style, self.asked_paths)
        with nogil:
            while rest.size:
                end = <const u8*>memchr(rest.data, c"\n", rest.size)
                line = Span(rest.data, end - rest.data if end else rest.size)
                number += 1
                self.answer_line(line, number, read, report)
                line.size += end != NULL
                rest = Span(rest.data + line.size, rest.size - line.size)

    cdef inline int answer_line(self, Span line, u64 number, read, report) except -1 nogil:
        cdef u32 cell, path, root = NONE
        cdef size_t split = 0
        self.make_room()
        while split < line.size and not ends_plain_name(line.data[split]):
            split += 1
        cdef u32 node = find_node(self.t, Span(line.data, split))
        cdef Span ending = Span(line.data + split, line.size - split)
        cdef u32 spelling = NONE if node == NONE else self.spellings.find(ending)
        if spelling != NONE:
            cell, path = self.spelled_cells.data[spelling], self.spelled_paths.data[spelling]
        else:
            cell = self.read_line(line, ending, number, &node, &path, read)
            if cell == NONE:
                return 0
        self.counts.queries += 1
        cdef int status = self.machine.find_value(node, cell, &root, OF_ALL)
        if status == VALUE or status == VARIANTS:
            self.begin_rows(node)
        if status == VALUE:
            status = self.add_row(path) if self.gathers() else self.write_row(cell)
            self.counts.forms += status == VALUE
        if status == VARIANTS:
            status = self.add_variants(path, cell)
        return 0 if status == VALUE else self.report_line(number, status, node, cell, report)

    cdef i64 read_line(
        self, Span line, Span ending, u64 number, u32* node, u32* path, read
    ) except -1 with gil:
        """Set `node` and `path`, and return the cell; or NONE if the line asks nothing."""
        query = read(number, bytes_of(line))
        if query is None:
            return NONE
        named, atoms, key = query
        self.machine.check_node(named)
        cdef u32 cell = self.machine.find_cell(span_of(key))
        path[0] = self.asked_keys.intern(span_of(key))
        if path[0] == len(self.asked_paths):
            self.asked_paths.append(atoms)
        if named == node[0] and self.spellings.strings.weight() < KEPT_SPELLING_BYTES:
            self.spellings.intern(ending)
            self.spelled_cells.push(cell)
            self.spelled_paths.push(path[0])
        node[0] = named
        return cell

    cdef int report_line(
        self, u64 number, int status, u32 node, u32 cell, report
    ) except -1 with gil:
        report(number, self.machine.fault(status, node, cell))
        return 0


cdef inline bint ends_plain_name(u8 byte) noexcept nogil:
    """Whether a line must be read from here on. It may be an escape, or start a comment."""
    return byte <= c" " or byte == c":" or byte == c"\\" or byte == c"%"
