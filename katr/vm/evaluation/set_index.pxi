# An index of set rules, built when a shape is first asked. It is a trie whose edges are the atoms
# and closed classes that a rule requires, in a fixed order, so a path leads only to the rules whose
# requirements are among its atoms.

cdef enum:
    # The index only narrows the field, so it need not hold all of a long rule.
    MOST_SET_KEYS = 8
    # On a key: the rest of the word is a class, and not an atom.
    CLASS_KEY = 1 << 30


cdef struct SetState:
    u32 key  # on the edge that leads here; at a root, the most elements in any of the rules
    u32 sibling  # the parent's next child with the same kind of key, or NONE
    u32 atom_child  # the first, or NONE
    u32 atom_children  # how many
    u32 class_child  # the first, or NONE
    u32 ending  # the best rule that hangs here, as a row of `set_rules`; or NONE


cdef enum:
    SET_STATE_WORDS = 6


@cython.final
cdef class SetIndex:
    """The index of set rules.

    It never outgrows the program by more than a constant factor, so it is never dropped.
    """

    cdef const Tables* t
    cdef Map roots  # shape -> state
    cdef Map children  # (state, key) -> state
    cdef Words states, keys
    cdef Words next_endings  # for each row of `set_rules`: the next best at its state, or NONE
    cdef Map places  # (class, atom) -> its place among the members; (class, NONE) once listed

    def __cinit__(self, Program program not None):
        self.t = &program.t
        self.roots = Map()
        self.children = Map()
        self.states = Words()
        self.keys = Words()
        self.next_endings = Words()
        self.next_endings.claim(self.t.set_rules_count)
        self.places = Map()

    cdef inline SetState* state(self, u32 number) noexcept nogil:
        return <SetState*>self.states.data + number

    cdef inline i64 root(self, u32 shape) except -1 nogil:
        cdef u32 root = self.roots.get(shape)
        return root if root != NONE else self.build(shape)

    cdef i64 build(self, u32 shape) except -1 nogil:
        cdef const ShapesRow* row = self.t.shapes + shape
        cdef const RulesRow* rule
        cdef u32 at, state, root = self.add_state(0, NONE)
        cdef size_t key
        for at in reversed(range((row - 1).set_rules, row.set_rules)):
            rule = self.t.rules + self.t.set_rules[at].rule
            self.state(root).key = max(self.state(root).key, rule.elements - (rule - 1).elements)
            self.list_keys(rule)
            state = root
            for key in range(min(self.keys.size, <size_t>MOST_SET_KEYS)):
                state = self.child(state, self.keys.data[key])
            self.next_endings.data[at] = self.state(state).ending
            self.state(state).ending = at
        self.roots.place(shape)[0] = root
        return root

    cdef int list_keys(self, const RulesRow* rule) except -1 nogil:
        cdef const ElementsRow* element
        cdef u32 at
        self.keys.size = 0
        for at in range((rule - 1).elements, rule.elements):
            element = self.t.elements + at
            if element.mode == MODE_ABSENT:
                continue
            if element.variable == NONE:
                self.keys.push(element.atom)
            elif not self.t.classes[element.variable].is_open:
                self.keys.push(element.variable | CLASS_KEY)
        self.keys.sort_distinct(0)
        return 0

    cdef i64 child(self, u32 parent, u32 key) except -1 nogil:
        cdef u32* child = self.children.place(pair(parent, key))
        if child[0] != NONE:
            return child[0]
        if key & CLASS_KEY:
            child[0] = self.add_state(key, self.state(parent).class_child)
            self.state(parent).class_child = child[0]
        else:
            child[0] = self.add_state(key, self.state(parent).atom_child)
            self.state(parent).atom_child = child[0]
            self.state(parent).atom_children += 1
        return child[0]

    cdef i64 add_state(self, u32 key, u32 sibling) except -1 nogil:
        (<SetState*>self.states.claim(SET_STATE_WORDS))[0] = SetState(
            key, sibling, NONE, 0, NONE, NONE
        )
        return self.states.size // SET_STATE_WORDS - 1

    cdef i64 place_in(self, u32 variable, u32 atom) except -1 nogil:
        """The place of `atom` among a closed class's members, or NONE."""
        cdef const ClassesRow* row = self.t.classes + variable
        cdef u32 at, member
        if self.places.get(pair(variable, NONE)) == NONE:
            self.places.place(pair(variable, NONE))[0] = True
            for at in reversed(range(row.members - (row - 1).members)):
                member = self.t.members[(row - 1).members + at].atom
                self.places.place(pair(variable, member))[0] = at
        return self.places.get(pair(variable, atom))
