# Finds the members of a class in a pattern that may begin with a letter, without trying them all.

cdef enum:
    MEMBER_BUCKETS = 128
    # Fewer are simply tried.
    FEWEST_INDEXED_MEMBERS = 4


cdef struct Range:  # of a part's choices, counting from its first
    u32 first
    u32 end


@cython.final
cdef class Members:
    cdef const Tables* t
    cdef Words starts  # for each row of `parts`, where its ranges are; NONE until they are needed
    cdef Words ranges  # for each bucket of letters, one that holds all members that might match

    def __cinit__(self, Program program not None):
        self.t = &program.t
        self.starts = Words()
        self.starts.claim(self.t.parts_count)
        memset(self.starts.data, 0xFF, self.starts.weight())
        self.ranges = Words()

    cdef inline int find(self, const PartsRow* part, u32 symbol, Range* found) except -1 nogil:
        cdef u32 count = choice_count(part)
        cdef u32* start = self.starts.data + (part - self.t.parts)
        if count < FEWEST_INDEXED_MEMBERS:
            found[0] = Range(0, count)
            return 0
        if start[0] == NONE:
            start[0] = self.index(part)
        found[0] = (<Range*>(self.ranges.data + start[0]))[symbol % MEMBER_BUCKETS]
        return 0

    cdef i64 index(self, const PartsRow* part) except -1 nogil:
        cdef const ChoicesRow* choices = self.t.choices + (part - 1).choices
        cdef Range* ranges = <Range*>self.ranges.claim(2 * MEMBER_BUCKETS)
        cdef u32 at
        cdef int bucket
        for bucket in range(MEMBER_BUCKETS):
            ranges[bucket] = Range(NONE, 0)
        for at in range(choice_count(part)):
            if choices[at].first:
                widen(ranges + choices[at].first % MEMBER_BUCKETS, at)
            else:  # The empty member matches anywhere.
                for bucket in range(MEMBER_BUCKETS):
                    widen(ranges + bucket, at)
        return self.ranges.size - 2 * MEMBER_BUCKETS


cdef inline u32 choice_count(const PartsRow* part) noexcept nogil:
    return part.choices - (part - 1).choices


cdef inline void widen(Range* members, u32 last) noexcept nogil:
    members.first = min(members.first, last)
    members.end = last + 1
