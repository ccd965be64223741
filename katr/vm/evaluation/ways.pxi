# The ways of taking the choices that a query meets.
#
# A query is run again for each way. A way is a list of *decisions*, one for each choice in the
# order in which they are first met. The next way repeats the list up to the last decision that has
# an alternative left, and takes that.
#
# A rule falls back only if it fails in every way of taking the choices that it was the first to
# meet. So a rule that fails must know whether such ways remain, or whether one has given a value.

cdef struct Decision:
    u32 node  # with `instruction`, the choice
    u32 instruction
    u32 alternative
    u32 alternatives
    u32 way  # the first that made it, which tells it from earlier ones at its place in the list


cdef enum:
    DECISION_WORDS = 5


@cython.final
cdef class Ways:
    cdef Words decisions
    cdef u64 count  # of the ways begun
    cdef Map successes  # (first decision, depth) -> that decision's `way`, once it had a value
    # The way in hand.
    cdef u32 made  # how many of `decisions` it has met
    cdef Map taken  # choice -> alternative
    cdef Words firsts  # for each frame, the first decision made in its attempt, while it has one

    def __cinit__(self):
        self.decisions = Words()
        self.successes = Map()
        self.taken = Map()
        self.firsts = Words()
        self.count = 1

    cdef inline Decision* decision(self, u32 number) noexcept nogil:
        invariant(number < self.decisions.size // DECISION_WORDS)
        return <Decision*>self.decisions.data + number

    cdef void clear(self) noexcept nogil:
        self.decisions.size = self.firsts.size = self.made = 0
        self.count = 1
        self.successes.clear()
        self.taken.clear()

    cdef bint advance(self) noexcept nogil:
        """Begin the next way. False if there is none."""
        invariant(self.firsts.size == 0)
        while self.made and self.is_last(self.made - 1):
            self.made -= 1
        if not self.made:
            return False
        self.decision(self.made - 1).alternative += 1
        self.decisions.size = self.made * DECISION_WORDS
        self.made = 0
        self.count += 1
        self.taken.clear()
        return True

    cdef inline bint is_last(self, u32 number) noexcept nogil:
        return self.decision(number).alternative + 1 == self.decision(number).alternatives

    cdef i64 decide(self, u32 node, u32 instruction, u32 alternatives, u32 depth) except -1 nogil:
        """The alternative to take at a choice, with `depth` calls in progress."""
        cdef u32* taken = self.taken.place(pair(node, instruction))
        if taken[0] != NONE:
            return taken[0]
        if self.made * DECISION_WORDS == self.decisions.size:
            (<Decision*>self.decisions.claim(DECISION_WORDS))[0] = Decision(
                node, instruction, 0, alternatives, self.count
            )
        invariant(self.decision(self.made).instruction == instruction)
        while self.firsts.size < depth:
            self.firsts.push(self.made)
        taken[0] = self.decision(self.made).alternative
        self.made += 1
        return taken[0]

    cdef inline u32* end_attempt(self) except NULL nogil:
        """That of the deepest frame in `firsts`. Returns where its success is noted."""
        self.firsts.size -= 1
        return self.successes.place(pair(self.firsts.data[self.firsts.size], self.firsts.size))

    cdef int succeed(self) except -1 nogil:
        cdef u32 way = self.decision(self.firsts.data[self.firsts.size - 1]).way
        self.end_attempt()[0] = way
        return 0

    cdef int may_fall_back(self) except -1 nogil:
        """The attempt has failed. If it has in all its ways, its choices are open again."""
        cdef u32 at, first = self.firsts.data[self.firsts.size - 1]
        if self.end_attempt()[0] == self.decision(first).way:
            return False
        for at in reversed(range(first, self.made)):
            if not self.is_last(at):
                return False
        for at in range(first, self.made):
            self.taken.place(pair(self.decision(at).node, self.decision(at).instruction))[0] = NONE
        return True


# The marks of a choice are linked by their operands: twice the distance to the next, or 0 in the
# last. The first has 1 added.

cdef inline u32 distance_to_next(const CodeRow* mark) noexcept nogil:
    return mark.instruction >> OPCODE_BITS >> 1


cdef inline bint starts_choice(const CodeRow* code) noexcept nogil:
    return code.instruction & OPCODE_MASK == OP_CHOICE and code.instruction >> OPCODE_BITS & 1


cdef inline u32 count_alternatives(const CodeRow* mark) noexcept nogil:
    cdef u32 count = 0
    while distance_to_next(mark):
        mark += distance_to_next(mark)
        count += 1
    return count
