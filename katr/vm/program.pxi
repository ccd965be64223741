# A compiled theory, used in place. Each table has a row of zeros before its first row, so a
# row's run always starts at `(row - 1).field`.


@cython.final
cdef class Program:
    """The tables of a compiled theory. `image.py` verifies them before any machine runs."""

    cdef Tables t
    cdef bytes data

    def __cinit__(self, bytes data not None, dict sections not None):
        self.data = data
        find_tables(&self.t, span_of(data).data, sections)

    def string(self, u32 number):
        if number >= self.t.strings_count:
            raise IndexError(number)
        return text_of(string_at(&self.t, number))

    def find_string(self, bytes text not None):
        cdef u32 number = find_string(&self.t, span_of(text))
        return None if number == NONE else number

    def defined_nodes(self, bint with_hidden):
        """The numbers of the nodes that have rules, as the bytes of an array of words."""
        cdef Words found = Words()
        cdef const NodesRow* node
        cdef u32 number
        for number in range(self.t.nodes_count):
            node = self.t.nodes + number
            if self.t.shapes[node.shape].kind == KIND_RULES and (with_hidden or not node.is_hidden):
                found.push(number)
        return bytes_of(as_bytes(found.whole()))

    def check_structure(self):
        verify_structure(&self.t)


cdef inline Span string_at(const Tables* t, u32 number) noexcept nogil:
    cdef const StringsRow* row = t.strings + number
    return Span(t.text + (row - 1).text, row.text - (row - 1).text)


cdef inline Span node_name(const Tables* t, u32 node) noexcept nogil:
    return string_at(t, t.nodes[node].name)


cdef inline u32 find_node(const Tables* t, Span name) noexcept nogil:
    cdef u32 number = find_string(t, name)
    return NONE if number == NONE else t.strings[number].node


cdef inline u32 find_string(const Tables* t, Span text) noexcept nogil:
    cdef u32 number, mask = t.index_count - 1
    cdef u32 at = hash_bytes(text) & mask
    while True:
        number = t.index[at].string
        if number == NONE or same_bytes(string_at(t, number), text):
            return number
        at = (at + 1) & mask


cdef inline bint in_class(const Tables* t, u32 variable, u32 atom) noexcept nogil:
    cdef const ClassesRow* row = t.classes + variable
    cdef u32 word = (row - 1).class_bits + (atom >> 5)
    cdef bint listed = word < row.class_bits and (t.class_bits[word].bits >> (atom & 31)) & 1
    return listed != (row.is_open != 0)


cdef inline u32 shape_of(const Tables* t, u32 node) noexcept nogil:
    """Numbers after the last node's are stand-ins: one for all the nodes of each shape."""
    return t.nodes[node].shape if node < t.nodes_count else node - t.nodes_count


cdef inline u32 stand_in_for(const Tables* t, u32 shape) noexcept nogil:
    return t.nodes_count + shape


cdef inline Slice slot_atoms(const Tables* t, u32 node, u32 slot) noexcept nogil:
    cdef const SlotsRow* row = t.slots + (t.nodes + node - 1).slots + slot
    cdef u32 start = (row - 1).slot_atoms
    return Slice(<const u32*>(t.slot_atoms + start), row.slot_atoms - start)


cdef inline u32 rule_number(const Tables* t, u32 node, u32 rule) noexcept nogil:
    """A number for a node's rule that no other node of the same shape shares."""
    return (t.nodes + node - 1).rule_places + t.rules[rule].written
