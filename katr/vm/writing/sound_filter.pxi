# Tells where a #rewrite cannot match. It is laid out like the `filters` table, with a bit for each
# rewrite, but it is about symbols and not letters: the first few of a target and its right context.

cdef enum:
    ALL_OFFSETS = (2 << FILTER_DEPTH) - 1


@cython.final
cdef class SoundFilter:
    cdef const Tables* t
    cdef Words space
    cdef u64* bits

    def __cinit__(self, Program program not None):
        cdef u32 at
        self.t = &program.t
        self.space = Words()
        self.bits = <u64*>self.space.claim(2 * <size_t>self.t.filters_count)
        memset(self.bits, 0xFF, self.space.weight())
        for at in range(self.t.sound_rules_count):
            self.add_rule(self.t.sound_rules + at)

    cdef inline u64* rows_for(self, u32 rewrite) noexcept nogil:
        return self.bits + rewrite // FILTER_WIDTH * FILTER_SIZE

    cdef void add_rule(self, const SoundRulesRow* rule) noexcept:
        """Add a rule to the filter.

        `offsets` has a bit for each place in a match at which the next sound may start.
        """
        cdef const SoundsRow* sound = self.t.sounds + (rule - 1).sounds + rule.left
        cdef const SoundsRow* end = sound + rule.target + rule.right
        cdef u64* rows = self.rows_for(rule.rewrite)
        cdef u64 bit = <u64>1 << rule.rewrite % FILTER_WIDTH
        cdef u32 at, offsets = 1
        for at in range(FILTER_SIZE):
            rows[at] &= ~bit
        while sound < end and sound.role == ROLE_LISTED and offsets:
            offsets = self.add_sound(sound, offsets, rows, bit)
            sound += 1
        for at in range(FILTER_SIZE if offsets else 0):
            if at % FILTER_DEPTH >= <u32>bit_index(offsets):
                rows[at] |= bit

    cdef u32 add_sound(self, const SoundsRow* sound, u32 offsets, u64* rows, u64 bit) noexcept:
        """Returns the offsets after it. FILTER_DEPTH stands for all greater ones too."""
        cdef u32 text, first, size, start, at, following = 0
        if sound.mode == MODE_MANY or sound.mode == MODE_SOME:
            offsets = ALL_OFFSETS & (ALL_OFFSETS << bit_index(offsets))
        if sound.mode != MODE_ONE and sound.mode != MODE_SOME:
            following = offsets
        for text in range((sound - 1).sound_texts, sound.sound_texts):
            first = (self.t.sound_texts + text - 1).symbols
            size = min(self.t.sound_texts[text].symbols - first, <u32>FILTER_DEPTH)
            for start in range(FILTER_DEPTH + 1):
                if offsets >> start & 1:
                    following |= 1 << min(start + size, <u32>FILTER_DEPTH)
                    for at in range(min(size, FILTER_DEPTH - start)):
                        rows[bucket_of(self.t.symbols[first + at].symbol) + start + at] |= bit
        return following

    cdef inline bint lets_start(self, u32 rewrite, Slice symbols) noexcept nogil:
        """Whether it might match at the start of `symbols`, whatever follows them."""
        cdef const u64* rows = self.rows_for(rewrite)
        cdef size_t at
        for at in range(min(symbols.size, <size_t>FILTER_DEPTH)):
            if not rows[bucket_of(symbols.data[at]) + at] >> rewrite % FILTER_WIDTH & 1:
                return False
        return True

    cdef inline u64 possible_in(self, u32 group, Slice symbols) noexcept nogil:
        """The rewrites of a group that might match anywhere. `two` allow the last two symbols."""
        cdef const u64* rows = self.rows_for(group)
        cdef const u64* row
        cdef u64 one = 0, two = 0, three = 0, anywhere = 0
        cdef size_t at
        for at in range(symbols.size):
            row = rows + bucket_of(symbols.data[at])
            anywhere |= three & row[3]
            one, two, three = row[0], one & row[1], two & row[2]
        return anywhere | one | two | three


cdef inline u32 bucket_of(u32 symbol) noexcept nogil:
    """Where its row starts. The edges of a word share one, as `#` matches them all."""
    return 0 if is_word_edge(symbol) else symbol % FILTER_BUCKETS * FILTER_DEPTH
