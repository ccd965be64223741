# Runs a call as a transducer over the atoms of its path, with a table that is built as it is used.
#
# A *state* is a call that waits for more of its path: Sandhi:<ā REST>. To learn what the next atom
# does, the evaluator is given Sandhi:<ā ō REST>. It goes as far as it can, and is STUCK at a call
# that would have to look into REST. That call is the next state, and the atoms on either side of
# its value are the output. So any nodes that work from left to right are transducers, whatever
# their rules look like, and a node that reads only the start of a path ends there.
#
# A step takes for granted that the rest will have a value. If it has none, earlier rules may fall
# back, so the scanner gives up and the call is evaluated in the plain way.
#
# A step over an own run, or one that writes a slot's atoms, is a probe. It is an *own* step, and is
# kept only for the lexeme in hand. A step over a run is made of the steps over its atoms.

cdef enum:
    # States in which a scan is over.
    SCAN_DONE = 0  # the value is complete, whatever follows
    SCAN_FAILED = 1  # the call fails, whatever follows
    SCAN_LOST = 2  # the scanner cannot tell
    SCAN_UNPAID = 3  # the same, for want of credit; this is never remembered
    # The states that wait come after them.
    FIRST_WAITING_STATE = 4
    # Learning a step costs as much as evaluating several atoms, so this many earn it.
    ATOMS_FOR_A_CREDIT = 4
    MOST_DEPTH_IN_A_STEP = 64
    # An own step's size is rounded up to a share of `chunk_atoms`, so that few findings differ.
    SIZES_OF_OWN_STEPS = 8
    # A state that holds more of an own run, or all of it, would serve hardly any other lexeme.
    MOST_OWN_ATOMS_PENDING = 4
    # A state that has lost so many own runs in a row is given only one in so many more.
    MOST_LOST_RUNS = 16

cdef extern from *:
    # In place of a chunk.
    const u32 PATH_END "KATR_NONE"


cdef struct Waiting:  # the words of a state, which its pending atoms follow
    u32 node  # NONE if the rest of the path is itself the rest of the value
    u32 global_node  # or NONE
    u32 may_fall_back  # whether a rule has been chosen on the way here that has others behind it


cdef struct ScanStep:
    u32 next  # state
    u32 before  # the chunk that goes before the value of the rest
    u32 after  # and the one that goes after it, as in a node that reverses its path
    u32 size  # at least the atoms read, the atoms written, and the calls left in progress
    # Of a shared step.
    u32 reads_slots  # whether its chunks hold holes
    u32 pending  # the atoms that the next state holds


cdef enum:
    WAITING_WORDS = 3
    SCAN_STEP_WORDS = 6


