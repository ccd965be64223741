# Answers one query at a time. A path that is asked about is a *cell*.
#
# A query has two halves, and each has a quick route with a plain one behind it. The value comes
# from a template, or else from the evaluator. Its bytes come from the cascade, or else from the
# rewriter and the joiner. With the memo off, or for a trace, only the plain routes are taken.
#
# It also owns the caches of `inflection/`, as they hold the numbers of its others.

cdef enum:
    # The caches are weighed after each evaluation, and else after so many calls of `make_room`.
    CALLS_BETWEEN_WEIGHINGS = 16
    # Each costs the caches, so after this many a survey keeps to the plain routes.
    MOST_FALSE_DOUBTS = 256


cdef enum Detail:  # which outcomes must come from the evaluator, so that `fault` can explain them
    OF_NOTHING
    OF_ERRORS
    OF_ALL


@cython.final
cdef class Machine:
    """The state for running one program. It serves one thread at a time.

    After any exception it must be dropped, as its tables may be half updated.
    """

    cdef const Tables* t
    cdef Common common
    # The plain routes.
    cdef Evaluator evaluator
    cdef Rewriter rewriter
    cdef Joiner joiner
    cdef Observer observer
    # The quick routes.
    cdef bint is_quick
    cdef Chunks chunks
    cdef Residuals residuals
    cdef Templates templates
    cdef Cascade cascade
    cdef Tails tails
    cdef Endings endings
    cdef Schemes schemes
    cdef bint fits_holes  # whether the slots of the lexeme in hand do
    cdef u32 false_doubts
    cdef bint hides_events  # whether the caches may hold what the observer has not seen
    # The cells that have been asked about.
    cdef Interner cells  # each as a key: its atoms, with a NUL after each
    cdef Strings cell_atoms
    # Numbers last as long as these stay the same.
    cdef u32 cell_generation  # of cells and templates
    cdef u32 generation  # of all else
    cdef u32 calls_to_weighing
    cdef u64 weighed_evaluations
    # The query in hand.
    cdef Slice value  # its chunks, in `filled` or on the evaluator's stack
    cdef Words filled
    # If it has VARIANTS: each after its size, with holes if they are a template's.
    cdef Slice values
    cdef size_t next_value
    cdef Words evaluated
    cdef Variants variants
    cdef bint is_from_template
    cdef bint is_rewritten  # whether the rewriter holds its letters
    cdef u32 form_count  # after `write_forms`
    cdef WrittenText only_form  # unless `variants` has them
    cdef bint has_variants
    cdef Bytes plain_atoms, plain_form
    # Working space.
    cdef Words unpacked

    def __cinit__(
        self,
        Program program not None,
        limits,
        sizes,
        bint strict,
        bint memo,
        Observer observer=None,
        *,
        bint splits_alternatives=False,
    ):
        cdef bint observed = observer is not None
        cdef Common common = Common(program)
        common.strict, common.splits_alternatives = strict, splits_alternatives
        common.bounds = bounds_of(limits)
        common.sizes = sizes_within(sizes, common.bounds)
        cdef Prover prover = Prover(common)
        self.t = &program.t
        self.common = common
        self.observer = observer
        self.evaluator = Evaluator(
            common, common.bounds, memo and not (observed and observer.traces), prover
        )
        self.joiner = Joiner(program, common.normaliser)
        self.rewriter = Rewriter(
            common, Members(program), SoundFilter(program), self.joiner, self.evaluator.meter
        )
        self.evaluator.runs_queries = True
        self.evaluator.observer = self.rewriter.observer = observer
        self.evaluator.observed = self.rewriter.observed = observed
        self.is_quick = self.evaluator.memoizes
        self.chunks = Chunks(common)
        self.residuals = Residuals(common, self.chunks, prover)
        self.templates = Templates(common, self.residuals, prover)
        self.cascade = Cascade(common, self.chunks, self.rewriter)
        self.tails = Tails(common)
        self.endings = Endings(common, self.cascade, self.tails)
        self.schemes = Schemes(self.residuals, self.endings)
        if observed:
            self.templates.tracer.evaluator.scout_for(observer)
            self.residuals.evaluator.scout_for(observer)
            self.residuals.scanner.evaluator.scout_for(observer)
        self.cells = Interner()
        self.cell_atoms = Strings()
        self.filled = Words()
        self.evaluated = Words()
        self.variants = Variants(observed and observer.traces)
        self.plain_atoms = Bytes()
        self.plain_form = Bytes()
        self.unpacked = Words()

    cdef inline int make_room(self) except -1 nogil:
        """Call before looking a cell or a scheme up."""
        if self.calls_to_weighing and self.common.evaluations == self.weighed_evaluations:
            self.calls_to_weighing -= 1
            return 0
        return self.weigh()

    cdef int weigh(self) except -1 nogil:
        self.calls_to_weighing = CALLS_BETWEEN_WEIGHINGS
        self.weighed_evaluations = self.common.evaluations
        self.evaluator.meter.spend(CALLS_BETWEEN_WEIGHINGS)
        self.evaluator.meter.allow_interrupt()
        cdef size_t for_cells = (
            self.cells.strings.weight() + self.cell_atoms.weight() + self.templates.weight()
        )
        cdef size_t for_others = (
            self.common.atoms.added.strings.weight()
            + self.chunks.weight()
            + self.residuals.weight()
            + self.cascade.weight()
            + self.schemes.weight()
            + self.tails.weight()
            + self.endings.weight()
        )
        cdef bint is_full = for_cells + for_others > self.common.sizes.cache_bytes
        if self.hides_events or self.residuals.turn > MOST_ITEMS:
            return self.forget()
        if is_full:
            return self.forget_cells() if for_cells > for_others else self.forget()
        return 0

    cdef int forget_cells(self) except -1 nogil:
        """Schemes do without them, and are much smaller."""
        self.common.counts.forgotten_cells += 1
        self.cell_generation += 1
        self.cells.clear()
        self.cell_atoms.clear()
        self.templates.forget()
        return 0

    cdef int forget(self) except -1 nogil:
        """The other caches hold each other's numbers, so they all go together."""
        self.forget_cells()
        self.common.counts.forgettings += 1
        self.generation += 1
        self.hides_events = False
        self.common.atoms.forget()
        self.common.path_index.forget()
        self.evaluator.forget()
        self.residuals.forget()
        self.cascade.forget()
        self.schemes.forget()
        self.tails.nodes.clear()
        self.endings.forget()
        return self.chunks.forget()

    cdef inline int start_paradigm(self) except -1 nogil:
        """A paradigm keeps its endings while the caches are dropped, so they go only now."""
        self.make_room()
        if self.endings.is_stale:
            self.forget()
            self.endings.drop_sets()
        return 0

    cdef i64 find_cell(self, Span key) except -1 nogil:
        cdef u32 cell = self.cells.intern(key)
        if cell == self.cell_atoms.count():
            self.calls_to_weighing = 0
            self.read_key(key, self.unpacked)
            self.cell_atoms.add(as_bytes(self.unpacked.whole()))
        return cell

    cdef int read_key(self, Span key, Words atoms) except -1 nogil:
        cdef size_t at, start = 0
        atoms.size = 0
        for at in range(key.size):
            if key.data[at] == 0:
                atoms.push(self.common.atoms.intern(Span(key.data + start, at - start)))
                start = at + 1
        return 0

    cdef inline int find_value(self, u32 node, u32 cell, int detail) except -1 nogil:
        """Set `value` or `values`, and return a status."""
        cdef u32 shape = self.t.nodes[node].shape
        cdef Template* template
        self.is_rewritten, self.values.size = False, 0
        if not (self.is_quick and self.t.shapes[shape].is_shared):
            return self.evaluate(node, cell)
        if node != self.chunks.lexeme:
            self.turn_to(node)
        if not self.fits_holes:
            return self.evaluate(node, cell)
        template = self.templates.find(shape, cell, self.cell_atoms)
        if self.observer is not None and (
            is_error(template.status) or not self.observer.has_seen(node, template.own_bits)
        ):
            return self.evaluate(node, cell)
        if template.status == VALUE:
            self.templates.note_use(template)
            self.filled.size = 0
            self.residuals.fill(items_of(template), self.filled)
            self.value = self.filled.whole()
            self.is_from_template = True
        elif template.status == VARIANTS:
            self.values = items_of(template)
            self.is_from_template = True
        elif template.status == STUCK or needs_detail(template.status, detail):
            return self.evaluate(node, cell)
        self.common.counts.shared_cells += 1
        return template.status

    cdef inline int turn_to(self, u32 lexeme) except -1 nogil:
        self.residuals.forget_lexeme()
        self.cascade.forget_lexeme()
        self.fits_holes = self.chunks.turn_to(lexeme)
        self.common.counts.long_lexemes += not self.fits_holes
        return 0

    cdef inline bint is_same_for_shape(self, u32 node, u32 cell) noexcept nogil:
        return self.templates.is_same_for_shape(self.t.nodes[node].shape, cell)

    cdef inline bint may_skip_cells(self) noexcept nogil:
        """An observer must be shown each of them once."""
        return self.is_quick and self.observer is None

    cdef int evaluate(self, u32 node, u32 cell) except -1 nogil:
        cdef int status = self.evaluator.answer_query(node, self.cell_atoms.words(cell))
        if self.evaluator.ways.made:
            status = self.evaluate_other_ways(status)
        if self.evaluator.observed and self.observer.events.size:
            self.report_events()
        if self.evaluator.observed:
            self.settle_doubts()
        self.value = self.evaluator.stack.whole()
        self.is_from_template = False
        return status

    cdef void settle_doubts(self) noexcept nogil:
        if not self.observer.settle_doubts():
            self.hides_events = True
            self.false_doubts += 1
            self.is_quick = self.false_doubts < MOST_FALSE_DOUBTS

    cdef int evaluate_other_ways(self, int status) except -1 nogil:
        while self.evaluator.has_next_way(status, self.evaluator.stack.whole()):
            status = self.evaluator.take_next_way()
        status = self.evaluator.list_values(status, self.evaluated)
        self.values = self.evaluated.whole()
        return status

    cdef inline int rewind(self) except -1 nogil:
        """Get ready for `take_value`. There may be only `value`, which an #alternative splits."""
        self.next_value = 0
        if self.values.size == 0:
            self.evaluated.scratch(1)[0] = self.value.size
            self.evaluated.extend(self.value.data, self.value.size)
            self.values = self.evaluated.whole()
        if self.is_from_template:
            self.evaluator.meter.allow(self.common.bounds.steps)
        return 0

    cdef inline int take_value(self) except -1 nogil:
        """Set `value` to the next of `values`. False if there is none."""
        if self.next_value == self.values.size:
            return False
        cdef const u32* size = self.values.data + self.next_value
        self.next_value += 1 + size[0]
        self.filled.size = 0
        self.residuals.fill(Slice(size + 1, size[0]), self.filled)
        self.value, self.is_rewritten = self.filled.whole(), False
        return True

    cdef int report_events(self) except -1 with gil:
        return self.observer.decode(self.evaluator.paths, self.common.atoms)

    cdef inline int write_forms(self, int status, bint with_atoms) except -1 nogil:
        """After a query has ended with VALUE or VARIANTS, set `form`. Returns a status."""
        if status == VALUE:
            status = self.write_text(with_atoms)
        self.has_variants, self.form_count = status == VARIANTS, 1
        if self.has_variants:
            status = self.variants.gather(self, with_atoms)
            self.form_count = self.variants.forms.count()
        return status

    cdef inline WrittenText form(self, u32 number) noexcept nogil:
        return self.variants.text(number) if self.has_variants else self.only_form

    cdef inline int write_text(self, bint with_atoms) except -1 nogil:
        """Set `only_form` to `value`, rewritten. Returns a status."""
        cdef int status = VALUE
        invariant(not self.is_rewritten)
        cdef bint has_empty_atom = with_atoms and self.has_empty_atom()
        if self.is_quick and not has_empty_atom:
            if self.cascade.write(self.value, WITH_ATOMS if with_atoms else AS_FORM):
                self.only_form = self.cascade.text()
                return VALUE
        self.plain_form.size = self.plain_atoms.size = 0
        if has_empty_atom:
            status = self.write_with_empty_atoms(self.plain_atoms)
        elif with_atoms:
            status = self.write_plainly(AS_ATOMS, self.plain_atoms)
        if status == VALUE:
            status = self.write_plainly(AS_FORM, self.plain_form)
        self.only_form = WrittenText(self.plain_form.since(0), self.plain_atoms.since(0))
        return status

    cdef int write_atoms(self, Bytes out) except -1 nogil:
        """Add the atoms of `value` to `out`, rewritten, and with no empty one. Returns a status."""
        if self.is_quick and self.cascade.write(self.value, WITH_ATOMS):
            out.extend(self.cascade.atoms.since(0))
            return VALUE
        return self.write_plainly(AS_ATOMS, out)

    cdef int write_plainly(self, u8 writing, Bytes out) except -1 nogil:
        cdef int status
        if not self.is_rewritten:
            self.common.counts.plain_rewrites += 1
            if self.is_from_template and self.values.size == 0:
                self.evaluator.meter.allow(self.common.bounds.steps)
            status = self.rewriter.rewrite() if self.spell_value() else VALUE_LENGTH
            if status != VALUE:
                return status
            self.is_rewritten = True
        self.joiner.write(self.rewriter.letters.whole(), writing, NOTHING_YET, out)
        return VALUE

    cdef int write_unrewritten(self, Bytes out) except -1 nogil:
        """Add the atoms of `value` to `out`, with a NUL between two. Returns a status."""
        if not self.spell_value():
            return VALUE_LENGTH
        join_on(self.rewriter.letters, NOTHING_YET)
        self.joiner.write(self.rewriter.letters.whole(), AS_ATOMS, NOTHING_YET, out)
        return VALUE

    cdef int spell_value(self) except -1 nogil:
        """Give the rewriter the letters of `value`. False if they are too many."""
        cdef size_t at
        self.rewriter.letters.size = 0
        for at in range(self.value.size):
            if not self.common.atoms.spell(
                self.chunks.atoms_of(self.value.data + at),
                self.rewriter.letters,
                self.common.bounds.value_length,
            ):
                return False
        return True

    cdef bint has_empty_atom(self) noexcept nogil:
        """Whether the value has an empty atom, which only DATR keeps."""
        cdef size_t at
        if not self.t.settings.is_katr:
            for at in range(self.value.size):
                if count_of(self.chunks.atoms_of(self.value.data + at), self.common.atoms.empty):
                    return True
        return False

    cdef int write_with_empty_atoms(self, Bytes out) except -1 nogil:
        """Write a value with its empty atoms.

        They have no letters, so they are lost if any rewrite matches.
        """
        cdef size_t at, start = out.size
        cdef int status = self.write_plainly(AS_ATOMS, out)
        if status != VALUE or self.rewriter.has_matched:
            return status
        self.unpacked.size, out.size = 0, start
        self.chunks.unpack(self.value, self.unpacked)
        for at in range(self.unpacked.size):
            if at:
                out.push(0)
            out.extend(self.common.atoms.text(self.unpacked.data[at]))
            if self.unpacked.data[at] == self.common.atoms.empty:
                out.push(EMPTY_ATOM)
        return VALUE

    cdef Fault fault(self, int status, u32 node, u32 cell):
        """Why the last query has no value."""
        cdef Slice path = self.cell_atoms.words(cell)
        if self.is_from_template:
            self.evaluator.depth = 0  # The fault is the rewriter's.
        cdef Fault fault = self.evaluator.fault(status)
        fault.node, fault.path = node, self.common.atoms.names(path.data, path.size)
        return fault

    cdef inline int check_node(self, u32 node) except -1:
        if node >= self.t.nodes_count:
            raise IndexError(node)
        return 0

    cpdef object query(self, name, u32 node, tuple path, bytes key):
        """A `katr.Result`, a list of them, or a `Fault`. `key` has a NUL after each atom."""
        cdef Span span = span_of(key)
        cdef u32 cell
        cdef int status
        self.check_node(node)
        with nogil:
            self.make_room()
            cell = self.find_cell(span)
            status = self.answer(node, cell, True)
        if status != VALUE:
            return self.fault(status, node, cell)
        if self.has_variants:
            return [make_result(name, path, self.form(at)) for at in range(self.form_count)]
        return make_result(name, path, self.only_form)

    cdef inline int answer(self, u32 node, u32 cell, bint with_atoms) except -1 nogil:
        """Answer a single query: set what `form` gives, or else what `fault` needs."""
        cdef int status = self.find_value(node, cell, OF_ALL)
        if status == VALUE or status == VARIANTS:
            status = self.write_forms(status, with_atoms)
        self.common.counts.queries += 1
        self.common.counts.forms += self.form_count if status == VALUE else 0
        return status

    def counts(self):
        """What it has done so far, by the names in `Counts`."""
        return self.common.counts


