# A shape is written as its rules in order of rank, each with its elements and its code.

cdef enum:
    RANKED_WORDS = 4
    # What the rules use a word for.
    IN_PATH = 1
    INHERITED_FROM = 2


# A rule of the shape in hand. The best has the highest first three words.
cdef struct Ranked:
    u32 length, literals, precedence
    u32 written


@cython.final
cdef class ShapeWriter:
    """A writer of shapes. `references` is a `katr.compiler.nodes.RuleReferences`.

    `calls` has what the parents of a lexicon's rows stand for.
    """

    cdef Shapes shapes
    cdef Sides sides
    cdef object references
    cdef bint is_katr
    cdef NewRows shape_rows, rules, elements, code
    cdef Indexer indexer
    cdef StringTable strings
    cdef Map calls  # items, by the word of a bare node
    cdef Map class_numbers, node_numbers  # by word
    cdef Bytes uses  # of each word
    # The shape in hand.
    cdef Slice items
    cdef Words starts  # of each rule among the items, and the end of the last
    cdef Words ranked
    cdef u32 own_name  # if only one node has the shape
    # The rule in hand.
    cdef u32 head, written
    cdef Words open_marks  # in the code, of the choices that are open
    cdef Map first_seen

    def __cinit__(self, Shapes shapes not None, writer, references, bint is_katr, dict calls):
        self.shapes, self.sides = shapes, shapes.store.sides
        self.references, self.is_katr = references, is_katr
        self.shape_rows, self.rules = NewRows(writer, "shapes"), NewRows(writer, "rules")
        self.elements, self.code = NewRows(writer, "elements"), NewRows(writer, "code")
        self.indexer, self.strings = Indexer(writer), writer.strings
        self.calls, self.class_numbers, self.node_numbers = Map(), Map(), Map()
        self.starts, self.ranked, self.open_marks = Words(), Words(), Words()
        self.first_seen = Map()
        cdef u32 item
        for parent, call in calls.items():
            item = self.sides.call_item(call)
            self.calls.place(self.sides.words.number_of(parent))[0] = item
        self.uses = zeroed(self.sides.words.strings.count())

    def write(self, u32 shape):
        cdef Shapes shapes = self.shapes
        cdef size_t at
        if shape >= len(shapes):
            raise IndexError(shape)
        cdef u32 first_node = shapes.first_nodes.data[shape]
        cdef bint is_shared = shapes.next_nodes.data[first_node] != NONE
        self.own_name = NONE if is_shared else shapes.store.first_sentence(first_node).name
        shapes.store.rules_of(first_node)
        self.items = shapes.shapes.words(shape)
        cdef u32 slot_count = self.find_rules()
        self.rank_rules()
        for at in reversed(range(self.starts.size - 1)):
            self.write_rule((<Ranked*>self.ranked.data)[at].written)
        cdef u32 root = self.indexer.finish_shape()
        (<ShapesRow*>self.shape_rows.add())[0] = ShapesRow(
            kind=KIND_RULES,
            is_shared=is_shared,
            slot_count=slot_count,
            root=root,
            rules=self.rules.count,
            set_rules=self.indexer.set_rules.count,
        )

    def hand_over(self):
        """Give the writer the rows of the shapes so far."""
        cdef NewRows table
        for table in self.shape_rows, self.rules, self.elements, self.code:
            table.hand_over()
        self.indexer.hand_over()

    def path_atoms(self):
        """The atoms of the rules' left sides, and the unquoted ones of their paths."""
        return self.words_used(IN_PATH)

    def inherited_from(self):
        """The nodes that another node's rule names without quotes."""
        return self.words_used(INHERITED_FROM)

    cdef set words_used(self, u8 use):
        cdef u32 word
        used = set()
        for word in range(self.uses.size):
            if self.uses.data[word] & use:
                used.add(self.sides.words.text(word))
        return used

    cdef i64 find_rules(self) except -1:
        """Returns the number of slots."""
        cdef size_t at, slots = 0
        self.starts.size = 0
        for at in range(self.items.size):
            slots += tag_of(self.items.data[at]) == SLOT_ITEM
            if tag_of(self.items.data[at]) == HEAD_ITEM:
                self.starts.push(at)
        self.starts.push(self.items.size)
        return slots

    cdef int rank_rules(self) except -1:
        """Of equals, the earlier wins in KATR and the later in DATR."""
        cdef u32 at, count = self.starts.size - 1
        cdef Ranked* ranked = <Ranked*>self.ranked.scratch(count * RANKED_WORDS)
        cdef Rank rank
        for at in range(count):
            rank = self.sides.rank(number_in(self.items.data[self.starts.data[at]]))
            if self.is_katr:
                ranked[at] = Ranked(rank.length, rank.literals, count - at, at)
            else:
                ranked[at] = Ranked(rank.length, 0, at, at)
        qsort(ranked, count, sizeof(Ranked), compare_triples)
        return 0

    cdef tuple origin(self):
        """The document and the offset of the rule in hand, in the shape's first node."""
        cdef Sentences store = self.shapes.store
        cdef const u32* listed = store.listed.data + 2 * self.written
        return listed[1], store.rule(listed[0]).offset

    cdef int write_rule(self, u32 written) except -1:
        cdef u32 start = self.starts.data[written], end = self.starts.data[written + 1]
        cdef Slice right = Slice(self.items.data + start + 1, end - start - 1)
        cdef u32 first_element = self.elements.count
        self.head, self.written = number_in(self.items.data[start]), written
        self.write_elements()
        if right.size and right.data[0] == BLOCK_ITEM:
            self.emit(OP_BLOCK, 0)
        else:
            self.write_items(right, False)
            self.emit(OP_RETURN, 0)
        cdef const Head* head = self.sides.head(self.head)
        cdef const ElementsRow* elements = <const ElementsRow*>self.elements.row(first_element)
        if head.is_set:
            self.indexer.add_set(self.rules.count, elements, self.elements.count - first_element)
        else:
            self.indexer.add_path(self.rules.count, elements, self.elements.count - first_element)
        cdef Rank rank = self.sides.rank(self.head)
        (<RulesRow*>self.rules.add())[0] = RulesRow(
            written=written,
            length=rank.length,
            literals=rank.literals,
            is_set=head.is_set,
            at_end=head.at_end,
            keeps_match=head.keeps_match,
            elements=self.elements.count,
            code=self.code.count,
        )
        return 0

    cdef int write_elements(self) except -1:
        cdef Element element
        cdef ElementsRow row
        cdef u32 at
        self.first_seen.clear()
        for at in range(self.sides.element_count(self.head)):
            element = self.sides.elements(self.head)[at]
            row = ElementsRow(
                atom=NONE,
                variable=NONE,
                tag=NONE,
                mode=MODE_ABSENT if element.negated else MODE_ONE,
                same_as=NONE,
                new_atom=NONE,
                new_element=NONE,
            )
            if tag_of(element.item) == ATOM_ITEM:
                row.atom = self.string(number_in(element.item))
                self.uses.data[number_in(element.item)] |= IN_PATH
            else:
                self.describe_variable(element, at, &row)
            if tag_of(element.replacement) == ATOM_ITEM:
                row.new_atom = self.string(number_in(element.replacement))
            elif element.replacement != NONE:
                row.new_element = self.binding(element.replacement)
            (<ElementsRow*>self.elements.add())[0] = row
        return 0

    cdef int describe_variable(self, Element element, u32 at, ElementsRow* row) except -1:
        cdef const Variable* variable = self.sides.variable(element.item)
        row.variable = self.class_number(variable.name)
        row.tag = self.string(variable.tag)
        if element.negated:
            return 0
        row.mode, row.same_as = variable.mode, self.first_seen.get(element.item)
        if row.same_as == NONE:
            self.first_seen.place(element.item)[0] = at
        return 0

    cdef i64 binding(self, u32 item) except -1:
        """The element that gives a variable its atoms, or NONE."""
        cdef const Element* elements = self.sides.elements(self.head)
        cdef u32 at, best = NONE
        cdef int fit, best_fit = 0
        for at in range(self.sides.element_count(self.head)):
            if tag_of(elements[at].item) == VARIABLE_ITEM and not elements[at].negated:
                fit = self.fit(self.sides.variable(elements[at].item), self.sides.variable(item))
                if fit > best_fit:
                    best, best_fit = at, fit
        if best == NONE:
            name = self.sides.words.text(self.sides.variable(item).name)
            tag = self.sides.words.text(self.sides.variable(item).tag)
            self.references.report_unbound(f"{name}#{tag}" if tag else name, self.origin())
        return best

    cdef inline int fit(self, const Variable* bound, const Variable* wanted) noexcept:
        """How well a variable serves: `$v#1*` best for itself, then `$v#1`, `$v1`; else 0."""
        if bound.name == wanted.name and bound.tag == wanted.tag:
            return 3 if bound.mode == wanted.mode else 2
        cdef Strings words = self.sides.words.strings
        cdef Span name = words.get(bound.name), whole = words.get(wanted.name)
        if words.get(wanted.tag).size or whole.size < name.size:
            return 0
        cdef Span rest = Span(whole.data + name.size, whole.size - name.size)
        return same_bytes(name, Span(whole.data, name.size)) and same_bytes(
            words.get(bound.tag), rest
        )

    cdef inline int emit(self, u32 op, size_t operand) except -1:
        if operand > NONE >> OPCODE_BITS:
            out_of_memory()
        self.code.add()[0] = op | operand << OPCODE_BITS
        return 0

    cdef int write_items(self, Slice items, bint is_path) except -1:
        cdef size_t at
        cdef u32 tag, number
        for at in range(items.size):
            tag, number = tag_of(items.data[at]), number_in(items.data[at])
            if tag == SLOT_ITEM:
                self.emit(OP_SLOT, number)
            elif tag == CALL_ITEM:
                self.write_call(items.data[at])
            elif tag == MARK_ITEM:
                self.write_mark(number)
            elif tag == VARIABLE_ITEM:
                self.write_variable(items.data[at])
            elif self.shapes.is_atom(items.data[at]):
                self.emit(OP_ATOM, self.string(number))
                if is_path and tag == WORD_ITEM:
                    self.uses.data[number] |= IN_PATH
            else:
                self.emit(OP_LOCAL_PATH, 0)
                self.ask_node(number, False)
        return 0

    cdef int write_variable(self, u32 item) except -1:
        cdef u32 element = self.binding(item)
        if element == NONE:
            return self.emit(OP_UNBOUND, self.string(self.sides.variable(item).name))
        return self.emit(OP_VARIABLE, element)

    cdef int write_mark(self, u32 mark) except -1:
        """A mark stands before each alternative and after the last. See docs/bytecode.md."""
        cdef u32 previous
        if mark != CHOICE_START:
            self.open_marks.size -= 1
            previous = self.open_marks.data[self.open_marks.size]
            self.code.row(previous)[0] |= 2 * (self.code.count - previous) << OPCODE_BITS
        if mark != CHOICE_END:
            self.open_marks.push(self.code.count)
        return self.emit(OP_CHOICE, mark == CHOICE_START)

    cdef int write_call(self, u32 item) except -1:
        cdef const Call* call = self.sides.call(item)
        if not (call.has_path or call.is_global) and self.calls.get(call.node) != NONE:
            item = self.calls.get(call.node)
            call = self.sides.call(item)
        if call.has_path:
            self.emit(OP_OPEN, 0)
            self.write_items(self.sides.path(item), True)
            self.emit(OP_CUT if call.cut else OP_CLOSE, 0)
        else:
            self.emit(OP_GLOBAL_PATH if call.is_global else OP_LOCAL_PATH, 0)
        if call.node == NONE:
            return self.emit(OP_ASK_GLOBAL if call.is_global else OP_ASK_LOCAL, 0)
        return self.ask_node(call.node, call.is_global)

    cdef int ask_node(self, u32 word, bint is_global) except -1:
        if not is_global and word != self.own_name:
            self.uses.data[word] |= INHERITED_FROM
        return self.emit(OP_ASK_QUOTED if is_global else OP_ASK_NODE, self.node_number(word))

    cdef inline i64 node_number(self, u32 word) except -1:
        cdef u32 number = self.node_numbers.get(word)
        if number == NONE:
            number = self.references.node_number(self.sides.words.text(word), self.origin())
            # Each use of a node that is not defined gets a warning.
            if self.shapes.store.node_named(word) != NONE:
                self.node_numbers.place(word)[0] = number
        return number

    cdef inline i64 class_number(self, u32 word) except -1:
        cdef u32 number = self.class_numbers.get(word)
        if number == NONE:
            number = self.references.class_number(self.sides.words.text(word), self.origin())
            self.class_numbers.place(word)[0] = number
        return number

    cdef inline i64 string(self, u32 word) except -1:
        return self.strings.intern(self.sides.words.strings.get(word))
