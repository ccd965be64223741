# Writes the text of one field, as a `Field` of katr/vm/lines.py describes it.
#
# Most bytes are always written alike: as themselves, or as a short escape. A table has that
# *spelling* for each, in a word that is stored whole, and the next store covers what was too much:
#
#      63    56 55    48 47    40 39    32 31                                   0
#     +--------+--------+--------+--------+--------------------------------------+
#     | Care   | size   | second | first  | the bytes to write, the first lowest |
#     +--------+--------+--------+--------+--------------------------------------+
#
# A text is taken eight bytes at a time, and their spellings are ORed. It is read again only if they
# ask for *care*, or if they may hold a letter of several bytes that has a swap. Such a letter has
# a bit in `first` of its first byte and the same in `second` of its second, because the first
# alone may start every letter of a script.

cdef enum:
    LONGEST_SPELLING = 4
    FIRST_SHIFT = 32
    SECOND_SHIFT = 40
    SIZE_SHIFT = 48
    CARE_SHIFT = 56
    GROUP_BYTES = 8
    # Bytes that UTF-8 never has stand for what is beyond a text: `START` and `END` of lines.py.
    BEFORE_TEXT = 0xFE
    AFTER_TEXT = 0xFF

cdef enum Care:  # bits
    IS_RESPELT = 1  # its spelling is not the byte itself
    MAY_SWAP = 2  # it has a swap that the table cannot hold
    QUOTES = 4
    MAY_MARK = 8  # it starts a letter that may be one of `Clusters.marks`


cdef struct SwapRule:  # a `Swap`. Its texts are known by their numbers in `Escaper.texts`
    u32 letter
    u32 written
    u32 after  # the texts of `before` come next
    u32 past  # a byte, or NONE
    u32 before_count


cdef enum:
    SWAP_RULE_WORDS = 5


cdef inline bint has_byte(Span text, u8 byte) noexcept nogil:
    return memchr(text.data, byte, text.size) != NULL


cdef inline u8* copy_to(u8* target, Span text) noexcept nogil:
    memcpy(target, text.data, text.size)
    return target + text.size


cdef inline u8* copy_in_blocks(u8* target, Span text) noexcept nogil:
    """Copy text in whole blocks, into room that has been reserved."""
    cdef size_t at = BLOCK_BYTES
    memcpy(target, text.data, BLOCK_BYTES)
    while at < text.size:
        memcpy(target + at, text.data + at, BLOCK_BYTES)
        at += BLOCK_BYTES
    return target + text.size


cdef inline u64 spelling_of(Span text, u64 care) noexcept nogil:
    cdef u64 spelling = 0
    invariant(text.size <= LONGEST_SPELLING)
    memcpy(&spelling, text.data, text.size)
    return spelling | <u64>text.size << SIZE_SHIFT | care << CARE_SHIFT


cdef inline u8* copy_spelling(u8* target, u64 spelling) noexcept nogil:
    memcpy(target, &spelling, sizeof(spelling))
    return target + <u8>(spelling >> SIZE_SHIFT)


@cython.final
cdef class Clusters:
    """Finds the letters that have marks after them, and tells of each the first time."""

    cdef Bytes marks  # a flag for each code point up to the last mark
    cdef Bytes starts  # a flag for each byte: whether a mark starts with it
    cdef Interner seen
    cdef list news

    def __cinit__(self, str marks not None, list news not None):
        self.marks = zeroed(max(map(ord, marks), default=0) + 1)
        self.starts = zeroed(256)
        for mark in marks:
            self.marks.data[<u32>mark] = self.starts.data[<u8>mark.encode()[0]] = True
        self.seen = Interner()
        self.news = news

    cdef inline bint is_mark(self, u32 letter) noexcept nogil:
        return letter < self.marks.size and self.marks.data[letter]

    cdef int note(self, Span text) except -1 nogil:
        """A mark with no letter before it on its line stands for a letter."""
        cdef const u8* at = text.data
        cdef const u8* end = at + text.size
        cdef const u8* start = NULL  # of the last letter
        cdef const u8* marks_end = NULL  # if it has any
        cdef const u8* letter
        while at < end:
            letter = at
            if self.is_mark(read_letter(&at)) and start:
                marks_end = at
                continue
            if marks_end:
                self.meet(Span(start, marks_end - start))
            start, marks_end = letter, NULL
            if letter[0] == c"\n":
                start = NULL
        return self.meet(Span(start, marks_end - start)) if marks_end else 0

    cdef inline int meet(self, Span cluster) except -1 nogil:
        return self.add(cluster) if self.seen.find(cluster) == NONE else 0

    cdef int add(self, Span cluster) except -1 with gil:
        self.seen.intern(cluster)
        self.news.append(text_of(cluster))
        return 0


