# Finds the rule of a shape that answers for a path. A shape's rules are in order of rank, so the
# best is the one with the lowest number. The trie and the bitsets only narrow the field; binding
# a rule's elements has the last word.

cdef struct Binding:
    u32 start
    u32 count
    u32 choice  # in a set: the next member, or position, to try


cdef struct Match:
    u32 rule
    u32 remainder
    u32 bindings  # where `Matcher.saved` has a (path, count) for each element


@cython.final
cdef class Matcher:
    cdef const Tables* t
    cdef Paths paths
    cdef Meter meter
    cdef Words saved
    # The path in hand: its suffixes, as far as they have been needed.
    cdef Words suffix_space
    cdef u32* suffixes
    cdef u32 length, known
    cdef Words binding_space, taken, pending, candidates
    cdef Binding* bindings
    cdef u32* present

    def __cinit__(self, Program program not None, Paths paths, Meter meter):
        self.t = &program.t
        self.paths = paths
        self.meter = meter
        self.saved = Words()
        self.suffix_space = Words()
        self.binding_space = Words()
        self.taken = Words()
        self.pending = Words()
        self.candidates = Words()
        self.present = <u32*>calloc((self.t.strings_count >> 5) + 1, sizeof(u32))
        if self.present == NULL:
            raise MemoryError()

    def __dealloc__(self):
        free(self.present)

    cdef inline u32 suffix(self, u32 position) noexcept nogil:
        while self.known <= position:
            self.suffixes[self.known] = self.paths.link(self.suffixes[self.known - 1]).tail
            self.known += 1
        return self.suffixes[position]

    cdef inline u32 atom(self, u32 position) noexcept nogil:
        return self.paths.link(self.suffix(position)).head

    cdef int match(self, u32 shape, u32 path, u32 first, Match* match) except -1 nogil:
        """Set `match` to the best rule from number `first` on, with what it leaves and binds."""
        match.rule = self.find(shape, path, first)
        if match.rule != NONE:
            match.remainder = self.remainder(self.t.rules + match.rule)
            match.bindings = self.save_bindings(self.t.rules + match.rule)
        return 0

    cdef i64 find(self, u32 shape, u32 path, u32 first) except -1 nogil:
        """The best rule from `first` on, left bound. NONE also when the steps run out."""
        cdef const ShapesRow* row = self.t.shapes + shape
        cdef u32 path_rule, set_rule = NONE
        self.length = self.paths.link(path).length
        self.suffixes = self.suffix_space.scratch(self.length + 1)
        self.suffixes[0] = path
        self.known = 1
        first = max(first, (row - 1).rules)
        path_rule = self.find_path_rule(row, first)
        if row.set_rules > (row - 1).set_rules:
            self.mark_present(True)
            set_rule = self.find_set_rule(row, first, path_rule)
            self.mark_present(False)
            if set_rule == NONE and path_rule != NONE:
                self.bind_path(self.t.rules + path_rule)
        return NONE if self.meter.spend(1) else min(path_rule, set_rule)

    cdef i64 find_path_rule(self, const ShapesRow* shape, u32 first) except -1 nogil:
        cdef size_t at, best
        cdef u32 rule
        self.walk_trie(shape, first)
        cdef u32* candidates = self.candidates.data
        while self.candidates.size and not self.meter.spend(self.candidates.size):
            best = 0
            for at in range(1, self.candidates.size):
                if candidates[at] < candidates[best]:
                    best = at
            rule = candidates[best]
            if self.bind_path(self.t.rules + rule):
                return rule
            self.candidates.size -= 1
            candidates[best] = candidates[self.candidates.size]
        return NONE

    cdef int walk_trie(self, const ShapesRow* shape, u32 first) except -1 nogil:
        cdef const Tables* t = self.t
        cdef const TrieRow* row
        cdef u32 at, atom, state = shape.root, position = 0
        self.candidates.size = self.pending.size = 0
        while True:
            row = t.trie + state
            if self.meter.spend(
                <u64>row.endings - (row - 1).endings + row.class_edges - (row - 1).class_edges + 1
            ):
                return 0
            for at in range((row - 1).endings, row.endings):
                if first <= t.endings[at].rule < shape.rules:
                    self.candidates.push(t.endings[at].rule)
            state = NONE
            if position < self.length:
                atom = self.atom(position)
                position += 1
                for at in range((row - 1).class_edges, row.class_edges):
                    if in_class(t, t.class_edges[at].variable, atom):
                        self.pending.push(t.class_edges[at].target)
                        self.pending.push(position)
                state = follow_edge(t.edges + (row - 1).edges, row.edges - (row - 1).edges, atom)
            if state == NONE:
                if self.pending.size == 0:
                    return 0
                self.pending.size -= 2
                state = self.pending.data[self.pending.size]
                position = self.pending.data[self.pending.size + 1]

    cdef int bind_path(self, const RulesRow* rule) except -1 nogil:
        cdef const ElementsRow* elements = self.t.elements + (rule - 1).elements
        cdef u32 count = rule.elements - (rule - 1).elements
        cdef u32 taken, at = 0, position = 0
        cdef Binding* bindings = <Binding*>self.binding_space.scratch(3 * <size_t>count)
        self.bindings = bindings
        while not self.meter.spend(1):
            if at == count:
                if position == self.length or not rule.at_end:
                    return True
            else:
                taken = self.longest(elements + at, position)
                if taken != NONE:
                    bindings[at].start = position
                    bindings[at].count = taken
                    position += taken
                    at += 1
                    continue
            while at and not can_give_back(elements + at - 1, bindings[at - 1].count):
                at -= 1
            if at == 0:
                break
            bindings[at - 1].count -= 1
            position = bindings[at - 1].start + bindings[at - 1].count
        return False

    cdef inline u32 longest(self, const ElementsRow* element, u32 position) noexcept nogil:
        """The most atoms that `element` can take at `position`, or NONE."""
        cdef u32 count = 0, most = self.length - position
        cdef Binding earlier
        if element.same_as != NONE:
            earlier = self.bindings[element.same_as]
            if earlier.count > most or self.meter.spend(earlier.count):
                return NONE
            for count in range(earlier.count):
                if self.atom(position + count) != self.atom(earlier.start + count):
                    return NONE
            return earlier.count
        if element.mode == MODE_ONE:
            return 1 if most and self.accepts(element, self.atom(position)) else NONE
        if element.mode == MODE_OPTIONAL:
            most = min(most, 1)
        while count < most and self.accepts(element, self.atom(position + count)):
            count += 1
        self.meter.spend(count)
        return NONE if count == 0 and element.mode == MODE_SOME else count

    cdef inline bint accepts(self, const ElementsRow* element, u32 atom) noexcept nogil:
        if element.variable == NONE:
            return element.atom == atom
        return in_class(self.t, element.variable, atom)

    cdef inline void mark_present(self, bint is_present) noexcept nogil:
        cdef u32 position, atom
        self.meter.spend(self.length)
        for position in range(self.length):
            atom = self.atom(position)
            if atom >= self.t.strings_count:
                continue
            if is_present:
                self.present[atom >> 5] |= <u32>1 << (atom & 31)
            else:
                self.present[atom >> 5] = 0

    cdef i64 find_set_rule(self, const ShapesRow* shape, u32 first, u32 to_beat) except -1 nogil:
        cdef const SetRulesRow* row
        cdef u32 at
        for at in range((shape - 1).set_rules, shape.set_rules):
            row = self.t.set_rules + at
            if row.rule >= to_beat or self.meter.spend(1):
                break
            if row.rule >= first and self.fits_masks(row):
                if self.bind_set(self.t.rules + row.rule):
                    return row.rule
        return NONE

    cdef inline bint fits_masks(self, const SetRulesRow* row) noexcept nogil:
        cdef const MasksRow* mask
        cdef u32 at
        for at in range((row - 1).masks, row.masks):
            mask = self.t.masks + at
            if mask.required & ~self.present[mask.word] or mask.forbidden & self.present[mask.word]:
                return False
        return True

    cdef int bind_set(self, const RulesRow* rule) except -1 nogil:
        cdef const ElementsRow* elements = self.t.elements + (rule - 1).elements
        cdef u32 count = rule.elements - (rule - 1).elements
        cdef u32 at, position, wanted = 0
        self.bindings = <Binding*>self.binding_space.scratch(3 * <size_t>count)
        memset(self.taken.scratch(self.length), 0, self.length * sizeof(u32))
        for at in range(count):
            if self.meter.spend(self.length + 1):
                return False
            self.bindings[at] = Binding(0, 0, 0)
            if elements[at].mode != MODE_ABSENT:
                wanted += 1
                if elements[at].variable == NONE and not self.take(at, elements[at].atom):
                    return False
            elif elements[at].variable != NONE:
                for position in range(self.length):
                    if in_class(self.t, elements[at].variable, self.atom(position)):
                        return False
        if rule.at_end and wanted != self.length:
            return False
        return self.bind_set_variables(elements, count)

    cdef bint bind_set_variables(self, const ElementsRow* elements, u32 count) noexcept nogil:
        cdef i64 at = 0, step = 1
        while 0 <= at < count:
            if elements[at].variable != NONE and elements[at].mode != MODE_ABSENT:
                if self.meter.spend(self.length + 1):
                    return False
                if step < 0:
                    self.taken.data[self.bindings[at].start] = False
                else:
                    self.bindings[at].choice = 0
                step = 1 if self.take_next_member(at, elements + at) else -1
            at += step
        return at == count

    cdef bint take_next_member(self, u32 at, const ElementsRow* element) noexcept nogil:
        cdef const ClassesRow* row = self.t.classes + element.variable
        cdef u32* choice = &self.bindings[at].choice
        cdef u32 atom
        if element.same_as != NONE:
            choice[0] += 1
            atom = self.atom(self.bindings[element.same_as].start)
            return choice[0] == 1 and self.take(at, atom)
        if row.is_open:
            while choice[0] < self.length:
                choice[0] += 1
                atom = self.atom(choice[0] - 1)
                if not self.taken.data[choice[0] - 1] and in_class(self.t, element.variable, atom):
                    return self.take(at, atom)
            return False
        while (row - 1).members + choice[0] < row.members:
            atom = self.t.members[(row - 1).members + choice[0]].atom
            choice[0] += 1
            self.meter.spend(1)
            if (self.present[atom >> 5] >> (atom & 31)) & 1 and self.take(at, atom):
                return True
        return False

    cdef inline bint take(self, u32 element, u32 atom) noexcept nogil:
        """Bind `element` to the first occurrence of `atom` that no other element has."""
        cdef u32 position
        for position in range(self.length):
            if self.atom(position) == atom and not self.taken.data[position]:
                self.taken.data[position] = True
                self.bindings[element].start = position
                self.bindings[element].count = 1
                return True
        return False

    cdef i64 remainder(self, const RulesRow* rule) except -1 nogil:
        cdef const ElementsRow* elements = self.t.elements + (rule - 1).elements
        cdef u32 count = rule.elements - (rule - 1).elements
        cdef u32 at, position, path, end = 0
        cdef Binding kept
        for at in range(count):
            end = max(end, self.bindings[at].start + self.bindings[at].count)
        path = self.suffix(end)
        if rule.is_set and end:
            for position in reversed(range(end)):
                if not self.taken.data[position]:
                    path = self.paths.prepend(self.atom(position), path)
        if not rule.keeps_match:
            return path
        for at in reversed(range(count)):
            if elements[at].new_atom != NONE:
                path = self.paths.prepend(elements[at].new_atom, path)
                continue
            kept = self.bindings[at]
            if elements[at].new_element != NONE:
                kept = self.bindings[elements[at].new_element]
            if self.meter.spend(kept.count):
                break
            for position in reversed(range(kept.count)):
                path = self.paths.prepend(self.atom(kept.start + position), path)
        return path

    cdef i64 save_bindings(self, const RulesRow* rule) except -1 nogil:
        cdef u32 at, count = rule.elements - (rule - 1).elements
        cdef u32* saved = self.saved.claim(2 * <size_t>count)
        for at in range(count):
            saved[2 * at] = self.suffix(self.bindings[at].start)
            saved[2 * at + 1] = self.bindings[at].count
        return saved - self.saved.data


cdef inline bint can_give_back(const ElementsRow* element, u32 count) noexcept nogil:
    if element.mode == MODE_ONE or element.same_as != NONE:
        return False
    return count > (1 if element.mode == MODE_SOME else 0)


cdef inline u32 follow_edge(const EdgesRow* edges, u32 count, u32 atom) noexcept nogil:
    """Binary search in a trie state's edges."""
    cdef u32 half
    if count == 0:
        return NONE
    while count > 1:
        half = count >> 1
        edges += half if edges[half].atom <= atom else 0
        count -= half
    return edges.target if edges.atom == atom else NONE
