# From rows to lines of text, in any format that katr/vm/lines.py can describe.
#
# A field is escaped as seldom as it can be: a node's once for its lexeme, and a path's once for
# all. Those are then only copied, with the fixed text before them.

from cpython.buffer cimport PyBuffer_FillInfo

cpdef enum Source:  # what a field holds. The order matters: see the groups
    # The same for all of a lexeme's rows.
    NODE
    LEMMA
    # The same for all of a cell's. A `Field` says so by having a function as its source.
    PATH
    # New in each row.
    FORM
    ATOMS
    NUMBER  # counts the writer's lines from 1


cdef enum:
    MOST_DIGITS = 20
    KEPT_OUTPUTS = 8


@cython.final
cdef class Output:
    """Lines that are lent to Python in place. A copy would need fresh pages each time."""

    cdef Bytes text
    cdef size_t views  # that Python holds; the text may be written over only when there is none

    def __cinit__(self):
        self.text = Bytes()

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.text.data, self.text.size, True, flags)
        self.views += 1

    def __releasebuffer__(self, Py_buffer* view):
        self.views -= 1


@cython.final
cdef class FieldWriter:
    cdef FieldWriter next  # in the line, or None
    cdef int source
    cdef object text_of_path
    cdef Escaper escaper
    cdef Strings kept  # as written: that of the lexeme in hand, or those of all cells met
    cdef Bytes unescaped

    def __cinit__(self, field, str fixed_text not None, Clusters clusters not None):
        source = self.text_of_path = field.source
        if callable(source):
            source = Source.PATH
        self.source = source
        self.escaper = Escaper(field, fixed_text, clusters)
        self.kept = Strings()
        self.unescaped = Bytes()

    cdef i64 keep(self, Span text) except -1 nogil:
        """Returns the size of the text as written."""
        self.unescaped.size = 0
        self.unescaped.extend(text)
        self.kept.text.reserve(self.escaper.room_for(text.size))
        cdef u8* start = self.kept.text.data + self.kept.text.size
        cdef size_t size = self.escaper.write(self.unescaped.since(0), start) - start
        self.kept.text.size += size
        self.kept.finish()
        return size

    cdef inline Span part_of(self, WrittenText text) noexcept nogil:
        return text.form if self.source == FORM else text.atoms


