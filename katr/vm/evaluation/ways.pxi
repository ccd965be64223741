# The ways of taking the choices that a query meets.
#
# A query is run again for each way. A way is a list of *decisions*, one for each choice in the
# order in which they are first met. The next way repeats the list up to the last decision that has
# an alternative left, and takes that.
#
# A decision is *spoilt* if the rule that holds its choice has failed and fallen back. That is
# right only if no other alternative does better, so a value is dropped at the end if it is
# *beaten*: by one that differs from it only in spoilt decisions, and has mended some of them.

cdef struct Decision:
    u32 node  # with `instruction`, the choice
    u32 instruction
    u32 alternative
    u32 alternatives
    u32 is_spoilt


cdef enum:
    DECISION_WORDS = 5


@cython.final
cdef class Ways:
    cdef Words decisions
    cdef u64 count  # of the ways begun
    # For each way that has had a value.
    cdef Strings values, histories  # the latter are its decisions
    # The way in hand.
    cdef u32 made  # how many of `decisions` it has met
    cdef Map taken  # choice -> its place in `decisions`

    def __cinit__(self):
        self.decisions = Words()
        self.values = Strings()
        self.histories = Strings()
        self.taken = Map()
        self.count = 1

    cdef inline Decision* decision(self, u32 number) noexcept nogil:
        invariant(number < self.decisions.size // DECISION_WORDS)
        return <Decision*>self.decisions.data + number

    cdef void clear(self) noexcept nogil:
        self.decisions.size = self.made = 0
        self.count = 1
        self.values.clear()
        self.histories.clear()
        self.taken.clear()

    cdef i64 decide(self, u32 node, u32 instruction, u32 alternatives) except -1 nogil:
        """The alternative to take at a choice."""
        cdef u32* taken = self.taken.place(pair(node, instruction))
        if taken[0] == NONE:
            if self.made * DECISION_WORDS == self.decisions.size:
                (<Decision*>self.decisions.claim(DECISION_WORDS))[0] = Decision(
                    node, instruction, 0, alternatives, False
                )
            invariant(self.decision(self.made).instruction == instruction)
            self.decision(self.made).is_spoilt = False
            taken[0] = self.made
            self.made += 1
        return self.decision(taken[0]).alternative

    cdef inline void spoil(self, u32 node, u32 instruction) noexcept nogil:
        cdef u32 number = self.taken.get(pair(node, instruction))
        if number != NONE:
            self.decision(number).is_spoilt = True

    cdef int add_value(self, Slice value) except -1 nogil:
        """Add the value of the way in hand."""
        self.values.add(as_bytes(value))
        return self.histories.add(as_bytes(Slice(self.decisions.data, self.made * DECISION_WORDS)))

    cdef bint advance(self) noexcept nogil:
        """Begin the next way. False if there is none."""
        cdef Decision* last
        while self.made:
            last = self.decision(self.made - 1)
            if last.alternative + 1 < last.alternatives:
                last.alternative += 1
                self.decisions.size = self.made * DECISION_WORDS
                self.made = 0
                self.count += 1
                self.taken.clear()
                return True
            self.made -= 1
        return False

    cdef int is_beaten(self, u32 value, Meter meter) except -1 nogil:
        """Once all ways have been taken."""
        cdef Slice history = self.histories.words(value)
        cdef const Decision* own = <const Decision*>history.data
        cdef u32 at, other, spoilt = 0
        self.taken.clear()
        for at in range(history.size // DECISION_WORDS):
            self.taken.place(pair(own[at].node, own[at].instruction))[0] = at
            spoilt += own[at].is_spoilt
        for other in range(self.histories.count() if spoilt else 0):
            if self.beats(self.histories.words(other), own, meter):
                return True
            if meter.spend(0):
                break
        return False

    cdef inline bint beats(self, Slice history, const Decision* own, Meter meter) noexcept nogil:
        """Whether one way beats another. `taken` has the places of the decisions in `own`."""
        cdef const Decision* other = <const Decision*>history.data
        cdef u32 at, place
        cdef bint mends = False
        for at in range(history.size // DECISION_WORDS):
            meter.spend(1)
            place = self.taken.get(pair(other[at].node, other[at].instruction))
            if place == NONE:
                continue
            if own[place].is_spoilt:
                mends |= not other[at].is_spoilt
            elif other[at].is_spoilt or other[at].alternative != own[place].alternative:
                return False
        return mends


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
