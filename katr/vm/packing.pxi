# The columns of a `.katrc` file, in few bits each. Neighbouring rows have much the same numbers, so
# a *block* of them is stored as its least number, a width, and so many bits for each row's excess.
#
# A column is given as (place of its first word, bytes from one to the next, rows, whether they are
# the ends of runs). Of those ends, only the differences are stored.

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize

cdef enum:
    BLOCK_ROWS = 128
    BLOCK_HEADER_BYTES = 5
    # Bits are read eight bytes at a time, so that many follow the last block.
    PADDING_BYTES = 8


def pack_columns(bytes data not None, list columns not None):
    cdef Bytes packed = Bytes()
    cdef u32[BLOCK_ROWS] block
    cdef const u8* column
    cdef size_t start, step, rows, row
    cdef bint are_ends
    cdef u32 word, last
    for start, step, rows, are_ends in columns:
        column, last = column_in(data, start, step, rows), 0
        for row in range(rows):
            word = (<const u32*>(column + row * step))[0]
            # With 1 added, NONE is the least number and not by far the greatest.
            block[row % BLOCK_ROWS], last = word - last if are_ends else word + 1, word
            if row % BLOCK_ROWS == BLOCK_ROWS - 1 or row == rows - 1:
                pack_block(Slice(&block[0], row % BLOCK_ROWS + 1), packed)
    return bytes_of(packed.since(0)) + bytes(PADDING_BYTES)


cdef int pack_block(Slice block, Bytes packed) except -1:
    cdef u32 least = NONE, most = 0, width = 0, filled = 0
    cdef u64 bits = 0
    cdef size_t at
    for at in range(block.size):
        least, most = min(least, block.data[at]), max(most, block.data[at])
    while <u64>(most - least) >> width:
        width += 1
    packed.extend(as_bytes(Slice(&least, 1)))
    packed.push(width)
    packed.reserve(sizeof(u32) * block.size)
    cdef u8* target = packed.data + packed.size
    for at in range(block.size):
        bits |= <u64>(block.data[at] - least) << filled
        filled += width
        memcpy(target, &bits, sizeof(bits))
        target, bits, filled = target + filled // 8, bits >> filled // 8 * 8, filled % 8
    packed.size += (block.size * width + 7) // 8
    return 0


def unpack_columns(const u8[::1] text, const u8[::1] packed, size_t size, list columns not None):
    """The bytes of a program that starts with `text`. Raises ValueError if `packed` is unfit."""
    cdef bytes data = PyBytes_FromStringAndSize(NULL, size)
    cdef size_t start, step, rows
    cdef bint are_ends
    require(<size_t>text.shape[0] <= size and packed.shape[0] >= PADDING_BYTES, "it is cut short")
    expect_filling(PyBytes_AS_STRING(data), size)
    memcpy(PyBytes_AS_STRING(data), &text[0], text.shape[0])
    memset(PyBytes_AS_STRING(data) + text.shape[0], 0, size - text.shape[0])
    cdef Span rest = Span(&packed[0], packed.shape[0] - PADDING_BYTES)
    for start, step, rows, are_ends in columns:
        unpack_column(&rest, <u8*>column_in(data, start, step, rows), step, rows, are_ends)
    require(rest.size == 0, "its rows do not add up")
    return data


cdef int unpack_column(Span* rest, u8* target, size_t step, size_t rows, bint are_ends) except -1:
    cdef size_t at, count, width, size
    cdef u32 least, mask, word = 0
    cdef u64 bits
    cdef const u8* block
    while rows:
        require(rest.size >= BLOCK_HEADER_BYTES and rest.data[4] <= 32, "a block is malformed")
        memcpy(&least, rest.data, sizeof(least))
        block, width, count = rest.data + BLOCK_HEADER_BYTES, rest.data[4], min(rows, BLOCK_ROWS)
        size, mask = BLOCK_HEADER_BYTES + (count * width + 7) // 8, (<u64>1 << width) - 1
        require(size <= rest.size, "a block is malformed")
        for at in range(count):
            memcpy(&bits, block + at * width // 8, sizeof(bits))
            word = (word if are_ends else NONE) + least + (bits >> at * width % 8 & mask)
            (<u32*>(target + at * step))[0] = word
        rest[0] = Span(rest.data + size, rest.size - size)
        target, rows = target + count * step, rows - count
    return 0
