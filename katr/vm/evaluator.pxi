# Runs the instructions, on a call stack of its own. A call's value grows in place on `stack`,
# after what its callers have added so far.
#
# The queried node is the "subject". It may be a stand-in for all the nodes of one shape, numbered
# after the real nodes; its slots then give holes in place of atoms.

cdef struct Ask:
    u32 node
    u32 path
    u32 global_node
    u32 global_path


cdef struct Frame:
    Ask ask
    Match match
    Failure failure  # that of the best rule, which says more than a fallback's
    u32 shape
    u32 entry
    u32 next_instruction
    u32 value_start
    u32 marks_start
    u32 reads
    u32 shares_context  # with the call that it waits for


cdef enum:
    # A limit that is met this deep is probably due to endless recursion.
    RUNAWAY_DEPTH = 200
    RUNAWAY_CALLS_REPORTED = 32


cdef struct Bounds:
    u64 depth
    u64 steps
    u64 path_length
    u64 value_length


@cython.final
cdef class Evaluator:
    cdef const Tables* t
    cdef Bounds bounds
    cdef bint memoizes, strict, observed
    cdef Atoms atoms
    cdef Paths paths
    cdef Meter meter
    cdef Matcher matcher
    cdef Library library
    cdef Memo memo
    cdef Observer observer
    cdef Words stack, marks, frames
    cdef Frame* top
    cdef u32 depth, subject
    cdef u32 landmark  # the depth of the frame that new calls are compared with, to find loops
    # Of the call that has just ended.
    cdef u32 reads
    cdef Failure failure
    cdef u32 tied_rule
    cdef u64 calls, hits

    def __cinit__(self, Program program not None, Normaliser normaliser):
        self.t = &program.t
        self.atoms = Atoms(program)
        self.paths = Paths()
        self.meter = Meter()
        self.matcher = Matcher(program, self.paths, self.meter)
        self.library = Library(self.atoms, self.paths, self.meter, normaliser)
        self.memo = Memo()
        self.stack = Words()
        self.marks = Words()
        self.frames = Words()
        self.subject = NONE

    cdef inline Frame* frame(self, u32 depth) noexcept nogil:
        return <Frame*>self.frames.data + depth

    cdef void forget(self) noexcept nogil:
        self.memo.clear()
        self.paths.clear()
        self.matcher.saved.size = 0

    cdef int evaluate(self, u32 node, Span key) except -1 nogil:
        """Answer a query whose path is `key`: its atoms, each ended by a NUL."""
        cdef u32 path
        cdef int status
        if self.memo.words() + self.paths.links.size + self.matcher.saved.size > MEMO_WORDS:
            self.forget()
        if node != self.subject:
            self.subject = node
            self.memo.forget_lexeme()
        self.depth = self.stack.size = self.marks.size = self.frames.size = 0
        path = self.read_key(key)
        if self.paths.link(path).length > self.bounds.path_length:
            return PATH_LENGTH
        status = self.enter(Ask(node, path, node, path))
        while True:
            if status == RUNNING:
                status = self.run()
            elif status > UNBOUND or self.depth == 0:
                return status
            else:
                if self.top.shares_context:
                    self.top.reads |= self.reads
                status = self.run() if status == VALUE else self.fall_back()

    cdef i64 read_key(self, Span key) except -1 nogil:
        cdef u32 path = EMPTY_PATH
        cdef size_t start, end = key.size
        while end:
            start = end = end - 1
            while start and key.data[start - 1]:
                start -= 1
            path = self.paths.prepend(self.atoms.intern(Span(key.data + start, end - start)), path)
            end = start
        return path

    cdef int enter(self, Ask ask) except -1 nogil:
        cdef const Tables* t = self.t
        cdef u32 entry = NONE
        cdef u32 shape = (
            t.nodes[ask.node].shape if ask.node < t.nodes_count else ask.node - t.nodes_count
        )
        cdef const u32* outcome
        self.calls += 1
        if self.meter.spend(1):
            return STEPS
        self.meter.allow_interrupt()
        if self.memoizes:
            # Which rule matches is the same for every lexeme of a shape.
            entry = self.memo.find(
                t.nodes_count + shape if ask.node == self.subject else ask.node, ask.path
            )
            outcome = self.memo.recall(entry, ask.global_node, ask.global_path)
            if outcome != NULL:
                self.reads = self.memo.entry(entry).reads
                return self.reuse(outcome)
        self.top = <Frame*>self.frames.claim(sizeof(Frame) // sizeof(u32))
        self.top.ask = ask
        self.top.shape = shape
        self.top.entry = entry
        self.top.value_start = self.stack.size
        self.top.marks_start = self.marks.size
        self.top.reads = 0
        self.top.failure.status = VALUE
        self.depth += 1
        if self.observed:
            self.observe_entry()
        if self.is_looping():
            return LOOP
        if self.depth > self.bounds.depth:
            return DEPTH
        if t.shapes[shape].kind != KIND_RULES:
            return self.answer_without_rules(t.shapes[shape].kind)
        self.find_best_rule()
        return self.attempt()

    cdef inline int reuse(self, const u32* outcome) except -1 nogil:
        self.hits += 1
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
        return below and same_ask(&self.frame(below - 1).ask, &self.top.ask)

    cdef int answer_without_rules(self, u32 kind) except -1 nogil:
        if kind == KIND_UNDEFINED:
            return self.fail(UNDEFINED)
        if self.library.answer(kind, self.top.ask.path, self.stack):
            return self.leave(VALUE)
        return self.fail(NO_RULE)

    cdef inline int find_best_rule(self) except -1 nogil:
        cdef Frame* frame = self.top
        cdef Entry* entry = NULL if frame.entry == NONE else self.memo.entry(frame.entry)
        if entry != NULL and entry.is_matched:
            frame.match = entry.best
            return 0
        self.matcher.match(frame.shape, frame.ask.path, 0, &frame.match)
        if entry != NULL and not self.meter.spend(0):
            entry.best = frame.match
            entry.is_matched = True
        return 0

    cdef inline int attempt(self) except -1 nogil:
        """Start on the rule that has just been matched."""
        cdef Frame* frame = self.top
        if self.meter.spend(0):
            return STEPS
        if frame.match.rule == NONE:
            return self.fail(NO_RULE)
        if (self.observed or self.strict) and self.watch_attempt():
            return TIE
        frame.next_instruction = (self.t.rules + frame.match.rule - 1).code
        return RUNNING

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
                ask.path = ask.global_path
                frame.reads |= READS_PATH
            elif op == OP_BLOCK:
                frame.failure.status = VALUE
                return self.fail(BLOCKED)
            elif op == OP_UNBOUND:
                self.failure = Failure(UNBOUND, ask.node, frame.ask.path)
                return self.fall_back()
            else:
                break
        if op == OP_ASK_NODE or op == OP_ASK_QUOTED:
            ask.node = operand
        elif op == OP_ASK_GLOBAL:
            ask.node = ask.global_node
            frame.reads |= READS_NODE
        frame.shares_context = op == OP_ASK_LOCAL or op == OP_ASK_NODE
        if not frame.shares_context:
            ask.global_node = ask.node
            ask.global_path = ask.path
        frame.next_instruction = code - t.code
        return self.enter(ask)

    cdef inline int add_slot(self, u32 node, u32 slot) except -1 nogil:
        if node >= self.t.nodes_count:
            return self.stack.push(HOLE | slot)
        cdef Slice atoms = slot_atoms(self.t, node, slot)
        self.meter.spend(atoms.size)
        return self.stack.extend(atoms.data, atoms.size)

    cdef inline int close_path(self, u32* path) except -1 nogil:
        """Move the atoms since the last mark from the stack to the front of `path`."""
        self.marks.size -= 1
        cdef size_t start = self.marks.data[self.marks.size]
        cdef u32 atom
        if self.stack.size - start + self.paths.link(path[0]).length > self.bounds.path_length:
            return PATH_LENGTH
        # Interning an atom costs about as much as several instructions.
        self.meter.spend(4 * (self.stack.size - start))
        while self.stack.size > start:
            self.stack.size -= 1
            atom = self.stack.data[self.stack.size]
            if atom & HOLE:
                return OPAQUE
            path[0] = self.paths.prepend(atom, path[0])
        return VALUE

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
        if self.observed and frame.match.rule != NONE:
            self.observe_pair(FELL_BACK, failed, frame.match.rule)
        return self.attempt()

    cdef int fail(self, u32 status) except -1 nogil:
        """End the top frame with the first failure that it met, or else with `status`."""
        cdef Frame* frame = self.top
        if frame.failure.status == VALUE:
            frame.failure = Failure(status, frame.ask.node, frame.ask.path)
        self.failure = frame.failure
        self.stack.size = frame.value_start
        self.marks.size = frame.marks_start
        return self.leave(self.failure.status)

    cdef inline int leave(self, u32 status) except -1 nogil:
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
        self.depth -= 1
        self.frames.size -= sizeof(Frame) // sizeof(u32)
        if self.depth:
            self.top -= 1
        return status

    cdef inline int remember(self, u32 status, size_t length) except -1 nogil:
        cdef Frame* frame = self.top
        cdef size_t words = 2 + length if status == VALUE else 3
        cdef u32* outcome
        if frame.reads or frame.ask.node == self.subject:
            outcome = self.memo.keep_passing(
                frame.entry, words, frame.reads, frame.ask.global_node, frame.ask.global_path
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

    cdef int watch_attempt(self) except -1 nogil:
        """Tell the observer of the rule and its ties. True if a tie ends the query."""
        cdef Frame* frame = self.top
        cdef u32 number, rule = frame.match.rule, other = rule
        if self.observed:
            number = rule_number(self.t, frame.ask.node, rule)
            self.observer.used_rules.data[number] = True
            if self.observer.traces:
                self.meter.spend(self.paths.link(frame.match.remainder).length)
                self.observer.record(ATTEMPT, number, frame.match.remainder, 0, 0)
        while other + 1 < self.t.shapes[frame.shape].rules and same_rank(self.t, rule, other + 1):
            other = self.matcher.find(frame.shape, frame.ask.path, other + 1)
            if other == NONE or not same_rank(self.t, rule, other):
                break
            if self.observed:
                self.observe_pair(TIED, rule, other)
            if self.strict:
                self.tied_rule = other
                return True
        return False

    cdef int observe_pair(self, u32 event, u32 rule, u32 other) except -1 nogil:
        return self.observer.record_pair(
            event,
            rule_number(self.t, self.top.ask.node, rule),
            rule_number(self.t, self.top.ask.node, other),
            self.subject,
            self.frame(0).ask.path,
        )

    cdef tuple details(self, int status):
        """For the query that has just ended without a value: the calls and the rules at fault."""
        cdef u32 node, first = 0, end = self.depth
        if is_failure(status):
            return [(self.failure.node, self.paths.names(self.failure.path, self.atoms))], ()
        rules = ()
        if status == LOOP:
            first, end = self.first_cycle()
        elif end > RUNAWAY_DEPTH and status != TIE:
            first = end - RUNAWAY_CALLS_REPORTED
        else:
            first = end - min(end, 1)
        if status == TIE:
            node = self.top.ask.node
            rules = (
                rule_number(self.t, node, self.top.match.rule),
                rule_number(self.t, node, self.tied_rule),
            )
        return [
            (self.frame(at).ask.node, self.paths.names(self.frame(at).ask.path, self.atoms))
            for at in range(first, end)
        ], rules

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
