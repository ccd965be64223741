# Every search asks on which columns two classes differ. That is worked out each time, as there may
# be millions of pairs.

@cython.final
cdef class Differences:
    """The differences between the rows of a table whose values are numbered from 0."""

    cdef readonly int height
    cdef int width, words, planes
    cdef int[::1] values
    # Plane p of a row has bit p of each of its values, so 64 columns are compared at a time.
    cdef uint64_t[:, :, ::1] bits

    def __init__(self, rows):
        cdef int row, column, plane
        cdef uint64_t value
        self.height, self.width = len(rows), len(rows[0])
        self.values = checked_values(rows, self.height, self.width)
        self.words = (self.width + 63) // 64
        self.planes = 1
        for column in range(self.values.shape[0]):
            while self.values[column] >> self.planes:
                self.planes += 1
        shape = self.height, self.words, self.planes
        self.bits = memoryview(bytearray(8 * prod(shape))).cast("Q", shape)
        for row in range(self.height):
            for column in range(self.width):
                value = self.values[row * self.width + column]
                for plane in range(self.planes):
                    self.bits[row, column >> 6, plane] |= ((value >> plane) & 1) << (column & 63)

    cdef inline uint64_t word(self, int first, int second, int word) noexcept:
        cdef uint64_t differing = 0
        cdef const uint64_t *one = &self.bits[first, word, 0]
        cdef const uint64_t *other = &self.bits[second, word, 0]
        cdef int plane
        for plane in range(self.planes):
            differing |= one[plane] ^ other[plane]
        return differing

    cdef inline Mask mask(self, int first, int second) noexcept:
        cdef Mask mask
        cdef int word
        for word in range(WORDS):
            mask.word[word] = self.word(first, second, word) if word < self.words else 0
        return mask

    cdef int check_row(self, int row) except -1:
        if not 0 <= row < self.height or self.words > WORDS:
            raise ValueError("there is no such row, or there are too many columns")
        return 0

    def unpredicted(self, int row, known):
        """The columns on which `row` differs from the rows that agree with it on `known`."""
        cdef Mask mask, given, found
        cdef int other, word
        self.check_row(row)
        for word in range(WORDS):
            given.word[word] = (known >> (64 * word)) & 0xFFFFFFFFFFFFFFFF
            found.word[word] = 0
        for other in range(self.height):
            mask = self.mask(row, other)
            if not meets(&mask, &given):
                add(&found, &mask)
        return sum([<object>found.word[word] << <object>(64 * word) for word in range(WORDS)])

    def disjoint_ways(self, int row, others):
        """A count of `others` that differ from `row` on columns that no two of them share."""
        cdef Mask packed
        cdef int place, count = 0
        cdef Masks masks = Masks(self, [(row, others)])
        memset(&packed, 0, sizeof(Mask))
        for place in range(masks.count):
            if not meets(&masks.masks[place], &packed):
                add(&packed, &masks.masks[place])
                count += 1
        return count

    def evenest_column(self, rows):
        """The first of the columns that leave the fewest pairs of `rows` alike."""
        cdef int[::1] members = array("i", rows), counts = array("i", [0]) * self.height
        cdef int place, column, value, best = 0
        cdef Py_ssize_t alike, fewest = -1
        for place in range(members.shape[0]):
            self.check_row(members[place])
        for column in range(self.width):
            alike = 0
            for place in range(members.shape[0]):
                value = self.values[members[place] * self.width + column]
                alike += counts[value]
                counts[value] += 1
            for place in range(members.shape[0]):
                counts[self.values[members[place] * self.width + column]] = 0
            if fewest < 0 or alike < fewest:
                best, fewest = column, alike
        return best


@cython.final
cdef class Masks:
    """The masks between pairs of different rows, those with the fewest columns first."""

    cdef int count
    cdef bytearray memory
    cdef Mask *masks

    def __init__(self, Differences differences not None, list comparisons not None):
        """Find the masks. A comparison is a row, and the rows to compare it with."""
        cdef int row, other, at = 0
        cdef Mask mask
        cdef int[::1] places = array("i", [0]) * sum([len(others) for _, others in comparisons])
        # Two passes, so that the masks are stored only once.
        for row, others in comparisons:
            differences.check_row(row)
            for other in others:
                differences.check_row(other)
                if other != row:
                    mask = differences.mask(row, other)
                    places[self.count] = size_of(&mask)
                    self.count += 1
        sort_into_places(places[:self.count], differences.width)
        self.memory = bytearray(sizeof(Mask) * (self.count + 1))
        self.masks = <Mask *><char *>self.memory
        for row, others in comparisons:
            for other in others:
                if other != row:
                    self.masks[places[at]] = differences.mask(row, other)
                    at += 1


cdef checked_values(lines, int height, int width):
    """The values of a table's rows, or of its columns, one line after another."""
    values = array("i", chain.from_iterable(lines))
    cdef int[::1] numbers = values
    cdef Py_ssize_t at
    if len(values) != height * width:
        raise ValueError("the rows differ in length")
    for at in range(numbers.shape[0]):
        if not 0 <= numbers[at] < height:
            raise ValueError("values must be numbered from 0")
    return values


cdef int sort_into_places(int[::1] keys, int largest) except -1:
    """Replace each key with the place that a stable sort gives it."""
    cdef int[::1] starts = array("i", [0]) * (largest + 2)
    cdef int at, key
    for at in range(keys.shape[0]):
        starts[keys[at] + 1] += 1
    for key in range(largest):
        starts[key + 1] += starts[key]
    for at in range(keys.shape[0]):
        key = keys[at]
        keys[at] = starts[key]
        starts[key] += 1
    return 0
