# A *repeat* is a sentence whose sides have outlines that the parser has seen. It is copied.
#
# The parser reads each outline once, with a word for each blank. If it finds no fault, its result
# is the outline's *model*, and every side with that outline is a copy of it with its own words. A
# sentence with any other side is left to the parser.

cdef enum:
    # The first word of a model. A head and a role follow, or the items of a right side.
    REFUSED = 0
    ACCEPTED = 1
    MOST_KNOWN_LEFTS = 4096


@cython.final
cdef class RepeatScanner:
    """One scanner serves all of a theory's files in one dialect, one after the other."""

    cdef Sentences store
    cdef Sides sides
    cdef Outliner outliner
    cdef object parse_left, parse_right
    cdef Interner outlines
    cdef Strings models  # of each outline
    # Most left sides are written again and again, and then need no outline.
    cdef Interner known_lefts  # of the text in hand
    cdef Words known_heads, known_roles
    cdef Words in_hand
    cdef u32 blank  # its word
    # One past the start of the last sentence that was left to the parser, which will ask again.
    cdef size_t left_at
    # Of the side in hand.
    cdef size_t blanks_filled
    cdef bint words_fit

    def __cinit__(self, Sentences store not None, bint is_datr, parse_left, parse_right):
        """Both functions take an outline, and give a rule that has that side, or None."""
        self.store, self.sides = store, store.sides
        self.outliner = Outliner(store.sides, is_datr)
        self.parse_left, self.parse_right = parse_left, parse_right
        self.outlines, self.models, self.in_hand = Interner(), Strings(), Words()
        self.known_lefts, self.known_heads, self.known_roles = Interner(), Words(), Words()
        self.blank = store.words.number_of(BLANK)

    def read(self, str text not None, size_t start, size_t stop):
        """Add the sentences that begin between two offsets, up to one that needs the parser.

        Returns the offset after them and the range of their numbers.
        """
        cdef Sentences store = self.store
        cdef size_t end, items, rules, done = start
        cdef u32 first = store.count()
        if self.outliner.text is None or self.outliner.text.string is not text:
            self.outliner.text, self.left_at = Text(text), 0
            self.known_lefts.clear()
            self.known_heads.size = self.known_roles.size = 0
        while start < stop and start + 1 != self.left_at:
            items, rules = store.items.size, store.rules.size
            end = self.add_sentence(start)
            if end == LEFT_TO_PARSER:
                store.items.size, store.rules.size, self.left_at = items, rules, start + 1
                break
            done, start = end, self.outliner.gap_end(end)
        return done, range(first, store.count())

    cdef i64 add_sentence(self, size_t start) except -1:
        """Returns the offset after it."""
        cdef Outliner outliner = self.outliner
        cdef size_t name_end = outliner.name_end(start), left_end, next_rule
        cdef size_t at = outliner.first_rule(name_end) if name_end > start else LEFT_TO_PARSER
        cdef u32 head, role, first_item
        if at == LEFT_TO_PARSER:
            return LEFT_TO_PARSER
        left_end = outliner.left_end(at)
        while left_end != LEFT_TO_PARSER:
            first_item = self.store.items.size
            if not self.read_left(at, left_end, &head, &role):
                return LEFT_TO_PARSER
            next_rule = outliner.outline_right(left_end, &left_end)
            if next_rule == LEFT_TO_PARSER or not self.copy_right():
                return LEFT_TO_PARSER
            self.store.add_rule(head, role, at, first_item)
            at = next_rule
        if not outliner.is_stop(at):
            return LEFT_TO_PARSER
        self.store.add_sentence(outliner.intern_word(start, name_end), start)
        return at + 1

    cdef inline int read_left(self, size_t start, size_t end, u32* head, u32* role) except -1:
        """Returns whether it could."""
        cdef Span written = self.outliner.text.stored(start, end)
        cdef u32 known = self.known_lefts.find(written)
        if known != NONE:
            head[0], role[0] = self.known_heads.data[known], self.known_roles.data[known]
            return True
        if not (self.outliner.outline_left(start, end) and self.copy_left(head, role)):
            return False
        if self.known_heads.size < MOST_KNOWN_LEFTS:
            self.known_lefts.intern(written)
            self.known_heads.push(head[0])
            self.known_roles.push(role[0])
        return True

    cdef inline const u32* find_model(self, size_t* size) except NULL:
        cdef u32 number = self.outlines.intern_words(self.outliner.outline.whole())
        if number == self.models.count():
            self.learn()
        self.blanks_filled, self.words_fit = 0, True
        size[0] = self.models.words(number).size
        return self.models.words(number).data

    cdef int learn(self) except -1:
        cdef Slice letters = self.outliner.outline.whole()
        cdef bint is_right = self.outliner.side == RIGHT_SIDE
        cdef Words model = self.in_hand
        outline = PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, letters.data, letters.size)
        rule = self.parse_right(outline) if is_right else self.parse_left(outline)
        model.scratch(1)[0] = REFUSED if rule is None else ACCEPTED
        if rule is not None and is_right:
            self.sides.add_right(rule.right, model)
        elif rule is not None:
            model.push(self.sides.head_for(rule.left, rule.operator == "=+="))
            model.push(role_of(rule.operator))
        self.models.add(as_bytes(model.whole()))
        return 0

    cdef inline bint is_filled(self) noexcept:
        """A blank that the parser took for a part of a word is not in the model."""
        return self.words_fit and self.blanks_filled == self.outliner.filling_ends.size - 1

    cdef inline Slice next_filling(self) noexcept:
        cdef const u32* ends = self.outliner.filling_ends.data + self.blanks_filled
        self.blanks_filled += 1
        invariant(self.blanks_filled < self.outliner.filling_ends.size)
        return Slice(self.outliner.fillings.data + ends[0], ends[1] - ends[0])

    cdef inline u32 next_word(self) noexcept:
        """The word that fills a blank where only one can stand."""
        cdef Slice filling = self.next_filling()
        self.words_fit &= filling.size == 1
        return number_in(filling.data[0])

    cdef inline int copy_left(self, u32* head, u32* role) except -1:
        """Returns whether it could."""
        cdef size_t size, at
        cdef const u32* model = self.find_model(&size)
        if model[0] == REFUSED:
            return False
        head[0], role[0] = model[1], model[2]
        if self.outliner.fillings.size == 0:
            return True
        (<Head*>self.in_hand.scratch(HEAD_WORDS))[0] = self.sides.head(model[1])[0]
        for at in range(self.sides.element_count(model[1])):
            self.copy_element(self.sides.elements(model[1])[at])
        head[0] = self.sides.heads.intern_words(self.in_hand.whole())
        return self.is_filled()

    cdef inline int copy_element(self, Element element) except -1:
        cdef u32 blank = ATOM_ITEM | self.blank
        cdef Slice filling
        cdef size_t at
        if element.item == blank and not element.negated and element.replacement == NONE:
            filling = self.next_filling()
            for at in range(filling.size):
                element.item = ATOM_ITEM | number_in(filling.data[at])
                (<Element*>self.in_hand.claim(ELEMENT_WORDS))[0] = element
            return 0
        if element.item == blank:
            element.item = ATOM_ITEM | self.next_word()
        if element.replacement == blank:
            element.replacement = ATOM_ITEM | self.next_word()
        (<Element*>self.in_hand.claim(ELEMENT_WORDS))[0] = element
        return 0

    cdef inline int copy_right(self) except -1:
        """Returns whether it could."""
        cdef size_t size, at
        cdef const u32* model = self.find_model(&size)
        for at in range(1, size):
            self.copy_item(model[at])
        return model[0] == ACCEPTED and self.is_filled()

    cdef int copy_item(self, u32 item) except -1:
        cdef Words items = self.store.items
        cdef size_t at, start = items.size
        cdef Slice filling
        if item == WORD_ITEM | self.blank:
            filling = self.next_filling()
            return items.extend(filling.data, filling.size)
        if tag_of(item) != CALL_ITEM:
            return items.push(item)
        cdef Call call = self.sides.call(item)[0]
        if call.node == self.blank:
            call.node = self.next_word()
        (<Call*>items.claim(CALL_WORDS))[0] = call
        for at in range(self.sides.path(item).size):
            self.copy_item(self.sides.path(item).data[at])
        return self.sides.end_call(items, start)
