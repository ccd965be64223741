# Nodes that differ only in the atoms on their right sides share one shape.
#
# A run of such atoms is a slot that each node fills, unless it is the same in them all. Then it
# stays in the code.

cdef enum WordKind:
    UNSETTLED
    ATOM_WORD
    NODE_WORD


@cython.final
cdef class Shapes:
    """The shapes of all the nodes of `Sentences`, numbered from 0."""

    cdef Sentences store
    cdef object is_node
    cdef Bytes word_kinds
    cdef Interner skeletons  # as items, with a slot for every run
    cdef Strings shapes  # as items
    cdef Strings runs  # of all nodes, in order, as words
    cdef Words first_runs  # of each node, and the end of the last one's
    cdef Bytes is_slot  # for each run
    cdef Words node_shapes
    # The nodes of a shape are a linked list, in order.
    cdef Words first_nodes, last_nodes, next_nodes
    cdef Words items
    cdef Map first_rules  # of the shape in hand, by the likeness of their left sides

    def __cinit__(self, Sentences store not None, is_node, declared_nodes):
        """Only words that have a capital or a dot, or are declared, are put to `is_node`."""
        cdef u32 node, shape, word, count = store.node_count
        self.store, self.is_node = store, is_node
        self.word_kinds = zeroed(store.words.strings.count())
        for name in store.words.known_among(declared_nodes):
            word = store.words.find_text(name)
            self.word_kinds.data[word] = NODE_WORD if is_node(name) else ATOM_WORD
        self.skeletons, self.shapes, self.runs = Interner(), Strings(), Strings()
        self.first_runs, self.node_shapes, self.items = Words(), Words(), Words()
        self.first_nodes, self.last_nodes, self.next_nodes = Words(), Words(), Words()
        self.first_rules = Map()
        self.next_nodes.claim(count)
        self.node_shapes.claim(count)
        for node in range(count):
            self.first_runs.push(self.runs.count())
            self.node_shapes.data[node] = self.find_shape(node)
            self.link(node, self.node_shapes.data[node])
        self.first_runs.push(self.runs.count())
        self.is_slot = zeroed(self.runs.count())
        for shape in range(self.first_nodes.size):
            self.find_slots(shape)
            self.add_shape(shape)

    cdef inline int link(self, u32 node, u32 group) except -1:
        while self.first_nodes.size <= group:
            self.first_nodes.push(NONE)
            self.last_nodes.push(NONE)
        if self.first_nodes.data[group] == NONE:
            self.first_nodes.data[group] = node
        else:
            self.next_nodes.data[self.last_nodes.data[group]] = node
        self.last_nodes.data[group], self.next_nodes.data[node] = node, NONE
        return 0

    cdef i64 find_shape(self, u32 node) except -1:
        """This also adds the node's runs."""
        cdef Sentences store = self.store
        cdef const Rule* rule
        cdef Slice right
        cdef size_t listed, at
        cdef u32 word
        PyErr_CheckSignals()
        store.rules_of(node)
        self.items.size = 0
        for listed in range(0, store.listed.size, 2):
            rule = store.rule(store.listed.data[listed])
            self.items.push(tagged(HEAD_ITEM, rule.head))
            right, at = store.right_side(rule), 0
            while at < right.size:
                if not self.is_atom(right.data[at]):
                    self.items.push(right.data[at])
                    at += 1
                    continue
                while at < right.size and self.is_atom(right.data[at]):
                    word = number_in(right.data[at])
                    self.runs.text.extend(as_bytes(Slice(&word, 1)))
                    at += 1
                self.runs.finish()
                self.items.push(SLOT_ITEM)
        return self.skeletons.intern_words(self.items.whole())

    cdef inline int is_atom(self, u32 item) except -1:
        if tag_of(item) != WORD_ITEM:
            return tag_of(item) == ATOM_ITEM
        if self.word_kinds.data[item] == UNSETTLED:
            self.word_kinds.data[item] = self.settle(self.store.words.text(item))
        return self.word_kinds.data[item] == ATOM_WORD

    cdef int settle(self, str word) except -1:
        may_be_node = Py_UNICODE_ISUPPER(word[0]) or Py_UNICODE_ISTITLE(word[0]) or "." in word
        return NODE_WORD if may_be_node and self.is_node(word) else ATOM_WORD

    cdef int find_slots(self, u32 shape) except -1:
        cdef u32 run, node, first = self.first_nodes.data[shape]
        cdef u32 start = self.first_runs.data[first]
        cdef size_t count = self.first_runs.data[first + 1] - start
        cdef u8* is_slot = self.is_slot.data + start
        for run in range(count):
            node = self.next_nodes.data[first]
            while node != NONE and not is_slot[run]:
                is_slot[run] = not same_bytes(
                    self.runs.get(start + run), self.runs.get(self.first_runs.data[node] + run)
                )
                node = self.next_nodes.data[node]
        node = self.next_nodes.data[first]
        while node != NONE:
            memcpy(self.is_slot.data + self.first_runs.data[node], is_slot, count)
            node = self.next_nodes.data[node]
        return 0

    cdef int add_shape(self, u32 shape) except -1:
        cdef Slice skeleton = self.skeletons.strings.words(shape), atoms
        cdef u32 run = self.first_runs.data[self.first_nodes.data[shape]], slots = 0
        cdef size_t at, atom
        self.items.size = 0
        for at in range(skeleton.size):
            if skeleton.data[at] != SLOT_ITEM:
                self.items.push(skeleton.data[at])
                continue
            if self.is_slot.data[run]:
                self.items.push(SLOT_ITEM | slots)
                slots += 1
            else:
                atoms = self.runs.words(run)
                for atom in range(atoms.size):
                    self.items.push(ATOM_ITEM | atoms.data[atom])
            run += 1
        return self.shapes.add(as_bytes(self.items.whole()))

    def __len__(self):
        return self.shapes.count()

    def nodes(self, u32 shape, size_t most):
        """The first few that have this shape."""
        if shape >= len(self):
            raise IndexError(shape)
        cdef u32 node = self.first_nodes.data[shape]
        found = []
        while node != NONE and <size_t>len(found) < most:
            found.append(node)
            node = self.next_nodes.data[node]
        return found

    def duplicates(self, u32 shape):
        """Pairs of a rule and a later one with the same left side, by their written order."""
        if shape >= len(self):
            raise IndexError(shape)
        cdef Slice items = self.shapes.words(shape)
        cdef u32 likeness, first, rule = 0
        cdef size_t at
        pairs = []
        self.first_rules.clear()
        for at in range(items.size):
            if tag_of(items.data[at]) == HEAD_ITEM:
                likeness = self.store.sides.likeness(number_in(items.data[at]))
                first = self.first_rules.get(likeness)
                if first == NONE:
                    self.first_rules.place(likeness)[0] = rule
                else:
                    pairs.append((first, rule))
                rule += 1
        return sorted(pairs)

    def write_nodes(self, writer, u32 first_shape, hidden):
        """Add the rows of `nodes`, with their slots and the places of their rules."""
        cdef Sentences store = self.store
        cdef StringTable strings = writer.strings
        cdef NewRows nodes = NewRows(writer, "nodes"), places = NewRows(writer, "rule_places")
        cdef NewRows slots = NewRows(writer, "slots"), atoms = NewRows(writer, "slot_atoms")
        cdef NewRows table
        cdef u32 node, run, word
        cdef Bytes is_hidden = zeroed(store.node_count)
        cdef Words numbers = Words()  # of the words among the writer's strings
        cdef Slice words
        cdef size_t at
        memset(numbers.claim(self.word_kinds.size), 0xFF, self.word_kinds.size * sizeof(u32))
        for name in store.defined_among(hidden):
            is_hidden.data[<u32>store.find(name)] = True
        for node in range(self.node_shapes.size):
            for run in range(self.first_runs.data[node], self.first_runs.data[node + 1]):
                if not self.is_slot.data[run]:
                    continue
                words = self.runs.words(run)
                for at in range(words.size):
                    word = words.data[at]
                    if numbers.data[word] == NONE:
                        numbers.data[word] = strings.intern(store.words.strings.get(word))
                    atoms.add()[0] = numbers.data[word]
                slots.add()[0] = atoms.count
            store.rules_of(node)
            for at in range(0, store.listed.size, 2):
                places.add()[0] = store.rule(store.listed.data[at]).place
            (<NodesRow*>nodes.add())[0] = NodesRow(
                name=strings.intern(store.words.strings.get(store.first_sentence(node).name)),
                shape=first_shape + self.node_shapes.data[node],
                is_hidden=is_hidden.data[node],
                place=store.first_sentence(node).place,
                slots=slots.count,
                rule_places=places.count,
            )
        for table in nodes, slots, atoms, places:
            table.hand_over()
