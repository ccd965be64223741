# The C types and macros of the machine. The compiler's extension shares them.

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, malloc, qsort, realloc
from libc.string cimport memchr, memcmp, memcpy, memmove, memset, strlen

ctypedef uint8_t u8
ctypedef uint32_t u32
ctypedef uint64_t u64
# Functions that may allocate return a signed number, so that -1 can signal a MemoryError.
ctypedef int64_t i64

cdef extern from *:
    """
    #ifdef KATR_CHECKED
    #define KATR_INVARIANT(holds) ((holds) ? (void)0 : Py_FatalError("broken: " #holds))
    #else
    #define KATR_INVARIANT(holds) ((void)sizeof(holds))
    #endif

    /* Cython's error handling makes small functions look too large to inline. */
    #if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(KATR_CHECKED)
    #undef CYTHON_INLINE
    #define CYTHON_INLINE __inline__ __attribute__((always_inline))
    #endif
    """
    # Tested only in a build with -DKATR_CHECKED, which tests/fuzz/sanitize makes.
    void invariant "KATR_INVARIANT"(bint holds) noexcept nogil
