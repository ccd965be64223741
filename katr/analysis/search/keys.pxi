# A *key* is a text as it is compared: itself, or its folding. Keys are kept in hash tables.
#
# Texts are hashed and compared eight bytes at a time, so each must lie in a column or in `Bytes`,
# which have room past their ends.

cdef enum:
    SLOTS_FOR_A_KEY = 2
    FILTER_BITS_FOR_A_KEY = 16
    MOST_HASHED_BYTES = 1024


cdef enum Scanned:  # from which side a text is read, to find all the keys that it has there
    NEVER
    FROM_START
    FROM_END


cdef inline u64 word_in(const u8* text, size_t size) noexcept:
    """The first bytes of a text, of which there are less than eight."""
    cdef u64 word
    memcpy(&word, text, sizeof(word))
    return word & ((<u64>1 << 8 * size) - 1)


cdef inline u64 hash_of(Span text) noexcept:
    """Of a very long text only the end counts, so that a scan through one takes linear time."""
    cdef u64 word, hash = text.size + 1
    if text.size > MOST_HASHED_BYTES:
        text = after(text, text.size - MOST_HASHED_BYTES)
    while text.size >= sizeof(word):
        memcpy(&word, text.data, sizeof(word))
        hash, text = mix(hash * PAIR_HASH + word), after(text, sizeof(word))
    return mix(hash * PAIR_HASH + word_in(text.data, text.size)) * PAIR_HASH


cdef inline bint is_same_key(Span one, Span other) noexcept:
    if one.size != other.size:
        return False
    while one.size >= sizeof(u64):
        if memcmp(one.data, other.data, sizeof(u64)):
            return False
        one, other = after(one, sizeof(u64)), after(other, sizeof(u64))
    return word_in(one.data, one.size) == word_in(other.data, other.size)


cdef inline Span after(Span text, size_t size) noexcept:
    return Span(text.data + size, text.size - size)


cdef inline u32 place_of(u64 hash, u32 places) noexcept:
    return (hash >> 32) * places >> 32


cdef inline u8 mark_of(u64 hash) noexcept:
    """A slot's mark tells most other keys from its own. That of a free slot is 0."""
    return hash >> 24 | 1


cdef inline bint is_within_letter(u8 byte) noexcept:
    return byte & 0xC0 == 0x80


cdef struct Filter:  # a bit for the hash of each of some texts, which tells most others from them
    const u8* bits
    u32 count


cdef Filter filter_in(Column column) except *:
    if column.width != 8:
        raise ValueError("a filter is malformed")
    return Filter(column.data, 8 * column.count)


