# What the machine keeps in a 32-bit word.
#
# A tagged word says in its top three bits what its number means:
#
#      31 29 28                        0
#     +-----+--------------------------+
#     |0 0 0| atom                     |  a string of the program, or one added after them
#     |0 0 1| shared run               |  atoms that any lexeme may use; see `Chunks`
#     |0 1 0| own run                  |  atoms of the lexeme in hand
#     |0 1 1| segment                  |  a letter, or a merger; see `Passages`
#     |1 0 0| slot                     |  a hole for a slot's atoms
#     |1 0 1| residual call            |  a hole for a call's value; see `Residuals`
#     |1 1 1| REST, REST_VALUE, MORE   |  holes that the scanner and the prover use
#     +-----+--------------------------+
#
# A *hole*, with the top bit set, stands for any number of atoms that are not known yet. Paths,
# values and templates hold atoms and holes. A *chunk* is an atom or a run.
#
# A *letter* is not tagged. It is how the rewriter holds text:
#
#      31 30          21 20            0
#     +--+--------------+--------------+
#     | E| 0            | code point   |  E is EDGE: a boundary comes before this letter
#     +--+--------------+--------------+

cdef extern from *:
    """
    #define KATR_NONE 0xFFFFFFFFu
    #define KATR_TOP_BIT 0x80000000u
    #define KATR_TAG(bits) ((uint32_t)(bits) << 29)
    """
    const u32 NONE "KATR_NONE"
    const u32 HOLE "KATR_TOP_BIT"
    const u32 EDGE "KATR_TOP_BIT"

    const u32 ATOM_TAG "KATR_TAG(0)"
    const u32 SHARED_TAG "KATR_TAG(1)"
    const u32 OWN_TAG "KATR_TAG(2)"
    const u32 SEGMENT_TAG "KATR_TAG(3)"
    const u32 SLOT_TAG "KATR_TAG(4)"
    const u32 RESIDUAL_TAG "KATR_TAG(5)"
    const u32 TAG_BITS "KATR_TAG(7)"

    # The run with no atoms.
    const u32 EMPTY_CHUNK "KATR_TAG(1)"
    # The part of a path that the scanner has not been given yet, and the value that it will yield.
    const u32 REST "(KATR_TAG(7) | 0)"
    const u32 REST_VALUE "(KATR_TAG(7) | 1)"
    # More of the atoms by which a path keeps growing.
    const u32 MORE "(KATR_TAG(7) | 2)"


cdef inline u32 tag_of(u32 word) noexcept nogil:
    return word & TAG_BITS


cdef inline u32 number_in(u32 word) noexcept nogil:
    return word & ~TAG_BITS


cdef inline i64 tagged(u32 tag, size_t number) except -1 nogil:
    if number > ~TAG_BITS:
        out_of_memory()
    return tag | number
