# #sandhi and #alternative.
#
# A position is twice a letter's index, plus 1 unless a boundary is still to be passed before the
# letter. So the value reads as a string of letters and single boundaries, and a capture is a pair
# of positions.
#
# The filter has a bit for each rewrite, for each bucket of letters and each of a match's first
# four letters. One pass over the value then shows which rewrites might match, and where.

cdef struct Retry:
    u32 piece
    u32 position
    u32 choice


cdef enum:
    BOUNDARY = 0x110000


@cython.final
cdef class Rewriter:
    cdef const Tables* t
    cdef Meter meter
    cdef Joiner joiner
    cdef Observer observer
    cdef bint observed
    cdef u64 value_length
    cdef Words letters, written, possible_space, start_space, retries
    # `letters`, for the inner loops. FILTER_DEPTH zeros follow the last.
    cdef u32* text
    cdef u32 length
    cdef u64* possible
    cdef u32* starts
    cdef u32 pending_edge

    def __cinit__(self, Program program not None, Meter meter, Joiner joiner):
        self.t = &program.t
        self.meter = meter
        self.joiner = joiner
        self.letters = Words()
        self.written = Words()
        self.possible_space = Words()
        self.start_space = Words()
        self.retries = Words()

    cdef inline int rewrite(self) except -1 nogil:
        """Apply every rewrite to `letters`. Returns a status."""
        cdef u32 number, count, first = 0
        cdef u64 untried, candidates, bit
        if self.letters.size > self.value_length:
            return VALUE_LENGTH
        self.take_letters()
        while first < self.t.rewrites_count:
            count = min(self.t.rewrites_count - first, <u32>FILTER_WIDTH)
            untried = ~(<u64>0) >> (FILTER_WIDTH - count)
            candidates = self.scan(first) & untried
            while candidates:
                bit = candidates & (~candidates + 1)
                number = first + bit_index(bit)
                untried &= ~(bit | (bit - 1))
                candidates &= untried
                if self.apply(self.t.rewrites + number, bit):
                    if self.written.size > self.value_length:
                        return VALUE_LENGTH
                    self.accept(number)
                    candidates = self.scan(first) & untried if untried else 0
                if self.meter.spend(0):
                    return STEPS
            first += FILTER_WIDTH
        return VALUE

    cdef inline int take_letters(self) except -1 nogil:
        self.letters.reserve(FILTER_DEPTH)
        self.text = self.letters.data
        self.length = self.letters.size
        memset(self.text + self.length, 0, FILTER_DEPTH * sizeof(u32))
        self.text[0] &= ~EDGE
        self.possible = <u64*>self.possible_space.scratch(2 * (<size_t>self.length + 1))
        return 0

    cdef inline int accept(self, u32 number) except -1 nogil:
        cdef u32* written = self.written.data
        written[0] &= ~EDGE
        if self.observed and not self.meter.spend(0):
            self.observer.used_rewrites.data[number] = True
            if self.observer.traces:
                self.trace(number)
        self.letters.data, self.written.data = self.written.data, self.letters.data
        self.letters.capacity, self.written.capacity = self.written.capacity, self.letters.capacity
        self.letters.size = self.written.size
        return self.take_letters()

    cdef int trace(self, u32 number) except -1 with gil:
        self.observer.rewrites.append(
            (number, self.joiner.atom_names(self.letters), self.joiner.atom_names(self.written))
        )
        return 0

    cdef inline u64 scan(self, u32 first) noexcept nogil:
        """Set `possible` for each letter, and the end, for the rewrites from `first` on."""
        cdef const u64* filters = <const u64*>self.t.filters + first // FILTER_WIDTH * FILTER_SIZE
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

    cdef int apply(self, const RewritesRow* rewrite, u64 bit) except -1 nogil:
        """Write the value with every match replaced to `written`. False if there is none."""
        cdef u32 start, end, at = 0, copied = 1, earliest = 1
        cdef bint matched = False
        self.starts = self.start_space.scratch(<size_t>rewrite.pattern_length + 1)
        self.written.size = self.pending_edge = 0
        while at <= self.length:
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
            if self.meter.spend(0) or self.written.size > self.value_length:
                return matched
            at = earliest >> 1
        if matched:
            self.copy(copied, 2 * self.length + 1)
        return matched

    cdef inline i64 match(self, const RewritesRow* rewrite, u32 position) except -1 nogil:
        """Where the first match that starts at `position` ends, or NONE."""
        cdef const PiecesRow* pieces = self.t.pieces + (rewrite - 1).pieces
        cdef const PiecesRow* piece
        cdef u32 end, at = 0, choice = 0
        cdef Retry* retry
        self.retries.size = 0
        self.starts[0] = position
        while at < rewrite.pattern_length:
            piece = pieces + at
            if piece.part == PART_LITERAL:
                end = self.match_choice(self.t.choices + (piece - 1).choices, position)
            elif piece.part == PART_SPACE:
                end = position
                if choice == 0 and not position & 1:
                    self.retry_later(at, position, 1)
                    end += 1
            elif piece.part == PART_END:
                end = position if position >> 1 == self.length else NONE
            elif piece.part == PART_CAPTURE:
                end = self.match_again(piece.captured, position)
            else:
                end = self.match_member(piece, position, &choice)
                if end != NONE:
                    self.retry_later(at, position, choice)
                    if piece.part == PART_REPEAT:
                        if self.meter.spend(1):
                            return NONE
                        position, choice = end, 0
                        continue
                elif piece.part == PART_REPEAT:
                    end = position
            if self.meter.spend(1):
                return NONE
            if end != NONE:
                at += 1
                position, choice = end, 0
                self.starts[at] = position
            elif self.retries.size:
                self.retries.size -= 3
                retry = <Retry*>(self.retries.data + self.retries.size)
                at, position, choice = retry.piece, retry.position, retry.choice
            else:
                return NONE
        return position

    cdef inline int retry_later(self, u32 piece, u32 position, u32 choice) except -1 nogil:
        (<Retry*>self.retries.claim(3))[0] = Retry(piece, position, choice)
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

    cdef inline u32 match_member(
        self, const PiecesRow* piece, u32 position, u32* choice
    ) noexcept nogil:
        """Match a member from number `choice` on, and leave there the number to go on with."""
        cdef const ChoicesRow* choices = self.t.choices + (piece - 1).choices
        cdef u32 count = piece.choices - (piece - 1).choices
        cdef u32 at, end, symbol = self.symbol(position)
        cdef bint repeats = piece.part == PART_REPEAT
        self.meter.spend(count >> 3)
        if repeats and symbol == BOUNDARY:
            choice[0] += 1
            return position + 1 if choice[0] == 1 else NONE
        if self.t.classes[piece.variable].is_open:
            choice[0] += 1
            for at in range(count):
                if choices[at].first == symbol:
                    return NONE
            return self.step(position) if choice[0] == 1 and 0 < symbol < BOUNDARY else NONE
        for at in range(choice[0], count):
            if choices[at].first == symbol or choices[at].first == 0:
                end = self.match_choice(choices + at, position)
                if end != NONE and not (repeats and end == position):
                    choice[0] = at + 1
                    return end
        return NONE

    cdef u32 match_again(self, u32 piece, u32 position) noexcept nogil:
        cdef u32 at = self.starts[piece]
        self.meter.spend(self.starts[piece + 1] - at)
        while at < self.starts[piece + 1]:
            if self.symbol(at) != self.symbol(position):
                return NONE
            at = self.step(at)
            position = self.step(position)
        return position

    cdef inline int replace(self, const RewritesRow* rewrite, u32 start, u32 end) except -1 nogil:
        cdef const PiecesRow* piece = self.t.pieces + (rewrite - 1).pieces + rewrite.pattern_length
        cdef const ChoicesRow* text
        cdef u32 at
        if rewrite.is_alternative:
            self.copy(start, end)
            self.written.push(c"," | EDGE)
            self.written.push(c"(" | EDGE)
            self.pending_edge = 0
        while piece < self.t.pieces + rewrite.pieces and not self.meter.spend(1):
            if piece.part == PART_SPACE:
                self.pending_edge = EDGE
            elif piece.part == PART_CAPTURE:
                self.copy(self.starts[piece.captured], self.starts[piece.captured + 1])
            else:
                text = self.t.choices + (piece - 1).choices
                self.meter.spend(text.letters - (text - 1).letters)
                for at in range((text - 1).letters, text.letters):
                    self.write(self.t.letters[at].letter)
            piece += 1
        if rewrite.is_alternative:
            self.write(c")")
        return 0

    cdef inline int write(self, u32 letter) except -1 nogil:
        self.written.push(letter | self.pending_edge)
        self.pending_edge = 0
        return 0

    cdef inline int copy(self, u32 start, u32 end) except -1 nogil:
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
    int bit_index "katr_bit_index"(u64 bit) noexcept nogil