cdef inline u64 may_have(Filter filter, u64 hash) noexcept:
    cdef u32 place = place_of(hash, filter.count)
    return filter.bits[place // 8] >> place % 8 & 1


cdef bytes filter_of(Strings texts, Scanned scanned):
    """The filter of some texts, and of all their parts that a scan passes on its way to them."""
    cdef size_t count = texts.count() if scanned == NEVER else texts.text.size
    cdef u32 bit, bits = FILTER_BITS_FOR_A_KEY * min(count + 1, <size_t>1 << 26)
    cdef Bytes filter = zeroed(bits // 8)
    for number in range(texts.count()):
        text = texts.get(number)
        for size in range(text.size if scanned == NEVER else 0, text.size + 1):
            part = after(text, text.size - size) if scanned == FROM_END else Span(text.data, size)
            bit = place_of(hash_of(part), bits)
            filter.data[bit // 8] |= 1 << bit % 8
    return packed_text(bytes_of(filter.since(0)))


cdef struct KeyScan:  # through the beginnings of a text
    Span text
    size_t size  # of the next to be tried


cdef inline Span rest_of(const KeyScan* scan) noexcept:
    """What follows the key that was last found."""
    return after(scan.text, scan.size - 1)


@cython.final
cdef class Keys:
    cdef Lists texts
    cdef Column marks, numbers  # for each slot
    cdef Column filter_column, parts_column
    cdef Filter filter
    cdef Filter parts  # of the keys, which ends a scan early
    cdef u32 slots, longest

    def __cinit__(self, dict columns, str name):
        self.texts = texts_in(columns, name)
        self.marks = Column(columns[f"{name} marks"])
        self.numbers = Column(columns[f"{name} numbers"])
        self.filter_column = Column(columns[f"{name} filter"])
        self.parts_column = Column(columns[f"{name} parts"])
        self.filter = filter_in(self.filter_column)
        self.parts = filter_in(self.parts_column)
        self.slots = SLOTS_FOR_A_KEY * self.texts.count()
        self.longest = Column(columns[f"{name} longest"]).at(0)

    cdef inline u32 next_key(self, KeyScan* scan) noexcept:
        """The number of the next longer key that the text begins with, or NONE."""
        cdef Span part = Span(scan.text.data, scan.size)
        cdef u32 number = NONE
        while number == NONE and part.size <= min(scan.text.size, <size_t>self.longest):
            if part.size == scan.text.size or not is_within_letter(part.data[part.size]):
                hash = hash_of(part)
                if not may_have(self.parts, hash):
                    return NONE
                if may_have(self.filter, hash):
                    number = self.find(part, hash)
            part.size += 1
        scan.size = part.size
        return number

    cdef inline u32 first_slot(self, u64 hash) noexcept:
        return place_of(hash, self.slots)

    cdef inline u32 find(self, Span key, u64 hash) noexcept:
        cdef u32 mark, number, slot = self.first_slot(hash)
        while (mark := self.marks.at(slot)) != 0:
            if mark == mark_of(hash):
                number = self.numbers.at(slot)
                if is_same_key(self.texts.text(number), key):
                    return number
            slot += 1
        return NONE

    cdef inline u32 likely_number(self, u64 hash) noexcept:
        """What `find` would give, as far as the marks tell."""
        cdef u32 slot = self.first_slot(hash)
        while self.marks.at(slot) not in (0, mark_of(hash)):
            slot += 1
        return self.numbers.at(slot)


cdef int put_keys(dict columns, str name, Strings keys, Scanned scanned) except -1:
    cdef u32 number, slot, longest = 0, slots = SLOTS_FOR_A_KEY * keys.count()
    cdef Words marks = zero_words(slots), numbers = zero_words(slots)
    cdef u64 hash
    for number in range(keys.count()):
        hash, longest = hash_of(keys.get(number)), max(longest, <u32>keys.get(number).size)
        slot = place_of(hash, slots)
        while slot < marks.size and marks.data[slot]:
            slot += 1
        if slot == marks.size:
            marks.push(0)
            numbers.push(0)
        marks.data[slot], numbers.data[slot] = mark_of(hash), number
    columns[f"{name} filter"] = filter_of(keys, NEVER)
    if scanned == NEVER:
        columns[f"{name} parts"] = packed_text(b"\xff")
    else:
        columns[f"{name} parts"] = filter_of(keys, scanned)
    put_texts(columns, name, keys)
    columns[f"{name} marks"] = column_of(marks.whole())
    columns[f"{name} numbers"] = column_of(numbers.whole())
    columns[f"{name} longest"] = column_of(Slice(&longest, 1))
    return 0


@cython.final
cdef class Folding:
    """Makes keys a letter at a time, so that a form's key is the keys of its parts in a row.

    `key_of` gives the key of a letter. `may_end_token` is given only for running text, and says
    whether a token may start or end at a letter. Keys then have no spaces, as a run of spaces,
    which counts as one, may lie in several parts.
    """

    cdef object key_of, may_end_token
    cdef bint is_for_text
    cdef Map numbers  # of letters, by their bytes
    cdef Strings keys
    cdef Words ends_token

    def __cinit__(self, key_of, may_end_token=None):
        self.key_of, self.may_end_token = key_of, may_end_token
        self.is_for_text = may_end_token is not None
        self.numbers = Map()
        self.keys = Strings()
        self.ends_token = Words()

    cdef inline i64 take_letter(self, Span* text) except -1:
        """Take the first letter off a text, and return its number."""
        cdef u32 number, code = text.data[0]
        cdef size_t size = 1
        while size < min(text.size, <size_t>4) and is_within_letter(text.data[size]):
            code = code << 8 | text.data[size]
            size += 1
        number = self.numbers.get(code)
        if number == NONE:
            number = self.learn(code, Span(text.data, size))
        text[0] = Span(text.data + size, text.size - size)
        return number

    cdef i64 learn(self, u32 code, Span letter) except -1:
        key = self.key_of(bytes_of(letter).decode(errors="replace"))
        self.ends_token.push(self.is_for_text and self.may_end_token(key))
        self.numbers.place(code)[0] = self.keys.add(span_of(key.encode()))
        return self.keys.count() - 1

    cdef inline bint is_space(self, u32 letter) noexcept:
        cdef Span key = self.keys.get(letter)
        return self.is_for_text and key.size == 1 and key.data[0] == c" "

    cdef inline int add_letter(self, u32 letter, Bytes key) except -1:
        return 0 if self.is_space(letter) else key.extend_in_blocks(self.keys.get(letter))

    cdef int fold(self, Span text, Bytes key) except -1:
        key.size = 0
        while text.size:
            self.add_letter(self.take_letter(&text), key)
        return 0

    cdef int find_spaces(self, Span text, Words places) except -1:
        """Set `places` to where a text's key has lost the spaces between two of its words.

        A word may have no key, and then the same place comes twice.
        """
        cdef u32 letter, size = 0
        cdef bint has_word = False, has_space = False
        places.size = 0
        while text.size:
            letter = self.take_letter(&text)
            if self.is_space(letter):
                has_space = has_word
                continue
            if has_space:
                places.push(size)
            has_word, has_space = True, False
            size += self.keys.get(letter).size
        return 0


@cython.final
cdef class KeyMaker:
    """Numbers the keys of some texts. With no folding, a text is its own key."""

    cdef Folding folding
    cdef Interner keys
    cdef Bytes key

    def __cinit__(self, Folding folding):
        self.folding = folding
        self.keys = Interner()
        self.key = Bytes()

    cdef i64 add(self, Span text) except -1:
        if self.folding is None:
            return self.keys.intern(text)
        self.folding.fold(text, self.key)
        return self.keys.intern(self.key.since(0))

    cdef Words add_all(self, Lists texts):
        cdef Words numbers = Words()
        for number in range(texts.count()):
            numbers.push(self.add(texts.text(number)))
        return numbers

    cdef int add_beginnings(self, Span text, Words numbers) except -1:
        """Add the key of each beginning of a text after which a token may end."""
        cdef u32 letter
        self.key.size = 0
        while text.size:
            letter = self.folding.take_letter(&text)
            if self.folding.ends_token.data[letter]:
                numbers.push(self.keys.intern(self.key.since(0)))
            self.folding.add_letter(letter, self.key)
            if self.folding.ends_token.data[letter]:
                numbers.push(self.keys.intern(self.key.since(0)))
        return 0
