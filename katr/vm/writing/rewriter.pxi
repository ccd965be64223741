# #sandhi and #alternative, and the order of all rewrites.
#
# A position is twice a letter's index, plus 1 unless a boundary is still to be passed before the
# letter. So the value reads as a string of letters and single boundaries, and a capture is a pair
# of positions.
#
# The filter has a bit for each rewrite, for each bucket of letters and each of a match's first
# four letters. One pass over the value then shows which rewrites might match, and where.
#
# A match is sought by backtracking. What happens from one part of a pattern and one position does
# not depend on how they were reached, so once backtracking has cost as much as clearing a bit for
# each such pair, the pairs are marked and none is tried twice. A rewrite thus takes time linear in
# the length of the value, unless it has a back-reference.

cdef struct Retry:
    u32 part
    u32 position
    u32 choice  # the next member to try


cdef enum:
    RETRY_WORDS = 3
    # Symbols besides the code points.
    BOUNDARY = 0x110000
    VALUE_END = 0x110001


@cython.final
cdef class Rewriter:
    """Applies the rewrites.

    It works on a whole value, or on a part of one that no match runs into or out of.
    """

    cdef const Tables* t
    cdef Counts* counts
    cdef Meter meter
    cdef Members members
    cdef SoundFilter filter
    cdef Joiner joiner
    cdef Observer observer
    cdef bint observed
    cdef SoundRules sound_rules  # None if there is no #rewrite
    cdef bint splits  # whether an #alternative gives two values, and not one that shows both
    cdef bint has_matched  # whether `rewrite` found any match
    cdef u32 first_alternative  # that matches, after VARIANTS
    cdef u64 value_length
    # The text in hand.
    cdef Words letters
    cdef u32* text  # the same, for the inner loops; FILTER_DEPTH zeros follow the last
    cdef u32 length
    cdef bint ends_value  # whether `$` matches after it
    cdef bint is_whole  # whether it is a whole value, as the filter of a #rewrite needs
    # The filter's view of it.
    cdef u32 group  # the first of the FILTER_WIDTH rewrites that it was scanned for, or NONE
    cdef Words possible_space
    cdef u64* possible  # for each letter, and the end: the rewrites that might match there
    cdef u64 possible_anywhere
    # The rewrite in hand.
    cdef Words written
    cdef u32 pending_edge  # EDGE if a boundary comes before the next letter that is written
    cdef Words start_space, retries
    cdef u32* starts  # the position where each part of the pattern began to match
    cdef Words marks  # empty until they are needed
    cdef u64 retries_before_marking

    def __cinit__(
        self, Common common, Members members, SoundFilter filter, Joiner joiner, Meter meter
    ):
        self.t = &common.program.t
        self.counts = &common.counts
        self.value_length = common.bounds.value_length
        self.meter = meter
        self.splits = common.splits_alternatives
        self.members = members
        self.filter = filter
        self.joiner = joiner
        self.letters = Words()
        self.written = Words()
        self.possible_space = Words()
        self.start_space = Words()
        self.retries = Words()
        self.marks = Words()
        if self.t.sound_rules_count:
            self.sound_rules = SoundRules(common.program, filter, joiner, meter, self.written)

    cdef int rewrite(self) except -1 nogil:
        """Apply every rewrite to `letters`, which are a whole value. Returns a status."""
        if self.letters.size > self.value_length:
            return VALUE_LENGTH
        join_on(self.letters, NOTHING_YET)
        self.is_whole = True
        self.take_letters(True)
        self.has_matched = False
        cdef u32 number = self.next_possible(0)
        while number != NONE:
            if self.apply_to_whole(number) and not self.meter.spend(0):
                if self.is_split_by(number):
                    self.first_alternative = number
                    return VARIANTS
                if self.written.size > self.value_length:
                    return VALUE_LENGTH
                if self.observed:
                    self.observe(number)
                self.has_matched = True
                self.take_written()
            if self.meter.spend(0):
                return STEPS
            number = self.next_possible(number + 1)
        return VALUE

    cdef int rewrite_by(self, u32 number, Slice value) except -1 nogil:
        """Set `letters` to what one rewrite makes of a whole value. Returns a status."""
        self.letters.size = 0
        self.letters.extend(value.data, value.size)
        self.take_letters(True)
        if self.next_possible(number) == number and self.apply_to_whole(number):
            if self.written.size > self.value_length:
                return VALUE_LENGTH
            self.take_written()
        return STEPS if self.meter.spend(1 + (value.size >> 2)) else VALUE

    cdef inline bint is_split_by(self, u32 number) noexcept nogil:
        return self.splits and self.t.rewrites[number].is_alternative

    cdef inline u32 sound_rule(self, u32 number) noexcept nogil:
        """The row of `sound_rules` for a rewrite, or NONE."""
        return self.sound_rules.numbers.data[number] if self.t.sound_rules_count else NONE

    cdef inline int apply_to_whole(self, u32 number) except -1 nogil:
        cdef u32 rule = self.sound_rule(number)
        if rule == NONE:
            return self.apply(number, NOTHING_YET)
        self.sound_rules.apply(rule, FIRST_MEMORY, self.letters.whole(), True, self.value_length)
        join_on(self.written, NOTHING_YET)
        return self.sound_rules.has_matched

    cdef int take_letters(self, bint ends_value) except -1 nogil:
        self.letters.reserve(FILTER_DEPTH)
        self.text = self.letters.data
        self.length = self.letters.size
        self.ends_value = ends_value
        self.group = NONE
        memset(self.text + self.length, 0, FILTER_DEPTH * sizeof(u32))
        self.possible = <u64*>self.possible_space.scratch(2 * (<size_t>self.length + 1))
        return 0

    cdef inline int take_written(self) except -1 nogil:
        self.letters.data, self.written.data = self.written.data, self.letters.data
        self.letters.capacity, self.written.capacity = self.written.capacity, self.letters.capacity
        self.letters.size = self.written.size
        self.written.size = 0
        return self.take_letters(self.ends_value)

    cdef inline u8 ending_after(self, u8 ending) noexcept nogil:
        """How a rewrite's output ends, now that what it has just written has been taken."""
        if self.length:
            ending = AFTER_LETTER
        return BEFORE_GAP if self.pending_edge and ending != NOTHING_YET else ending

    cdef int observe(self, u32 number) except -1 nogil:
        self.observer.used_rewrites.data[number] = True
        return self.trace(number) if self.observer.traces else 0

    cdef int trace(self, u32 number) except -1 with gil:
        before, after = self.joiner.atom_names(self.letters), self.joiner.atom_names(self.written)
        self.observer.rewrites.append((self.observer.value, number, before, after))
        return 0

    cdef inline i64 next_possible(self, u32 number) except -1 nogil:
        """The first rewrite from `number` on that the filter lets through, or NONE."""
        cdef u64 later
        while number < self.t.rewrites_count:
            if self.group != number - number % FILTER_WIDTH:
                self.group = number - number % FILTER_WIDTH
                self.possible_anywhere = self.scan()
                if self.is_whole and self.t.sound_rules_count:
                    self.sound_rules.narrow(
                        self.group, self.letters.whole(), &self.possible_anywhere
                    )
            later = self.possible_anywhere >> number % FILTER_WIDTH
            if later:
                number += bit_index(later)
                return number if number < self.t.rewrites_count else NONE
            number = self.group + FILTER_WIDTH
        return NONE

    cdef u64 scan(self) noexcept nogil:
        cdef const u64* filters = filters_for(self.t, self.group)
        cdef const u64* row
        cdef const u32* text = self.text
        cdef u64* possible = self.possible
        cdef u64 one, two, three, anywhere = 0
        cdef size_t at
        self.meter.spend(self.length >> 2)
        row = filters + text[0] % FILTER_BUCKETS * FILTER_DEPTH
        one = row[0]
        row = filters + text[1] % FILTER_BUCKETS * FILTER_DEPTH
        one, two = row[0], one & row[1]
        row = filters + text[2] % FILTER_BUCKETS * FILTER_DEPTH
        one, two, three = row[0], one & row[1], two & row[2]
        for at in range(<size_t>self.length + 1):
            row = filters + text[at + 3] % FILTER_BUCKETS * FILTER_DEPTH
            possible[at] = three & row[3]
            anywhere |= three & row[3]
            one, two, three = row[0], one & row[1], two & row[2]
        return anywhere

    cdef inline u32 before(self, u32 letter) noexcept nogil:
        return 2 * letter + 1 - (self.text[letter] >> 31)

    cdef inline u32 step(self, u32 position) noexcept nogil:
        return self.before((position >> 1) + 1) if position & 1 else position + 1

    cdef inline u32 symbol(self, u32 position) noexcept nogil:
        return self.text[position >> 1] & ~EDGE if position & 1 else BOUNDARY

    cdef int apply(self, u32 number, u8 ending) except -1 nogil:
        """Set `written` to the text with each match replaced. False if there is none.

        `number` has just come from `next_possible`. `ending` is that of what it wrote before.
        """
        cdef const RewritesRow* rewrite = self.t.rewrites + number
        cdef u64 bit = <u64>1 << number % FILTER_WIDTH
        cdef u32 start, end, at = 0, copied = self.before(0), earliest = copied
        cdef bint matched = False
        invariant(self.group == number - number % FILTER_WIDTH)
        self.starts = self.start_space.scratch(<size_t>rewrite.pattern_length + 1)
        self.written.size = self.pending_edge = self.marks.size = 0
        self.retries_before_marking = self.mark_words(rewrite)
        while at < self.length + self.ends_value:
            if not self.possible[at] & bit:
                at += 1
                continue
            start = max(self.before(at) if rewrite.starts_at_boundary else 2 * at + 1, earliest)
            end = self.match(rewrite, start)
            if end == NONE or end == start:
                earliest = start + 1
            else:
                earliest = end
            if end != NONE:
                matched = True
                self.copy(copied, start)
                self.replace(rewrite, start, end)
                copied = end
                self.unmark(rewrite, end)
            if self.meter.spend(0) or self.written.size > self.value_length:
                return matched
            at = earliest >> 1
        if matched:
            self.copy(copied, 2 * self.length + 1)
            join_on(self.written, ending)
        return matched

    cdef inline i64 match(self, const RewritesRow* rewrite, u32 position) except -1 nogil:
        """Where the first match that starts at `position` ends, or NONE."""
        cdef const PartsRow* parts = self.t.parts + (rewrite - 1).parts
        cdef const PartsRow* part
        cdef u32 end, at = 0, choice = 0
        cdef Retry* retry
        self.retries.size = 0
        self.starts[0] = position
        while at < rewrite.pattern_length:
            part = parts + at
            if part.kind == PART_LITERAL:
                end = self.match_choice(self.t.choices + (part - 1).choices, position)
            elif self.marks.size and choice == 0 and self.mark(rewrite, at, position):
                end = NONE
            elif part.kind == PART_SPACE:
                end = position
                if choice == 0 and not position & 1:
                    self.retry_later(at, position, 1)
                    end += 1
            elif part.kind == PART_END:
                end = position if position >> 1 == self.length and self.ends_value else NONE
            elif part.kind == PART_CAPTURE:
                end = self.match_again(part.captured, position)
            else:
                end = self.match_member(part, position, &choice)
                if end != NONE:
                    self.retry_later(at, position, choice)
                    if part.kind == PART_REPEAT:
                        if self.meter.spend(1):
                            return NONE
                        position, choice = end, 0
                        continue
                elif part.kind == PART_REPEAT:
                    end = position
            if self.meter.spend(1):
                return NONE
            if end != NONE:
                at += 1
                position, choice = end, 0
                self.starts[at] = position
            elif self.retries.size:
                self.retries_before_marking -= 1
                if self.retries_before_marking == 0:
                    self.start_marking(rewrite)
                self.retries.size -= RETRY_WORDS
                retry = <Retry*>(self.retries.data + self.retries.size)
                at, position, choice = retry.part, retry.position, retry.choice
            else:
                return NONE
        return position

    cdef inline u64 mark_words(self, const RewritesRow* rewrite) noexcept nogil:
        return (2 * <u64>self.length + 2) * rewrite.pattern_length // 32 + 1

    cdef int start_marking(self, const RewritesRow* rewrite) except -1 nogil:
        cdef const PartsRow* pattern = self.t.parts + (rewrite - 1).parts
        cdef u32 at
        for at in range(rewrite.pattern_length):
            if pattern[at].kind == PART_CAPTURE:
                return 0
        self.counts.marked_rewrites += 1
        self.marks.scratch(self.mark_words(rewrite))
        memset(self.marks.data, 0, self.marks.weight())
        return 0

    cdef inline bint mark(self, const RewritesRow* rewrite, u32 part, u32 position) noexcept nogil:
        """True if the pair was marked already."""
        cdef u64 place = <u64>position * rewrite.pattern_length + part
        cdef u32 old = self.marks.data[place // 32]
        self.marks.data[place // 32] = old | <u32>1 << place % 32
        return old == self.marks.data[place // 32]

    cdef inline void unmark(self, const RewritesRow* rewrite, u32 position) noexcept nogil:
        """The marks where a match ends are not of failures, and the next search starts there."""
        cdef u64 place, first = <u64>position * rewrite.pattern_length
        cdef u32* marks = self.marks.data
        if self.marks.size:
            for place in range(first, first + rewrite.pattern_length):
                marks[place // 32] &= ~(<u32>1 << place % 32)

    cdef inline int retry_later(self, u32 part, u32 position, u32 choice) except -1 nogil:
        (<Retry*>self.retries.claim(RETRY_WORDS))[0] = Retry(part, position, choice)
        return 0

    cdef inline u32 match_choice(self, const ChoicesRow* choice, u32 position) noexcept nogil:
        cdef const LettersRow* letter = self.t.letters + (choice - 1).letters
        cdef const LettersRow* end = self.t.letters + choice.letters
        cdef u32 at = position >> 1
        if letter == end:
            return position
        if self.symbol(position) != letter.letter:
            return NONE
        # No letter equals one with an EDGE, or the zero after the last.
        letter += 1
        at += 1
        while letter < end:
            if self.text[at] != letter.letter:
                self.meter.spend(at - (position >> 1))
                return NONE
            letter += 1
            at += 1
        return self.before(at)

    cdef inline i64 match_member(
        self, const PartsRow* part, u32 position, u32* choice
    ) except -1 nogil:
        """Match a member from number `choice` on, and leave there the number to go on with."""
        cdef const ChoicesRow* choices = self.t.choices + (part - 1).choices
        cdef u32 at, end, symbol = self.symbol(position)
        cdef bint repeats = part.kind == PART_REPEAT
        cdef Range members
        if repeats and symbol == BOUNDARY:
            choice[0] += 1
            return position + 1 if choice[0] == 1 else NONE
        self.members.find(part, symbol, &members)
        if members.first < members.end:
            self.meter.spend((members.end - members.first) >> 3)
        if self.t.classes[part.variable].is_open:
            choice[0] += 1
            for at in range(members.first, members.end):
                if choices[at].first == symbol:
                    return NONE
            return self.step(position) if choice[0] == 1 and 0 < symbol < BOUNDARY else NONE
        for at in range(max(choice[0], members.first), members.end):
            if choices[at].first == symbol or choices[at].first == 0:
                end = self.match_choice(choices + at, position)
                if end != NONE and not (repeats and end == position):
                    choice[0] = at + 1
                    return end
        return NONE

    cdef u32 match_again(self, u32 part, u32 position) noexcept nogil:
        cdef u32 at = self.starts[part]
        self.meter.spend(self.starts[part + 1] - at)
        while at < self.starts[part + 1]:
            if self.symbol(at) != self.symbol(position):
                return NONE
            at = self.step(at)
            position = self.step(position)
        return position

    cdef inline int replace(self, const RewritesRow* rewrite, u32 start, u32 end) except -1 nogil:
        cdef const PartsRow* part = self.t.parts + (rewrite - 1).parts + rewrite.pattern_length
        cdef const ChoicesRow* text
        cdef u32 at
        cdef bint shows_both = rewrite.is_alternative and not self.splits
        if shows_both:
            self.copy(start, end)
            self.written.push(c"," | EDGE)
            self.written.push(c"(" | EDGE)
            self.pending_edge = 0
        while part < self.t.parts + rewrite.parts and not self.meter.spend(1):
            if part.kind == PART_SPACE:
                self.pending_edge = EDGE
            elif part.kind == PART_CAPTURE:
                self.copy(self.starts[part.captured], self.starts[part.captured + 1])
            else:
                text = self.t.choices + (part - 1).choices
                self.meter.spend(text.letters - (text - 1).letters)
                for at in range((text - 1).letters, text.letters):
                    self.write(self.t.letters[at].letter)
            part += 1
        if shows_both:
            self.write(c")")
        return 0

    cdef inline int write(self, u32 letter) except -1 nogil:
        self.written.push(letter | self.pending_edge)
        self.pending_edge = 0
        return 0

    cdef int copy(self, u32 start, u32 end) except -1 nogil:
        cdef u32 first = start >> 1, last = end >> 1
        if start >= end:
            return 0
        if not start & 1:
            self.pending_edge = EDGE
        if first < last:
            self.meter.spend(last - first)
            self.write(self.text[first] & ~EDGE)
            self.written.extend(self.text + first + 1, last - first - 1)
        if end & 1:
            self.pending_edge |= self.text[last] & EDGE
        return 0


cdef inline const u64* filters_for(const Tables* t, u32 rewrite) noexcept nogil:
    """The filter of the rewrite's group: FILTER_DEPTH words for each bucket of letters."""
    return <const u64*>t.filters + rewrite // FILTER_WIDTH * FILTER_SIZE


cdef extern from *:
    """
    #if defined(_MSC_VER)
    #include <intrin.h>
    static __inline int katr_bit_index(unsigned __int64 bit) {
        unsigned long index;
        if (_BitScanForward(&index, (unsigned long)bit)) return (int)index;
        _BitScanForward(&index, (unsigned long)(bit >> 32));
        return (int)index + 32;
    }
    #else
    #define katr_bit_index __builtin_ctzll
    #endif
    """
    # The place of the lowest bit that is set.
    int bit_index "katr_bit_index"(u64 bit) noexcept nogil
