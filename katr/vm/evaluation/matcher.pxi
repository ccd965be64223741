# Finds the rule of a shape that answers for a path. A shape's rules are in order of rank, so the
# best is the one with the lowest number. The trie only narrows the field; binding a rule's
# elements has the last word.
#
# A path may hold holes. A rule is chosen only if it is the best whatever they stand for, and if
# its elements take only atoms before the first of them.

cdef extern from *:
    # In place of a rule: which one is the best depends on a hole.
    const u32 UNSURE "(KATR_NONE - 1)"


cdef struct Match:
    u32 rule  # or NONE, or UNSURE
    u32 remainder
    u32 bindings  # where `Matcher.saved` has a (path, count) for each element


@cython.final
cdef class Matcher:
    cdef const Tables* t
    cdef Paths paths
    cdef Meter meter
    cdef PathIndex index
    cdef SetMatcher sets
    cdef Words saved
    cdef Words repeated  # the atoms that MORE stands for
    # The path in hand.
    cdef Words suffix_space
    cdef u32* suffixes  # the path from each position on
    cdef u32 listed  # how many of those have been needed
    cdef u32 length  # up to the first hole
    cdef bint has_hole
    cdef bint met_hole  # whether the search has looked past `length`
    # The search among path rules.
    cdef Words candidates
    cdef Words binding_space
    cdef Binding* bindings  # of the rule that was found

    def __cinit__(self, PathIndex index, SetIndex set_index, Paths paths, Meter meter):
        self.t = index.t
        self.index = index
        self.paths = paths
        self.meter = meter
        self.sets = SetMatcher(set_index, meter)
        self.saved = Words()
        self.repeated = Words()
        self.suffix_space = Words()
        self.binding_space = Words()
        self.candidates = Words()

    cdef inline u32 suffix(self, u32 position) noexcept nogil:
        invariant(position < self.suffix_space.size)
        while self.listed <= position:
            self.suffixes[self.listed] = self.paths.link(self.suffixes[self.listed - 1]).tail
            self.listed += 1
        return self.suffixes[position]

    cdef inline u32 atom(self, u32 position) noexcept nogil:
        return self.paths.link(self.suffix(position)).head

    cdef int match(self, u32 shape, u32 path, u32 first, Match* match) except -1 nogil:
        """Set `match` to the best rule from number `first` on, with what it leaves and binds."""
        match.rule = self.find(shape, path, first)
        if match.rule < UNSURE:
            match.remainder = self.remainder(self.t.rules + match.rule)
            match.bindings = self.save_bindings(self.t.rules + match.rule)
        return 0

    cdef i64 find(self, u32 shape, u32 path, u32 first) except -1 nogil:
        """The best rule from `first` on, left bound; UNSURE; or NONE, also if the steps run out."""
        cdef const ShapesRow* row = self.t.shapes + shape
        self.length = self.paths.link(path).known
        self.has_hole = self.paths.has_hole(path)
        self.met_hole = False
        self.suffixes = self.suffix_space.scratch(<size_t>self.length + 1)
        self.suffixes[0] = path
        self.listed = 1
        first = max(first, (row - 1).rules)
        cdef u32 rule = self.find_path_rule(row, first)
        if row.set_rules > (row - 1).set_rules and not self.met_hole:
            rule = min(rule, <u32>self.find_set_rule(shape, path, first, rule))
        if self.meter.spend(1):
            return NONE
        return UNSURE if self.met_hole else rule

    cdef inline i64 find_path_rule(self, const ShapesRow* shape, u32 first) except -1 nogil:
        cdef size_t best
        cdef u32 rule
        self.walk_trie(shape, first)
        cdef u32* candidates = self.candidates.data
        while self.candidates.size and not self.met_hole:
            if self.meter.spend(self.candidates.size):
                break
            best = place_of_least(self.candidates.whole())
            rule = candidates[best]
            if self.bind_path(self.t.rules + rule):
                return rule
            self.candidates.size -= 1
            candidates[best] = candidates[self.candidates.size]
        return NONE

    cdef inline int walk_trie(self, const ShapesRow* shape, u32 first) except -1 nogil:
        cdef u32 state = shape.root, position = 0
        cdef Slice rules
        cdef size_t at
        self.candidates.size = 0
        self.index.make_room()
        while state != NONE:
            rules = self.index.rules_at(state)
            if self.meter.spend(rules.size + 1):
                break
            for at in range(rules.size):
                if first <= rules.data[at] < shape.rules:
                    self.candidates.push(rules.data[at])
            if position == self.length:
                self.met_hole = self.has_hole and self.index.has_edges(state)
                break
            state = self.index.follow(state, self.atom(position), self.meter)
            position += 1
        return 0

    cdef int bind_path(self, const RulesRow* rule) except -1 nogil:
        cdef const ElementsRow* elements = self.t.elements + (rule - 1).elements
        cdef u32 count = rule.elements - (rule - 1).elements
        cdef u32 taken, at = 0, position = 0
        cdef Binding* bindings = <Binding*>self.binding_space.scratch(BINDING_WORDS * <size_t>count)
        self.bindings = bindings
        while not (self.meter.spend(1) or self.met_hole):
            if at == count:
                if not rule.at_end:
                    return True
                if position == self.length:
                    self.met_hole |= self.has_hole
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
            self.met_hole |= self.has_hole and earlier.count > most
            if earlier.count > most or self.meter.spend(earlier.count):
                return NONE
            for count in range(earlier.count):
                if self.atom(position + count) != self.atom(earlier.start + count):
                    return NONE
            return earlier.count
        if element.mode == MODE_ONE or element.mode == MODE_OPTIONAL:
            self.met_hole |= self.has_hole and most == 0
        if element.mode == MODE_ONE:
            return 1 if most and self.accepts(element, self.atom(position)) else NONE
        if element.mode == MODE_OPTIONAL:
            most = min(most, 1)
        while count < most and self.accepts(element, self.atom(position + count)):
            count += 1
        if element.mode != MODE_OPTIONAL:
            self.met_hole |= self.has_hole and count == most
        self.meter.spend(count)
        return NONE if count == 0 and element.mode == MODE_SOME else count

    cdef inline bint accepts(self, const ElementsRow* element, u32 atom) noexcept nogil:
        if element.variable == NONE:
            return element.atom == atom
        return in_class(self.t, element.variable, atom)

    cdef i64 find_set_rule(self, u32 shape, u32 path, u32 first, u32 to_beat) except -1 nogil:
        cdef const ShapesRow* row = self.t.shapes + shape
        if self.t.set_rules[(row - 1).set_rules].rule >= to_beat:
            return NONE
        self.sets.path.size = 0
        self.paths.copy_all(path, self.sets.path)
        if self.has_hole and not self.pass_over_repeats(shape):
            return self.find_empty_set_rule(row, first, to_beat)
        cdef u32 rule = self.sets.find(shape, first, to_beat)
        if rule != NONE:
            self.bindings = self.sets.bindings
        return rule

    cdef u32 find_empty_set_rule(
        self, const ShapesRow* shape, u32 first, u32 to_beat
    ) noexcept nogil:
        """Of all sets, only `{}` matches whatever a hole stands for."""
        cdef const RulesRow* rule
        cdef u32 at, number
        for at in range((shape - 1).set_rules, shape.set_rules):
            number = self.t.set_rules[at].rule
            if number >= to_beat or self.meter.spend(1):
                break
            if number >= first:
                rule = self.t.rules + number
                self.met_hole = rule.at_end or rule.elements > (rule - 1).elements
                return number
        return NONE

    cdef int pass_over_repeats(self, u32 shape) except -1 nogil:
        """Whether the path's one hole is MORE, and cannot matter to any set rule of `shape`.

        It cannot if each of its atoms comes before it more often than any rule has elements. One of
        those atoms then takes its place, and is never bound, as an earlier one is always free.
        """
        cdef Slice before = Slice(self.sets.path.data, self.length)
        cdef Slice after = self.sets.path.since(self.length + 1)
        cdef size_t at
        if self.sets.path.data[self.length] != MORE or first_hole(after) < after.size:
            return False
        cdef u32 root = self.sets.index.root(shape)
        cdef u32 most_elements = self.sets.index.state(root).key
        for at in range(self.repeated.size):
            if self.meter.spend(before.size):
                return False
            if count_of(before, self.repeated.data[at]) <= most_elements:
                return False
        self.sets.path.data[self.length] = self.repeated.data[0]
        self.suffixes = self.suffix_space.claim(after.size + 1) - self.length - 1
        return True

    cdef inline i64 remainder(self, const RulesRow* rule) except -1 nogil:
        cdef const ElementsRow* elements = self.t.elements + (rule - 1).elements
        cdef u32 count = rule.elements - (rule - 1).elements
        cdef u32 at, position, path, end = 0
        cdef Binding kept
        for at in range(count):
            end = max(end, self.bindings[at].start + self.bindings[at].count)
        path = self.suffix(end)
        if end and self.bindings == self.sets.bindings:
            for position in reversed(range(end)):
                if not self.sets.taken.data[position]:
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

    cdef inline i64 save_bindings(self, const RulesRow* rule) except -1 nogil:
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
