# A *key* is a text as it is compared: itself, or its folding. Keys are kept in hash tables.
#
# A text's *hash* is its bytes as the digits of a number. So one pass over a word gives the hashes
# of all its beginnings, and one from the right gives those of its ends.

cdef extern from *:
    const u64 HASH_BASE "0x9E3779B97F4A7C15ULL"

cdef enum:
    SLOTS_FOR_A_KEY = 2
    FILTER_BITS_FOR_A_KEY = 16


cdef inline u64 next_hash(u64 hash, u8 byte) noexcept:
    return (hash + byte + 1) * HASH_BASE


cdef inline u64 hash_of(Span text) noexcept:
    cdef u64 hash = 0
    for byte in text.data[: text.size]:
        hash = next_hash(hash, byte)
    return hash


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


cdef bytes filter_of(Strings texts, bint with_beginnings):
    """The filter of some texts, or of all their beginnings."""
    cdef size_t count = texts.text.size if with_beginnings else texts.count()
    cdef u32 bit, bits = FILTER_BITS_FOR_A_KEY * min(count + 1, <size_t>1 << 26)
    cdef Bytes filter = zeroed(bits // 8)
    cdef u64 hash
    for number in range(texts.count()):
        text, hash = texts.get(number), 0
        for size in range(text.size + 1):
            if with_beginnings or size == text.size:
                bit = place_of(hash, bits)
                filter.data[bit // 8] |= 1 << bit % 8
            hash = next_hash(hash, text.data[size])
    return packed_text(bytes_of(filter.since(0)))


cdef struct KeyScan:  # through the beginnings of a text
    Span text
    size_t size  # of the next to be tried
    u64 hash


cdef inline KeyScan scan_of(Span text) noexcept:
    return KeyScan(text, 0, 0)


cdef inline Span rest_of(const KeyScan* scan) noexcept:
    """What follows the key that was last found."""
    return Span(scan.text.data + scan.size - 1, scan.text.size - (scan.size - 1))


@cython.final
cdef class Keys:
    cdef Lists texts
    cdef Column marks, numbers  # for each slot
    cdef Column filter_column, beginnings_column
    cdef Filter filter
    cdef Filter beginnings  # of the keys, which ends a scan early; or one that has all texts
    cdef u32 slots, longest

    def __cinit__(self, dict columns, str name):
        self.texts = texts_in(columns, name)
        self.marks = Column(columns[f"{name} marks"])
        self.numbers = Column(columns[f"{name} numbers"])
        self.filter_column = Column(columns[f"{name} filter"])
        self.beginnings_column = Column(columns[f"{name} beginnings"])
        self.filter = filter_in(self.filter_column)
        self.beginnings = filter_in(self.beginnings_column)
        self.slots = SLOTS_FOR_A_KEY * self.texts.count()
        self.longest = Column(columns[f"{name} longest"]).at(0)

    cdef inline u32 next_key(self, KeyScan* scan) noexcept:
        """The number of the next longer key that the text begins with, or NONE."""
        cdef Span text = scan.text
        cdef size_t size = scan.size, most = min(text.size, <size_t>self.longest)
        cdef u64 hash = scan.hash
        cdef u32 number = NONE
        cdef u8 byte
        while number == NONE and size <= most:
            byte = text.data[size] if size < text.size else 0
            if not is_within_letter(byte):
                if not may_have(self.beginnings, hash):
                    return NONE
                if may_have(self.filter, hash):
                    number = self.find(Span(text.data, size), hash)
            hash, size = next_hash(hash, byte), size + 1
        scan.hash, scan.size = hash, size
        return number

    cdef inline u64 possible_ends(self, Span text) noexcept:
        """Bit N says whether the text's last N bytes may be a key; the top bit, any longer end."""
        cdef Filter filter = self.filter
        cdef u64 ends = may_have(filter, 0) | <u64>(self.longest > 62) << 63
        cdef u64 hash = 0, power = HASH_BASE
        cdef size_t size
        cdef u8 byte
        for size in range(1, min(text.size, <size_t>min(self.longest, <u32>62)) + 1):
            byte = text.data[text.size - size]
            hash, power = hash + power * (byte + 1), power * HASH_BASE
            if not is_within_letter(byte):
                ends |= may_have(filter, hash) << size
        return ends

    cdef inline u32 first_slot(self, u64 hash) noexcept:
        return place_of(hash, self.slots)

    cdef inline u32 marked_slot(self, u32 slot, u64 hash) noexcept:
        """The first slot from this one on that is free, or may have the key."""
        while self.marks.at(slot) not in (0, mark_of(hash)):
            slot += 1
        return slot

    cdef inline u32 find(self, Span key, u64 hash) noexcept:
        cdef u32 slot = self.marked_slot(self.first_slot(hash), hash)
        while self.marks.at(slot):
            if same_bytes(self.texts.text(self.numbers.at(slot)), key):
                return self.numbers.at(slot)
            slot = self.marked_slot(slot + 1, hash)
        return NONE


cdef int put_keys(dict columns, str name, Strings keys, bint are_affixes) except -1:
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
    columns[f"{name} filter"] = filter_of(keys, False)
    columns[f"{name} beginnings"] = filter_of(keys, True) if are_affixes else packed_text(b"\xff")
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
