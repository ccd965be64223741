# The two sides of a rule are kept as arrays of words. This file makes them from trees, and back.
#
# A right side is a list of *items*, which are tagged words:
#
#      31 29 28                        0
#     +-----+--------------------------+
#     |0 0 0| word                     |  an atom or a node, which is settled later
#     |0 0 1| word                     |  an atom
#     |0 1 0| call                     |  in `Sides.calls`
#     |0 1 1| 0                        |  `!`
#     |1 0 0| head                     |  only in shapes: a rule starts
#     |1 0 1| slot                     |  only in shapes: a run of atoms
#     |1 1 0| mark                     |  `{`, `|` or `}`, so that runs in a choice can be slots
#     |1 1 1| variable                 |  in `Sides.variables`
#     +-----+--------------------------+

cdef extern from *:
    const u32 WORD_ITEM "KATR_TAG(0)"
    const u32 ATOM_ITEM "KATR_TAG(1)"
    const u32 CALL_ITEM "KATR_TAG(2)"
    const u32 BLOCK_ITEM "KATR_TAG(3)"
    const u32 HEAD_ITEM "KATR_TAG(4)"
    const u32 SLOT_ITEM "KATR_TAG(5)"
    const u32 MARK_ITEM "KATR_TAG(6)"
    const u32 VARIABLE_ITEM "KATR_TAG(7)"


cdef enum Mark:  # in the order of `MARKS`
    CHOICE_START
    CHOICE_BAR
    CHOICE_END


# The items of its path follow it.
cdef struct Call:
    u32 node  # a word, or NONE
    u32 has_path, is_global, cut


cdef struct Variable:
    u32 name, tag  # words
    u32 mode


# A left side, and whether its rule keeps the match. Its elements follow it.
cdef struct Head:
    u32 is_set, at_end, bonus, keeps_match


cdef struct Element:
    u32 item  # an atom or a variable
    u32 negated
    u32 replacement  # an atom, a variable or NONE


cdef struct Rank:
    u32 length
    u32 literals  # how much of the length is not variables


cdef enum:
    CALL_WORDS = 4
    VARIABLE_WORDS = 3
    HEAD_WORDS = 4
    ELEMENT_WORDS = 3


