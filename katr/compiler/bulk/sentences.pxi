# Sentences as arrays of words, whether they came from trees, from repeats or from rows.
#
# A right side is a list of *items*, which are tagged words:
#
#      31 29 28                        0
#     +-----+--------------------------+
#     |0 0 0| word                     |  an atom or a node, which is settled later
#     |0 0 1| word                     |  an atom
#     |0 1 0| term                     |  a call or a variable, in `Sentences.terms`
#     |0 1 1| 0                        |  `!`
#     |1 0 0| head                     |  only in shapes: a rule starts
#     |1 0 1| slot                     |  only in shapes: a run of atoms
#     |1 1 0| mark                     |  `{`, `|` or `}`, so that runs in a choice can be slots
#     +-----+--------------------------+

cdef extern from *:
    const u32 WORD_ITEM "KATR_TAG(0)"
    const u32 ATOM_ITEM "KATR_TAG(1)"
    const u32 TERM_ITEM "KATR_TAG(2)"
    const u32 BLOCK_ITEM "KATR_TAG(3)"
    const u32 HEAD_ITEM "KATR_TAG(4)"
    const u32 SLOT_ITEM "KATR_TAG(5)"
    const u32 MARK_ITEM "KATR_TAG(6)"


cdef enum Mark:  # in the order of `MARKS`
    CHOICE_START
    CHOICE_BAR
    CHOICE_END


cdef enum Role:
    DEFINES
    DEFINES_OR_EXPECTS  # written with a single `=`
    EXPECTS  # a goal, which is no part of its node


cdef struct Rule:
    u32 head  # in `Sentences.heads`
    u32 role
    u32 offset
    u32 place
    u32 first_item, end_item


cdef struct Sentence:
    u32 name  # a word
    u32 offset
    u32 place
    u32 document
    u32 first_rule, end_rule
    u32 next  # the node's next sentence, or NONE


cdef enum:
    RULE_WORDS = 6
    SENTENCE_WORDS = 7


@cython.final
cdef class Numbering:
    """Numbers objects from 0, in the order in which they are first seen."""

    cdef list objects
    cdef dict numbers

    def __cinit__(self):
        self.objects, self.numbers = [], {}

    cdef i64 number_of(self, item) except -1:
        cdef u32 number = self.numbers.setdefault(item, len(self.objects))
        if number == len(self.objects):
            self.objects.append(item)
        return number


