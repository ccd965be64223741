# Finds the best set rule for a path. The index and the bitsets only narrow the field; binding a
# rule's elements has the last word.

cdef struct Binding:
    u32 start  # where in the path the element's atoms begin
    u32 count
    u32 choice  # in a set: the next member, or position, to try


cdef enum:
    BINDING_WORDS = 3
    # In a larger class, the path's atoms are looked up; in a smaller, its members are looked for.
    MOST_MEMBERS_TRIED = 16


@cython.final
cdef class SetMatcher:
    cdef const Tables* t
    cdef SetIndex index
    cdef Meter meter
    # The path in hand.
    cdef Words path  # set by the caller
    cdef Words distinct  # its atoms that the program knows, once each
    cdef u32* present  # the same as a bitset; all zero between two searches
    # The search.
    cdef Words pending  # states of the index still to visit
    cdef Words candidates  # for each state reached, its best row of `set_rules` not yet tried
    # The rule that was tried last.
    cdef Words binding_space
    cdef Binding* bindings
    cdef Words taken  # for each position of the path, whether an element has it

    def __cinit__(self, SetIndex index, Meter meter):
        self.t = index.t
        self.index = index
        self.meter = meter
        self.path = Words()
        self.distinct = Words()
        self.pending = Words()
        self.candidates = Words()
        self.binding_space = Words()
        self.taken = Words()
        self.present = <u32*>calloc((self.t.strings_count >> 5) + 1, sizeof(u32))
        if self.present == NULL:
            raise MemoryError()

    def __dealloc__(self):
        free(self.present)

    cdef inline bint has(self, u32 atom) noexcept nogil:
        return (self.present[atom >> 5] >> (atom & 31)) & 1

    cdef i64 find(self, u32 shape, u32 first, u32 to_beat) except -1 nogil:
        """The best rule from `first` on that comes before `to_beat`, left bound; or NONE."""
        cdef size_t at
        cdef u32 atom
        self.meter.spend(self.path.size)
        self.distinct.size = 0
        self.distinct.reserve(self.path.size)
        for at in range(self.path.size):
            atom = self.path.data[at]
            if atom < self.t.strings_count and not self.has(atom):
                self.present[atom >> 5] |= <u32>1 << (atom & 31)
                self.distinct.push(atom)
        self.walk_index(self.index.root(shape))
        cdef u32 rule = self.try_candidates(first, to_beat)
        for at in range(self.distinct.size):
            self.present[self.distinct.data[at] >> 5] = 0
        return rule

    cdef inline int walk_index(self, u32 number) except -1 nogil:
        cdef const SetState* state
        cdef size_t at
        cdef u32 child
        self.candidates.size = self.pending.size = 0
        while not self.meter.spend(1):
            state = self.index.state(number)
            if state.ending != NONE:
                self.candidates.push(state.ending)
            # Testing a bit is several times quicker than looking an edge up.
            if state.atom_children > 4 * self.distinct.size:
                for at in range(self.distinct.size):
                    child = self.index.children.get(pair(number, self.distinct.data[at]))
                    if child != NONE:
                        self.pending.push(child)
            else:
                child = state.atom_child
                while child != NONE:
                    if self.has(self.index.state(child).key):
                        self.pending.push(child)
                    child = self.index.state(child).sibling
            child = state.class_child
            while child != NONE and not self.meter.spend(1 + (self.distinct.size >> 3)):
                if self.has_member(self.index.state(child).key ^ CLASS_KEY, self.distinct.whole()):
                    self.pending.push(child)
                child = self.index.state(child).sibling
            if self.pending.size == 0:
                break
            self.pending.size -= 1
            number = self.pending.data[self.pending.size]
        return 0

    cdef inline bint has_member(self, u32 variable, Slice atoms) noexcept nogil:
        cdef size_t at
        for at in range(atoms.size):
            if in_class(self.t, variable, atoms.data[at]):
                return True
        return False

    cdef inline i64 try_candidates(self, u32 first, u32 to_beat) except -1 nogil:
        cdef u32* candidates = self.candidates.data
        cdef const SetRulesRow* row
        cdef size_t best
        while self.candidates.size and not self.meter.spend(self.candidates.size):
            best = place_of_least(self.candidates.whole())
            row = self.t.set_rules + candidates[best]
            if row.rule >= to_beat:
                break
            if row.rule >= first and self.fits_masks(row) and self.bind(self.t.rules + row.rule):
                return row.rule
            candidates[best] = self.index.next_endings.data[candidates[best]]
            if candidates[best] == NONE:
                self.candidates.size -= 1
                candidates[best] = candidates[self.candidates.size]
        return NONE

    cdef inline bint fits_masks(self, const SetRulesRow* row) noexcept nogil:
        cdef const MasksRow* mask
        cdef u32 at
        for at in range((row - 1).masks, row.masks):
            mask = self.t.masks + at
            if mask.required & ~self.present[mask.word] or mask.forbidden & self.present[mask.word]:
                return False
        return True

    cdef int bind(self, const RulesRow* rule) except -1 nogil:
        cdef const ElementsRow* elements = self.t.elements + (rule - 1).elements
        cdef u32 count = rule.elements - (rule - 1).elements
        cdef u32 at, wanted = 0
        self.bindings = <Binding*>self.binding_space.scratch(BINDING_WORDS * <size_t>count)
        memset(self.taken.scratch(self.path.size), 0, self.path.size * sizeof(u32))
        for at in range(count):
            if self.meter.spend(self.path.size + 1):
                return False
            self.bindings[at] = Binding(0, 0, 0)
            if elements[at].mode != MODE_ABSENT:
                wanted += 1
                if elements[at].variable == NONE and not self.take(at, elements[at].atom):
                    return False
            elif elements[at].variable != NONE:
                if self.has_member(elements[at].variable, self.path.whole()):
                    return False
        if rule.at_end and wanted != self.path.size:
            return False
        return self.bind_variables(elements, count)

    cdef int bind_variables(self, const ElementsRow* elements, u32 count) except -1 nogil:
        cdef i64 at = 0, step = 1
        while 0 <= at < count:
            if elements[at].variable != NONE and elements[at].mode != MODE_ABSENT:
                if self.meter.spend(self.path.size + 1):
                    return False
                if step < 0:
                    self.taken.data[self.bindings[at].start] = False
                else:
                    self.bindings[at].choice = 0
                step = 1 if self.take_next_member(at, elements + at) else -1
            at += step
        return at == count

    cdef int take_next_member(self, u32 at, const ElementsRow* element) except -1 nogil:
        cdef const ClassesRow* row = self.t.classes + element.variable
        cdef u32* choice = &self.bindings[at].choice
        cdef u32 atom, count = row.members - (row - 1).members
        if element.same_as != NONE:
            choice[0] += 1
            atom = self.path.data[self.bindings[element.same_as].start]
            return choice[0] == 1 and self.take(at, atom)
        if row.is_open:
            while choice[0] < self.path.size:
                choice[0] += 1
                atom = self.path.data[choice[0] - 1]
                if not self.taken.data[choice[0] - 1] and in_class(self.t, element.variable, atom):
                    return self.take(at, atom)
            return False
        while not self.meter.spend(1):
            if count > MOST_MEMBERS_TRIED:
                choice[0] = self.next_present_member(element.variable, choice[0])
            if choice[0] >= count:
                break
            atom = self.t.members[(row - 1).members + choice[0]].atom
            choice[0] += 1
            if self.has(atom) and self.take(at, atom):
                return True
        return False

    cdef i64 next_present_member(self, u32 variable, u32 first) except -1 nogil:
        """The place, from `first` on, of the first member that the path has; or NONE."""
        cdef u32 place, best = NONE
        cdef size_t at
        self.meter.spend(self.distinct.size)
        for at in range(self.distinct.size):
            if in_class(self.t, variable, self.distinct.data[at]):
                place = self.index.place_in(variable, self.distinct.data[at])
                if first <= place < best:
                    best = place
        return best

    cdef inline bint take(self, u32 element, u32 atom) noexcept nogil:
        """Bind `element` to the first occurrence of `atom` that no other element has."""
        cdef size_t position
        for position in range(self.path.size):
            if self.path.data[position] == atom and not self.taken.data[position]:
                self.taken.data[position] = True
                self.bindings[element].start = position
                self.bindings[element].count = 1
                return True
        return False


cdef inline size_t place_of_least(Slice words) noexcept nogil:
    cdef size_t at, least = 0
    for at in range(1, words.size):
        if words.data[at] < words.data[least]:
            least = at
    return least