@cython.final
cdef class Escaper:
    cdef u64[256] spellings
    cdef Strings texts
    cdef Words rules  # in order of their letters' first bytes
    cdef u32[257] first_rules  # for each byte, the number of the first of its rules
    cdef size_t growth  # the most bytes that are written for one
    # In `texts`. The fixed text before the field is part of `opening` and of `empty`.
    cdef Span opening, closing, empty
    cdef Clusters clusters

    def __cinit__(self, field, str fixed_text not None, Clusters clusters not None):
        cdef u32 byte
        cdef u8 itself
        self.texts = Strings()
        self.rules = Words()
        self.clusters = clusters
        self.growth = LONGEST_SPELLING
        swaps = {0: [("\0", field.separator, "", "", ())]}
        for swap in field.swaps:
            swaps.setdefault(swap.letter.encode()[0], []).append(swap)
        for byte in range(256):
            itself = byte
            self.spellings[byte] = spelling_of(
                Span(&itself, byte != AFTER_TEXT), MAY_MARK if clusters.starts.data[byte] else 0
            )
        for byte in range(256):
            self.add_swaps(self.spellings + byte, swaps.get(byte, []))
            self.first_rules[byte + 1] = self.rules.size // SWAP_RULE_WORDS
        empty_atom = field.empty_atom.encode()
        if len(empty_atom) > LONGEST_SPELLING:
            raise ValueError("the text for an empty atom is too long")
        self.spellings[<u8>EMPTY_ATOM] = spelling_of(span_of(empty_atom), IS_RESPELT)
        for letter in field.quoted_for.encode("ascii"):
            self.spellings[<u8>letter] |= <u64>QUOTES << CARE_SHIFT
        texts = fixed_text + field.opening, field.closing, fixed_text + field.empty
        opening, closing, empty = [self.add_text(text) for text in texts]
        # No more are added, so these stay in place.
        self.opening, self.closing = self.texts.get(opening), self.texts.get(closing)
        self.empty = self.texts.get(empty)

    cdef i64 add_text(self, str text, str encoding="utf-8") except -1:
        encoded = text.encode(encoding)
        return self.texts.add(span_of(encoded))

    cdef int add_swaps(self, u64* spelling, list swaps) except -1:
        """Add all the swaps whose letters start with one byte."""
        cdef SwapRule rule
        for letter, written, after, past, before in swaps:
            rule.letter, rule.written = self.add_text(letter), self.add_text(written)
            size = self.texts.get(rule.written).size
            if letter.isascii() and not (after or before) and size <= LONGEST_SPELLING:
                spelling[0] = spelling_of(
                    self.texts.get(rule.written), spelling[0] >> CARE_SHIFT | IS_RESPELT
                )
                break
            rule.after = self.add_text(after, "latin-1")
            for letters in before:
                self.add_text(letters, "latin-1")
            rule.past, rule.before_count = ord(past) if past else NONE, len(before)
            (<SwapRule*>self.rules.claim(SWAP_RULE_WORDS))[0] = rule
            self.watch_for(self.texts.get(rule.letter))
            self.growth = max(self.growth, size)
        return 0

    cdef void watch_for(self, Span letter) noexcept:
        cdef u64 bit = 1 << letter.data[0] % 8
        if letter.size == 1:
            self.spellings[letter.data[0]] |= <u64>MAY_SWAP << CARE_SHIFT
        else:
            self.spellings[letter.data[0]] |= bit << FIRST_SHIFT
            self.spellings[letter.data[1]] |= bit << SECOND_SHIFT

    cdef inline size_t room_for(self, size_t size) noexcept nogil:
        """Two are for quotes. `Bytes` has room past its end for the rest of a block or spelling."""
        return self.growth * size + self.opening.size + self.closing.size + self.empty.size + 2

    cdef inline u8* write(self, Span text, u8* target) except NULL nogil:
        """From one `Bytes` into another that has `room_for` the text. Returns the end."""
        if text.size == 0:
            return copy_in_blocks(target, self.empty)
        cdef u8* start = copy_in_blocks(target, self.opening)
        cdef size_t at = 0
        cdef u64 seen = 0
        target = start
        while at < text.size:
            target = self.write_group(text.data + at, text.size - at, target, &seen)
            at += GROUP_BYTES
        cdef u8 care = seen >> CARE_SHIFT
        if <u8>(seen >> FIRST_SHIFT & seen >> SECOND_SHIFT):
            care |= MAY_SWAP
        if care > IS_RESPELT:
            target = self.take_care(care, text, start, target)
        return copy_in_blocks(target, self.closing)

    cdef inline int add_part(self, Span text, Bytes out) except -1 nogil:
        """Add a part of a text to `out`. False if other parts might change how it is written."""
        cdef size_t at = 0
        cdef u64 seen = 0
        out.reserve(LONGEST_SPELLING * text.size)
        cdef u8* target = out.data + out.size
        while at < text.size:
            target = self.write_group(text.data + at, text.size - at, target, &seen)
            at += GROUP_BYTES
        out.size = target - out.data
        if seen >> CARE_SHIFT > IS_RESPELT:
            return False
        cdef bint may_swap = <u8>(seen >> FIRST_SHIFT & seen >> SECOND_SHIFT) != 0
        return not (may_swap and self.has_letter_to_swap(text))

    cdef inline bint leaves_alone(self, Span text) noexcept nogil:
        """True only if any part of `text` is written as it is. It reads a group at a time."""
        cdef size_t at, start = 0
        cdef u64 seen = 0
        while start + GROUP_BYTES <= text.size:
            for at in range(GROUP_BYTES):
                seen |= self.spellings[text.data[start + at]]
            start += GROUP_BYTES
        for at in range(start, text.size):
            seen |= self.spellings[text.data[at]]
        return not (seen >> CARE_SHIFT or <u8>(seen >> FIRST_SHIFT & seen >> SECOND_SHIFT))

    cdef bint has_letter_to_swap(self, Span text) noexcept nogil:
        cdef size_t at
        cdef u32 number
        cdef Span letter
        cdef u8 byte
        for at in range(text.size):
            byte = text.data[at]
            for number in range(self.first_rules[byte], self.first_rules[byte + 1]):
                letter = self.texts.get((<const SwapRule*>self.rules.data + number).letter)
                if memcmp(letter.data, text.data + at, letter.size) == 0:
                    return True
        return False

    cdef inline u8* write_group(
        self, const u8* first, size_t left, u8* target, u64* seen
    ) noexcept nogil:
        """All loads come before all stores, as a processor may make a load wait for a store."""
        cdef u64[GROUP_BYTES] spellings
        cdef u64 group, all_spellings = 0
        cdef int at
        cdef size_t count = min(left, <size_t>GROUP_BYTES)
        memcpy(&group, first, GROUP_BYTES)
        # What is past the text becomes AFTER_TEXT, whose spelling is empty.
        group |= ~(<u64>-1 >> 8 * (GROUP_BYTES - count))
        for at in range(GROUP_BYTES):
            spellings[at] = self.spellings[<u8>(group >> 8 * at)]
            all_spellings |= spellings[at]
        seen[0] |= all_spellings
        if not all_spellings >> CARE_SHIFT & IS_RESPELT:
            memcpy(target, &group, GROUP_BYTES)
            return target + count
        for at in range(GROUP_BYTES):
            target = copy_spelling(target, spellings[at])
        return target

    cdef u8* take_care(self, u8 care, Span text, u8* start, u8* end) except NULL nogil:
        """Amend what has been written from `start` to `end`, and return its new end."""
        if care & MAY_MARK:
            self.clusters.note(text)
        if care & MAY_SWAP and self.has_swap(text):
            end = self.write_swapped(text, start)
        if care & QUOTES:
            memmove(start + 1, start, end - start)
            start[0] = end[1] = c'"'
            end += 2
        return end

    cdef inline bint has_swap(self, Span text) noexcept nogil:
        cdef size_t at
        for at in range(text.size):
            if self.find_rule(text, text.data + at):
                return True
        return False

    cdef u8* write_swapped(self, Span text, u8* target) noexcept nogil:
        cdef const u8* at = text.data
        cdef const SwapRule* rule
        while at < text.data + text.size:
            rule = self.find_rule(text, at)
            if rule:
                target = copy_to(target, self.texts.get(rule.written))
                at += self.texts.get(rule.letter).size
            else:
                target = copy_spelling(target, self.spellings[at[0]])
                at += 1
        return target

    cdef inline const SwapRule* find_rule(self, Span text, const u8* at) noexcept nogil:
        cdef const SwapRule* rule
        cdef u32 number
        for number in range(self.first_rules[at[0]], self.first_rules[at[0] + 1]):
            rule = <const SwapRule*>self.rules.data + number
            if self.fits(rule, text, at):
                return rule
        return NULL

    cdef inline bint fits(self, const SwapRule* rule, Span text, const u8* at) noexcept nogil:
        cdef Span letter = self.texts.get(rule.letter), after = self.texts.get(rule.after)
        cdef const u8* end = text.data + text.size
        cdef u32 place
        cdef u8 byte
        # Letters with the same first byte have the same size.
        for place in range(1, letter.size):
            if at[place] != letter.data[place]:
                return False
        cdef const u8* following = at + letter.size
        for place in range(rule.before_count):
            byte = following[0] if following < end else AFTER_TEXT
            if not has_byte(self.texts.get(rule.after + 1 + place), byte):
                return False
            following += following < end
        if after.size == 0:
            return True
        while at > text.data and (at - 1)[0] == rule.past:
            at -= 1
        return has_byte(after, (at - 1)[0] if at > text.data else BEFORE_TEXT)