@cython.final
cdef class Sentences:
    """Sentences are added in any order. `define` then makes nodes of them, numbered from 0."""

    cdef StringTable words
    cdef Numbering heads  # of a left side and whether it keeps its match
    cdef Numbering terms
    cdef Words items, rules, sentences
    cdef Words word_nodes  # the node that each word names, or NONE; it may end early
    cdef Words first_sentences, last_sentences  # of each node
    cdef Words listed  # the result of `rules_of`

    def __cinit__(self):
        self.clear()

    cpdef clear(self):
        """A large lexicon's sentences take more room than its program."""
        self.words = StringTable()
        self.heads, self.terms = Numbering(), Numbering()
        self.items, self.rules, self.sentences = Words(), Words(), Words()
        self.word_nodes, self.first_sentences, self.last_sentences = Words(), Words(), Words()
        self.listed = Words()

    cdef inline u32 count(self) noexcept:
        return self.sentences.size // SENTENCE_WORDS

    cdef inline Sentence* sentence(self, u32 number) noexcept:
        invariant(number < self.count())
        return <Sentence*>self.sentences.data + number

    cdef inline Rule* rule(self, u32 number) noexcept:
        return <Rule*>self.rules.data + number

    cdef inline Slice right_side(self, const Rule* rule) noexcept:
        return Slice(self.items.data + rule.first_item, rule.end_item - rule.first_item)

    cdef inline int add_rule(self, u32 head, u32 role, u32 offset, u32 first_item) except -1:
        """Its items have been added, from `first_item` on."""
        cdef Rule* rule = <Rule*>self.rules.claim(RULE_WORDS)
        rule[0] = Rule(head, role, offset, 0, first_item, self.items.size)
        return 0

    cdef inline i64 add_sentence(self, u32 name, u32 offset) except -1:
        """It gets the rules that were added since the last one."""
        cdef u32 first = self.sentence(self.count() - 1).end_rule if self.count() else 0
        cdef Sentence* sentence = <Sentence*>self.sentences.claim(SENTENCE_WORDS)
        sentence[0] = Sentence(name, offset, 0, 0, first, self.rules.size // RULE_WORDS, NONE)
        return self.count() - 1

    cpdef i64 add(self, sentence) except -1:
        """Add a tree, and return its number."""
        cdef u32 first_item, head
        for left, operator, right, offset in sentence.rules:
            first_item = self.items.size
            if right is None:
                self.items.push(BLOCK_ITEM)
            self.add_terms(right or ())
            head = self.heads.number_of((left, operator == "=+="))
            role = DEFINES_OR_EXPECTS if operator == "=" else DEFINES
            self.add_rule(head, role, offset, first_item)
        return self.add_sentence(self.words.number_of(sentence.node), sentence.offset)

    cdef int add_terms(self, terms) except -1:
        cdef u32 mark
        for term in terms:
            if type(term) is not tree.Choice:
                self.items.push(self.item_for(term))
                continue
            mark = CHOICE_START
            for alternative in term.alternatives:
                self.items.push(MARK_ITEM | mark)
                self.add_terms(alternative)
                mark = CHOICE_BAR
            self.items.push(MARK_ITEM | CHOICE_END)
        return 0

    cdef i64 item_for(self, term) except -1:
        if type(term) is str:
            return tagged(WORD_ITEM, self.words.number_of(term))
        if type(term) is tree.Quoted:
            return tagged(ATOM_ITEM, self.words.number_of(term.text))
        return tagged(TERM_ITEM, self.terms.number_of(term))

    cdef tuple terms_for(self, Slice items):
        """A right side as a tree again, with a number for each slot."""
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
            else:
                terms.append(self.terms.objects[number] if tag == TERM_ITEM else number)
        return tuple(terms)

    def define(self, numbers, u32 document, Places places not None):
        """Give the sentences in a range of numbers to their nodes."""
        cdef Sentence* sentence
        cdef u32 number, at, node
        if numbers.stop > self.count():
            raise IndexError(numbers)
        for number in range(<u32>numbers.start, <u32>numbers.stop):
            sentence = self.sentence(number)
            sentence.document, sentence.place = document, places.of(sentence.offset)
            for at in range(sentence.first_rule, sentence.end_rule):
                self.rule(at).place = places.of(self.rule(at).offset)
            while self.word_nodes.size <= sentence.name:
                self.word_nodes.push(NONE)
            node = self.word_nodes.data[sentence.name]
            if node == NONE:
                self.word_nodes.data[sentence.name] = self.first_sentences.size
                self.first_sentences.push(number)
                self.last_sentences.push(number)
            else:
                self.sentence(self.last_sentences.data[node]).next = number
                self.last_sentences.data[node] = number

    cdef inline Sentence* first_sentence(self, size_t node) except NULL:
        if node >= self.first_sentences.size:
            raise IndexError(node)
        return self.sentence(self.first_sentences.data[node])

    cdef int rules_of(self, u32 node) except -1:
        """Put the numbers of the node's rules in `listed`, each followed by its document."""
        cdef Sentence* sentence = self.first_sentence(node)
        cdef u32 at
        self.listed.size = 0
        while True:
            for at in range(sentence.first_rule, sentence.end_rule):
                if self.rule(at).role != EXPECTS:
                    self.listed.push(at)
                    self.listed.push(sentence.document)
            if sentence.next == NONE:
                return 0
            sentence = self.sentence(sentence.next)

    def set_goals_aside(self):
        """In DATR a rule with a single `=` is a goal. It defines only if its node has no others.

        Returns the node, the document, the rule, and whether it still defines, for each goal.
        """
        cdef Rule* rule
        cdef u32 node
        cdef size_t at
        cdef bint has_others
        goals = []
        for node in range(self.first_sentences.size):
            self.rules_of(node)
            has_others = False
            for at in range(0, self.listed.size, 2):
                has_others |= self.rule(self.listed.data[at]).role == DEFINES
            for at in range(0, self.listed.size, 2):
                rule = self.rule(self.listed.data[at])
                if rule.role == DEFINES_OR_EXPECTS:
                    left, _ = self.heads.objects[rule.head]
                    goal = tree.Rule(left, "=", self.terms_for(self.right_side(rule)), rule.offset)
                    goals.append((self.name(node), self.listed.data[at + 1], goal, not has_others))
                    rule.role = EXPECTS if has_others else DEFINES
        return goals

    @property
    def node_count(self):
        return self.first_sentences.size

    def find(self, str name not None):
        """The number of the node, or None."""
        cdef u32 word = self.words.find_text(name)
        cdef u32 node = self.word_nodes.data[word] if word < self.word_nodes.size else NONE
        return None if node == NONE else node

    def defined_among(self, names):
        return [name for name in self.words.known_among(names) if self.find(name) is not None]

    cpdef str name(self, u32 node):
        return self.words.text(self.first_sentence(node).name)

    def names(self):
        return [self.name(node) for node in range(self.first_sentences.size)]

    def origins(self, u32 node):
        """The document and the offset of each of the node's rules."""
        cdef size_t at
        self.rules_of(node)
        return [
            (self.listed.data[at + 1], self.rule(self.listed.data[at]).offset)
            for at in range(0, self.listed.size, 2)
        ]

    def split_nodes(self):
        """The nodes that have more than one sentence."""
        cdef size_t node, count = self.first_sentences.size
        return [node for node in range(count) if self.first_sentence(node).next != NONE]

    def lefts_by_sentence(self, u32 node):
        """For each of the node's sentences: its document, and each rule's left side and offset."""
        cdef Sentence* sentence = self.first_sentence(node)
        cdef u32 at
        sentences = []
        while True:
            rules = [
                (self.heads.objects[self.rule(at).head][0], self.rule(at).offset)
                for at in range(sentence.first_rule, sentence.end_rule)
                if self.rule(at).role != EXPECTS
            ]
            sentences.append((sentence.document, rules))
            if sentence.next == NONE:
                return sentences
            sentence = self.sentence(sentence.next)

    def mentions(self, str letter not None):
        return self.words.mentions(letter)