@cython.final
cdef class Sides:
    """Equal heads, calls or variables have one number. Adding one makes pointers to all stale."""

    cdef StringTable words
    cdef Interner heads, calls, variables
    cdef Words in_hand
    cdef dict left_trees  # by head

    def __cinit__(self):
        self.words, self.in_hand, self.left_trees = StringTable(), Words(), {}
        self.heads, self.calls, self.variables = Interner(), Interner(), Interner()

    cdef inline const Head* head(self, u32 head) noexcept:
        return <const Head*>self.heads.strings.words(head).data

    cdef inline const Element* elements(self, u32 head) noexcept:
        return <const Element*>(self.head(head) + 1)

    cdef inline u32 element_count(self, u32 head) noexcept:
        return (self.heads.strings.words(head).size - HEAD_WORDS) // ELEMENT_WORDS

    cdef inline const Call* call(self, u32 item) noexcept:
        return <const Call*>self.calls.strings.words(number_in(item)).data

    cdef inline Slice path(self, u32 item) noexcept:
        cdef Slice call = self.calls.strings.words(number_in(item))
        return Slice(call.data + CALL_WORDS, call.size - CALL_WORDS)

    cdef inline const Variable* variable(self, u32 item) noexcept:
        return <const Variable*>self.variables.strings.words(number_in(item)).data

    cdef Rank rank(self, u32 head) noexcept:
        cdef u32 at, extra = self.head(head).bonus + self.head(head).at_end
        cdef Rank rank = Rank(self.element_count(head) + extra, extra)
        for at in range(self.element_count(head)):
            rank.literals += tag_of(self.elements(head)[at].item) == ATOM_ITEM
        return rank

    cdef i64 likeness(self, u32 head) except -1:
        """A head that is the same for all those whose left sides differ at most in order."""
        cdef size_t count = self.element_count(head)
        if not (self.head(head).is_set or self.head(head).keeps_match):
            return head
        self.in_hand.size = 0
        self.in_hand.extend(<const u32*>self.head(head), HEAD_WORDS + count * ELEMENT_WORDS)
        cdef Head* plain = <Head*>self.in_hand.data
        plain.is_set, plain.keeps_match = plain.is_set and count > 0, False
        if plain.is_set:
            qsort(plain + 1, count, sizeof(Element), compare_elements)
        return self.heads.intern_words(self.in_hand.whole())

    cdef inline int end_call(self, Words items, size_t start) except -1:
        """Put one item in place of the `Call` and the path that `items` has from `start` on."""
        cdef u32 item = tagged(CALL_ITEM, self.calls.intern_words(items.since(start)))
        items.size = start
        return items.push(item)

    # From trees.

    cdef i64 head_for(self, left, bint keeps_match) except -1:
        elements, is_set, at_end, bonus = left
        (<Head*>self.in_hand.scratch(HEAD_WORDS))[0] = Head(is_set, at_end, bonus, keeps_match)
        for item, negated, replacement in elements:
            self.in_hand.push(self.element_item(item))
            self.in_hand.push(negated)
            self.in_hand.push(NONE if replacement is None else <u32>self.element_item(replacement))
        return self.heads.intern_words(self.in_hand.whole())

    cdef i64 element_item(self, item) except -1:
        if type(item) is str:
            return tagged(ATOM_ITEM, self.words.number_of(item))
        return self.variable_item(item)

    cdef i64 variable_item(self, term) except -1:
        name, tag, quantifier = term
        cdef Variable variable = Variable(
            self.words.number_of(name), self.words.number_of(tag), QUANTIFIERS.index(quantifier)
        )
        cdef Slice words = Slice(<const u32*>&variable, VARIABLE_WORDS)
        return tagged(VARIABLE_ITEM, self.variables.intern_words(words))

    cdef i64 call_item(self, call) except -1:
        self.in_hand.size = 0
        self.add_call(call, self.in_hand)
        return self.in_hand.data[0]

    cdef int add_right(self, right, Words items) except -1:
        return items.push(BLOCK_ITEM) if right is None else self.add_terms(right, items)

    cdef int add_terms(self, terms, Words items) except -1:
        for term in terms:
            if type(term) is str:
                items.push(tagged(WORD_ITEM, self.words.number_of(term)))
            elif type(term) is tree.Call:
                self.add_call(term, items)
            elif type(term) is tree.Quoted:
                items.push(tagged(ATOM_ITEM, self.words.number_of(term.text)))
            elif type(term) is tree.Choice:
                self.add_choice(term, items)
            else:
                items.push(self.variable_item(term))
        return 0

    cdef int add_call(self, call, Words items) except -1:
        cdef size_t start = items.size
        node, path, is_global, cut = call
        cdef u32 word = NONE if node is None else <u32>self.words.number_of(node)
        (<Call*>items.claim(CALL_WORDS))[0] = Call(word, path is not None, is_global, cut)
        self.add_terms(path or (), items)
        return self.end_call(items, start)

    cdef int add_choice(self, choice, Words items) except -1:
        cdef u32 mark = CHOICE_START
        for alternative in choice.alternatives:
            items.push(MARK_ITEM | mark)
            self.add_terms(alternative, items)
            mark = CHOICE_BAR
        return items.push(MARK_ITEM | CHOICE_END)

    # To trees.

    cdef left_tree(self, u32 head):
        cdef const Element* element
        cdef u32 at
        if head in self.left_trees:
            return self.left_trees[head]
        elements = []
        for at in range(self.element_count(head)):
            element = self.elements(head) + at
            item = self.element_tree(element.item)
            new = None if element.replacement == NONE else self.element_tree(element.replacement)
            elements.append(tree.Element(item, element.negated != 0, new))
        cdef const Head* fields = self.head(head)
        left = tree.Left(tuple(elements), fields.is_set != 0, fields.at_end != 0, fields.bonus)
        self.left_trees[head] = left
        return left

    cdef element_tree(self, u32 item):
        if tag_of(item) == ATOM_ITEM:
            return self.words.text(number_in(item))
        return self.variable_tree(item)

    cdef variable_tree(self, u32 item):
        cdef const Variable* variable = self.variable(item)
        name, tag = self.words.text(variable.name), self.words.text(variable.tag)
        return tree.Variable(name, tag, QUANTIFIERS[variable.mode])

    cdef call_tree(self, u32 item):
        cdef const Call* call = self.call(item)
        node = None if call.node == NONE else self.words.text(call.node)
        path = self.terms_tree(self.path(item)) if call.has_path else None
        return tree.Call(node, path, call.is_global != 0, call.cut != 0)

    cdef tuple terms_tree(self, Slice items):
        """The tree of a right side, or None for `!`."""
        cdef size_t at
        cdef u32 tag, number
        terms = []
        open_choices = []  # for each, the terms before it and its alternatives so far
        for at in range(items.size):
            tag, number = tag_of(items.data[at]), number_in(items.data[at])
            if tag == BLOCK_ITEM:
                return None
            if tag == MARK_ITEM:
                if number == CHOICE_START:
                    open_choices.append((terms, []))
                else:
                    open_choices[len(open_choices) - 1][1].append(tuple(terms))
                terms = []
                if number == CHOICE_END:
                    terms, alternatives = open_choices.pop()
                    terms.append(tree.Choice(tuple(alternatives)))
            elif tag == WORD_ITEM:
                terms.append(self.words.text(number))
            elif tag == ATOM_ITEM:
                terms.append(tree.Quoted(self.words.text(number)))
            elif tag == CALL_ITEM:
                terms.append(self.call_tree(items.data[at]))
            else:
                terms.append(self.variable_tree(items.data[at]))
        return tuple(terms)


cdef int compare_elements(const void* one, const void* other) noexcept nogil:
    return memcmp(one, other, sizeof(Element))
