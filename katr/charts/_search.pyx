# cython: initializedcheck=False
"""The inner loops of the analysis find smallest hitting sets, and sum over sets of columns.

A set of columns is a bit mask. Two classes are told apart by any set that meets the mask of the
columns on which they differ, so principal parts are the smallest sets that hit such masks.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport log2
from libc.stdint cimport uint64_t
from libc.string cimport memset

from array import array
from itertools import chain
from math import prod

cdef enum:
    WORDS = 4
    WORK_BETWEEN_CHECKS = 1 << 19  # in masks or values looked at: a few milliseconds
    MASKS_FOR_A_GUESS = 24
    KEPT_LOGARITHMS = 4096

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


cdef inline bint meets(const Mask *one, const Mask *other) noexcept:
    cdef uint64_t shared = 0
    cdef int word
    for word in range(WORDS):
        shared |= one.word[word] & other.word[word]
    return shared != 0


cdef inline bint contains(const Mask *whole, const Mask *part) noexcept:
    cdef int word
    for word in range(WORDS):
        if part.word[word] & ~whole.word[word]:
            return False
    return True


cdef inline void add(Mask *whole, const Mask *part) noexcept:
    cdef int word
    for word in range(WORDS):
        whole.word[word] |= part.word[word]


cdef inline int size_of(const Mask *mask) noexcept:
    cdef int word, size = 0
    for word in range(WORDS):
        size += ones(mask.word[word])
    return size


include "differences.pxi"
include "grouping.pxi"


cdef class _Interruptible:
    """A search that calls `check` every so often, which may raise to end it."""

    cdef object check
    cdef Py_ssize_t work

    cdef int step(self, Py_ssize_t work) except -1:
        self.work += work + 1
        if self.work > WORK_BETWEEN_CHECKS:
            self.work = 0
            PyErr_CheckSignals()
            self.check()
        return 0


@cython.final
cdef class HittingSets(_Interruptible):
    """The search for sets of columns that tell some rows from others, as `Masks` lists them."""

    cdef int count, words, size
    cdef Py_ssize_t wanted
    cdef Masks store
    cdef Mask *masks
    cdef int[::1] open_masks
    cdef int[::1] chosen
    cdef list found

    def __init__(self, Differences differences not None, comparisons, check):
        self.check = check
        self.words = differences.words
        self.store = Masks(differences, comparisons)
        self.masks, self.count = self.store.masks, self.store.count
        if self.count and not size_of(self.masks):
            raise ValueError("two rows are the same")

    def keep_minimal(self):
        """Drop each mask that contains another, as a set that hits the other hits it too."""
        cdef int place, smaller, kept = 0
        for place in range(self.count):
            self.step(kept)
            for smaller in range(kept):
                if contains(&self.masks[place], &self.masks[smaller]):
                    break
            else:
                self.masks[kept] = self.masks[place]
                kept += 1
        self.count = kept

    def guess(self):
        """A set that hits all the masks, found greedily. This uses the masks up."""
        cdef int place, column, best, left, hits, most
        chosen = []
        while self.count:
            best = most = left = 0
            for column in range(self.words * 64):
                hits = 0
                for place in range(min(self.count, MASKS_FOR_A_GUESS)):
                    hits += has(&self.masks[place], column)
                if hits > most:
                    best, most = column, hits
            for place in range(self.count):
                self.masks[left] = self.masks[place]
                left += not has(&self.masks[place], best)
            self.count = left
            chosen.append(best)
        return tuple(sorted(chosen))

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
        self.step(count)
        if count == 0:
            self.step(100)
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
                self.step(count)
                left = 0
                for place in range(count):
                    rest[left] = masks[place]
                    left += not has(&self.masks[masks[place]], column)
                # Later branches leave this column out, so that each set is found once.
                flip(&allowed, column)
                self.chosen[depth] = column
                self.extend(depth + 1, left, allowed)
        return 0


cdef double[KEPT_LOGARITHMS] times_logarithms
times_logarithms[:] = [count * log2(max(count, 1)) for count in range(KEPT_LOGARITHMS)]


cdef inline double times_logarithm(double weight) noexcept:
    """Most weights are small counts."""
    if 0 <= weight < KEPT_LOGARITHMS and weight == <int>weight:
        return times_logarithms[<int>weight]
    return weight * log2(weight)


@cython.final
cdef class Tally(_Interruptible):
    """A sum, over sets of columns, of what each set leaves unknown.

    Only classes that a set fails to identify add anything, so the others are dropped from its
    supersets. `unpredicted` is a table of classes by columns, column after column.
    """

    cdef readonly object unidentified, unpredicted, entropy
    cdef double[::1] class_sums, cell_sums, entropy_sums, weights, value_weights
    cdef int[::1] values, members, ends, value_counts, value_places, seen
    cdef int height, width

    def __init__(self, rows, weights, check):
        self.check = check
        self.height, self.width = len(rows), len(rows[0])
        self.values = checked_values(zip(*rows), self.height, self.width)
        if len(weights) != self.height:
            raise ValueError("the rows and weights do not match")
        self.weights = array("d", weights)
        self.class_sums = self.unidentified = array("d", [0]) * self.height
        self.cell_sums = self.unpredicted = array("d", [0]) * (self.height * self.width)
        self.entropy_sums = self.entropy = array("d", [0]) * self.width
        self.value_weights = array("d", [0]) * self.height
        self.value_counts = array("i", [0]) * self.height
        self.value_places = array("i", [0]) * self.height
        self.seen = array("i", [0]) * (self.height + 1)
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

    def take(self):
        """Each class's count of unpredicted cells, and the entropies. The sums start again."""
        cdef int row, column
        cdef double[::1] counts = array("d", [0]) * self.height
        for column in range(self.width):
            for row in range(self.height):
                counts[row] += self.cell_sums[column * self.height + row]
        entropy = self.entropy[:]
        self.class_sums[:] = 0
        self.cell_sums[:] = 0
        self.entropy_sums[:] = 0
        return counts.base, entropy

    cdef int descend(self, int depth, int blocks, int first, int largest) except -1:
        cdef int column
        if blocks:
            self.step(self.ends[depth * self.height + blocks - 1] * self.width)
        self.record(depth, blocks)
        if blocks and depth < largest:
            for column in range(first, self.width):
                self.descend(depth + 1, self.split(depth, blocks, column), column + 1, largest)
        return 0

    cdef inline int count_values(self, const int *members, int size, int column) noexcept:
        """Fill `seen`, `value_counts` and `value_weights`. The caller puts the last two to 0."""
        cdef int *values = &self.values[column * self.height]
        cdef int *seen = &self.seen[0]
        cdef int *counts = &self.value_counts[0]
        cdef double *sums = &self.value_weights[0]
        cdef double *weights = &self.weights[0]
        cdef int place, value, kinds = 0
        for place in range(size):
            value = seen[kinds] = values[members[place]]
            kinds += counts[value] == 0
            counts[value] += 1
            sums[value] += weights[members[place]]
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
                self.value_weights[value] = 0
            for place in range(start, ends[block]):
                value = self.values[column * self.height + members[place]]
                if self.value_places[value] >= 0:
                    members[self.height + self.value_places[value]] = members[place]
                    self.value_places[value] += 1
            start = ends[block]
        return made

    cdef void record(self, int depth, int blocks) noexcept:
        cdef int *members = &self.members[depth * self.height]
        cdef int *ends = &self.ends[depth * self.height]
        cdef double *unpredicted
        cdef int block, place, column, kinds, value, start
        cdef double total, parts
        for place in range(ends[blocks - 1] if blocks and depth else 0):
            self.class_sums[members[place]] += 1
        for column in range(self.width):
            unpredicted = &self.cell_sums[column * self.height]
            start = 0
            for block in range(blocks):
                kinds = self.count_values(members + start, ends[block] - start, column)
                total = parts = 0
                for place in range(kinds):
                    value = self.seen[place]
                    total += self.value_weights[value]
                    parts += times_logarithm(self.value_weights[value])
                    self.value_counts[value] = 0
                    self.value_weights[value] = 0
                if kinds > 1:
                    self.entropy_sums[column] += max(times_logarithm(total) - parts, 0)
                    for place in range(start, ends[block]):
                        unpredicted[members[place]] += 1
                start = ends[block]
