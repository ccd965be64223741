# A *scheme* is an inflection table before the rewrites: the values of a section's cells, in which
# the lexeme's own runs are still only numbers. A value has three parts, any of which may be empty:
#
#     ge | own run 0  a  own run 1 | t e n
#     prefix         stem            tail
#
# Neighbouring cells with the same prefix and stem are a *group*. Variants with different stems are
# *rivals*, and each is a group of its own, as only a lexeme's letters can tell if two are equal.
#
# A scheme is made from one lexeme, and holds for all whose probes have the same findings. So the
# schemes of a section are the leaves of a tree whose forks are probes. Most probes only ever have
# one finding, so the branch for the first follows in place:
#
#     read slot 0 ── own run 0 ──> scan it ── state 7 ──> scheme
#                                          └─ state 9 ──> scheme

cdef struct Scheme:  # followed by its groups, and then by its stems
    u32 kind  # always NO_PROBE, which tells it from a probe
    u32 groups
    u32 stems
    u32 longest  # the most atoms and own runs in one value


cdef struct SchemeGroup:
    u32 first_live  # its cells, in `Sections.live`
    u32 end_live
    u32 cell  # the first of them that has a value
    u32 stem  # its number in the scheme; NONE if these cells must be asked one by one
    u32 prefix  # as a chunk
    u32 written_prefix  # in `EndingSets`
    u32 rivals  # how many of the groups after it are for the same cell


cdef struct SchemeStem:  # followed by its chunks
    u32 tails  # node
    u32 kin  # a number that it shares with those that differ only in their tails
    u32 state  # of the cascade after the prefix
    u32 size


cdef enum:
    SCHEME_WORDS = 4
    SCHEME_GROUP_WORDS = 7
    SCHEME_STEM_WORDS = 4


