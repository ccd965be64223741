# Scanning bytes, and gathering them.

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.string cimport memchr, memcpy


cdef inline const char* find(const char* start, const char* end, int letter) noexcept:
    cdef const char* found = <const char*>memchr(start, letter, end - start)
    return found if found else end


cdef class Buffer:
    cdef char* data
    cdef size_t size, room

    def __cinit__(self):
        self.add(b"", 0)

    def __dealloc__(self):
        PyMem_Free(self.data)

    cdef inline int add(self, const char* text, size_t size) except -1:
        cdef void* grown
        if self.size + size >= self.room:
            grown = PyMem_Realloc(self.data, 2 * (self.size + size) + 1024)
            if not grown:
                raise MemoryError()
            self.data, self.room = <char*>grown, 2 * (self.size + size) + 1024
        memcpy(self.data + self.size, text, size)
        self.size += size
        return 0

    cdef bytes take(self):
        return PyBytes_FromStringAndSize(self.data, self.size)
