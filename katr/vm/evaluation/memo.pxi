# What earlier calls have shown. A call is keyed by its node and path. An outcome that holds for
# every lexeme is *lasting*, and is kept with the call. Any other is *passing*: it is kept under
# the part of the global context that it read, and goes when the machine turns to another lexeme.
#
# Where a call is STUCK, the evaluator's owner goes on by what it assumes, and adds that to
# `grounds`. A passing outcome keeps those that were added on the way to it, and adds them again.

cdef enum:
    READS_NODE = 1
    READS_PATH = 2
    # Longer values are worked out again: keeping every suffix of one would take quadratic space.
    LONGEST_KEPT_VALUE = 256


cdef struct MemoEntry:
    Match best  # the first rule to try, which is the same in every context
    u32 is_matched  # whether `best` has been found
    u32 reads  # the READS_ flags of the latest outcome; NONE before the first
    u32 outcome  # where it is in `Memo.lasting`, or NONE


cdef enum:
    ENTRY_WORDS = 6
    GROUND_WORDS = 3


@cython.final
cdef class Memo:
    """An outcome is stored as words: VALUE, a length and the atoms; or a `Failure`."""

    cdef Map calls  # (node, path) -> where its `MemoEntry` is in `entries`
    cdef Map contexts  # (global node, global path), with NONE for what was not read -> a number
    cdef Map passing_calls  # (entry, that number) -> where the outcome is in `passing`
    cdef Words entries, lasting
    cdef Words passing  # each outcome comes after its grounds, and then their size
    cdef Words grounds  # of the query in hand

    def __cinit__(self):
        self.calls = Map()
        self.contexts = Map()
        self.passing_calls = Map()
        self.entries = Words()
        self.lasting = Words()
        self.passing = Words()
        self.grounds = Words()

    cdef inline MemoEntry* entry(self, u32 number) noexcept nogil:
        return <MemoEntry*>(self.entries.data + number)

    cdef inline i64 find(self, u32 node, u32 path) except -1 nogil:
        cdef u32* number = self.calls.place(pair(node, path))
        if number[0] == NONE:
            (<MemoEntry*>self.entries.claim(ENTRY_WORDS))[0] = MemoEntry(
                Match(NONE, 0, 0), 0, NONE, NONE
            )
            number[0] = self.entries.size - ENTRY_WORDS
        return number[0]

    cdef inline u64 context(self, u32 reads, u32 node, u32 path) noexcept nogil:
        return pair(node if reads & READS_NODE else NONE, path if reads & READS_PATH else NONE)

    cdef inline const u32* recall(self, u32 number, u32 node, u32 path) noexcept nogil:
        """The outcome of a call in the global context (`node`, `path`), or NULL."""
        cdef MemoEntry* entry = self.entry(number)
        cdef u32 found
        if entry.outcome != NONE:
            return self.lasting.data + entry.outcome
        if entry.reads == NONE:
            return NULL
        found = self.contexts.get(self.context(entry.reads, node, path))
        if found != NONE:
            found = self.passing_calls.get(pair(number, found))
        return NULL if found == NONE else self.passing.data + found

    cdef inline int add_grounds(self, u32 number, const u32* outcome) except -1 nogil:
        """Add the grounds of what `recall` has just given for this entry."""
        if self.entry(number).outcome == NONE and (outcome - 1)[0]:
            self.grounds.extend(outcome - 1 - (outcome - 1)[0], (outcome - 1)[0])
        return 0

    cdef inline u32* keep_lasting(self, u32 number, size_t words) except NULL nogil:
        cdef u32* outcome = self.lasting.claim(words)
        self.entry(number).reads = 0
        self.entry(number).outcome = outcome - self.lasting.data
        return outcome

    cdef inline u32* keep_passing(
        self, u32 number, size_t words, u32 reads, u32 node, u32 path, u32 grounds_start
    ) except NULL nogil:
        cdef u32* context = self.contexts.place(self.context(reads, node, path))
        if context[0] == NONE:
            context[0] = self.contexts.count
        cdef size_t start = self.passing.size
        while grounds_start < self.grounds.size:
            self.keep_ground(self.grounds.data + grounds_start, start)
            grounds_start += GROUND_WORDS
        self.passing.push(self.passing.size - start)
        self.passing_calls.place(pair(number, context[0]))[0] = self.passing.size
        self.entry(number).reads = reads
        return self.passing.claim(words)

    cdef int keep_ground(self, const u32* ground, size_t start) except -1 nogil:
        """Keep a ground. Each is kept once, or their number could double with each call."""
        while start < self.passing.size:
            if memcmp(self.passing.data + start, ground, GROUND_WORDS * sizeof(u32)) == 0:
                return 0
            start += GROUND_WORDS
        return self.passing.extend(ground, GROUND_WORDS)

    cdef inline size_t words(self) noexcept nogil:
        return self.entries.size + self.lasting.size + self.passing.size

    cdef inline void forget_lexeme(self) noexcept nogil:
        self.contexts.clear()
        self.passing_calls.clear()
        self.passing.size = 0

    cdef void clear(self) noexcept nogil:
        self.forget_lexeme()
        self.calls.clear()
        self.entries.size = self.lasting.size = 0
