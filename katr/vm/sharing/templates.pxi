# For each shape and cell, a tree whose forks are *guards* and whose leaves are *templates*. A
# lexeme goes down by the outcomes of its holes. Where there is no branch for it yet, the tracer
# takes it as the example for a new one.
#
#     guard: Analyse:<slot0 …> steers ── guttural ──> guard: Sandhi:<…> ── has a value ──> template
#                                     ├─ weak ──────> …
#                                     └─ any value ─> …

cdef struct Guard:
    u32 hole  # never NONE
    u32 steers
    u32 first_outcome  # most guards only ever see this one
    u32 first_branch
    u32 parent  # the guard above, or NONE
    u32 parent_outcome  # which leads from there to here


cdef struct Template:  # followed by its atoms, shared runs and holes
    u32 hole  # always NONE, which tells it from a guard
    u32 status  # STUCK if the lexeme must take the plain route
    u32 size
    u32 own_bits  # for an observer
    u32 uses  # for single cells


cdef enum:
    GUARD_WORDS = 6
    TEMPLATE_WORDS = 5


cdef inline Slice items_of(const Template* template) noexcept nogil:
    return Slice(<const u32*>(template + 1), template.size)


@cython.final
cdef class Templates:
    """Guards and templates are known by where they are in `nodes`."""

    cdef Common common
    cdef Residuals residuals
    cdef Tracer tracer
    cdef Words nodes
    cdef Map roots  # (shape, cell) -> node
    cdef Map branches  # (guard, outcome) -> node, for all outcomes but a guard's first

    def __cinit__(self, Common common, Residuals residuals, Prover prover):
        self.common = common
        self.residuals = residuals
        self.tracer = Tracer(common, residuals, prover)
        self.nodes = Words()
        self.roots = Map()
        self.branches = Map()

    cdef inline Guard* guard(self, u32 node) noexcept nogil:
        invariant(node < self.nodes.size)
        return <Guard*>(self.nodes.data + node)

    cdef inline bint is_same_for_shape(self, u32 shape, u32 cell) noexcept nogil:
        """Whether the cell is known to end alike for all lexemes, and show an observer nothing."""
        cdef u32 root = self.roots.get(pair(shape, cell))
        if root == NONE or self.guard(root).hole != NONE:
            return False
        cdef const Template* template = <Template*>self.guard(root)
        cdef bint has_hole = first_hole(items_of(template)) < template.size
        return not (template.status == STUCK or has_hole or template.own_bits)

    cdef inline Template* find(self, u32 shape, u32 cell, Strings cells) except NULL nogil:
        """The template for the lexeme in hand. All its holes then have values."""
        cdef u32 node = self.roots.get(pair(shape, cell))
        if node == NONE:
            node = self.grow(NONE, NONE, cells.words(cell))
            self.roots.place(pair(shape, cell))[0] = node
        cdef const Guard* guard = self.guard(node)
        cdef u32 outcome
        while guard.hole != NONE:
            outcome = self.residuals.outcome(guard.hole)
            if guard.steers and outcome == HAS_VALUE:
                outcome = self.residuals.feature(guard.hole)
            if outcome == guard.first_outcome:
                node = guard.first_branch
            else:
                node = self.other_branch(node, outcome, cells.words(cell))
            guard = self.guard(node)
        return <Template*>guard

    cdef inline int note_use(self, Template* template) except -1 nogil:
        """Count a use of a template with a single value.

        The cascade takes a run faster than its atoms.
        """
        template.uses += 1
        if template.uses == self.common.sizes.uses_before_joining:
            self.common.counts.joined_templates += 1
            template.size = self.residuals.chunks.join_atoms(<u32*>(template + 1), template.size)
        return 0

    cdef i64 other_branch(self, u32 node, u32 outcome, Slice cell) except -1 nogil:
        cdef u32 branch = self.branches.get(pair(node, outcome))
        if branch == NONE:
            branch = self.grow(node, outcome, cell)
            self.branches.place(pair(node, outcome))[0] = branch
        return branch

    cdef i64 grow(self, u32 parent, u32 outcome, Slice cell) except -1 nogil:
        """Make the branch that the lexeme in hand takes from `parent`."""
        cdef const Tables* t = self.residuals.t
        cdef u32 node, branch = self.nodes.size
        cdef size_t at
        cdef Check check
        self.list_checks(parent, outcome)
        cdef int status = self.tracer.trace(
            stand_in_for(t, t.nodes[self.residuals.chunks.lexeme].shape), cell
        )
        for at in range(self.tracer.given, self.tracer.check_count()):
            check = self.tracer.check(at)[0]
            node = self.nodes.size
            (<Guard*>self.nodes.claim(GUARD_WORDS))[0] = Guard(
                check.hole, check.steers, check.outcome, node + GUARD_WORDS, parent, outcome
            )
            parent, outcome = node, check.outcome
            self.common.counts.steering_guards += check.steers
        (<Template*>self.nodes.claim(TEMPLATE_WORDS))[0] = Template(
            NONE, status, self.tracer.items.size, self.tracer.own_bits(), 0
        )
        self.nodes.extend(self.tracer.items.data, self.tracer.items.size)
        return branch

    cdef int list_checks(self, u32 node, u32 outcome) except -1 nogil:
        """Tell the tracer what has been checked on the way to a branch."""
        cdef const Guard* guard
        self.tracer.checks.size = 0
        while node != NONE:
            guard = self.guard(node)
            self.tracer.add_check(Check(guard.hole, guard.steers, outcome))
            node, outcome = guard.parent, guard.parent_outcome
        return 0

    cdef inline size_t weight(self) noexcept nogil:
        return self.nodes.weight() + self.roots.weight() + self.branches.weight()

    cdef void forget(self) noexcept nogil:
        self.nodes.size = 0
        self.roots.clear()
        self.branches.clear()
        self.tracer.evaluator.forget()
