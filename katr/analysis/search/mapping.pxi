# A file that is mapped into memory, and that another program may cut short at any time.
#
# To read a page that the file no longer has is a bus error, which ends the process. Here the
# handler puts zeros in the file's place. Windows does not let a mapped file be cut.

from cpython.buffer cimport PyBuffer_FillInfo

import mmap
import os

cdef extern from *:
    """
    typedef struct katr_watch {
        const unsigned char* start;
        size_t size;
        int was_cut;
        struct katr_watch* next;
    } katr_watch;
    static katr_watch* katr_watches;

    #ifdef _WIN32
    #include <io.h>
    static void katr_catch_bus_errors(void) {}
    #else
    #include <signal.h>
    #include <sys/mman.h>
    #include <unistd.h>
    static struct sigaction katr_earlier_action;

    static void katr_on_bus_error(int number, siginfo_t* info, void* context) {
        for (katr_watch* watch = katr_watches; watch; watch = watch->next) {
            void* start = (void*)watch->start;
            if ((size_t)info->si_addr - (size_t)start < watch->size) {
                int flags = MAP_PRIVATE | MAP_ANON | MAP_FIXED;
                watch->was_cut = 1;
                if (mmap(start, watch->size, PROT_READ, flags, -1, 0) != MAP_FAILED) return;
            }
        }
        sigaction(number, &katr_earlier_action, NULL);
        raise(number);
    }

    static void katr_catch_bus_errors(void) {
        static struct sigaction action;
        if (action.sa_flags) return;
        action.sa_sigaction = katr_on_bus_error;
        action.sa_flags = SA_SIGINFO;
        sigaction(SIGBUS, &action, &katr_earlier_action);
    }
    #endif
    """
    ctypedef struct Watch "katr_watch":
        const u8* start
        size_t size
        bint was_cut
        Watch* next
    Watch* watches "katr_watches"
    void catch_bus_errors "katr_catch_bus_errors"()
    int close_descriptor "close"(int descriptor)


@cython.final
@cython.no_gc
cdef class MappedFile:
    """The bytes of an open file. What was read from them counts only if it has not changed."""

    cdef const u8[::1] mapped
    cdef Watch watch
    cdef int descriptor
    cdef object stamp

    def __cinit__(self, int descriptor):
        global watches
        self.descriptor = -1
        self.descriptor = os.dup(descriptor)
        self.stamp = self.current_stamp()
        self.mapped = mmap.mmap(descriptor, 0, access=mmap.ACCESS_READ)
        self.watch = Watch(&self.mapped[0], self.mapped.shape[0], False, watches)
        watches = &self.watch
        catch_bus_errors()

    def __dealloc__(self):
        cdef Watch** link = &watches
        while link[0] != NULL and link[0] != &self.watch:
            link = &link[0].next
        if link[0] != NULL:
            link[0] = self.watch.next
        if self.descriptor >= 0:
            close_descriptor(self.descriptor)

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, <void*>self.watch.start, self.watch.size, True, flags)

    cdef tuple current_stamp(self):
        status = os.fstat(self.descriptor)
        return status.st_size, status.st_mtime_ns, status.st_ctime_ns

    def has_changed(self):
        return self.watch.was_cut or self.current_stamp() != self.stamp
