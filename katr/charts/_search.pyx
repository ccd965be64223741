"""The inner loops of the analysis: smallest hitting sets, and sums over sets of columns.

A set of columns is a bit mask. Two classes are told apart by any set that meets the mask of the
columns on which they differ, so principal parts are the smallest sets that hit such masks.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport log2
from libc.stdint cimport uint64_t
from libc.string cimport memset

from array import array

cdef enum:
    WORDS = 4
    STEPS_BETWEEN_CHECKS = 1024

MAX_COLUMNS = WORDS * 64

cdef struct Mask:
    uint64_t word[WORDS]


cdef inline int ones(uint64_t x) noexcept:
    x -= (x >> 1) & 0x5555555555555555ULL
    x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL)
    return (((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56


cdef inline bint has(const Mask *mask, int column) noexcept:
    return (mask.word[column >> 6] >> (column & 63)) & 1


cdef inline void flip(Mask *mask, int column) noexcept:
    mask.word[column >> 6] ^= 1ULL << (column & 63)


def differences(rows):
    """For each two classes, the mask of the columns on which they differ."""
    cdef int first, second, column, start, height = len(rows), width = len(rows[0])
    cdef int[::1] values = array("i", [value for row in rows for value in row])
    cdef uint64_t word
    if len(values) != height * width:
        raise ValueError("the rows differ in length")
    cdef list masks = [[0] * height for _ in rows]
    for first in range(height):
        PyErr_CheckSignals()
        for second in range(first):
            mask = 0
            for start in range(0, width, 64):
                word = 0
                for column in range(start, min(start + 64, width)):
                    if values[first * width + column] != values[second * width + column]:
                        word |= 1ULL << (column - start)
                mask |= <object>word << <object>start
            masks[first][second] = masks[second][first] = mask
    return masks


cdef class _Interruptible:
    """Calls `check` every so often; it may raise to end the work."""

    cdef object check
    cdef unsigned steps

    cdef int step(self) except -1:
        self.steps += 1
        if self.steps % STEPS_BETWEEN_CHECKS == 0:
            PyErr_CheckSignals()
            self.check()
        return 0


cdef class HittingSets(_Interruptible):
    """Lists the sets of a given size that meet every one of some masks."""

    cdef int count, words, size
    cdef Py_ssize_t wanted
    cdef bytearray mask_bytes
    cdef Mask *masks
    cdef int[::1] open_masks
    cdef int[::1] chosen
    cdef list found

    def __init__(self, masks, check):
        cdef int place, word
        self.check = check
        self.count = len(masks)
        self.words = (max(masks, default=0).bit_length() + 63) // 64
        if self.words > WORDS:
            raise ValueError("too many columns")
        self.mask_bytes = bytearray(sizeof(Mask) * (self.count + 1))
        self.masks = <Mask *><char *>self.mask_bytes
        for place, mask in enumerate(masks):
            for word in range(self.words):
                self.masks[place].word[word] = (mask >> (64 * word)) & 0xFFFFFFFFFFFFFFFF

    def search(self, int size, list found, Py_ssize_t wanted):
        """Add sets to `found` until it has `wanted`. No smaller set may hit all the masks."""
        cdef Mask allowed
        memset(&allowed, 255, sizeof(Mask))
        self.size, self.found, self.wanted = size, found, wanted
        self.open_masks = array("i", range(self.count + 1)) * (size + 2)
        self.chosen = array("i", [0]) * (size + 1)
        self.extend(0, self.count, allowed)

    cdef int extend(self, int depth, int count, Mask allowed) except -1:
        cdef int *masks = &self.open_masks[<Py_ssize_t>depth * (self.count + 1)]
        cdef int *rest = masks + self.count + 1
        cdef int place, word, column, left, width, least = WORDS * 64 + 1, disjoint = 0
        cdef uint64_t overlap
        cdef Mask usable, packed, branch
        self.step()
        if count == 0:
            self.found.append(tuple(sorted([self.chosen[place] for place in range(depth)])))
            return 0
        memset(&packed, 0, sizeof(Mask))
        usable = packed
        branch = allowed
        for place in range(count):
            width = 0
            overlap = 0
            for word in range(self.words):
                usable.word[word] = self.masks[masks[place]].word[word] & allowed.word[word]
                width += ones(usable.word[word])
                overlap |= usable.word[word] & packed.word[word]
            if not overlap:
                # Masks that share no column need a column each.
                disjoint += 1
                if width == 0 or depth + disjoint > self.size:
                    return 0
                for word in range(self.words):
                    packed.word[word] |= usable.word[word]
            if depth + 1 == self.size:
                for word in range(self.words):
                    branch.word[word] &= usable.word[word]
            elif width < least:
                least = width
                branch = usable
        for column in range(self.words * 64):
            if has(&branch, column) and len(self.found) < self.wanted:
                left = 0
                for place in range(count):
                    rest[left] = masks[place]
                    left += not has(&self.masks[masks[place]], column)
                # Later branches leave this column out, so that each set is found once.
                flip(&allowed, column)
                self.chosen[depth] = column
                self.extend(depth + 1, left, allowed)
        return 0


cdef class Tally(_Interruptible):
    """Sums, over sets of columns, what each set leaves unknown.

    Only classes that a set fails to identify add anything, so the others are dropped from its
    supersets. `unpredicted` is a table of classes by columns, row after row.
    """

    cdef readonly object unidentified, unpredicted, entropy
    cdef double[::1] class_sums, cell_sums, entropy_sums, weights, value_weights
    cdef int[::1] values, members, ends, value_counts, value_places, seen
    cdef int height, width

    def __init__(self, rows, weights, check):
        self.check = check
        self.height, self.width = len(rows), len(rows[0])
        self.values = array("i", [value for column in zip(*rows) for value in column])
        if len(weights) != self.height or len(self.values) != self.height * self.width:
            raise ValueError("the rows and weights do not match")
        if not 0 <= min(self.values) <= max(self.values) < self.height:
            raise ValueError("values must be numbered from 0")
        self.weights = array("d", weights)
        self.class_sums = self.unidentified = array("d", [0]) * self.height
        self.cell_sums = self.unpredicted = array("d", [0]) * (self.height * self.width)
        self.entropy_sums = self.entropy = array("d", [0]) * self.width
        self.value_weights = array("d", [0]) * self.height
        self.value_counts = array("i", [0]) * self.height
        self.value_places = array("i", [0]) * self.height
        self.seen = array("i", [0]) * self.height
        # For each depth: the classes not yet identified, block by block, and each block's end.
        self.members = array("i", range(self.height)) * (self.width + 2)
        self.ends = array("i", [self.height]) * (self.height * (self.width + 2))

    def add_all(self, int largest):
        """Add every set of at most `largest` columns, the empty one included."""
        self.descend(0, self.height > 1, 0, largest)

    def add(self, columns):
        """Add one set of columns."""
        cdef int depth = 0, blocks = self.height > 1
        for column in sorted(set(columns) & set(range(self.width))):
            blocks = self.split(depth, blocks, column)
            depth += 1
        self.record(depth, blocks)

    cdef int descend(self, int depth, int blocks, int first, int largest) except -1:
        cdef int column
        self.step()
        self.record(depth, blocks)
        if blocks and depth < largest:
            for column in range(first, self.width):
                self.descend(depth + 1, self.split(depth, blocks, column), column + 1, largest)
        return 0

    cdef int count_values(self, const int *members, int size, int column) noexcept:
        cdef int *values = &self.values[column * self.height]
        cdef int place, value, kinds = 0
        for place in range(size):
            value = values[members[place]]
            if self.value_counts[value] == 0:
                self.seen[kinds] = value
                self.value_weights[value] = 0
                kinds += 1
            self.value_counts[value] += 1
            self.value_weights[value] += self.weights[members[place]]
        return kinds

    cdef int split(self, int depth, int blocks, int column) noexcept:
        cdef int *members = &self.members[depth * self.height]
        cdef int *ends = &self.ends[depth * self.height]
        cdef int block, place, value, start = 0, filled = 0, made = 0
        for block in range(blocks):
            for place in range(self.count_values(members + start, ends[block] - start, column)):
                value = self.seen[place]
                self.value_places[value] = -1
                if self.value_counts[value] > 1:
                    self.value_places[value] = filled
                    filled += self.value_counts[value]
                    ends[self.height + made] = filled
                    made += 1
                self.value_counts[value] = 0
            for place in range(start, ends[block]):
                value = self.values[column * self.height + members[place]]
                if self.value_places[value] >= 0:
                    members[self.height + self.value_places[value]] = members[place]
                    self.value_places[value] += 1
            start = ends[block]
        return made

    cdef void record(self, int depth, int blocks) noexcept:
        cdef int *members = &self.members[depth * self.height]
        cdef int block, place, column, kinds, end, start = 0
        cdef double total, weight
        for block in range(blocks):
            end = self.ends[depth * self.height + block]
            total = 0
            for place in range(start, end):
                total += self.weights[members[place]]
                self.class_sums[members[place]] += depth > 0
            for column in range(self.width):
                kinds = self.count_values(members + start, end - start, column)
                for place in range(kinds):
                    self.value_counts[self.seen[place]] = 0
                    weight = self.value_weights[self.seen[place]]
                    if kinds > 1 and weight > 0:
                        self.entropy_sums[column] += weight * log2(total / weight)
                if kinds > 1:
                    for place in range(start, end):
                        self.cell_sums[members[place] * self.width + column] += 1
            start = end
