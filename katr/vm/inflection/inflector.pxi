# Finds the paradigm of one lexeme after another. The lexeme's probes lead to a scheme. Each of the
# scheme's stems goes through the cascade, and the state in which it ends picks a set of endings.
#
# Whatever a scheme or the cascade cannot serve is asked of the machine, one cell at a time.

cdef enum:
    # A scheme costs this much credit. A lexeme that finds one earns as much, and any other earns 1.
    SCHEME_COST = 8


cdef struct WrittenStem:
    u32 source  # where the `SchemeStem` is, as words from the start of its scheme
    u32 endings  # or why there are none
    u32 number  # in the paradigm


cdef struct WholeStem:  # one that has given nothing back, so it may serve its kin
    u32 number  # in the paradigm; NONE if there is none yet
    u32 state  # of the cascade after it


cdef enum:
    WRITTEN_STEM_WORDS = 3
    WHOLE_STEM_WORDS = 2


@cython.final
cdef class Inflector:
    cdef Machine machine
    cdef const Tables* t
    cdef Counts* counts
    cdef Schemes schemes
    cdef Cascade cascade
    cdef Sections sections
    cdef WrittenParadigm paradigm
    # The plan in hand.
    cdef Plan plan
    cdef CellFinder cells  # for its keys
    cdef Map conditions  # (shape, condition) -> whether it holds, if no lexeme can differ in that
    # The run in hand.
    cdef u8 writing
    cdef bint needs_schemes  # whether they are made even if they are not reused
    cdef list faults
    cdef bint has_faulty_lemma
    cdef u32 last_faulty_node
    # The lexeme in hand.
    cdef u32 node
    cdef Words chosen  # its branches
    cdef Words stems
    cdef Words whole_stems  # for each kin
    # Working space.
    cdef Bytes atoms

    def __cinit__(self, Machine machine):
        self.machine = machine
        self.t = machine.t
        self.counts = &machine.common.counts
        self.schemes = machine.schemes
        self.cascade = machine.cascade
        self.sections = Sections(machine)
        self.paradigm = WrittenParadigm(machine.endings.sets)
        self.cells = CellFinder(machine)
        self.conditions = Map()
        self.chosen = Words()
        self.stems = Words()
        self.whole_stems = Words()
        self.atoms = Bytes()

    cdef int start(self, Plan plan, u8 writing, bint needs_schemes) except -1:
        self.writing, self.needs_schemes = writing, needs_schemes
        self.faults = []
        self.has_faulty_lemma = False
        self.last_faulty_node = NONE
        if plan is not self.plan:
            self.plan = plan
            self.sections.follow(plan)
            self.conditions.clear()
            self.cells.follow(plan.keys)
        return 0

    cdef inline i64 live_cell(self, u32 live) except -1 nogil:
        """The machine's cell for a place in `Sections.live`; NONE if it has been found dead."""
        cdef u32 key = self.sections.live.data[live]
        return NONE if key == NONE else self.cells.find(key)

    cdef inline i64 inflect(self, u32 node, u32 first, u32 end) except -1 nogil:
        """Set `paradigm` to the node's forms in the cells from `first` to `end`, and count them."""
        cdef u64 earlier_forms = self.counts.forms
        cdef u32 stop, size = max(self.machine.common.sizes.section_cells, <u32>1)
        self.machine.start_paradigm()
        self.paradigm.clear()
        self.paradigm.first_path = self.plan.first_path_of(node)
        self.choose_branches(node)
        end = min(end, self.plan.cell_count)
        while first < end:
            stop = first + min(size, end - first)
            self.machine.make_room()
            self.add_section(
                self.sections.find(self.t.nodes[node].shape, first, stop, self.chosen.whole())
            )
            first = stop
        cdef i64 forms = self.counts.forms - earlier_forms
        if self.plan.first_citation < self.plan.keys.count() and self.paradigm.group_count():
            self.find_lemma()
        return forms

    # Which cells the lexeme shows.

    cdef inline int choose_branches(self, u32 node) except -1 nogil:
        cdef u32 at = 0
        self.node, self.chosen.size = node, 0
        while at < self.plan.branches.size // BRANCH_WORDS:
            if self.plan.branch(at).condition == NONE or self.holds(self.plan.branch(at).condition):
                self.chosen.push(at)
                at = self.plan.branch(at).next_show
            else:
                at += 1
        return 0

    cdef int holds(self, u32 condition) except -1 nogil:
        cdef u64 key = pair(self.t.nodes[self.node].shape, condition)
        cdef u32 cell, holds = self.conditions.get(key)
        cdef int status
        if holds == NONE:
            cell = self.cells.find(condition)
            status = self.compare_value(cell, self.plan.keys.get(condition + 1), &holds)
            self.note_error(status, cell)
            if not is_error(status) and self.machine.is_same_for_shape(self.node, cell):
                self.conditions.place(key)[0] = holds
        return holds

    cdef int compare_value(self, u32 cell, Span wanted, u32* has_it) except -1 nogil:
        """Whether the cell has the wanted value in some way, before rewriting or after it."""
        cdef int status = self.machine.find_value(self.node, cell, self.detail())
        has_it[0] = False
        if status == VALUE or status == VARIANTS:
            self.machine.rewind()
            status = VALUE
        while status == VALUE and not has_it[0] and self.machine.take_value():
            self.atoms.size = 0
            status = self.machine.write_unrewritten(self.atoms)
            has_it[0] = status == VALUE and self.has_atoms(wanted)
            if status == VALUE and not has_it[0]:
                self.atoms.size = 0
                status = self.machine.write_atoms(self.atoms)
                has_it[0] = status == VALUE and self.has_atoms(wanted)
            if status == VARIANTS:  # Other runs have the text with both words here.
                status = VALUE
        return status

    cdef int has_atoms(self, Span key) except -1 nogil:
        if self.atoms.size:
            self.atoms.push(0)
        return same_bytes(self.atoms.since(0), key)

    # Their forms, from a scheme.

    cdef inline int add_section(self, Section* section) except -1 nogil:
        cdef u32 found = NONE
        self.counts.queries += section.cells
        self.counts.shared_cells += section.cells
        if section.first_live == section.end_live:
            return 0
        cdef bint is_probed = self.start_probing()
        if is_probed:
            found = self.find_scheme(section)
        if self.machine.observer is not None:
            if found == NONE or self.machine.observer.doubts.size:
                return self.survey_section(section, found == NONE and is_probed)
        elif found == NONE and is_probed and self.pay_for_scheme(section):
            found = self.make_scheme(section)
        if found == NONE:
            return self.ask_cells(section.first_live, section.end_live)
        cdef const Scheme* scheme = self.schemes.get(found)
        self.write_stems(scheme)
        cdef u32 rest, at = 0, generation = self.machine.generation, end_live = section.end_live
        cdef const SchemeGroup* group
        cdef u64 forms, copied = 0
        while at < scheme.groups:
            group = groups_of(scheme) + at
            at += 1 + group.rivals
            if group.rivals:
                forms = self.add_rivals(scheme, group)
            else:
                forms = self.add_group(scheme, group)
            copied += forms
            if forms == 0:
                rest = group.end_live
                self.ask_cells(group.first_live, rest)
                if generation != self.machine.generation:
                    self.ask_cells(rest, end_live)
                    break
        self.counts.forms += copied
        self.counts.copied_forms += copied
        self.cascade.passages.credit += copied
        return 0

    cdef int survey_section(self, Section* section, bint lacks_scheme) except -1 nogil:
        """Ask each cell for an observer, which has not seen this lexeme's like or has doubts."""
        # The probes serve all the cells, so a doubt of theirs is false only if none bears it out.
        self.machine.observer.is_patient = self.machine.observer.doubts.size > 0
        self.ask_cells(section.first_live, section.end_live)
        self.machine.observer.is_patient = False
        self.machine.settle_doubts()
        # After a false doubt the caches must go, before a scheme is made from them.
        self.machine.weigh()
        if lacks_scheme and self.start_probing() and self.find_scheme(section) == NONE:
            if self.pay_for_scheme(section):
                self.make_scheme(section)
        # Then its steps were taken anew, and may have raised that doubt again.
        self.machine.settle_doubts()
        return 0

    cdef inline int start_probing(self) except -1 nogil:
        """Turn to the lexeme afresh. False if no scheme can serve it."""
        cdef const ShapesRow* shape = self.t.shapes + self.t.nodes[self.node].shape
        cdef u32 slot
        # In a table, the forms of a node that is like no other may still share their endings.
        cdef bint is_deep = self.plan.cell_count > self.machine.common.sizes.section_cells
        if not (self.machine.is_quick and (shape.is_shared or (self.needs_schemes and is_deep))):
            return False
        for slot in range(shape.slot_count):
            if self.schemes.has_empty_atom(slot_atoms(self.t, self.node, slot), self.writing):
                return False
        self.machine.turn_to(self.node)
        return self.machine.fits_holes

    cdef inline i64 find_scheme(self, Section* section) except -1 nogil:
        if section.generation != self.machine.generation:
            section.generation = self.machine.generation
            section.credit = self.machine.common.sizes.schemes * SCHEME_COST
            memset(section.roots, 0xFF, sizeof(section.roots))
        cdef u32 scheme = self.schemes.find(section.roots[self.writing])
        section.credit = min(section.credit + (1 if scheme == NONE else SCHEME_COST), MOST_ITEMS)
        self.counts.reused_schemes += scheme != NONE
        return scheme

    cdef inline bint pay_for_scheme(self, Section* section) noexcept nogil:
        if section.credit >= SCHEME_COST:
            section.credit -= SCHEME_COST
        elif not self.needs_schemes:
            self.counts.schemes_without_credit += 1
            return False
        return True

    cdef i64 make_scheme(self, Section* section) except -1 nogil:
        """NONE if the machine drops its caches meanwhile."""
        cdef u32 at, cell, own_bits = 0, shape = self.t.nodes[self.node].shape
        cdef const Template* template
        self.schemes.begin(self.writing)
        for at in range(section.first_live, section.end_live):
            cell = self.live_cell(at)
            if cell == NONE:
                continue
            if section.generation != self.machine.generation:
                self.counts.unfinished_schemes += 1
                return NONE
            template = self.machine.templates.find(shape, cell, self.machine.cell_atoms)
            if template.own_bits & ~own_bits:
                own_bits |= template.own_bits & ((1 << OWN_BITS) - 1)
                self.schemes.add_plain_cell(at)
            elif self.plan.gives_no_row(template.status):
                self.drop_if_dead(at, cell)
            else:
                self.schemes.add_cell(at, self.sections.live.data[at], template)
        return self.schemes.finish(section.roots + self.writing)

    cdef inline int write_stems(self, const Scheme* scheme) except -1 nogil:
        cdef WrittenStem* written = <WrittenStem*>self.stems.scratch(
            WRITTEN_STEM_WORDS * <size_t>scheme.stems
        )
        cdef const SchemeStem* stem = <const SchemeStem*>(groups_of(scheme) + scheme.groups)
        cdef WholeStem* wholes = <WholeStem*>self.whole_stems.scratch(
            WHOLE_STEM_WORDS * <size_t>scheme.stems
        )
        cdef u32 at
        for at in range(scheme.stems):
            invariant(stem.kin <= at)
            wholes[at].number = NONE
            written[at].source = <const u32*>stem - <const u32*>scheme
            if not self.reuse_stem(stem, scheme.longest, written + at, wholes[stem.kin]):
                self.cascade.begin(stem.state)
                self.write_stem(stem, scheme.longest, written + at, wholes + stem.kin)
            stem = <const SchemeStem*>(chunks_of(stem).data + stem.size)
        return 0

    cdef inline bint reuse_stem(
        self, const SchemeStem* stem, u32 longest, WrittenStem* written, WholeStem whole
    ) noexcept nogil:
        if whole.number == NONE:
            return False
        written.number = whole.number
        written.endings = self.machine.endings.recall(stem.tails, whole.state)
        self.counts.reused_stems += written.endings < CLASH
        return written.endings < CLASH and self.cascade.is_within_limits(longest)

    cdef int write_stem(
        self, const SchemeStem* stem, u32 longest, WrittenStem* written, WholeStem* whole
    ) except -1 nogil:
        """Add it to what the cascade holds, and keep all that the endings leave of that."""
        written.endings = self.cascade.add_chunks(chunks_of(stem), False)
        cdef Mark end = self.cascade.mark()
        if written.endings < CLASH:
            written.endings = self.machine.endings.attach(stem.tails, 0)
        if written.endings < CLASH and not self.cascade.is_within_limits(longest):
            written.endings = TOO_HARD
        if written.endings < CLASH:
            written.number = self.paradigm.add_stem(self.cascade.text())
            if self.cascade.has_text_up_to(end):
                whole[0] = WholeStem(written.number, end.state)
        return 0

    cdef i64 add_rivals(self, const Scheme* scheme, const SchemeGroup* first) except -1 nogil:
        """Add all the groups of a cell whose variants have different stems."""
        cdef u32 at, earlier = self.paradigm.group_count()
        for at in range(first.rivals + 1):
            if not self.add_group(scheme, first + at):
                self.paradigm.keep_groups(earlier)
                return 0
            if at and self.paradigm.drop_if_repeated(earlier):
                self.counts.repeated_rivals += 1
        self.counts.rival_cells += 1
        return self.paradigm.group_count() - earlier

    cdef inline i64 add_group(self, const Scheme* scheme, const SchemeGroup* group) except -1 nogil:
        """Returns the number of its forms; 0 if its cells must be asked one by one."""
        if group.stem == NONE:
            return 0
        cdef WrittenStem stem = (<WrittenStem*>self.stems.data)[group.stem]
        cdef u32 prefix = group.written_prefix
        if is_clash(stem.endings) and group.prefix != EMPTY_CHUNK:
            prefix = BARE
            self.write_with_prefix(scheme, group.prefix, &stem)
        if stem.endings >= CLASH:
            self.counts.plain_groups += 1
            return 0
        self.counts.prefixed_groups += prefix != BARE
        self.paradigm.add_group(ParadigmGroup(group.cell, prefix, stem.number, stem.endings))
        return self.paradigm.sets.get(stem.endings).forms

    cdef int write_with_prefix(
        self, const Scheme* scheme, u32 prefix, WrittenStem* written
    ) except -1 nogil:
        cdef const SchemeStem* stem = <const SchemeStem*>(<const u32*>scheme + written.source)
        cdef WholeStem unwanted
        self.counts.merged_prefixes += 1
        self.cascade.begin(self.cascade.first_state(self.writing))
        if self.cascade.add_all(self.machine.chunks.atoms_of(&prefix), 0) < CLASH:
            self.write_stem(stem, scheme.longest, written, &unwanted)
        return 0

    # Their forms, one cell at a time.

    cdef int ask_cells(self, u32 first_live, u32 end_live) except -1 nogil:
        cdef u32 at, key, cell
        cdef int status
        for at in range(first_live, end_live):
            key, cell = self.sections.live.data[at], self.live_cell(at)
            if cell == NONE:
                continue
            # The whole section was counted as shared. The machine counts this cell again if it is.
            self.counts.shared_cells -= 1
            status = self.machine.find_value(self.node, cell, self.detail())
            if status == VALUE or status == VARIANTS:
                status = self.add_forms(status, key)
            elif self.plan.gives_no_row(status):
                self.drop_if_dead(at, cell)
            elif status == BLOCKED:
                self.paradigm.add_form(
                    key, WrittenText(self.plan.gap.since(0), self.plan.gap.since(0))
                )
            self.note_error(status, cell)
        return 0

    cdef inline int add_forms(self, int status, u32 key) except -1 nogil:
        cdef u32 at
        status = self.machine.write_forms(status, self.writing == WITH_ATOMS)
        for at in range(self.machine.form_count if status == VALUE else 0):
            self.paradigm.add_form(key, self.machine.form(at))
            self.counts.forms += 1
        return status

    cdef inline int drop_if_dead(self, u32 live, u32 cell) except -1 nogil:
        if self.machine.is_same_for_shape(self.node, cell):
            self.counts.dead_cells += 1
            self.sections.live.data[live] = NONE
        return 0

    cdef int find_lemma(self) except -1 nogil:
        """Set the paradigm's lemma. The cells are tried as `in_citation_order` says."""
        cdef u32 key, cell
        cdef size_t at
        cdef int status
        for at in range(self.plan.cited_cells.size):
            key = self.plan.cited_cells.data[at]
            if self.paradigm.take_lemma_from(key, self.plan.gap.since(0)):
                return 0
        for key in range(self.plan.first_citation, self.plan.keys.count()):
            cell = self.cells.find(key)
            self.counts.queries += 1
            status = self.machine.find_value(self.node, cell, OF_ERRORS)
            if status == VALUE or status == VARIANTS:
                status = self.machine.write_forms(status, False)
            if is_error(status):
                self.has_faulty_lemma = True
                return self.note_error(status, cell)
            if status == VALUE:
                self.counts.forms += 1
                self.paradigm.lemma.extend(self.machine.form(0).form)
            if self.paradigm.lemma.size:
                break
        return 0

    cdef inline int detail(self) noexcept nogil:
        """How much the machine is to tell of an error. Only a node's first is reported."""
        return OF_NOTHING if self.node == self.last_faulty_node else OF_ERRORS

    cdef inline int note_error(self, int status, u32 cell) except -1 nogil:
        if is_error(status) and self.node != self.last_faulty_node:
            self.last_faulty_node = self.node
            self.add_fault(status, cell)
        return 0

    cdef int add_fault(self, int status, u32 cell) except -1 with gil:
        self.faults.append(self.machine.fault(status, self.node, cell))
        return 0
