"""The virtual machine. Its parts are one module so that the C compiler can inline across them."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memchr, memcmp, memcpy, memset

ctypedef uint8_t u8
ctypedef uint32_t u32
ctypedef uint64_t u64
# Functions that may allocate return a signed number, so that -1 can signal a MemoryError.
ctypedef int64_t i64

cdef extern from *:
    """
    #define KATR_NONE 0xFFFFFFFFu
    #define KATR_TOP_BIT 0x80000000u
    """
    const u32 NONE "KATR_NONE"
    # In a value: stands for the atoms of a slot, in place of one lexeme's own.
    const u32 HOLE "KATR_TOP_BIT"
    # On a letter: a boundary comes before it.
    const u32 EDGE "KATR_TOP_BIT"

include "layout.pxi"  # written by setup.py from layout.py

cdef enum:
    OPCODE_MASK = (1 << OPCODE_BITS) - 1
    FILTER_SIZE = FILTER_BUCKETS * FILTER_DEPTH
    # Above the parser's limit, and low enough for tools that recurse over a rule.
    MOST_OPEN_PATHS = 128

include "containers.pxi"
include "program.pxi"
include "verifier.pxi"
include "unicode.pxi"
include "terms.pxi"
include "matcher.pxi"
include "library.pxi"
include "memo.pxi"
include "observer.pxi"
include "evaluator.pxi"
include "spelling.pxi"
include "rewriter.pxi"
include "machine.pxi"
include "batch.pxi"
