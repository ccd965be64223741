"""A hash table from lines of text to lines of text, asked a block of lines at a time.

Every offset is found by scanning the bytes given, so no input can lead outside them.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

import os

include "buffer.pxi"

cdef uint64_t SEED = int.from_bytes(os.urandom(8), "little")
cdef uint64_t MIX = 0x9E3779B97F4A7C15
cdef enum:
    NEWLINE = 10
    TAB = 9
    SPACE = 32
    PLUS = 43


cdef struct Entry:
    uint32_t key  # offsets of the line's start; the next entry has its end
    uint32_t value
    uint32_t same  # 1 + the next entry with this key, or 0


cdef struct Slot:
    uint32_t check  # the high half of the hash
    uint32_t entry  # 1 + the first entry, or 0 if the slot is free


cdef inline uint64_t hash_of(const char* text, size_t size) noexcept:
    cdef uint64_t state = SEED + size, word
    while size >= 8:
        memcpy(&word, text, 8)
        state = (state ^ word) * MIX
        state ^= state >> 29
        text += 8
        size -= 8
    word = 0
    while size:
        size -= 1
        word = word << 8 | <unsigned char>text[size]
    state = (state ^ word) * MIX
    state = (state ^ state >> 32) * MIX
    return state ^ state >> 29


cdef size_t count_lines(bytes text) except? 0:
    if text and not text.endswith(b"\n"):
        raise ValueError("the last line has no end")
    cdef const char* at = text
    cdef const char* end = at + len(text)
    cdef size_t count = 0
    while at < end:
        at = find(at, end, NEWLINE) + 1
        count += 1
    return count


cdef inline const char* after_tabs(const char* at, const char* stop, size_t count) except NULL:
    for _ in range(count):
        at = find(at, stop, TAB)
        if at == stop:
            raise ValueError("a row has too few columns")
        at += 1
    return at


def columns(bytes rows not None, size_t first, size_t last):
    """From rows with tabs, lines of the columns `first` to `last`, which count from 0."""
    count_lines(rows)
    cdef const char* at = rows
    cdef const char* end = at + len(rows)
    cdef const char* stop
    cdef Buffer lines = Buffer()
    while at < end:
        stop = find(at, end, NEWLINE)
        at = after_tabs(at, stop, first)
        lines.add(at, find(after_tabs(at, stop, last - first), stop, TAB) - at)
        lines.add(stop, 1)
        at = stop + 1
    return lines.take()


def cell_names(bytes rows not None):
    """From rows of node, path and form, lines of `node+atom+atom`."""
    count_lines(rows)
    cdef const char* at = rows
    cdef const char* end = at + len(rows)
    cdef const char* stop
    cdef const char* first
    cdef const char* second
    cdef Buffer cells = Buffer()
    cdef size_t place
    while at < end:
        stop = find(at, end, NEWLINE)
        first = after_tabs(at, stop, 1) - 1
        second = after_tabs(first + 1, stop, 1) - 1
        cells.add(at, first - at)
        if second > first + 1:
            cells.add(first, second - first)
            for place in range(cells.size - (second - first), cells.size):
                if cells.data[place] == SPACE or cells.data[place] == TAB:
                    cells.data[place] = PLUS
        cells.add(stop, 1)
        at = stop + 1
    return cells.take()


def fold(bytes text not None, fold_letter):
    """UTF-8 with ASCII in lower case, and each other letter as `fold_letter` gives its bytes."""
    cdef const unsigned char* data = text
    cdef size_t size = len(text), at = 0, start
    cdef uint32_t code
    cdef char plain
    cdef dict known = {}
    cdef bytes folding
    cdef Buffer folded = Buffer()
    while at < size:
        start, code = at, data[at]
        at += 1
        if code < 0x80:
            plain = code + 32 if 65 <= code <= 90 else code
            folded.add(&plain, 1)
            continue
        while at < size and at - start < 4 and data[at] & 0xC0 == 0x80:
            code = code << 8 | data[at]
            at += 1
        folding = known.get(code)
        if folding is None:
            folding = known[code] = fold_letter(text[start:at])
        folded.add(folding, len(folding))
    return folded.take()


cdef class LineTable:
    """Maps each line of `keys` to the line of `values` with the same number. Keys may repeat."""

    cdef bytes keys, values
    cdef Entry* entries
    cdef Slot* slots
    cdef size_t mask

    def __cinit__(self, bytes keys not None, bytes values not None):
        cdef size_t count = count_lines(keys), number, size = 2
        if count != count_lines(values):
            raise ValueError("keys and values differ in number")
        if max(len(keys), len(values)) >= 0xFFFFFFFF:
            raise OverflowError("the table is too large")
        while size < count + count // 2 + 1:
            size *= 2
        self.keys, self.values, self.mask = keys, values, size - 1
        self.entries = <Entry*>PyMem_Calloc(count + 1, sizeof(Entry))
        self.slots = <Slot*>PyMem_Calloc(size, sizeof(Slot))
        if not self.entries or not self.slots:
            raise MemoryError()
        cdef const char* key = keys
        cdef const char* value = values
        cdef Entry* entry
        cdef Slot* slot
        cdef uint64_t code
        for number in range(count):
            entry = self.entries + number
            entry[1].key = find(key + entry.key, key + len(keys), NEWLINE) + 1 - key
            entry[1].value = find(value + entry.value, value + len(values), NEWLINE) + 1 - value
        # Last to first, so that each chain is in the order of the lines.
        for number in range(count, 0, -1):
            entry = self.entries + number - 1
            size = entry[1].key - entry.key - 1
            code = hash_of(key + entry.key, size)
            slot = self.slot_of(key + entry.key, size, code)
            entry.same, slot.entry, slot.check = slot.entry, number, code >> 32

    def __dealloc__(self):
        PyMem_Free(self.entries)
        PyMem_Free(self.slots)

    def drop_repeats(self):
        """Give each key's values only once."""
        cdef size_t place
        cdef uint32_t first
        for place in range(self.mask + 1):
            first = self.slots[place].entry
            if first and self.entries[first - 1].same:
                self.drop_repeats_after(self.entries + first - 1)

    cdef drop_repeats_after(self, Entry* kept):
        cdef set seen = {self.value_of(kept)}
        cdef Entry* entry
        while kept.same:
            entry = self.entries + kept.same - 1
            value = self.value_of(entry)
            if value in seen:
                kept.same = entry.same
            else:
                seen.add(value)
                kept = entry

    cdef inline bytes value_of(self, Entry* entry):
        cdef const char* values = self.values
        return PyBytes_FromStringAndSize(values + entry.value, entry[1].value - entry.value)

    cdef inline Slot* slot_of(self, const char* text, size_t size, uint64_t code) noexcept:
        cdef const char* keys = self.keys
        cdef size_t place = code & self.mask
        cdef Entry* entry
        while self.slots[place].entry:
            if self.slots[place].check == code >> 32:
                entry = self.entries + self.slots[place].entry - 1
                if entry[1].key - entry.key - 1 == size:
                    if memcmp(keys + entry.key, text, size) == 0:
                        break
            place = (place + 1) & self.mask
        return self.slots + place

    def get(self, bytes key not None):
        """The lines of one key, which has no line end."""
        cdef const char* text = key
        cdef uint32_t number = self.slot_of(text, len(key), hash_of(text, len(key))).entry
        cdef const char* values = self.values
        cdef Buffer lines = Buffer()
        cdef Entry* entry
        while number:
            entry = self.entries + number - 1
            lines.add(values + entry.value, entry[1].value - entry.value)
            number = entry.same
        return lines.take()

    def answer(
        self,
        bytes keys not None,
        bytes echoes,
        bytes separator not None,
        bytes missing not None,
        bytes closing not None,
    ):
        """The text that answers each line of `keys`, and how many of them were not found.

        Each value, or else `missing`, follows the matching line of `echoes` and `separator`.
        `closing` follows the answers to one key.
        """
        cdef size_t count = count_lines(keys), misses = 0, size, echo_size = 0, _
        if echoes is not None and echoes is not keys and count_lines(echoes) != count:
            raise ValueError("keys and echoes differ in number")
        cdef bytes shown = keys if echoes is None else echoes
        cdef const char* key = keys
        cdef const char* key_end = key + len(keys)
        cdef const char* echo = shown
        cdef const char* echo_end = echo + len(shown)
        cdef const char* values = self.values
        cdef Buffer text = Buffer()
        cdef Entry* entry
        cdef uint32_t number
        for _ in range(count):
            size = find(key, key_end, NEWLINE) - key
            echo_size = find(echo, echo_end, NEWLINE) - echo
            number = self.slot_of(key, size, hash_of(key, size)).entry
            while True:
                if echoes is not None:
                    text.add(echo, echo_size)
                    text.add(separator, len(separator))
                if not number:
                    text.add(missing, len(missing))
                    misses += 1
                    break
                entry = self.entries + number - 1
                text.add(values + entry.value, entry[1].value - entry.value)
                number = entry.same
                if not number:
                    break
            text.add(closing, len(closing))
            key += size + 1
            echo += echo_size + 1
        return text.take(), misses