cdef inline bint needs_detail(int status, int detail) noexcept nogil:
    return detail == OF_ALL or (detail == OF_ERRORS and is_error(status))


cdef Bounds bounds_of(limits) except *:
    return Bounds(
        clamp(limits.depth, MOST_ITEMS),
        clamp(limits.steps, 1 << 62),
        clamp(limits.path_length, MOST_ITEMS),
        clamp(limits.value_length, MOST_ITEMS >> 2),
        clamp(limits.ways, MOST_ITEMS),
    )


cdef Sizes sizes_within(sizes, Bounds bounds) except *:
    """Under low limits holes stand for less, so that no quick route passes a limit unnoticed."""
    most_atoms = min(bounds.depth // 4, bounds.path_length // 16, bounds.value_length // 16)
    return Sizes(
        sizes.cache_bytes,
        sizes.memo_words,
        clamp(sizes.chunk_atoms, most_atoms),
        sizes.pending_atoms,
        sizes.segment_letters,
        sizes.feature_values,
        sizes.template_guards,
        sizes.partial_matches,
        sizes.section_cells,
        sizes.schemes,
        sizes.rivals,
        sizes.flat_tails,
        sizes.uses_before_joining,
        sizes.credit,
    )


cdef u64 clamp(limit, most) except? 0:
    return max(0, min(limit, most))
