# Evaluates a cell for a whole shape, with holes for the slots, and with one lexeme at hand as an
# example. When a call is STUCK on a hole, there are two ways on:
#
# - It becomes a residual call, and its value is a new hole. This suits phonology, which treats a
#   different stem in each lexeme.
# - The hole *steers*: it is filled with the example's atoms, and the call is made again. This suits
#   a feature that picks rules, and is chosen for one if the call goes back to the lexeme for more.
#
# Either way something is taken from the example, which is noted as a `Check`. The result holds for
# every lexeme of the shape that passes the same checks. They are also the memo's grounds, so the
# traces of one example's cells share their calls.

cdef struct Check:
    u32 hole
    u32 steers  # whether the hole's value matters, or only that it has one
    u32 outcome  # a residual call's; if the hole steers and has a value, that chunk or ANY_VALUE


cdef enum:
    CHECK_WORDS = GROUND_WORDS


@cython.final
cdef class Tracer:
    cdef Common common
    cdef Chunks chunks
    cdef Residuals residuals
    cdef Evaluator evaluator
    cdef Words checks  # in an order in which they can be made
    cdef size_t given  # how many of them came from the caller
    cdef u32 turn  # the example's, in `Residuals`
    cdef size_t grounds_taken  # how far the memo's have been made checks
    cdef Words items  # the result: atoms and holes; if there are VARIANTS, each after its size
    cdef Words values, path

    def __cinit__(self, Common common, Residuals residuals, Prover prover):
        cdef Bounds bounds = common.bounds
        self.common = common
        self.chunks = residuals.chunks
        self.residuals = residuals
        cdef u32 hole_length = max(common.sizes.chunk_atoms, 1)
        bounds.path_length //= 2
        bounds.value_length //= hole_length
        self.evaluator = Evaluator(common, bounds, True, prover)
        self.evaluator.runs_queries = True
        self.evaluator.paths.hole_length = hole_length
        self.evaluator.memo_words //= SMALL_MEMO_SHARE
        self.checks = Words()
        self.items = Words()
        self.values = Words()
        self.path = Words()

    cdef inline size_t check_count(self) noexcept nogil:
        return self.checks.size // CHECK_WORDS

    cdef inline Check* check(self, size_t number) noexcept nogil:
        return <Check*>self.checks.data + number

    cdef inline int add_check(self, Check check) except -1 nogil:
        (<Check*>self.checks.claim(CHECK_WORDS))[0] = check
        return 0

    cdef int trace(self, u32 stand_in, Slice cell) except -1 nogil:
        """Add to the `checks` that the example has passed so far, and set `items`.

        Returns a status, which is STUCK if such lexemes must take the plain route.
        """
        self.common.counts.traces += 1
        self.given = self.check_count()
        if self.evaluator.observed:
            self.evaluator.observer.traced_bits = 0
        # An observer must see each call, and another example's grounds may be false of this one.
        if self.evaluator.observed or self.turn != self.residuals.turn:
            self.evaluator.memo.forget_lexeme()
        self.turn, self.grounds_taken = self.residuals.turn, 0
        cdef int status = self.finish(self.evaluator.answer_query(stand_in, cell))
        if self.evaluator.ways.made:
            status = self.trace_other_ways(status)
        # Lengths are judged by the most that holes may stand for, so they prove nothing.
        if status in (STUCK, NO_CONTEXT, PATH_LENGTH, VALUE_LENGTH):
            self.common.counts.plain_templates += 1
            return STUCK
        return status

    cdef int try_start(self, u32 stand_in, Slice atoms) except -1 nogil:
        """A failure, if all cells that begin with `atoms` fail so for the whole shape."""
        self.path.size = 0
        self.path.extend(atoms.data, atoms.size)
        self.path.push(REST)
        self.evaluator.memo.forget_lexeme()
        cdef int status = self.evaluator.answer_query(stand_in, self.path.whole())
        return STUCK if self.evaluator.ways.made else status

    cdef int finish(self, int status) except -1 nogil:
        """Take the way in hand to its end, and set `items` to its value."""
        self.take_grounds()
        while status == STUCK and self.has_room():
            status = self.go_on()
            self.take_grounds()
        self.items.size = 0
        if status == VALUE:
            self.items.extend(self.evaluator.stack.data, self.evaluator.stack.size)
        return status

    cdef inline int assume(self, Check check) except -1 nogil:
        (<Check*>self.evaluator.memo.grounds.claim(CHECK_WORDS))[0] = check
        return self.take_grounds()

    cdef int take_grounds(self) except -1 nogil:
        """Add a check for each new ground that has none."""
        cdef Check ground
        cdef Check* check
        while self.grounds_taken < self.evaluator.memo.grounds.size:
            ground = (<Check*>(self.evaluator.memo.grounds.data + self.grounds_taken))[0]
            self.grounds_taken += CHECK_WORDS
            check = self.check_of(ground.hole)
            if check == NULL:
                self.add_check(ground)
            elif ground.steers and not check.steers:
                if check >= self.check(self.given):
                    check[0] = ground
                else:
                    self.add_check(ground)
        return 0

    cdef int trace_other_ways(self, int status) except -1 nogil:
        while self.evaluator.has_next_way(status, self.items.whole()):
            status = self.finish(self.evaluator.take_next_way())
        status = self.evaluator.list_values(status, self.values)
        self.items.size = 0
        if status != VARIANTS:
            return status
        cdef bint is_alone = self.values.data[0] + 1 == self.values.size
        self.items.extend(self.values.data + is_alone, self.values.size - is_alone)
        self.common.counts.templates_of_ways += not is_alone
        return VALUE if is_alone else VARIANTS

    cdef inline u32 own_bits(self) noexcept nogil:
        return self.evaluator.observer.traced_bits if self.evaluator.observed else 0

    cdef inline bint has_room(self) noexcept nogil:
        """Whether another check may be made, and a residual call has its half of the limits."""
        cdef Bounds limits = self.common.bounds
        return (
            self.check_count() < self.common.sizes.template_guards
            and self.evaluator.depth <= limits.depth // 2
            and self.evaluator.meter.used + limits.steps // 2 <= self.evaluator.meter.allowed
        )

    cdef int go_on(self) except -1 nogil:
        """Go on from a call that is STUCK. Returns NO_CONTEXT if there is no way."""
        cdef Ask ask = self.evaluator.top.ask
        self.path.size = 0
        self.evaluator.paths.copy_all(ask.path, self.path)
        cdef size_t split = first_hole(self.path.whole())
        invariant(split < self.path.size)
        cdef u32 steering = self.steering_value(self.path.data[split])
        if not steering & HOLE:
            return self.steer(split, steering)
        cdef CallKey call = CallKey(ask.node, NONE, False)
        cdef u32 hole = self.residuals.shortest_hole_for(call, self.path.whole())
        if self.residuals.outcome(hole) == UNDECIDED:
            steering = self.residuals.feature(self.path.data[split])
            if steering != ANY_VALUE:
                return self.steer(split, steering)
            self.assume(Check(self.path.data[split], True, ANY_VALUE))
            self.evaluator.top.reads |= READS_NODE
            call.global_node = ask.global_node
            hole = self.residuals.shortest_hole_for(call, self.path.whole())
        cdef u32 outcome = self.residuals.outcome(hole)
        steering = self.steering_value(hole)
        if not steering & HOLE:
            self.assume(Check(hole, True, steering))
            return self.evaluator.go_on_with_value(self.chunks.atoms_of(&steering))
        self.assume(Check(hole, False, outcome))
        if outcome == HAS_VALUE:
            return self.evaluator.go_on_with_value(Slice(&hole, 1))
        return self.evaluator.go_on_with_failure() if outcome == FAILS else NO_CONTEXT

    cdef inline Check* check_of(self, u32 hole) noexcept nogil:
        """The one that steers, if there are two; NULL if there is none."""
        cdef Check* found = NULL
        cdef size_t at
        for at in range(self.check_count()):
            if self.check(at).hole == hole and (found == NULL or self.check(at).steers):
                found = self.check(at)
        return found

    cdef inline u32 steering_value(self, u32 hole) noexcept nogil:
        """A chunk; or, with the HOLE bit, ANY_VALUE or NONE if no check has asked for the value."""
        cdef const Check* check = self.check_of(hole)
        return check.outcome if check != NULL and check.steers else NONE

    cdef int steer(self, size_t split, u32 chunk) except -1 nogil:
        """Make the call again, with `chunk` for the hole at `split`."""
        cdef u32 path = self.evaluator.paths.prepend_all(self.path.since(split + 1), EMPTY_PATH)
        path = self.evaluator.paths.prepend_all(self.chunks.atoms_of(&chunk), path)
        path = self.evaluator.paths.prepend_all(Slice(self.path.data, split), path)
        self.assume(Check(self.path.data[split], True, chunk))
        return self.evaluator.go_on_with_path(path)
