# Growable arrays and hash tables that work without the GIL.

# Offsets into an array are kept in 32 bits, with the top bit free for a flag.
cdef size_t MOST_ITEMS = 0x7FFFFFFF

cdef enum:
    # `Bytes` keeps this much room past its end, so that short texts can be copied in whole blocks.
    BLOCK_BYTES = 32
    MOST_SORTED_BY_INSERTION = 32
    MOST_COPIED_SINGLY = 3
    HUGE_PAGE_BYTES = 1 << 21


cdef int out_of_memory() except -1 nogil:
    with gil:
        raise MemoryError()


cdef void* grown(void* data, size_t* capacity, size_t needed, size_t width) except NULL nogil:
    cdef size_t wanted = min(max(needed, capacity[0] * 2, <size_t>64), MOST_ITEMS)
    if needed > wanted or wanted > (<size_t>-1) // width:
        out_of_memory()
    data = realloc(data, wanted * width)
    if data == NULL:
        out_of_memory()
    capacity[0] = wanted
    return data


cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #define katr_advise_huge(start, size) ((void)madvise((void*)(start), size, MADV_HUGEPAGE))
    #else
    #define katr_advise_huge(start, size) ((void)0)
    #endif
    """
    void advise_huge "katr_advise_huge"(size_t start, size_t size) noexcept nogil


cdef void expect_filling(void* data, size_t size) noexcept nogil:
    """Ask for large pages, as the faults of small ones cost more than it does to fill them."""
    cdef size_t start = (<size_t>data + HUGE_PAGE_BYTES - 1) // HUGE_PAGE_BYTES * HUGE_PAGE_BYTES
    cdef size_t end = (<size_t>data + size) // HUGE_PAGE_BYTES * HUGE_PAGE_BYTES
    if start < end:
        advise_huge(start, end - start)


cdef struct Slice:
    const u32* data
    size_t size


@cython.final
cdef class Words:
    """An array of 32-bit words. It also holds structs of such words, through `claim`."""

    cdef u32* data
    cdef size_t size, capacity

    def __cinit__(self):
        self.reserve(1)

    def __dealloc__(self):
        free(self.data)

    cdef inline int reserve(self, size_t more) except -1 nogil:
        if self.size + more > self.capacity:
            self.data = <u32*>grown(self.data, &self.capacity, self.size + more, sizeof(u32))
        return 0

    cdef inline int push(self, u32 word) except -1 nogil:
        self.reserve(1)
        self.data[self.size] = word
        self.size += 1
        return 0

    cdef inline u32* claim(self, size_t count) except NULL nogil:
        """Add `count` words, not yet set. Earlier pointers into the array go stale."""
        self.reserve(count)
        self.size += count
        return self.data + self.size - count

    cdef inline Slice whole(self) noexcept nogil:
        return Slice(self.data, self.size)

    cdef inline u32* scratch(self, size_t count) except NULL nogil:
        self.size = 0
        return self.claim(count)

    cdef inline int extend(self, const u32* words, size_t count) except -1 nogil:
        cdef u32* target = self.claim(count)
        cdef size_t at
        if count > MOST_COPIED_SINGLY:
            memcpy(target, words, count * sizeof(u32))
        else:
            for at in range(count):
                target[at] = words[at]
        return 0

    cdef inline Slice since(self, size_t start) noexcept nogil:
        invariant(start <= self.size)
        return Slice(self.data + start, self.size - start)

    cdef inline size_t weight(self) noexcept nogil:
        return self.size * sizeof(u32)

    cdef void sort_distinct(self, size_t start) noexcept nogil:
        """Put the words from `start` on in order, without repeats."""
        cdef size_t at, kept = start
        cdef size_t place
        cdef u32* words = self.data
        if self.size - start > MOST_SORTED_BY_INSERTION:
            qsort(words + start, self.size - start, sizeof(u32), compare_words)
        for at in range(start + 1, self.size):
            place = at
            while place > start and words[place - 1] > words[place]:
                words[place - 1], words[place] = words[place], words[place - 1]
                place -= 1
        for at in range(start, self.size):
            if at == start or self.data[at] != self.data[kept - 1]:
                self.data[kept] = self.data[at]
                kept += 1
        self.size = kept


cdef int compare_words(const void* one, const void* other) noexcept nogil:
    cdef u32 first = (<const u32*>one)[0], second = (<const u32*>other)[0]
    return (first > second) - (first < second)


cdef inline size_t count_of(Slice words, u32 word) noexcept nogil:
    cdef size_t at, count = 0
    for at in range(words.size):
        count += words.data[at] == word
    return count


cdef inline size_t first_hole(Slice words) noexcept nogil:
    """The position of the first hole, or the number of words if there is none."""
    cdef size_t at = 0
    while at < words.size and not words.data[at] & HOLE:
        at += 1
    return at


cdef struct Span:
    const u8* data
    size_t size


cdef inline Span span_of(bytes data) noexcept:
    return Span(<const u8*><const char*>data, len(data))


cdef inline Span as_bytes(Slice words) noexcept nogil:
    return Span(<const u8*>words.data, words.size * sizeof(u32))


cdef inline bint same_bytes(Span one, Span other) noexcept nogil:
    return one.size == other.size and memcmp(one.data, other.data, one.size) == 0


cdef inline str text_of(Span span):
    return PyUnicode_DecodeUTF8(<const char*>span.data, span.size, NULL)


cdef inline bytes bytes_of(Span span):
    return (<const char*>span.data)[:span.size]


@cython.final
cdef class Bytes:
    cdef u8* data
    cdef size_t size, capacity

    def __cinit__(self):
        self.reserve(1)

    def __dealloc__(self):
        free(self.data)

    cdef inline int reserve(self, size_t more) except -1 nogil:
        if self.size + more + BLOCK_BYTES > self.capacity:
            self.data = <u8*>grown(self.data, &self.capacity, self.size + more + BLOCK_BYTES, 1)
        return 0

    cdef inline int push(self, u8 byte) except -1 nogil:
        self.reserve(1)
        self.data[self.size] = byte
        self.size += 1
        return 0

    cdef inline int extend(self, Span span) except -1 nogil:
        self.reserve(span.size)
        memcpy(self.data + self.size, span.data, span.size)
        self.size += span.size
        return 0

    cdef inline int extend_in_blocks(self, Span span) except -1 nogil:
        """Quicker than `extend` for a short span, which must lie in another `Bytes`."""
        self.reserve(span.size)
        cdef u8* target = self.data + self.size
        cdef size_t at = 0
        self.size += span.size
        while True:
            memcpy(target + at, span.data + at, BLOCK_BYTES)
            at += BLOCK_BYTES
            if at >= span.size:
                return 0

    cdef inline Span since(self, size_t start) noexcept nogil:
        invariant(start <= self.size)
        return Span(self.data + start, self.size - start)


cdef Bytes zeroed(size_t size):
    cdef Bytes flags = Bytes()
    flags.reserve(size)
    memset(flags.data, 0, size)
    flags.size = size
    return flags


cdef inline u64 pair(u32 high, u32 low) noexcept nogil:
    return (<u64>high << 32) | low


cdef inline u64 mix(u64 word) noexcept nogil:
    word *= 0x9E3779B97F4A7C15ULL
    return word ^ (word >> 32)


cdef inline u64 hash_bytes(Span span) noexcept nogil:
    """Part of the file format: the `index` table is laid out by it."""
    cdef u64 state = span.size, word
    cdef size_t at = 0
    while at + 8 <= span.size:
        memcpy(&word, span.data + at, 8)
        state = mix(state ^ word)
        at += 8
    word = 0
    while at < span.size:
        word = (word << 8) | span.data[at]
        at += 1
    return mix(mix(state) ^ word)


# Its halves are the fractions of two square roots, so keys that count up in either half are spread.
cdef extern from *:
    const u64 PAIR_HASH "0x9E3779B96A09E667ULL"

cdef enum:
    # A second look costs a wrong guess of the processor, so a small map is kept emptier.
    MOST_SPARSE_BUCKETS = 1 << 16


cdef struct Bucket:
    u64 key
    u32 value
    u32 epoch  # that of the map when the bucket was filled


@cython.final
cdef class Map:
    """From 64-bit keys to words. A bucket of another epoch is empty, so clearing takes no time."""

    cdef Bucket* buckets
    cdef size_t mask, count
    cdef int shift
    cdef u32 epoch

    def __cinit__(self):
        self.epoch = 1
        self.resize(6)

    def __dealloc__(self):
        free(self.buckets)

    cdef inline Bucket* probe(self, u64 key) noexcept nogil:
        cdef size_t at = (key * PAIR_HASH) >> self.shift
        while self.buckets[at].epoch == self.epoch and self.buckets[at].key != key:
            at = (at + 1) & self.mask
        return self.buckets + at

    cdef inline u32 get(self, u64 key) noexcept nogil:
        cdef Bucket* bucket = self.probe(key)
        return bucket.value if bucket.epoch == self.epoch else NONE

    cdef inline u32* place(self, u64 key) except NULL nogil:
        """Where the value of `key` is kept. It is NONE for a new key."""
        cdef Bucket* bucket = self.probe(key)
        if bucket.epoch != self.epoch:
            if self.count * (4 if self.mask < MOST_SPARSE_BUCKETS else 2) > self.mask:
                self.resize(65 - self.shift)
                bucket = self.probe(key)
            bucket[0] = Bucket(key, NONE, self.epoch)
            self.count += 1
        return &bucket.value

    cdef int resize(self, int bits) except -1 nogil:
        cdef Bucket* old = self.buckets
        cdef size_t at, old_size = self.mask + 1 if old else 0
        cdef Bucket* fresh = NULL
        if bits < <int>(8 * sizeof(size_t)) - 4:
            fresh = <Bucket*>malloc(sizeof(Bucket) << bits)
        if fresh == NULL:
            out_of_memory()
        expect_filling(fresh, sizeof(Bucket) << bits)
        # Not calloc: reading a fresh page before writing it stalls the other threads' cores.
        for at in range(<size_t>1 << bits):
            fresh[at].epoch = 0
        self.buckets = fresh
        self.mask = (<size_t>1 << bits) - 1
        self.shift = 64 - bits
        for at in range(old_size):
            if old[at].epoch == self.epoch:
                self.probe(old[at].key)[0] = old[at]
        free(old)
        return 0

    cdef inline size_t weight(self) noexcept nogil:
        """Roughly the bytes in use: a large map is between a quarter and a half full."""
        return 3 * self.count * sizeof(Bucket)

    cdef inline void clear(self) noexcept nogil:
        self.count = 0
        self.epoch += 1
        if self.epoch == 0:
            memset(self.buckets, 0, (self.mask + 1) * sizeof(Bucket))
            self.epoch = 1


@cython.final
cdef class Strings:
    """A list of byte strings."""

    cdef Bytes text
    cdef Words ends

    def __cinit__(self):
        self.text = Bytes()
        self.ends = Words()
        self.ends.push(0)

    cdef inline u32 count(self) noexcept nogil:
        return self.ends.size - 1

    cdef inline Span get(self, u32 number) noexcept nogil:
        cdef u32* ends = self.ends.data + number
        invariant(number < self.count())
        return Span(self.text.data + ends[0], ends[1] - ends[0])

    cdef inline Slice words(self, u32 number) noexcept nogil:
        """A string as words, in a list all of whose strings are made of words."""
        cdef Span span = self.get(number)
        return Slice(<const u32*>span.data, span.size // sizeof(u32))

    cdef inline i64 finish(self) except -1 nogil:
        """Make a string of what was added to `text` since the last one."""
        self.ends.push(self.text.size)
        return self.count() - 1

    cdef i64 add(self, Span span) except -1 nogil:
        self.text.extend(span)
        return self.finish()

    cdef inline size_t weight(self) noexcept nogil:
        """Roughly the bytes in use, with those of a map entry for each string."""
        return self.text.size + 48 * self.ends.size

    cdef void clear(self) noexcept nogil:
        self.text.size = 0
        self.ends.size = 1


@cython.final
cdef class Interner:
    """Numbers byte strings from 0, in the order in which they are first seen."""

    cdef Strings strings
    cdef Map numbers

    def __cinit__(self):
        self.strings = Strings()
        self.numbers = Map()

    cdef inline u32 search(self, Span span, u64* key) noexcept nogil:
        cdef u32 number
        key[0] = hash_bytes(span)
        while True:
            number = self.numbers.get(key[0])
            if number == NONE or same_bytes(self.strings.get(number), span):
                return number
            key[0] += 1

    cdef inline u32 find(self, Span span) noexcept nogil:
        cdef u64 key
        return self.search(span, &key)

    cdef i64 intern(self, Span span) except -1 nogil:
        cdef u64 key
        cdef u32 number = self.search(span, &key)
        if number == NONE:
            number = self.strings.add(span)
            self.numbers.place(key)[0] = number
        return number

    cdef inline i64 intern_words(self, Slice words) except -1 nogil:
        return self.intern(as_bytes(words))

    cdef void clear(self) noexcept nogil:
        self.strings.clear()
        self.numbers.clear()