@cython.final
cdef class LineWriter:
    """Writes rows as lines. It serves one thread at a time, and remembers what it has met."""

    cdef list fields
    cdef FieldWriter first_field
    cdef Bytes ending  # the fixed text after the last field
    cdef bint needs_atoms
    cdef list outputs  # the last few, the oldest first
    cdef Bytes out  # the text of the one in hand
    cdef Bytes number  # of the next line, in decimal; empty if no field wants it
    # The room for a line is the sum of these, with `growth` for each byte of its form and atoms.
    cdef size_t fixed_room, lexeme_room, cell_room, growth
    # What it has met.
    cdef CellNumbers cells  # their places in `FieldWriter.kept`
    cdef u32 cell_count
    cdef Map written_nodes  # None, unless only a node's first row is written
    cdef list news  # None, unless there are marks

    def __cinit__(self, line, *, bint once_for_a_node=False, str marks not None=""):
        """With `marks`, `take_news` tells of the letters that have any of them."""
        cdef FieldWriter field
        news, fixed_text = [], ""
        clusters = Clusters(marks, news)
        self.fields = []
        self.number = Bytes()
        for part in line:
            if isinstance(part, str):
                fixed_text += part
            else:
                self.fields.append(FieldWriter(part, fixed_text, clusters))
                fixed_text = ""
        for field in reversed(self.fields):
            field.next, self.first_field = self.first_field, field
            self.needs_atoms |= field.source == ATOMS
            if field.source == NUMBER and not self.number.size:
                self.number.push(c"1")
            if field.source >= FORM:
                self.fixed_room += field.escaper.room_for(MOST_DIGITS)
                self.growth += field.escaper.growth
        ending = fixed_text.encode()
        self.ending = Bytes()
        self.ending.extend(span_of(ending))
        self.fixed_room += self.ending.size
        self.outputs = []
        self.cells = CellNumbers()
        self.written_nodes = Map() if once_for_a_node else None
        self.news = news if marks else None

    @property
    def style(self):
        """The style of the runs whose rows it can write."""
        return Style.VALUES if self.needs_atoms else Style.FORMS

    def take_news(self):
        """The paths and the clusters that are new since the last call, in the order of writing."""
        news = self.news.copy()
        self.news.clear()
        return news

    def write(self, Rows rows not None):
        cdef u32 number, lexeme = NONE
        cdef bint is_wanted = False
        if self.needs_atoms and not rows.has_atoms:
            raise ValueError("the rows have no atoms")
        cdef Output output = self.begin(rows.paths)
        with nogil:
            for number in range(rows.count()):
                if rows.row(number).lexeme != lexeme:
                    lexeme = rows.row(number).lexeme
                    is_wanted = self.is_new(rows.nodes.data[lexeme])
                    self.meet_lexeme(rows.name(lexeme), rows.lemma(lexeme))
                if is_wanted:
                    self.write_line(rows.row(number).cell, rows.text(number))
                    is_wanted = self.written_nodes is None
        return memoryview(output)

    cdef Output begin(self, list paths):
        """Start on the lines for cells of `paths`, and return where they go."""
        cdef FieldWriter field
        if self.cells.follow(paths):
            self.cell_count = self.cell_room = 0
            for field in self.fields:
                if field.source == PATH:
                    field.kept.clear()
        cdef Output output = self.free_output()
        self.out = output.text
        self.out.size = 0
        return output

    cdef Output free_output(self):
        cdef Output output
        for output in self.outputs:
            if not output.views:
                return output
        output = Output()
        self.outputs.append(output)
        if len(self.outputs) > KEPT_OUTPUTS:
            del self.outputs[0]
        return output

    # The loops without the GIL hold a field by its address, so that no reference is counted.

    cdef inline int write_line(self, u32 cell, WrittenText text) except -1 nogil:
        if self.cells.of(cell)[0] == NONE:
            self.meet_cell(cell)
        self.out.reserve(self.room_for(text))
        cdef u8* target = self.out.data + self.out.size
        cdef void* field = <void*>self.first_field
        while field != <void*>None:
            target = self.write_field(<FieldWriter>field, cell, text, target)
            field = <void*>(<FieldWriter>field).next
        self.out.size = copy_in_blocks(target, self.ending.since(0)) - self.out.data
        invariant(self.out.size + BLOCK_BYTES <= self.out.capacity)
        if self.number.size:
            count_up(self.number)
        return 0

    cdef inline size_t room_for(self, WrittenText text) noexcept nogil:
        cdef size_t longest = max(text.form.size, text.atoms.size)
        return self.fixed_room + self.lexeme_room + self.cell_room + self.growth * longest

    cdef inline u8* write_field(
        self, FieldWriter field, u32 cell, WrittenText text, u8* target
    ) except NULL nogil:
        if field.source < PATH:
            return copy_in_blocks(target, field.kept.get(0))
        if field.source == PATH:
            return copy_in_blocks(target, field.kept.get(self.cells.of(cell)[0]))
        if field.source == NUMBER:
            return field.escaper.write(self.number.since(0), target)
        return field.escaper.write(field.part_of(text), target)

    cdef inline int is_new(self, u32 node) except -1 nogil:
        """False if it gets no line, as it has had its one."""
        if self.written_nodes is not None:
            if self.written_nodes.get(node) != NONE:
                return False
            self.written_nodes.place(node)[0] = True
        return True

    cdef inline int meet_lexeme(self, Span name, Span lemma) except -1 nogil:
        cdef void* field = <void*>self.first_field
        self.lexeme_room = 0
        while field != <void*>None:
            if (<FieldWriter>field).source < PATH:
                (<FieldWriter>field).kept.clear()
                self.lexeme_room += (<FieldWriter>field).keep(
                    name if (<FieldWriter>field).source == NODE else lemma
                )
            field = <void*>(<FieldWriter>field).next
        return 0

    cdef int meet_cell(self, u32 cell) except -1 with gil:
        cdef FieldWriter field
        cdef size_t room = 0
        path = self.cells.paths[cell]
        if self.news is not None:
            self.news.append(path)
        for field in self.fields:
            if field.source == PATH:
                text = field.text_of_path(path).encode()
                room += field.keep(span_of(text))
        self.cell_room = max(self.cell_room, room)
        self.cells.of(cell)[0] = self.cell_count
        self.cell_count += 1
        return 0


cdef inline int count_up(Bytes digits) except -1 nogil:
    cdef size_t at = digits.size
    while at and digits.data[at - 1] == c"9":
        at -= 1
        digits.data[at] = c"0"
    if at:
        digits.data[at - 1] += 1
        return 0
    digits.data[0] = c"1"
    return digits.push(c"0")
