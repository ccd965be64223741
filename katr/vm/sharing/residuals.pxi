# What the holes of templates stand for in the lexeme in hand: its slots, and *residual calls*.
#
# A residual call is one that could not be made for a whole shape, because it looks into a hole. It
# is interned, so the cells that need the same call share one run of it for each lexeme. If it reads
# only the start of its path, it is *cut* there, and then serves cells whatever their features.

cdef extern from *:
    # The outcomes of a residual call. None of these is a chunk.
    const u32 HAS_VALUE "(KATR_TAG(7) | 16)"
    const u32 FAILS "(KATR_TAG(7) | 17)"
    # It needs more of its path, or of the global context, than it has kept; or it meets a choice.
    const u32 UNDECIDED "(KATR_TAG(7) | 18)"
    # It meets an error or a bound, so the query must take the plain route.
    const u32 GIVES_UP "(KATR_TAG(7) | 19)"


cdef struct CallKey:  # what identifies a residual call, with its path
    u32 node  # a stand-in means the lexeme in hand
    u32 global_node  # the same; NONE for a call that does not read it
    u32 is_cut


cdef struct Residual:  # followed by the atoms, shared runs and holes of its path
    CallKey call
    u32 path_size
    u32 first_state  # for the scanner
    u32 uses
    # Its latest run.
    u32 turn  # the lexeme's; 0 before the first
    u32 outcome
    u32 value_start  # in `Residuals.values`
    u32 value_size


cdef enum:
    CALL_WORDS = 3
    RESIDUAL_WORDS = 10
    # Few calls recur among stems or traces, so their memos are small enough for the nearest cache.
    SMALL_MEMO_SHARE = 32


