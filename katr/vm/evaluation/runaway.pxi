# Proves that recursion with a growing path never ends, long before it would meet a limit.
#
# Suppose that the call N:<u v> has led to N:<u x v>. The prover evaluates N:<u MORE v>, where the
# hole stands for any sequence of x's atoms. If that comes, without looking into the hole, to a call
# N:<u y MORE z v> with only x's atoms in y and z, then each call of this form makes another, for
# ever. Recursion that ends must look into the hole at last, so it is never cut short.

cdef enum:
    # The proof is tried at this depth, and whenever the depth has doubled.
    FIRST_PROOF_DEPTH = 32
    # One round may pass through a node more than once, so several rounds are guessed.
    MOST_GUESSES = 6
    # Calls that end within a round may go deeper than the round itself.
    SPARE_PROOF_DEPTH = 64
    MOST_PROOF_STEPS = 1 << 18


@cython.final
cdef class Prover:
    cdef Evaluator evaluator
    cdef Words earlier, later  # the paths at the start and at the end of a round
    cdef Words general  # u MORE v
    cdef size_t split  # the length of u
    cdef u32 round_start, round_end  # the frames of the round that was proved

    def __cinit__(self, Common common):
        cdef Bounds bounds = common.bounds
        bounds.steps = min(bounds.steps, <u64>MOST_PROOF_STEPS)
        self.evaluator = Evaluator(common, bounds, False, None)
        self.earlier = Words()
        self.later = Words()
        self.general = Words()

    cdef int proves_endless(self, Evaluator caller) except -1 nogil:
        """Whether the calls that `caller` has in progress can never end."""
        # The newest calls may be a detour from the round.
        cdef u32 end = caller.depth - caller.depth // 4
        cdef const Ask* last = &caller.frame(end).ask
        cdef const Ask* ask
        cdef u32 at, guesses = 0
        for at in reversed(range(end // 2, end)):
            ask = &caller.frame(at).ask
            if ask.node != last.node or ask.global_node != last.global_node:
                continue
            if caller.paths.link(ask.path).length < caller.paths.link(last.path).length:
                if self.proves_round(caller, at, end):
                    self.round_start, self.round_end = at, end
                    caller.common.counts.runaways += 1
                    return True
                guesses += 1
                if guesses == MOST_GUESSES:
                    break
        return False

    cdef int proves_round(self, Evaluator caller, u32 start, u32 end) except -1 nogil:
        cdef Ask ask = caller.frame(start).ask
        cdef Ask last = caller.frame(end).ask
        cdef bint asks_globally = ask.global_path == ask.path
        cdef u32 at
        if not self.generalise(caller.paths, ask.path, last.path):
            return False
        self.evaluator.prepare(caller.subject)
        self.evaluator.bounds.depth = 2 * (end - start) + SPARE_PROOF_DEPTH
        ask.path = self.evaluator.paths.prepend_all(self.general.whole(), EMPTY_PATH)
        if asks_globally:
            ask.global_path = ask.path
        elif ask.global_path == last.global_path and ask.global_path != NONE:
            self.later.size = 0
            caller.paths.copy_all(ask.global_path, self.later)
            ask.global_path = self.evaluator.paths.prepend_all(self.later.whole(), EMPTY_PATH)
        else:
            ask.global_path = NONE
        # However it stops, the calls that are then in progress were reached blind to the hole.
        self.evaluator.evaluate(ask)
        for at in range(1, self.evaluator.depth):
            if self.repeats(&ask, &self.evaluator.frame(at).ask):
                return True
        return False

    cdef int generalise(self, Paths paths, u32 earlier, u32 later) except -1 nogil:
        """Find u, x and v. False if the later path is not the earlier with atoms put in."""
        cdef size_t split = 0
        self.earlier.size = self.later.size = self.general.size = 0
        paths.copy_all(earlier, self.earlier)
        paths.copy_all(later, self.later)
        if self.later.size <= self.earlier.size:
            return False
        while split < self.earlier.size and self.earlier.data[split] == self.later.data[split]:
            split += 1
        cdef Slice added = Slice(self.later.data + split, self.later.size - self.earlier.size)
        cdef Slice after = self.earlier.since(split)
        if first_hole(added) < added.size:
            return False
        if not same_bytes(as_bytes(after), as_bytes(self.later.since(split + added.size))):
            return False
        self.split = split
        self.general.extend(self.earlier.data, split)
        self.general.push(MORE)
        self.general.extend(after.data, after.size)
        self.evaluator.matcher.repeated.size = 0
        self.evaluator.matcher.repeated.extend(added.data, added.size)
        self.evaluator.matcher.repeated.sort_distinct(0)
        return True

    cdef int repeats(self, const Ask* first, const Ask* ask) except -1 nogil:
        """Whether `ask` is one of the calls that `first` stands for."""
        cdef Slice before = Slice(self.general.data, self.split)
        cdef Slice after = self.general.since(self.split + 1)
        cdef u32 global_path = ask.path if first.global_path == first.path else first.global_path
        cdef size_t at
        if ask.node != first.node or first.global_node not in (NONE, ask.global_node):
            return False
        if global_path not in (NONE, ask.global_path):
            return False
        self.later.size = 0
        self.evaluator.paths.copy_all(ask.path, self.later)
        if self.later.size < before.size + after.size:
            return False
        cdef size_t end = self.later.size - after.size
        for at in range(before.size, end):
            if self.later.data[at] != MORE:
                if not count_of(self.evaluator.matcher.repeated.whole(), self.later.data[at]):
                    return False
        return same_bytes(as_bytes(before), as_bytes(Slice(self.later.data, before.size))) and (
            same_bytes(as_bytes(after), as_bytes(self.later.since(end)))
        )