@cython.final
cdef class Scanner:
    cdef const Tables* t
    cdef Common common
    cdef Chunks chunks
    cdef Evaluator evaluator
    # The table.
    cdef Interner states
    cdef Map shared_steps, own_steps  # (state, chunk) -> where its `ScanStep` is
    cdef Words shared_space, own_space
    cdef Words credits  # for each state that starts a scan: how many more atoms' worth it may learn
    cdef Words lost_runs  # for each state: how many own runs in a row it has lost
    # The scan in hand.
    cdef u32 start
    cdef u32 chunks_read
    cdef Words afters
    cdef ScanStep unpaid
    # Working space.
    cdef Words path, key, run, run_before, run_after, run_afters

    def __cinit__(self, Common common, Chunks chunks):
        cdef Bounds limits = common.bounds
        self.t = &common.program.t
        self.common = common
        self.chunks = chunks
        # With these, a whole scan stays within the half of each limit that the tracer leaves.
        self.evaluator = Evaluator(
            common,
            Bounds(
                min(limits.depth // 4, <u64>MOST_DEPTH_IN_A_STEP),
                limits.steps // (2 * common.sizes.chunk_atoms + 2),
                limits.path_length // 4,
                limits.value_length // 4,
                limits.ways,
            ),
            False,
            None,
        )
        self.evaluator.paths.hole_length = max(common.sizes.chunk_atoms, 1)
        self.states = Interner()
        self.shared_steps = Map()
        self.own_steps = Map()
        self.shared_space = Words()
        self.own_space = Words()
        self.credits = Words()
        self.lost_runs = Words()
        self.afters = Words()
        self.unpaid = silent_step(SCAN_UNPAID)
        self.path = Words()
        self.key = Words()
        self.run = Words()
        self.run_before = Words()
        self.run_after = Words()
        self.run_afters = Words()

    cdef i64 first_state(self, u32 node, u32 global_node) except -1 nogil:
        if reads_whole_path(self.t.shapes[shape_of(self.t, node)].kind):
            return SCAN_LOST
        return self.state_of(Waiting(node, global_node, False), Slice(self.path.data, 0))

    cdef i64 state_of(self, Waiting waiting, Slice pending) except -1 nogil:
        if pending.size > self.common.sizes.pending_atoms:
            return SCAN_LOST
        (<Waiting*>self.key.scratch(WAITING_WORDS))[0] = waiting
        self.key.extend(pending.data, pending.size)
        cdef u32 number = self.states.intern_words(self.key.whole())
        if number == self.credits.size:
            self.credits.push(self.common.sizes.credit * ATOMS_FOR_A_CREDIT)
            self.lost_runs.push(0)
        return FIRST_WAITING_STATE + number

    cdef inline Slice words_of(self, u32 state) noexcept nogil:
        return self.states.strings.words(state - FIRST_WAITING_STATE)

    cdef inline i64 scan(self, u32 state, Slice path, bint ends, Words value) except -1 nogil:
        """Scan a path of chunks. Those that are added to `value` count only after SCAN_DONE."""
        cdef const ScanStep* step
        cdef size_t at = 0, size = 0
        if state < FIRST_WAITING_STATE:
            return state
        self.start = state - FIRST_WAITING_STATE
        # Each step writes both its chunks, and the empty ones are written over.
        cdef u32* befores = value.claim(2 * (path.size + 1))
        cdef u32* afters = self.afters.scratch(path.size + 1)
        while state >= FIRST_WAITING_STATE and at < path.size + ends:
            step = self.step(state, path.data[at] if at < path.size else PATH_END)
            befores[0], afters[0] = step.before, step.after
            befores += step.before != EMPTY_CHUNK
            afters += step.after != EMPTY_CHUNK
            state = step.next
            size += step.size
            at += 1
        self.chunks_read = at
        self.earn(size)
        while afters > self.afters.data:
            afters -= 1
            befores[0] = afters[0]
            befores += 1
        value.size = befores - value.data
        return state if size <= self.common.sizes.chunk_atoms else SCAN_LOST

    cdef inline void earn(self, size_t atoms) noexcept nogil:
        cdef u32* credit = self.credits.data + self.start
        credit[0] = min(credit[0] + atoms + ATOMS_FOR_A_CREDIT // 2, MOST_ITEMS)

    cdef inline int repeat(self, const Probe* probe, Finding* finding) except -1 nogil:
        self.start = probe.start
        finding[0] = finding_of(self.own_step(probe.state, probe.subject))
        self.earn(finding.size)
        return 0

    # A step that is returned stays in place until another is learnt.

    cdef inline const ScanStep* step(self, u32 state, u32 chunk) except NULL nogil:
        cdef const ScanStep* step
        if tag_of(chunk) != OWN_TAG:
            step = self.shared_step(state, chunk)
            if not step.reads_slots:
                return step
        return self.own_step(state, chunk)

    cdef inline const ScanStep* shared_step(self, u32 state, u32 chunk) except NULL nogil:
        cdef u32 found = self.shared_steps.get(pair(state, chunk))
        if found == NONE:
            if tag_of(chunk) == SHARED_TAG:
                return self.learn_shared_run(state, chunk)
            return self.learn_shared_step(state, chunk)
        return <ScanStep*>(self.shared_space.data + found)

    cdef inline const ScanStep* own_step(self, u32 state, u32 chunk) except NULL nogil:
        cdef u32 found = self.own_steps.get(pair(state, chunk))
        if found == NONE:
            return self.learn_own_step(state, chunk)
        return <ScanStep*>(self.own_space.data + found)

    cdef const ScanStep* learn_shared_step(self, u32 state, u32 atom) except NULL nogil:
        cdef ScanStep step
        cdef u32* credit = self.credits.data + self.start
        if credit[0] < ATOMS_FOR_A_CREDIT:
            self.common.counts.scans_without_credit += 1
            return &self.unpaid
        credit[0] -= ATOMS_FOR_A_CREDIT
        self.common.counts.scanner_steps += 1
        self.step_over_atom(state, atom, &step)
        if step.next >= FIRST_WAITING_STATE:
            step.pending = self.words_of(step.next).size - WAITING_WORDS
        self.shared_steps.place(pair(state, atom))[0] = self.shared_space.size
        return keep_step(step, self.shared_space)

    cdef const ScanStep* learn_shared_run(self, u32 state, u32 chunk) except NULL nogil:
        cdef ScanStep step
        self.step_over_run(state, chunk, &step)
        if step.next == SCAN_UNPAID:
            return &self.unpaid
        if not step.reads_slots:
            self.common.counts.scanned_runs += 1
            step.before = self.chunks.share(self.run_before.whole())
            step.after = self.chunks.share(self.run_after.whole())
        self.shared_steps.place(pair(state, chunk))[0] = self.shared_space.size
        return keep_step(step, self.shared_space)

    cdef const ScanStep* learn_own_step(self, u32 state, u32 chunk) except NULL nogil:
        cdef ScanStep step = silent_step(SCAN_LOST)
        cdef u32 lost = self.lost_runs.data[state - FIRST_WAITING_STATE]
        cdef u32 unit = max(self.common.sizes.chunk_atoms // SIZES_OF_OWN_STEPS, <u32>1)
        if lost < MOST_LOST_RUNS or lost % MOST_LOST_RUNS == 0:
            self.step_over_run(state, chunk, &step)
        self.lost_runs.data[state - FIRST_WAITING_STATE] = lost + 1 if step.next == SCAN_LOST else 0
        if step.next == SCAN_DONE or step.next >= FIRST_WAITING_STATE:
            step.before = self.chunks.made_from(self.run.whole(), self.run_before.whole())
            step.after = self.chunks.made_from(self.run.whole(), self.run_after.whole())
            step.size = (step.size + unit - 1) // unit * unit
        else:
            step = silent_step(step.next)
        self.chunks.note(Probe(SCAN_CHUNK, chunk, state, self.start, finding_of(&step)))
        self.own_steps.place(pair(state, chunk))[0] = self.own_space.size
        return keep_step(step, self.own_space)

    cdef int step_over_run(self, u32 state, u32 chunk, ScanStep* whole) except -1 nogil:
        """Find the step over a whole run.

        Its chunks are left unset. Their atoms are in `run_before` and `run_after`.
        """
        cdef const ScanStep* step
        cdef size_t at, size = 0
        cdef u32 reads_slots = False
        self.run.size = self.run_before.size = self.run_after.size = self.run_afters.size = 0
        self.chunks.add_atoms(chunk, self.run)
        cdef size_t most_pending = MOST_ITEMS
        if tag_of(chunk) == OWN_TAG:
            most_pending = min(self.run.size, <size_t>MOST_OWN_ATOMS_PENDING + 1)
        for at in range(self.run.size):
            step = self.shared_step(state, self.run.data[at])
            state = step.next
            size += step.size
            reads_slots |= step.reads_slots
            if size > self.common.sizes.chunk_atoms:
                break
            if step.before != EMPTY_CHUNK:
                self.add_atoms(step.before, self.run_before)
            if step.after != EMPTY_CHUNK:
                self.run_afters.push(step.after)
            if state < FIRST_WAITING_STATE:
                break
            if step.pending >= most_pending and at + 1 >= most_pending:
                self.common.counts.swallowed_runs += 1
                state = SCAN_LOST
                break
        for at in reversed(range(self.run_afters.size)):
            self.add_atoms(self.run_afters.data[at], self.run_after)
        size = max(size, self.run_before.size + self.run_after.size)
        if size > self.common.sizes.chunk_atoms:
            state, size, self.run_before.size, self.run_after.size = SCAN_LOST, 1, 0, 0
        whole[0] = ScanStep(state, EMPTY_CHUNK, EMPTY_CHUNK, size, reads_slots, 0)
        return 0

    cdef inline int add_atoms(self, u32 chunk, Words target) except -1 nogil:
        """Add the atoms of a chunk that a step over one atom writes."""
        if tag_of(chunk) == ATOM_TAG:
            return target.push(chunk)
        cdef Slice atoms, words = self.chunks.atoms_of(&chunk)
        cdef size_t at
        for at in range(words.size):
            if words.data[at] & HOLE:
                atoms = slot_atoms(self.t, self.chunks.lexeme, number_in(words.data[at]))
                target.extend(atoms.data, atoms.size)
                self.common.counts.steps_with_slots += 1
            else:
                target.push(words.data[at])
        return 0

    cdef int step_over_atom(self, u32 state, u32 atom, ScanStep* step) except -1 nogil:
        cdef Slice words = self.words_of(state)
        cdef Waiting waiting = (<const Waiting*>words.data)[0]
        cdef u32 kind = KIND_IDEM
        if waiting.node != NONE:
            kind = self.t.shapes[shape_of(self.t, waiting.node)].kind
        self.path.size = 0
        self.path.extend(words.data + WAITING_WORDS, words.size - WAITING_WORDS)
        if atom != PATH_END:
            self.path.push(atom)
        step[0] = silent_step(SCAN_LOST)
        if kind == KIND_IDEM or kind == KIND_EXPLODE or kind == KIND_REVERSE:
            return self.step_of_library(waiting, kind, atom == PATH_END, step)
        if atom != PATH_END:
            self.path.push(REST)
        return self.step_of_rules(waiting, atom == PATH_END, step)

    cdef int step_of_library(
        self, Waiting waiting, u32 kind, bint ends, ScanStep* step
    ) except -1 nogil:
        """Make a step of a library node.

        These nodes treat each part of a path by itself, so they never have to wait.
        """
        cdef Slice value = self.path.whole()
        if kind != KIND_IDEM:
            if self.evaluator.answer_call(NONE, waiting.node, value, NONE) != VALUE:
                return 0
            value = self.evaluator.stack.whole()
        step.size = max(value.size, <size_t>1)
        if kind == KIND_REVERSE:
            step.after = self.chunks.share(value)
        else:
            step.before = self.chunks.share(value)
        step.next = SCAN_DONE if ends else self.state_of(waiting, Slice(self.path.data, 0))
        return 0

    cdef int step_of_rules(self, Waiting waiting, bint ends, ScanStep* step) except -1 nogil:
        """Ask the waiting node for `path`, and make a step of how far it gets."""
        cdef Waiting then = Waiting(NONE, NONE, False)
        cdef u32 rest = REST, path = EMPTY_PATH
        cdef Ask ask
        cdef int status = self.evaluator.answer_call(
            NONE, waiting.node, self.path.whole(), waiting.global_node
        )
        if status == STUCK and not self.is_stuck_on_rest():
            return 0
        if status == STUCK and self.evaluator.depth > 1:
            ask = self.evaluator.top.ask
            then = Waiting(ask.node, ask.global_node, self.t.settings.is_katr)
            rest, path = REST_VALUE, ask.path
            step.size = self.evaluator.depth
            status = self.evaluator.go_on_with_value(Slice(&rest, 1))
        if status == VALUE and self.make_step(step, then, path, rest):
            return 0
        if rest == REST and is_failure(status):
            step.next = SCAN_LOST if waiting.may_fall_back else SCAN_FAILED
        elif not ends and (status == STUCK or status == VALUE or rest == REST_VALUE):
            # With more of the path known, it may go better.
            step.next = self.state_of(waiting, Slice(self.path.data, self.path.size - 1))
        return 0

    cdef bint is_stuck_on_rest(self) noexcept nogil:
        cdef const Link* link = self.evaluator.paths.link(self.evaluator.top.ask.path)
        while link.known:
            link = self.evaluator.paths.link(link.tail)
        return link.head == REST

    cdef int make_step(self, ScanStep* step, Waiting then, u32 path, u32 rest) except -1 nogil:
        """False unless the value is atoms and slots round `rest`, and `path` is atoms and REST."""
        cdef Slice value = self.evaluator.stack.whole()
        cdef Slice after = Slice(value.data, 0)
        cdef size_t split = first_rest(value)
        cdef size_t start = self.path.size
        if split == value.size:
            if rest == REST_VALUE:
                return False
            step.next = SCAN_DONE
        else:
            after = self.evaluator.stack.since(split + 1)
            if value.data[split] != rest or first_rest(after) < after.size:
                return False
            self.evaluator.paths.copy_all(path, self.path)
            if rest == REST:
                self.path.push(REST)
            if not waits_only_for_rest(self.path.since(start)):
                self.path.size = start
                return False
            self.path.size -= 1
            step.next = self.state_of(then, self.path.since(start))
        step.before = self.chunks.share(Slice(value.data, split))
        step.after = self.chunks.share(after)
        step.size = max(<size_t>step.size, value.size)
        step.reads_slots = first_hole(value) < split or first_hole(after) < after.size
        return True

    cdef inline size_t weight(self) noexcept nogil:
        return (
            self.states.strings.weight()
            + self.shared_steps.weight()
            + self.shared_space.weight()
            + self.own_steps.weight()
            + self.own_space.weight()
        )

    cdef inline void forget_lexeme(self) noexcept nogil:
        self.own_steps.clear()
        self.own_space.size = 0

    cdef void forget(self) noexcept nogil:
        self.forget_lexeme()
        self.states.clear()
        self.shared_steps.clear()
        self.shared_space.size = self.credits.size = self.lost_runs.size = 0


cdef inline ScanStep silent_step(u32 state) noexcept nogil:
    return ScanStep(state, EMPTY_CHUNK, EMPTY_CHUNK, 1, False, 0)


cdef inline Finding finding_of(const ScanStep* step) noexcept nogil:
    return Finding(step.before, step.next, step.after, step.size)


cdef inline const ScanStep* keep_step(ScanStep step, Words space) except NULL nogil:
    cdef ScanStep* kept = <ScanStep*>space.claim(SCAN_STEP_WORDS)
    kept[0] = step
    return kept


cdef inline size_t first_rest(Slice words) noexcept nogil:
    """The position of the first hole that is not a slot."""
    cdef size_t at = 0
    while at < words.size and tag_of(words.data[at]) in (ATOM_TAG, SLOT_TAG):
        at += 1
    return at


cdef inline bint waits_only_for_rest(Slice path) noexcept nogil:
    return path.size and first_hole(path) == path.size - 1 and path.data[path.size - 1] == REST