@cython.final
cdef class Residuals:
    cdef const Tables* t
    cdef Common common
    cdef Chunks chunks
    cdef Scanner scanner
    cdef Evaluator evaluator  # for the calls that the scanner cannot answer
    cdef Interner keys
    cdef Words holes  # for each key; its number is where the `Residual` is in `records`
    cdef Words records
    cdef Interner own_calls  # as `keys`, but with own runs for holes: those that are probes
    # The lexeme in hand.
    cdef u32 turn  # counts the changes of lexeme
    cdef Map own_findings  # own call -> where in `findings`
    cdef Words findings
    cdef Words values  # the chunks of the residual calls' values
    # Working space.
    cdef Words path, atoms, key

    def __cinit__(self, Common common, Chunks chunks, Prover prover):
        cdef Bounds bounds = common.bounds
        self.t = &common.program.t
        self.common = common
        self.chunks = chunks
        self.scanner = Scanner(common, chunks)
        # The tracer has the other half.
        bounds.depth //= 2
        bounds.steps //= 2
        self.evaluator = Evaluator(common, bounds, True, prover)
        self.evaluator.memo_words //= SMALL_MEMO_SHARE
        self.keys = Interner()
        self.holes = Words()
        self.records = Words()
        self.own_calls = Interner()
        self.own_findings = Map()
        self.findings = Words()
        self.values = Words()
        self.path = Words()
        self.atoms = Words()
        self.key = Words()

    cdef inline void forget_lexeme(self) noexcept nogil:
        self.turn += 1
        self.values.size = self.findings.size = 0
        self.own_findings.clear()
        self.scanner.forget_lexeme()

    cdef inline int repeat(self, const Probe* probe, Finding* finding) except -1 nogil:
        """Make a probe that was first made on another lexeme."""
        if probe.kind == READ_SLOT:
            finding[0] = Finding(self.chunks.slot(probe.subject), 0, 0, 0)
        elif probe.kind == PIN_FEATURE:
            finding[0] = Finding(self.chunks.pin(probe.subject), 0, 0, 0)
        elif probe.kind == SCAN_CHUNK:
            self.scanner.repeat(probe, finding)
        else:
            self.make_own_call(probe.subject, finding)
        return 0

    cdef inline Residual* record(self, u32 hole) noexcept nogil:
        invariant(tag_of(hole) == RESIDUAL_TAG and number_in(hole) < self.records.size)
        return <Residual*>(self.records.data + number_in(hole))

    cdef inline i64 number_call(self, Interner calls, CallKey call, Slice path) except -1 nogil:
        (<CallKey*>self.key.scratch(CALL_WORDS))[0] = call
        self.key.extend(path.data, path.size)
        return calls.intern_words(self.key.whole())

    cdef i64 hole_for(self, CallKey call, Slice path) except -1 nogil:
        cdef u32 number = self.number_call(self.keys, call, path)
        cdef u32 state
        cdef Residual* residual
        if number == self.holes.size:
            state = self.scanner.first_state(call.node, call.global_node)
            self.holes.push(tagged(RESIDUAL_TAG, self.records.size))
            residual = <Residual*>self.records.claim(RESIDUAL_WORDS)
            residual.call = call
            residual.path_size = path.size
            residual.first_state = state
            residual.uses = residual.turn = 0
            self.records.extend(path.data, path.size)
            self.common.counts.cut_residuals += call.is_cut
            self.common.counts.context_residuals += call.global_node != NONE
        return self.holes.data[number]

    cdef i64 shortest_hole_for(self, CallKey call, Slice path) except -1 nogil:
        """The call, cut after the last part of `path` that it reads for the lexeme in hand."""
        cdef size_t read = 0, values = self.values.size
        self.path.size = 0
        self.add_to_path(path)
        cdef u32 state = self.scanner.first_state(call.node, call.global_node)
        state = self.scanner.scan(state, self.path.whole(), False, self.values)
        self.values.size = values
        if state == SCAN_DONE or state == SCAN_FAILED:
            self.path.size = 0
            while self.path.size < self.scanner.chunks_read:
                self.add_to_path(Slice(path.data + read, 1))
                read += 1
            if read < path.size:
                call.is_cut, path.size = True, read
        return self.hole_for(call, path)

    cdef inline i64 outcome(self, u32 hole) except -1 nogil:
        """The holes in a residual call's path must already have been found to have values."""
        if tag_of(hole) == SLOT_TAG:
            return HAS_VALUE
        cdef Residual* residual = self.record(hole)
        if residual.turn != self.turn:
            self.run(residual)
        return residual.outcome

    cdef int run(self, Residual* residual) except -1 nogil:
        cdef u32* items = <u32*>residual + RESIDUAL_WORDS
        self.common.counts.residual_calls += 1
        residual.uses += 1
        if residual.uses == self.common.sizes.uses_before_joining:
            residual.path_size = self.chunks.join_atoms(items, residual.path_size)
        self.path.size = 0
        self.add_to_path(Slice(items, residual.path_size))
        residual.turn = self.turn
        residual.value_start = self.values.size
        cdef u32 state = self.scanner.scan(
            residual.first_state, self.path.whole(), not residual.call.is_cut, self.values
        )
        if state == SCAN_DONE:
            self.common.counts.scans += 1
            residual.outcome = HAS_VALUE
        else:
            self.values.size = residual.value_start
            if state == SCAN_FAILED:
                residual.outcome = FAILS
            elif residual.call.is_cut:
                residual.outcome = UNDECIDED
            else:
                residual.outcome = self.evaluate(residual.call)
        residual.value_size = self.values.size - residual.value_start
        return 0

    cdef i64 evaluate(self, CallKey call) except -1 nogil:
        """Make the call for `path`, and add its value to `values`."""
        cdef Finding finding
        cdef size_t at
        cdef bint is_probe = self.is_lexeme(call.node) or self.is_lexeme(call.global_node)
        for at in range(self.path.size):
            is_probe |= tag_of(self.path.data[at]) == OWN_TAG
        if is_probe:
            self.make_own_call(self.number_call(self.own_calls, call, self.path.whole()), &finding)
        else:
            finding.outcome = self.make_call(call, self.path.whole())
            if finding.outcome == HAS_VALUE:
                finding.chunk = self.chunks.share(self.evaluator.stack.whole())
        if finding.outcome == HAS_VALUE:
            self.values.push(finding.chunk)
        return finding.outcome

    cdef int make_own_call(self, u32 number, Finding* finding) except -1 nogil:
        cdef Slice key = self.own_calls.strings.words(number)
        cdef u32 outcome, chunk = NONE, start = self.own_findings.get(number)
        if start == NONE:
            outcome = self.make_call(
                (<const CallKey*>key.data)[0], Slice(key.data + CALL_WORDS, key.size - CALL_WORDS)
            )
            if outcome == HAS_VALUE:
                chunk = self.chunks.made_from(self.atoms.whole(), self.evaluator.stack.whole())
            start = self.findings.size
            self.own_findings.place(number)[0] = start
            (<Finding*>self.findings.claim(FINDING_WORDS))[0] = Finding(chunk, outcome, 0, 0)
            # What is done after an undecided call is right for any lexeme, so it need not recur.
            if outcome != UNDECIDED:
                self.chunks.note(simple_probe(MAKE_CALL, number, chunk, outcome))
        finding[0] = (<Finding*>(self.findings.data + start))[0]
        return 0

    cdef i64 make_call(self, CallKey call, Slice path) except -1 nogil:
        """Leave its value on the evaluator's stack, and return its outcome."""
        cdef u32 lexeme = self.chunks.lexeme
        self.common.counts.plain_residuals += 1
        self.atoms.size = 0
        self.chunks.unpack(path, self.atoms)
        cdef int status = self.evaluator.answer_call(
            lexeme,
            lexeme if self.is_lexeme(call.node) else call.node,
            self.atoms.whole(),
            lexeme if self.is_lexeme(call.global_node) else call.global_node,
        )
        if status == VALUE and self.evaluator.stack.size <= self.common.sizes.chunk_atoms:
            return HAS_VALUE
        if status == NO_CONTEXT:
            return UNDECIDED
        return FAILS if is_failure(status) else GIVES_UP

    cdef inline bint is_lexeme(self, u32 node) noexcept nogil:
        return self.t.nodes_count <= node < NONE

    cdef inline int add_to_path(self, Slice items) except -1 nogil:
        """Add `items` to `path` as chunks, with all features pinned."""
        cdef Slice chunks
        cdef size_t at, part
        cdef u32 item
        for at in range(items.size):
            item = items.data[at]
            if not item & HOLE:
                self.path.push(item)
            elif tag_of(item) == SLOT_TAG:
                self.add_chunk(self.chunks.slot(number_in(item)))
            else:
                chunks = self.value_of(item)
                for part in range(chunks.size):
                    self.add_chunk(chunks.data[part])
        return 0

    cdef inline int add_chunk(self, u32 chunk) except -1 nogil:
        cdef u32 pinned = self.chunks.pin(chunk)
        if pinned == ANY_VALUE:
            return self.path.push(chunk)
        return self.chunks.add_atoms(pinned, self.path)

    cdef inline Slice value_of(self, u32 hole) noexcept nogil:
        cdef const Residual* residual = self.record(hole)
        invariant(residual.turn == self.turn and residual.outcome == HAS_VALUE)
        return Slice(self.values.data + residual.value_start, residual.value_size)

    cdef inline int fill(self, Slice items, Words target) except -1 nogil:
        """Add `items` to `target`, with chunks in place of the holes."""
        cdef Slice chunks
        cdef size_t at
        cdef u32 item
        for at in range(items.size):
            item = items.data[at]
            if tag_of(item) == RESIDUAL_TAG:
                chunks = self.value_of(item)
                target.extend(chunks.data, chunks.size)
            else:
                target.push(self.chunks.slot(number_in(item)) if item & HOLE else item)
        return 0

    cdef i64 feature(self, u32 hole) except -1 nogil:
        """What `hole` stands for, as a shared chunk; or ANY_VALUE if that is no feature."""
        cdef size_t at
        self.path.size = 0
        self.add_to_path(Slice(&hole, 1))
        for at in range(self.path.size):
            if tag_of(self.path.data[at]) == OWN_TAG:
                return ANY_VALUE
        return self.chunks.share(self.path.whole())

    cdef inline size_t weight(self) noexcept nogil:
        return (
            self.keys.strings.weight()
            + self.records.weight()
            + self.own_calls.strings.weight()
            + self.values.weight()
            + self.scanner.weight()
        )

    cdef void forget(self) noexcept nogil:
        self.keys.clear()
        self.holes.size = self.records.size = self.turn = 0
        self.own_calls.clear()
        self.scanner.forget()
        self.evaluator.forget()
