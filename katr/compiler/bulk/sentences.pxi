# Sentences are kept as arrays of words, whether they came from trees, from repeats or from rows.

cdef enum Role:
    DEFINES
    DEFINES_OR_EXPECTS  # written with a single `=`
    EXPECTS  # a goal, which is no part of its node


cdef struct Rule:
    u32 head  # in `Sides.heads`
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


cdef inline u32 role_of(str operator) noexcept:
    return DEFINES_OR_EXPECTS if operator == "=" else DEFINES


@cython.final
cdef class Sentences:
    """Sentences are added in any order. `define` then makes nodes of them, numbered from 0."""

    cdef Sides sides
    cdef StringTable words  # those of `sides`
    cdef Words items, rules, sentences
    cdef Words word_nodes  # the node that each word names, or NONE; it may end early
    cdef Words first_sentences, last_sentences  # of each node
    cdef Words listed  # the result of `rules_of`

    def __cinit__(self):
        self.clear()

    cpdef clear(self):
        """A large lexicon's sentences take more room than its program."""
        self.sides = Sides()
        self.words = self.sides.words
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
        """Add a rule whose items have been added, from `first_item` on."""
        cdef Rule* rule = <Rule*>self.rules.claim(RULE_WORDS)
        rule[0] = Rule(head, role, offset, 0, first_item, self.items.size)
        return 0

    cdef inline i64 add_sentence(self, u32 name, u32 offset) except -1:
        """Add a sentence, which gets the rules that were added since the last one."""
        cdef u32 first = self.sentence(self.count() - 1).end_rule if self.count() else 0
        cdef Sentence* sentence = <Sentence*>self.sentences.claim(SENTENCE_WORDS)
        sentence[0] = Sentence(name, offset, 0, 0, first, self.rules.size // RULE_WORDS, NONE)
        return self.count() - 1

    cpdef i64 add(self, sentence) except -1:
        """Add a tree, and return its number."""
        cdef u32 first_item, head
        for left, operator, right, offset in sentence.rules:
            first_item = self.items.size
            self.sides.add_right(right, self.items)
            head = self.sides.head_for(left, operator == "=+=")
            self.add_rule(head, role_of(operator), offset, first_item)
        return self.add_sentence(self.words.number_of(sentence.node), sentence.offset)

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
                    right = self.sides.terms_tree(self.right_side(rule))
                    goal = tree.Rule(self.sides.left_tree(rule.head), "=", right, rule.offset)
                    goals.append((self.name(node), self.listed.data[at + 1], goal, not has_others))
                    rule.role = EXPECTS if has_others else DEFINES
        return goals

    @property
    def node_count(self):
        return self.first_sentences.size

    cdef inline u32 node_named(self, u32 word) noexcept:
        return self.word_nodes.data[word] if word < self.word_nodes.size else NONE

    def find(self, str name not None):
        """The number of the node, or None."""
        cdef u32 node = self.node_named(self.words.find_text(name))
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

    def right_sides(self, u32 document):
        """The offset and the right side of each rule of a document, goals too, in order."""
        cdef Sentence* sentence
        cdef u32 number, at
        found = []
        for number in range(self.count()):
            sentence = self.sentence(number)
            if sentence.document == document:
                for at in range(sentence.first_rule, sentence.end_rule):
                    right = self.sides.terms_tree(self.right_side(self.rule(at)))
                    found.append((self.rule(at).offset, right))
        found.sort()  # repeats are numbered before the parser's sentences
        return found

    def split_nodes(self, bint only_across_documents):
        """The nodes that have more than one sentence."""
        cdef Sentence* first
        cdef Sentence* sentence
        cdef size_t node
        nodes = []
        for node in range(self.first_sentences.size):
            first = sentence = self.first_sentence(node)
            while sentence.next != NONE:
                sentence = self.sentence(sentence.next)
                if sentence.document != first.document or not only_across_documents:
                    nodes.append(node)
                    break
        return nodes

    def lefts_by_sentence(self, u32 node):
        """The node's sentences, each as its document and its rules' lefts, ranks and offsets."""
        cdef Sentence* sentence = self.first_sentence(node)
        cdef Rule* rule
        cdef Rank rank
        cdef u32 at
        sentences = []
        while True:
            rules = []
            for at in range(sentence.first_rule, sentence.end_rule):
                rule = self.rule(at)
                if rule.role != EXPECTS:
                    left, rank = self.sides.left_tree(rule.head), self.sides.rank(rule.head)
                    rules.append((left, (rank.length, rank.literals), rule.offset))
            sentences.append((sentence.document, rules))
            if sentence.next == NONE:
                return sentences
            sentence = self.sentence(sentence.next)

    def spelling(self):
        """The nodes' names and the words outside the paths of right sides, each once, joined."""
        cdef Bytes is_used = zeroed(self.words.strings.count()), text = Bytes()
        cdef size_t at
        for at in range(self.count()):
            is_used.data[self.sentence(at).name] = True
        for at in range(self.items.size):
            if tag_of(self.items.data[at]) in (WORD_ITEM, ATOM_ITEM):
                is_used.data[number_in(self.items.data[at])] = True
        for at in range(is_used.size):
            if is_used.data[at]:
                text.extend(self.words.strings.get(at))
        return text_of(text.since(0))
