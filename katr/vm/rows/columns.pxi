# From rows to the buffers of Arrow's arrays.
#
# An array of texts is their bytes and 32-bit offsets, just as `Strings` holds them. A `Bytes` is
# never longer than MOST_ITEMS, so the offsets are right when they are read as signed.

cdef tuple buffers_of(Strings texts):
    return bytes_of(as_bytes(texts.ends.whole())), bytes_of(texts.text.since(0))


@cython.final
cdef class Columns:
    """Gathers rows. Nodes and paths are kept once each, in a dictionary that the rows index."""

    cdef Interner nodes, paths
    cdef object text_of_path
    cdef CellNumbers cells  # their places in `paths`
    # For each row.
    cdef Words node_indices, path_indices
    cdef Strings forms

    def __cinit__(self, text_of_path):
        self.nodes = Interner()
        self.paths = Interner()
        self.text_of_path = text_of_path
        self.cells = CellNumbers()
        self.node_indices = Words()
        self.path_indices = Words()
        self.forms = Strings()

    def __len__(self):
        return self.forms.count()

    def size_with(self, Rows rows not None):
        """The bytes that the rows would take, with these added."""
        cdef size_t count = self.forms.count() + rows.count()
        return self.forms.text.size + rows.forms.text.size + count * 3 * sizeof(u32)

    def add(self, Rows rows not None):
        cdef u32 number, node = NONE, lexeme = NONE
        cdef size_t start = self.forms.text.size
        cdef RowPlace row
        self.cells.follow(rows.paths)
        with nogil:
            self.forms.text.extend(rows.forms.text.since(0))
            for number in range(rows.count()):
                row = rows.row(number)
                if row.lexeme != lexeme:
                    lexeme = row.lexeme
                    node = self.nodes.intern(rows.name(lexeme))
                if self.cells.of(row.cell)[0] == NONE:
                    self.meet_cell(row.cell)
                self.node_indices.push(node)
                self.path_indices.push(self.cells.of(row.cell)[0])
                self.forms.ends.push(start + rows.forms.ends.data[number + 1])

    cdef int meet_cell(self, u32 cell) except -1 with gil:
        text = self.text_of_path(self.cells.paths[cell]).encode()
        self.cells.of(cell)[0] = self.paths.intern(span_of(text))
        return 0

    def node_buffers(self):
        """The indices, and then the dictionary's offsets and bytes."""
        return bytes_of(as_bytes(self.node_indices.whole())), *buffers_of(self.nodes.strings)

    def path_buffers(self):
        return bytes_of(as_bytes(self.path_indices.whole())), *buffers_of(self.paths.strings)

    def form_buffers(self):
        """The offsets and the bytes."""
        return buffers_of(self.forms)
