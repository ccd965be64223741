# Runs the instructions, on a call stack of its own. A call's value grows in place on `stack`,
# after what its callers have added so far.
#
# This is the only code that gives a theory its meaning. A machine has several evaluators, which
# differ in what they are told. Given holes in place of atoms, one stops as STUCK at a call that
# would have to look into a hole, and its owner says how to go on.
#
# The queried node is the *subject*. It may be the stand-in for a shape; its slots then give holes.

cdef struct Ask:
    u32 node
    u32 path
    u32 global_node  # NONE if it is not given
    u32 global_path  # the same


cdef struct Frame:
    Ask ask
    Match match  # the rule that is being tried
    Failure failure  # that of the best rule, which says more than a fallback's
    u32 shape  # of `ask.node`
    u32 entry  # in the memo; NONE with the memo off, and once it depends on the way or the query
    u32 next_instruction  # where to go on when the call that it waits for has ended, or NONE
    u32 value_start  # the size of `stack` when the call began
    u32 marks_start  # the same for `marks`
    u32 grounds_start  # and for the memo's `grounds`
    u32 reads  # READS_ flags for the parts of its global context that it has used so far
    u32 shares_context  # whether the call that it waits for has the same global context


cdef enum:
    FRAME_WORDS = 18
    # A limit that is met this deep is probably due to endless recursion.
    RUNAWAY_DEPTH = 200
    RUNAWAY_CALLS_REPORTED = 32


@cython.final
cdef class Common:
    """What the evaluators of one machine share."""

    cdef Program program
    cdef Atoms atoms
    cdef PathIndex path_index
    cdef SetIndex set_index
    cdef Normaliser normaliser
    cdef Bounds bounds
    cdef Sizes sizes
    cdef bint strict
    cdef bint splits_alternatives
    cdef Counts counts
    cdef u64 evaluations  # after one, the caches may have grown a good deal

    def __cinit__(self, Program program not None):
        self.program = program
        self.atoms = Atoms(program)
        self.path_index = PathIndex(program)
        self.set_index = SetIndex(program)
        self.normaliser = Normaliser()


