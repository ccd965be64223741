# What the evaluator tells the tools. With no observer it pays one untaken branch for each rule.
#
# A survey believes only the plain routes, but needs them only for a query that may show something
# new. So the quick routes' evaluators are *scouts*: what they meet that the survey lacks is a
# *doubt*, and the query is run again in the plain way. A template serves many lexemes, so it notes
# what it met among the lexeme's *own* rules as bits, which each lexeme must have shown once.
#
# A scheme is made only from cells that have been surveyed. Those that first need an own bit stay
# outside it, so they are all that is asked of a later lexeme, unless its probes raise a doubt.

cpdef enum Event:
    ENTER  # node, path, global node, global path
    MATCH  # rule
    ATTEMPT  # rule, remainder
    LEAVE  # status, length, atoms
    TIED  # rule, rule, queried node, queried path
    FELL_BACK  # the same
    CHOSE  # which of its rule's choices, alternative
    DROPPED  # which of the query's values
    BOUND  # for each element of the rule just attempted: where its atoms start, how many


cdef enum:
    # A traced call becomes Python objects, so it counts for more against the limit on steps.
    STEPS_FOR_AN_EVENT = 20
    # A shape's further events share the bit after these, which no lexeme ever shows.
    OWN_BITS = 30


@cython.final
cdef class Observer:
    """Collects either every event of one query, or a survey of many."""

    cdef bint traces
    cdef Words events
    cdef Map seen_ties, seen_fallbacks
    cdef Bytes used_rules, used_rewrites
    # Decoded events, and (value, rewrite, atoms before, atoms after).
    cdef readonly list log, rewrites
    cdef readonly u32 value  # which of a query's values is being rewritten
    # For the quick routes. An event is ATTEMPT, TIED or FELL_BACK, with two rules.
    cdef Words doubts  # events
    cdef bint is_patient  # whether they may be for a later query than the next
    cdef Map own_bits  # event, with rules of a shape -> its bit
    cdef Bytes own_counts  # for each shape, the bits given out
    cdef u32 traced_bits  # of the template that is being made
    cdef u32 lexeme, shown_bits

    def __cinit__(self, Program program not None, bint traces):
        self.traces = traces
        self.events = Words()
        self.seen_ties = Map()
        self.seen_fallbacks = Map()
        self.used_rules = zeroed(program.t.rule_places_count)
        self.used_rewrites = zeroed(program.t.rewrites_count)
        self.log = []
        self.rewrites = []
        self.doubts = Words()
        self.own_bits = Map()
        self.own_counts = zeroed(program.t.shapes_count)

    cdef int record(self, u32 event, u32 a, u32 b, u32 c, u32 d) except -1 nogil:
        cdef u32* words = self.events.claim(5)
        words[0], words[1], words[2], words[3], words[4] = event, a, b, c, d
        return 0

    cdef int record_pair(self, u32 event, u32 one, u32 other, u32 node, u32 path) except -1 nogil:
        cdef u32* seen
        if event == TIED:
            seen = self.seen_ties.place(pair(one, other))
        else:
            seen = self.seen_fallbacks.place(pair(one, other))
        if seen[0] == NONE and not self.traces:
            seen[0] = True
            self.record(event, one, other, node, path)
        return 0

    cdef bint knows(self, u32 event, u32 one, u32 other) noexcept nogil:
        if event == ATTEMPT:
            return self.used_rules.data[one]
        if event == TIED:
            return self.seen_ties.get(pair(one, other)) != NONE
        return self.seen_fallbacks.get(pair(one, other)) != NONE

    cdef int suspect(self, u32 event, u32 one, u32 other) except -1 nogil:
        cdef u32* words
        if not self.knows(event, one, other):
            words = self.doubts.claim(3)
            words[0], words[1], words[2] = event, one, other
        return 0

    cdef bint settle_doubts(self) noexcept nogil:
        """Whether the plain route has borne them all out, or may yet."""
        cdef const u32* words
        while self.doubts.size:
            words = self.doubts.data + self.doubts.size - 3
            if not self.knows(words[0], words[1], words[2]):
                break
            self.doubts.size -= 3
        if self.is_patient or not self.doubts.size:
            return True
        self.doubts.size = 0
        return False

    cdef i64 own_bit(self, u32 shape, u32 event, u32 rule, u32 other) except -1 nogil:
        cdef u32* bit = self.own_bits.place(pair(rule << 1 | (event == TIED), other))
        cdef u8* count = self.own_counts.data + shape
        if bit[0] == NONE:
            bit[0] = 1 << count[0]
            count[0] += count[0] < OWN_BITS
        return bit[0]

    cdef inline void show(self, u32 lexeme, u32 bit) noexcept nogil:
        if lexeme != self.lexeme:
            self.lexeme, self.shown_bits = lexeme, 0
        self.shown_bits |= bit & ((1 << OWN_BITS) - 1)

    cdef inline bint has_seen(self, u32 lexeme, u32 bits) noexcept nogil:
        """Whether the plain route would show nothing new in place of a template."""
        return not self.doubts.size and lexeme == self.lexeme and not bits & ~self.shown_bits

    cdef int decode(self, Paths paths, Atoms atoms) except -1:
        """Move the events into `log`, while the numbers of their paths still hold."""
        cdef size_t at = 0
        cdef u32* words
        while at < self.events.size:
            words = self.events.data + at
            at += 5
            if words[0] == ENTER:
                local = paths.names(words[2], atoms)
                context = local if words[4] == words[2] else paths.names(words[4], atoms)
                self.log.append((ENTER, words[1], local, words[3], context))
            elif words[0] == MATCH or words[0] == DROPPED:
                self.log.append((words[0], words[1]))
            elif words[0] == CHOSE or words[0] == BOUND:
                self.log.append((words[0], words[1], words[2]))
            elif words[0] == ATTEMPT:
                self.log.append((ATTEMPT, words[1], paths.names(words[2], atoms)))
            elif words[0] == LEAVE:
                self.log.append((LEAVE, words[1], atoms.names(words + 5, words[2])))
                at += words[2]
            else:
                self.log.append(
                    (words[0], words[1], words[2], words[3], paths.names(words[4], atoms))
                )
        self.events.size = 0
        return 0

    def used(self):
        """A byte for each rule and for each rewrite: whether it was used."""
        return bytes_of(self.used_rules.since(0)), bytes_of(self.used_rewrites.since(0))
