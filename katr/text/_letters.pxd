cpdef Py_ssize_t display_width(str text) except -1