@cython.final
cdef class Evaluator:
    # Settings.
    cdef const Tables* t
    cdef Common common
    cdef Bounds bounds
    cdef bint memoizes, strict, observed, is_scout
    cdef bint runs_queries  # and not calls from within one, which know neither it nor its way
    cdef u64 memo_words  # the memo is dropped between queries when it has more
    cdef Observer observer
    cdef Prover prover  # or None
    # Parts.
    cdef Paths paths
    cdef Meter meter
    cdef Matcher matcher
    cdef Library library
    cdef Memo memo
    cdef Ways ways
    # The query in hand.
    cdef Ask query
    cdef Words inner_queries  # the depth of each frame in progress that System has begun one from
    cdef Ask next_call  # after CALLING
    cdef u32 subject
    cdef Words stack  # the values so far of all calls in progress, and their open paths
    cdef Words marks  # where on `stack` each open path begins
    cdef Words frames
    cdef Frame* top
    cdef u32 depth
    cdef u32 landmark  # the depth of the frame that new calls are compared with, to find loops
    cdef u32 next_proof  # the depth at which to ask the prover
    # The call that has just ended.
    cdef u32 reads
    cdef Failure failure
    cdef u32 tied_rule

    def __cinit__(self, Common common, Bounds bounds, bint memoizes, Prover prover):
        self.t = &common.program.t
        self.common = common
        self.bounds = bounds
        self.memoizes = memoizes
        self.memo_words = common.sizes.memo_words if memoizes else 0
        self.strict = common.strict
        self.prover = prover
        self.paths = Paths()
        self.meter = Meter()
        self.matcher = Matcher(common.path_index, common.set_index, self.paths, self.meter)
        self.library = Library(common.atoms, self.paths, self.meter, common.normaliser)
        self.memo = Memo()
        self.ways = Ways()
        self.stack = Words()
        self.marks = Words()
        self.frames = Words()
        self.inner_queries = Words()
        self.subject = NONE

    cdef inline Frame* frame(self, u32 depth) noexcept nogil:
        invariant(depth < self.depth)
        return <Frame*>self.frames.data + depth

    cdef void forget(self) noexcept nogil:
        self.memo.clear()
        self.paths.clear()
        self.matcher.saved.size = 0

    cdef int prepare(self, u32 subject) except -1 nogil:
        """Get ready for a query. The numbers of paths last only until this is called again."""
        cdef size_t words = self.memo.words() + self.paths.links.size + self.matcher.saved.size
        if words > self.memo_words:
            self.forget()
        if subject != self.subject:
            self.subject = subject
            self.memo.forget_lexeme()
        if self.ways.decisions.size:
            self.ways.clear()
        self.memo.grounds.size = 0
        self.clear_stacks()
        self.meter.allow(self.bounds.steps)
        self.common.evaluations += 1
        return 0

    cdef inline void clear_stacks(self) noexcept nogil:
        self.depth = self.stack.size = self.marks.size = self.frames.size = 0
        self.inner_queries.size = 0
        self.next_proof = NONE if self.prover is None else FIRST_PROOF_DEPTH

    cdef int answer_query(self, u32 node, Slice atoms) except -1 nogil:
        """Leave the value on `stack`, and return a status."""
        self.prepare(node)
        if atoms.size > self.bounds.path_length:
            return PATH_LENGTH
        cdef u32 path = self.paths.prepend_all(atoms, EMPTY_PATH)
        self.query = Ask(node, path, node, path)
        return self.evaluate(self.query)

    cdef int has_next_way(self, int status, Slice value) except -1 nogil:
        """Note how a query that met a choice has ended. True if it needs `take_next_way`."""
        if status == VALUE:
            self.meter.spend(self.ways.made)
            self.ways.add_value(value)
        return returns_to_caller(status) and self.ways.advance()

    cdef int take_next_way(self) except -1 nogil:
        self.clear_stacks()
        return WAYS if self.ways.count > self.bounds.ways else self.evaluate(self.query)

    cdef int list_values(self, int status, Words values) except -1 nogil:
        """After the last way: set `values`, each after its size, and return VARIANTS or why not."""
        cdef u32 number
        cdef Slice value
        values.size = 0
        for number in range(self.ways.values.count() if returns_to_caller(status) else 0):
            # Ways could beat each other in a ring, so the last stays if no other has.
            if (values.size or number + 1 < self.ways.values.count()) and (
                self.ways.is_beaten(number, self.meter)
            ):
                if self.observed and self.observer.traces:
                    self.observer.record(DROPPED, number, 0, 0, 0)
                continue
            value = self.ways.values.words(number)
            values.push(value.size)
            values.extend(value.data, value.size)
        if returns_to_caller(status) and self.meter.spend(0):
            return STEPS
        return VARIANTS if values.size else status

    cdef int answer_call(self, u32 subject, u32 node, Slice words, u32 global_node) except -1 nogil:
        """Answer a call from within a query. It is not given the global path."""
        self.prepare(subject)
        if words.size > self.bounds.path_length:
            return PATH_LENGTH
        cdef u32 path = self.paths.prepend_all(words, EMPTY_PATH)
        return self.evaluate(Ask(node, path, global_node, NONE))

    cdef int evaluate(self, Ask ask) except -1 nogil:
        return self.go_on(self.enter(ask))

    cdef int go_on(self, int status) except -1 nogil:
        """Run from a call that has begun or ended with `status`, until the query ends or stops."""
        while True:
            if status == RUNNING:
                status = self.run()
            elif returns_to_caller(status) and self.depth:
                if self.top.shares_context:
                    self.top.reads |= self.reads
                if self.top.next_instruction == NONE:
                    status = self.end_library_call(status)
                else:
                    status = self.run() if status == VALUE else self.fall_back()
            elif status == CALLING:
                status = self.enter(self.next_call)
            else:
                return status

    # Three ways to go on from STUCK.

    cdef int go_on_with_value(self, Slice value) except -1 nogil:
        """Take these atoms and holes as the value of the call."""
        invariant(self.stack.size == self.top.value_start)
        self.stack.extend(value.data, value.size)
        return self.go_on(self.leave(VALUE))

    cdef int go_on_with_failure(self) except -1 nogil:
        return self.go_on(self.fail(NO_RULE))

    cdef int go_on_with_path(self, u32 path) except -1 nogil:
        """Make the call again, with a hole of its path filled."""
        cdef Ask ask = self.top.ask
        ask.path = path
        self.pop_frame()
        return self.evaluate(ask)

    cdef int enter(self, Ask ask) except -1 nogil:
        cdef const Tables* t = self.t
        cdef u32 entry = NONE, shape = shape_of(t, ask.node)
        cdef const u32* outcome
        self.common.counts.calls += 1
        if self.meter.spend(1):
            return STEPS
        self.meter.allow_interrupt()
        if self.memoizes:
            # Which rule matches is the same for every lexeme of a shape.
            entry = self.memo.find(
                stand_in_for(t, shape) if ask.node == self.subject else ask.node, ask.path
            )
            outcome = self.memo.recall(entry, ask.global_node, ask.global_path)
            if outcome != NULL:
                self.reads = self.memo.entry(entry).reads
                self.memo.add_grounds(entry, outcome)
                return self.reuse(outcome)
        self.top = <Frame*>self.frames.claim(FRAME_WORDS)
        self.top.ask = ask
        self.top.shape = shape
        self.top.entry = entry
        self.top.value_start = self.stack.size
        self.top.marks_start = self.marks.size
        self.top.grounds_start = self.memo.grounds.size
        self.top.reads = 0
        self.top.failure.status = VALUE
        self.depth += 1
        if self.observed:
            self.observe_entry()
        if self.is_looping():
            return LOOP
        if self.depth > self.bounds.depth:
            return DEPTH
        if self.depth == self.next_proof:
            self.next_proof *= 2
            if self.prover.proves_endless(self):
                return ENDLESS
        if t.shapes[shape].kind != KIND_RULES:
            return self.answer_without_rules(t.shapes[shape].kind)
        self.find_best_rule()
        return self.attempt()

    cdef inline int reuse(self, const u32* outcome) except -1 nogil:
        self.common.counts.memo_hits += 1
        if outcome[0] == VALUE:
            self.meter.spend(outcome[1])
            self.stack.extend(outcome + 2, outcome[1])
        else:
            self.failure = (<const Failure*>outcome)[0]
        return outcome[0]

    cdef inline bint is_looping(self) noexcept nogil:
        """Brent's method: compare each call with the one at the last depth that is a power of 2."""
        cdef u32 below = self.depth - 1
        while below & (below - 1):
            if self.landmark <= below < 2 * self.landmark:
                below = self.landmark
            else:
                below &= below - 1
        self.landmark = below
        if not (below and same_ask(&self.frame(below - 1).ask, &self.top.ask)):
            return False
        # The same call may go otherwise in another query.
        return below > self.inner_query_depth()

    cdef inline u32 inner_query_depth(self) noexcept nogil:
        cdef size_t count = self.inner_queries.size
        return self.inner_queries.data[count - 1] if count else 0

    cdef int answer_without_rules(self, u32 kind) except -1 nogil:
        if kind == KIND_UNDEFINED:
            return self.fail(UNDEFINED)
        cdef int status
        if kind >= KIND_SYSTEM:
            status = answer_in_context(self, kind)
        elif self.library.can_answer(kind, self.top.ask.path):
            status = self.library.answer(kind, self.top.ask.path, self.stack)
        else:
            return STUCK
        if status == VALUE:
            return self.leave(VALUE)
        return self.fail(status) if is_failure(status) else status

    cdef int end_library_call(self, int status) except -1 nogil:
        """A library node has the outcome of the call that it made."""
        if self.inner_query_depth() == self.depth:
            self.inner_queries.size -= 1
        if status == VALUE:
            return self.leave(VALUE)
        self.top.failure = self.failure
        return self.fail(status)

    cdef inline void keep_out_of_memo(self) noexcept nogil:
        """The calls in progress depend on something that no key of the memo has."""
        cdef u32 depth = self.depth
        while depth and self.frame(depth - 1).entry != NONE:
            depth -= 1
            self.frame(depth).entry = NONE

    cdef inline int find_best_rule(self) except -1 nogil:
        cdef Frame* frame = self.top
        cdef MemoEntry* entry = NULL if frame.entry == NONE else self.memo.entry(frame.entry)
        if entry != NULL and entry.is_matched:
            frame.match = entry.best
            return 0
        self.matcher.match(frame.shape, frame.ask.path, 0, &frame.match)
        if entry != NULL and not self.meter.spend(0):
            entry.best = frame.match
            entry.is_matched = True
        return 0

    cdef int attempt(self) except -1 nogil:
        """Start on the rule that has just been matched."""
        cdef Frame* frame = self.top
        if self.meter.spend(0):
            return STEPS
        if frame.match.rule == NONE:
            return self.fail(NO_RULE)
        if frame.match.rule == UNSURE:
            return STUCK
        frame.next_instruction = (self.t.rules + frame.match.rule - 1).code
        return self.watch_attempt() if self.observed or self.strict else RUNNING

    cdef int run(self) except -1 nogil:
        """Run the top frame until it makes a call or ends."""
        cdef const Tables* t = self.t
        cdef Frame* frame = self.top
        cdef const CodeRow* code = t.code + frame.next_instruction
        cdef Ask ask = frame.ask
        cdef u32 op, operand
        cdef u32* binding
        cdef int status
        while True:
            op = code.instruction & OPCODE_MASK
            operand = code.instruction >> OPCODE_BITS
            code += 1
            if self.meter.spend(1):
                return STEPS
            if op == OP_ATOM:
                self.stack.push(operand)
            elif op == OP_OPEN:
                self.marks.push(self.stack.size)
            elif op == OP_CLOSE or op == OP_CUT:
                ask.path = frame.match.remainder if op == OP_CLOSE else EMPTY_PATH
                status = self.close_path(&ask.path)
                if status != VALUE:
                    return status
            elif op == OP_RETURN:
                return self.leave(VALUE)
            elif op == OP_VARIABLE:
                binding = self.matcher.saved.data + frame.match.bindings + 2 * operand
                self.meter.spend(binding[1])
                self.paths.copy(binding[0], binding[1], self.stack)
            elif op == OP_SLOT:
                self.add_slot(ask.node, operand)
            elif op == OP_LOCAL_PATH:
                ask.path = frame.ask.path
            elif op == OP_GLOBAL_PATH:
                if ask.global_path == NONE:
                    return NO_CONTEXT
                ask.path = ask.global_path
                frame.reads |= READS_PATH
            elif op == OP_BLOCK:
                frame.failure.status = VALUE
                return self.fail(BLOCKED)
            elif op == OP_UNBOUND:
                self.failure = Failure(UNBOUND, ask.node, frame.ask.path)
                return self.fall_back()
            elif op == OP_CHOICE:
                operand = self.choose(code - 1 - t.code)
                if operand == NONE:
                    return NO_CONTEXT
                code = t.code + operand
            else:
                break
        if op == OP_ASK_NODE or op == OP_ASK_QUOTED:
            ask.node = operand
        elif op == OP_ASK_GLOBAL:
            if ask.global_node == NONE:
                return NO_CONTEXT
            ask.node = ask.global_node
            frame.reads |= READS_NODE
        frame.shares_context = op == OP_ASK_LOCAL or op == OP_ASK_NODE
        if not frame.shares_context:
            ask.global_node = ask.node
            ask.global_path = ask.path
        frame.next_instruction = code - t.code
        return self.enter(ask)

    cdef i64 choose(self, u32 instruction) except -1 nogil:
        """The instruction to go on with after a mark of a choice; NONE if it cannot be told."""
        cdef const CodeRow* mark = self.t.code + instruction
        cdef u32 at, node = self.top.ask.node, jumps = count_alternatives(mark)
        self.meter.spend(jumps)
        if starts_choice(mark):
            if not self.runs_queries or self.may_be_subject(node):
                return NONE
            jumps = self.ways.decide(node, instruction, jumps)
            self.keep_out_of_memo()
            if self.observed and self.observer.traces:
                self.observe_choice(instruction, jumps)
        for at in range(jumps):
            mark += distance_to_next(mark)
        return mark + 1 - self.t.code

    cdef inline bint may_be_subject(self, u32 node) noexcept nogil:
        """Whether a node that is asked by its name may be the one that a stand-in stands for."""
        return node != self.subject and stand_in_for(self.t, self.top.shape) == self.subject

    cdef inline int add_slot(self, u32 node, u32 slot) except -1 nogil:
        if node >= self.t.nodes_count:
            return self.stack.push(SLOT_TAG | slot)
        cdef Slice atoms = slot_atoms(self.t, node, slot)
        self.meter.spend(atoms.size)
        return self.stack.extend(atoms.data, atoms.size)

    cdef inline int close_path(self, u32* path) except -1 nogil:
        """Move the atoms since the last mark from the stack to the front of `path`.

        A hole counts as the most atoms that it may stand for.
        """
        self.marks.size -= 1
        cdef size_t start = self.marks.data[self.marks.size]
        cdef Slice words = self.stack.since(start)
        if words.size + self.paths.link(path[0]).length > self.bounds.path_length:
            return PATH_LENGTH
        # Interning an atom costs about as much as several instructions.
        self.meter.spend(4 * words.size)
        path[0] = self.paths.prepend_all(words, path[0])
        self.stack.size = start
        return PATH_LENGTH if self.paths.link(path[0]).length > self.bounds.path_length else VALUE

    cdef int fall_back(self) except -1 nogil:
        """The top frame's rule has failed, with `self.failure`."""
        cdef Frame* frame = self.top
        cdef u32 failed = frame.match.rule
        if frame.failure.status == VALUE:
            frame.failure = self.failure
        self.stack.size = frame.value_start
        self.marks.size = frame.marks_start
        if not self.t.settings.is_katr:
            return self.fail(NO_RULE)
        self.matcher.match(frame.shape, frame.ask.path, failed + 1, &frame.match)
        if self.observed and frame.match.rule not in (NONE, UNSURE):
            self.observe_pair(FELL_BACK, failed, frame.match.rule)
        if self.ways.made and frame.match.rule not in (NONE, UNSURE):
            self.spoil_choices(failed)
        return self.attempt()

    cdef void spoil_choices(self, u32 rule) noexcept nogil:
        cdef u32 at, first = (self.t.rules + rule - 1).code
        self.meter.spend((self.t.rules[rule].code - first) >> 2)
        for at in range(first, self.t.rules[rule].code):
            if starts_choice(self.t.code + at):
                self.ways.spoil(self.top.ask.node, at)

    cdef int fail(self, u32 status) except -1 nogil:
        """End the top frame with the first failure that it met, or else with `status`."""
        cdef Frame* frame = self.top
        if frame.failure.status == VALUE:
            frame.failure = Failure(status, frame.ask.node, frame.ask.path)
        self.failure = frame.failure
        self.stack.size = frame.value_start
        self.marks.size = frame.marks_start
        return self.leave(self.failure.status)

    cdef int leave(self, u32 status) except -1 nogil:
        cdef Frame* frame = self.top
        cdef size_t length = self.stack.size - frame.value_start
        if self.meter.spend(0):
            return STEPS
        if length > self.bounds.value_length:
            return VALUE_LENGTH
        if frame.entry != NONE and length <= LONGEST_KEPT_VALUE:
            self.remember(status, length)
        if self.observed and self.observer.traces:
            self.meter.spend(length)
            self.observer.record(LEAVE, status, length, 0, 0)
            self.observer.events.extend(self.stack.data + frame.value_start, length)
        self.reads = frame.reads
        self.pop_frame()
        return status

    cdef inline void pop_frame(self) noexcept nogil:
        invariant(self.marks.size == self.top.marks_start)
        self.depth -= 1
        self.frames.size -= FRAME_WORDS
        if self.depth:
            self.top -= 1

    cdef inline int remember(self, u32 status, size_t length) except -1 nogil:
        cdef Frame* frame = self.top
        cdef size_t words = 2 + length if status == VALUE else 3
        cdef u32* outcome
        if frame.reads or frame.ask.node == self.subject or self.paths.has_hole(frame.ask.path):
            outcome = self.memo.keep_passing(
                frame.entry,
                words,
                frame.reads,
                frame.ask.global_node,
                frame.ask.global_path,
                frame.grounds_start,
            )
        else:
            outcome = self.memo.keep_lasting(frame.entry, words)
        if status == VALUE:
            outcome[0] = VALUE
            outcome[1] = length
            memcpy(outcome + 2, self.stack.data + frame.value_start, length * sizeof(u32))
            self.meter.spend(length >> 2)
        else:
            (<Failure*>outcome)[0] = self.failure
        return 0

    cdef int observe_entry(self) except -1 nogil:
        cdef Ask ask = self.top.ask
        if not self.observer.traces:
            return 0
        self.observer.record(ENTER, ask.node, ask.path, ask.global_node, ask.global_path)
        self.meter.spend(self.paths.link(ask.path).length + self.paths.link(ask.global_path).length)
        cdef u32 rule = self.matcher.find(self.top.shape, ask.path, 0)
        while not self.meter.spend(STEPS_FOR_AN_EVENT) and rule != NONE:
            self.observer.record(MATCH, rule_number(self.t, ask.node, rule), 0, 0, 0)
            rule = self.matcher.find(self.top.shape, ask.path, rule + 1)
        return 0

    cdef int observe_choice(self, u32 instruction, u32 alternative) except -1 nogil:
        cdef u32 at, number = 0, first = (self.t.rules + self.top.match.rule - 1).code
        self.meter.spend(STEPS_FOR_AN_EVENT + instruction - first)
        for at in range(first, instruction):
            number += starts_choice(self.t.code + at)
        return self.observer.record(CHOSE, number, alternative, 0, 0)

    cdef int observe_bindings(self) except -1 nogil:
        cdef const RulesRow* rule = self.t.rules + self.top.match.rule
        cdef const u32* binding = self.matcher.saved.data + self.top.match.bindings
        cdef u32 at, start, length = self.paths.link(self.top.ask.path).length
        for at in range(rule.elements - (rule - 1).elements):
            start = length - self.paths.link(binding[2 * at]).length
            self.observer.record(BOUND, start, binding[2 * at + 1], 0, 0)
        return 0

    cdef int watch_attempt(self) except -1 nogil:
        """Tell the observer of the rule and its ties. Returns RUNNING, or why it stops."""
        cdef Frame* frame = self.top
        cdef u32 number, rule = frame.match.rule, other = rule
        if self.is_scout:
            if frame.ask.node >= self.t.nodes_count and frame.ask.node != self.subject:
                return NO_CONTEXT  # A scanner's step has no room for a lexeme's own rules.
            self.scout(ATTEMPT, rule, rule)
        elif self.observed:
            self.show_own(ATTEMPT, rule, rule)
            number = rule_number(self.t, frame.ask.node, rule)
            self.observer.used_rules.data[number] = True
            if self.observer.traces:
                self.meter.spend(self.paths.link(frame.match.remainder).length)
                self.observer.record(ATTEMPT, number, frame.match.remainder, 0, 0)
                self.observe_bindings()
        while other + 1 < self.t.shapes[frame.shape].rules and same_rank(self.t, rule, other + 1):
            other = self.matcher.find(frame.shape, frame.ask.path, other + 1)
            if other == UNSURE:
                return STUCK
            if other == NONE or not same_rank(self.t, rule, other):
                break
            if self.observed:
                self.observe_pair(TIED, rule, other)
            if self.strict:
                self.tied_rule = other
                return TIE
        return RUNNING

    cdef int observe_pair(self, u32 event, u32 rule, u32 other) except -1 nogil:
        if self.is_scout:
            return self.scout(event, rule, other)
        self.show_own(event, rule, other)
        return self.observer.record_pair(
            event,
            rule_number(self.t, self.top.ask.node, rule),
            rule_number(self.t, self.top.ask.node, other),
            self.subject,
            self.frame(0).ask.path,
        )

    cdef void scout_for(self, Observer observer) noexcept:
        self.observer = observer
        self.observed = self.is_scout = True

    cdef int scout(self, u32 event, u32 rule, u32 other) except -1 nogil:
        cdef u32 node = self.top.ask.node
        if node >= self.t.nodes_count:
            self.observer.traced_bits |= self.observer.own_bit(self.top.shape, event, rule, other)
            return 0
        return self.observer.suspect(
            event, rule_number(self.t, node, rule), rule_number(self.t, node, other)
        )

    cdef inline int show_own(self, u32 event, u32 rule, u32 other) except -1 nogil:
        cdef u32 shape = self.top.shape
        if self.top.ask.node == self.subject and self.t.shapes[shape].is_shared:
            self.observer.show(self.subject, self.observer.own_bit(shape, event, rule, other))
        return 0

    cdef Fault fault(self, int status):
        """The calls and the rules at fault in the query that has just ended without a value."""
        cdef Fault fault = Fault()
        cdef u32 node, first, end = self.depth
        fault.status, fault.rules = <Status>status, ()
        if is_failure(status):
            fault.calls = [self.call_names(self.failure.node, self.failure.path)]
            return fault
        if status == LOOP:
            first, end = self.first_cycle()
        elif status == ENDLESS:
            first, end = self.prover.round_start, self.prover.round_end + 1
        elif end > RUNAWAY_DEPTH and status != TIE and status != UNSUPPORTED:
            first = end - RUNAWAY_CALLS_REPORTED
        else:
            first = end - min(end, 1)
        if status == TIE:
            node = self.top.ask.node
            fault.rules = (
                rule_number(self.t, node, self.top.match.rule),
                rule_number(self.t, node, self.tied_rule),
            )
        fault.calls = [
            self.call_names(self.frame(at).ask.node, self.frame(at).ask.path)
            for at in range(first, end)
        ]
        return fault

    cdef tuple call_names(self, u32 node, u32 path):
        return node, self.paths.names(path, self.common.atoms)

    cdef (u32, u32) first_cycle(self) noexcept:
        cdef u32 first = self.landmark - 1, period = self.depth - self.landmark
        while first and same_ask(&self.frame(first - 1).ask, &self.frame(first - 1 + period).ask):
            first -= 1
        return first, first + period


cdef inline bint same_ask(const Ask* one, const Ask* other) noexcept nogil:
    return memcmp(one, other, sizeof(Ask)) == 0


cdef inline bint same_rank(const Tables* t, u32 one, u32 other) noexcept nogil:
    return t.rules[one].length == t.rules[other].length and (
        t.rules[one].literals == t.rules[other].literals or not t.settings.is_katr
    )