@cython.final
cdef class Schemes:
    """Probes and schemes are known by where they are in `nodes`."""

    cdef Counts* counts
    cdef Chunks chunks
    cdef Residuals residuals
    cdef Cascade cascade
    cdef Tails tails
    cdef EndingSets sets
    cdef Words nodes
    cdef Interner forks  # a probe, and any finding but its first
    cdef Words branches  # for each of those
    # Where the last search ended without a scheme.
    cdef Words fork  # empty at the root
    cdef size_t repeated_probes  # as words of `Chunks.probes`
    # The scheme that is being made.
    cdef u8 writing
    cdef u32 longest
    cdef Words groups
    cdef Interner stems, kins
    cdef Words head  # the prefix and the stem of the last group
    cdef bint has_open_group
    # Working space.
    cdef Words key, values, filled

    def __cinit__(self, Residuals residuals, Endings endings):
        self.counts = &residuals.common.counts
        self.chunks = residuals.chunks
        self.residuals = residuals
        self.cascade = endings.cascade
        self.tails = endings.tails
        self.sets = endings.sets
        self.nodes = Words()
        self.forks = Interner()
        self.branches = Words()
        self.fork = Words()
        self.groups = Words()
        self.stems = Interner()
        self.kins = Interner()
        self.head = Words()
        self.key = Words()
        self.values = Words()
        self.filled = Words()

    cdef inline const Scheme* get(self, u32 node) noexcept nogil:
        """A scheme, which stays in place until another is made."""
        invariant(self.nodes.data[node] == NO_PROBE)
        return <const Scheme*>(self.nodes.data + node)

    cdef inline i64 find(self, u32 node) except -1 nogil:
        """The scheme under `node` for the lexeme in hand, which has had no probe yet; or NONE."""
        cdef const Probe* probe
        cdef Finding finding
        self.fork.size = 0
        while node != NONE:
            probe = <const Probe*>(self.nodes.data + node)
            if probe.kind == NO_PROBE:
                return node
            self.residuals.repeat(probe, &finding)
            if same_finding(&finding, &probe.finding):
                node += PROBE_WORDS
            else:
                node = self.other_branch(node, finding)
        self.repeated_probes = self.chunks.probes.size
        return NONE

    cdef inline i64 other_branch(self, u32 node, Finding finding) except -1 nogil:
        self.fork.scratch(1)[0] = node
        (<Finding*>self.fork.claim(FINDING_WORDS))[0] = finding
        cdef u32 number = self.forks.find(as_bytes(self.fork.whole()))
        return NONE if number == NONE else self.branches.data[number]

    cdef void begin(self, u8 writing) noexcept nogil:
        """Start on the scheme that `find` has just missed. Its cells are then added in order."""
        self.writing = writing
        self.longest = self.groups.size = self.has_open_group = 0
        self.stems.clear()
        self.kins.clear()

    cdef inline SchemeGroup* last_group(self) noexcept nogil:
        invariant(self.groups.size > 0)
        return <SchemeGroup*>(self.groups.data + self.groups.size) - 1

    cdef int add_cell(self, u32 live, u32 cell, const Template* template) except -1 nogil:
        """Add a cell to the scheme.

        `template` is the one that the lexeme in hand has for the cell.
        """
        cdef Slice items = items_of(template)
        cdef const u32* size = items.data
        cdef bint is_listed = template.status == VALUE or template.status == VARIANTS
        self.values.size = 0
        if template.status == VALUE:
            is_listed = self.list_value(items)
        while template.status == VARIANTS and size < items.data + items.size:
            is_listed &= self.list_value(Slice(size + 1, size[0]))
            size += 1 + size[0]
        if not is_listed:
            return self.add_plain_cell(live)
        return self.add_values(live, cell, self.values.whole())

    cdef int list_value(self, Slice items) except -1 nogil:
        """Add it to `values`. False if it has an empty atom that must be written."""
        cdef size_t at, start = self.values.size
        self.filled.size = 0
        self.residuals.fill(items, self.filled)
        self.values.push(0)
        for at in range(self.filled.size):
            if tag_of(self.filled.data[at]) == OWN_TAG:
                self.values.push(self.filled.data[at])
            else:
                self.chunks.add_atoms(self.filled.data[at], self.values)
        self.values.data[start] = self.values.size - start - 1
        return not self.has_empty_atom(self.values.since(start + 1), self.writing)

    cdef inline bint has_empty_atom(self, Slice words, u8 writing) noexcept nogil:
        """Whether the words have an empty atom.

        Only DATR writes those, and the cascade cannot, as they have no letters.
        """
        if writing != WITH_ATOMS or self.chunks.t.settings.is_katr:
            return False
        return count_of(words, self.chunks.common.atoms.empty) > 0

    cdef int add_values(self, u32 live, u32 cell, Slice values) except -1 nogil:
        """Add a cell's values. Each comes after its size, as atoms and own runs."""
        cdef Slice head = head_of(Slice(values.data + 1, values.data[0]))
        cdef const u32* size = values.data
        cdef bint are_rivals = False
        cdef u32 count = 1
        size += 1 + size[0]
        while size < values.data + values.size:
            are_rivals |= not same_bytes(
                as_bytes(head_of(Slice(size + 1, size[0]))), as_bytes(head)
            )
            size, count = size + 1 + size[0], count + 1
        if are_rivals:
            return self.add_rivals(live, cell, values.data, count)
        if not (self.has_open_group and same_bytes(as_bytes(self.head.whole()), as_bytes(head))):
            self.open_group(live, cell, head)
        self.last_group().end_live = live + 1
        size = values.data
        while size < values.data + values.size:
            self.add_tail(cell, Slice(size + 1, size[0]))
            size += 1 + size[0]
        return 0

    cdef int add_rivals(self, u32 live, u32 cell, const u32* size, u32 count) except -1 nogil:
        cdef u32 later
        if count > self.chunks.common.sizes.rivals:
            self.counts.cells_with_many_rivals += 1
            return self.add_plain_cell(live)
        for later in reversed(range(count)):
            self.open_group(live, cell, head_of(Slice(size + 1, size[0])))
            self.add_tail(cell, Slice(size + 1, size[0]))
            self.last_group().rivals = later
            size += 1 + size[0]
        return self.close_group()

    cdef int open_group(self, u32 live, u32 cell, Slice head) except -1 nogil:
        self.add_group(live, cell)
        self.has_open_group, self.head.size = True, 0
        self.tails.begin()
        return self.head.extend(head.data, head.size)

    cdef inline int add_tail(self, u32 cell, Slice value) except -1 nogil:
        self.longest = max(self.longest, <u32>value.size)
        return self.tails.add(cell, Slice(value.data + self.head.size, value.size - self.head.size))

    cdef int add_plain_cell(self, u32 live) except -1 nogil:
        self.counts.cells_outside_schemes += 1
        return self.add_group(live, NONE)

    cdef int add_group(self, u32 live, u32 cell) except -1 nogil:
        self.close_group()
        (<SchemeGroup*>self.groups.claim(SCHEME_GROUP_WORDS))[0] = SchemeGroup(
            live, live + 1, cell, NONE, EMPTY_CHUNK, BARE, 0
        )
        return 0

    cdef int close_group(self) except -1 nogil:
        if not self.has_open_group:
            return 0
        self.has_open_group = False
        cdef SchemeGroup* group = self.last_group()
        cdef Slice prefix = Slice(self.head.data, 0)
        while prefix.size < self.head.size and tag_of(self.head.data[prefix.size]) != OWN_TAG:
            prefix.size += 1
        self.cascade.begin(self.cascade.first_state(self.writing))
        if self.cascade.add_all(prefix, 0) >= CLASH:
            return 0
        group.written_prefix = self.sets.add_one(self.cascade.text())
        group.prefix = self.chunks.share(prefix)
        cdef u32* stem = self.head.data + prefix.size
        cdef size_t size = self.chunks.join_atoms(stem, self.head.size - prefix.size)
        group.stem = self.add_stem(Slice(stem, size), self.cascade.state, self.tails.finish())
        return 0

    cdef i64 add_stem(self, Slice chunks, u32 state, u32 tails) except -1 nogil:
        self.key.scratch(1)[0] = state
        self.key.extend(chunks.data, chunks.size)
        cdef SchemeStem stem = SchemeStem(
            tails, self.kins.intern_words(self.key.whole()), state, chunks.size
        )
        (<SchemeStem*>self.key.scratch(SCHEME_STEM_WORDS))[0] = stem
        self.key.extend(chunks.data, chunks.size)
        return self.stems.intern_words(self.key.whole())

    cdef i64 finish(self, u32* root) except -1 nogil:
        """Hang the scheme in the tree, under the probes that have been made since `find`."""
        self.close_group()
        self.counts.schemes += 1
        if self.fork.size:
            self.counts.scheme_forks += 1
            self.forks.intern_words(self.fork.whole())
            self.branches.push(self.nodes.size)
        else:
            root[0] = self.nodes.size
        cdef Slice probes = self.chunks.probes.since(self.repeated_probes)
        self.nodes.extend(probes.data, probes.size)
        cdef size_t start = self.nodes.size
        cdef u32 groups = self.groups.size // SCHEME_GROUP_WORDS
        (<Scheme*>self.nodes.claim(SCHEME_WORDS))[0] = Scheme(
            NO_PROBE, groups, self.stems.strings.count(), self.longest
        )
        self.nodes.extend(self.groups.data, self.groups.size)
        cdef Span stems = self.stems.strings.text.since(0)
        self.nodes.extend(<const u32*>stems.data, stems.size // sizeof(u32))
        return start

    cdef inline size_t weight(self) noexcept nogil:
        return self.nodes.weight() + self.forks.strings.weight()

    cdef void forget(self) noexcept nogil:
        self.nodes.size = self.branches.size = 0
        self.forks.clear()


cdef inline Slice head_of(Slice value) noexcept nogil:
    """The value up to its last own run."""
    while value.size and tag_of(value.data[value.size - 1]) != OWN_TAG:
        value.size -= 1
    return value


cdef inline const SchemeGroup* groups_of(const Scheme* scheme) noexcept nogil:
    return <const SchemeGroup*>(scheme + 1)


cdef inline Slice chunks_of(const SchemeStem* stem) noexcept nogil:
    return Slice(<const u32*>(stem + 1), stem.size)
