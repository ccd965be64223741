# `Theory.query`, which programs call in loops. Python reads each way of writing a path once; after
# that, a query is a look for its node, a look for its path, and the machine.

from cpython.unicode cimport Py_UNICODE_ISPRINTABLE, PyUnicode_AsUTF8AndSize

cdef enum:
    KEPT_PATH_BYTES = 1 << 24
    # About what Python's objects take, for a path and for each byte of its key.
    BYTES_FOR_A_PATH = 300
    BYTES_FOR_A_KEY_BYTE = 12


@cython.final
cdef class Asker:
    """Threads share it. What it remembers changes only by single steps under the GIL."""

    cdef Program program
    cdef object pool, read, explain
    cdef list idle  # the pool's batches that are not in use
    # A path and its key: by what followed a node's name, and by a path that was given apart.
    cdef dict endings, given_paths
    cdef size_t weight  # of both

    def __cinit__(self, Program program not None, pool, read, explain):
        """`read(node, path)` gives a query's name, number, path and key, or raises.

        `explain(fault)` gives the exception for a query without a value.
        """
        self.program = program
        self.pool, self.idle = pool, pool.idle
        self.read, self.explain = read, explain
        self.endings, self.given_paths = {}, {}

    def ask(self, node, path):
        answer = self.find_answer(node, path)
        return (<list>answer)[0] if type(answer) is list else answer

    def ask_all(self, node, path):
        answer = self.find_answer(node, path)
        return answer if type(answer) is list else [answer]

    cdef object find_answer(self, node, path):
        cdef dict known = self.given_paths
        cdef u32 number = NONE
        cdef Py_ssize_t split
        name, spelling, found = node, path, None
        if type(node) is str:
            if path is None:
                split = plain_name_length(node)
                name, spelling, known = (<str>node)[:split], (<str>node)[split:], self.endings
                number = self.find_node(name)
            elif plain_name_length(node) == len(<str>node):
                spelling = tuple(<list>path) if type(path) is list else path
                if type(spelling) is str or is_tuple_of_strings(spelling):
                    number = self.find_node(name)
        if number != NONE:
            found = known.get(spelling)
        if found is None:
            name, named, atoms, key = self.read(node, path)
            found = atoms, key
            if named == number:
                self.remember(known, spelling, found)
            number = named
        return self.answer(name, number, found)

    cdef i64 find_node(self, str name) except -1:
        cdef Py_ssize_t size
        cdef const u8* text = <const u8*>PyUnicode_AsUTF8AndSize(name, &size)
        return find_node(&self.program.t, Span(text, size))

    cdef int remember(self, dict known, spelling, tuple found) except -1:
        if self.weight > KEPT_PATH_BYTES:
            self.endings.clear()
            self.given_paths.clear()
            self.weight = 0
        self.weight += BYTES_FOR_A_PATH + BYTES_FOR_A_KEY_BYTE * len(found[1]) + len(spelling)
        known[spelling] = found
        return 0

    cdef object answer(self, name, u32 node, tuple found):
        """Run a query.

        As in `Pool.borrow`, a batch that an exception has interrupted is not put back.
        """
        cdef Batch batch = self.idle.pop() if self.idle else self.pool.new_batch()
        try:
            answer = batch.machine.query(name, node, found[0], found[1])
        except BaseException:
            self.pool.drop(batch)
            raise
        self.idle.append(batch)
        if type(answer) is Fault:
            raise self.explain(answer)
        return answer


cdef Py_ssize_t plain_name_length(str text) noexcept:
    """How much of the text's start would be a name that needs no reading."""
    cdef Py_ssize_t length = 0
    cdef Py_UCS4 letter
    for letter in text:
        if letter in " :<>\\" or not (" " < letter < "\x7f" or Py_UNICODE_ISPRINTABLE(letter)):
            break
        length += 1
    return length


cdef bint is_tuple_of_strings(path) noexcept:
    if type(path) is not tuple:
        return False
    for atom in <tuple>path:
        if type(atom) is not str:
            return False
    return True
