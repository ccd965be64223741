# What the evaluator tells the tools. With no observer it pays one untaken branch for each rule.

cpdef enum Event:
    ENTER  # node, path, global node, global path
    MATCH  # rule
    ATTEMPT  # rule, remainder
    LEAVE  # status, length, atoms
    TIED  # rule, rule, queried node, queried path
    FELL_BACK  # the same


cdef enum:
    # A traced call becomes Python objects, so it counts for more against the limit on steps.
    STEPS_FOR_AN_EVENT = 20


@cython.final
cdef class Observer:
    """Collects either every event of one query, or a survey of many."""

    cdef bint traces
    cdef Words events
    cdef Map seen_ties, seen_fallbacks
    cdef Bytes used_rules, used_rewrites
    # Decoded events, and (rewrite, atoms before, atoms after).
    cdef readonly list log, rewrites

    def __cinit__(self, Program program not None, bint traces):
        self.traces = traces
        self.events = Words()
        self.seen_ties = Map()
        self.seen_fallbacks = Map()
        self.used_rules = zeroed(program.t.rule_places_count)
        self.used_rewrites = zeroed(program.t.rewrites_count)
        self.log = []
        self.rewrites = []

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
            elif words[0] == MATCH:
                self.log.append((MATCH, words[1]))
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
