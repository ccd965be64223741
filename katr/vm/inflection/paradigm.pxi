# The forms of one lexeme, as groups in the order of their cells. Each form is a group's prefix,
# its written stem, and one way through its set of endings:
#
#     cell   prefix   stem     endings
#      0              mach     (0, en) (1, e) (2, st) (3, t)
#      4     ge       mach     (0, t)
#
# A cell that was asked by itself is a group whose stem is the whole form.

cdef struct Group:
    u32 cell
    u32 endings
    Written prefix  # both in `Paradigm.text`
    Written stem


cdef enum:
    GROUP_WORDS = 8


cdef struct Sweep:  # neighbouring endings of one set, none of which leads on
    u32 cell  # that the set's are counted from
    u32 number  # of the set
    const EndingSet* endings
    u32 first
    u32 end
    Text head  # all that comes before them


ctypedef int (*TakeSweep)(void* taker, const Sweep* sweep) except -1 nogil


@cython.final
cdef class Paradigm:
    cdef EndingSets sets
    cdef Words groups
    cdef Bytes text
    cdef Bytes lemma  # empty if it has none, or none was asked for
    # The walk in hand.
    cdef Bytes form, atoms
    cdef TakeSweep take
    cdef void* taker

    def __cinit__(self, EndingSets sets):
        self.sets = sets
        self.groups = Words()
        self.text = Bytes()
        self.lemma = Bytes()
        self.form = Bytes()
        self.atoms = Bytes()

    cdef inline void clear(self) noexcept nogil:
        self.groups.size = self.text.size = self.lemma.size = 0

    cdef inline u32 group_count(self) noexcept nogil:
        return self.groups.size // GROUP_WORDS

    cdef inline const Group* group(self, u32 number) noexcept nogil:
        invariant(number < self.group_count())
        return <Group*>self.groups.data + number

    cdef inline int add_group(self, Group group) except -1 nogil:
        (<Group*>self.groups.claim(GROUP_WORDS))[0] = group
        return 0

    cdef inline int add_form(self, u32 cell, Text text) except -1 nogil:
        cdef Group group = Group(cell, BARE, Written(0, 0, 0), Written(0, 0, 0))
        keep_text(text, self.text, &group.stem)
        return self.add_group(group)

    cdef inline int walk(self, TakeSweep take, void* taker) except -1 nogil:
        """Hand all forms over, in order."""
        cdef const Group* group
        cdef u32 number
        self.take, self.taker = take, taker
        for number in range(self.group_count()):
            group = self.group(number)
            self.start_on(group)
            self.walk_set(group.endings, group.cell)
        return 0

    cdef inline int start_on(self, const Group* group) except -1 nogil:
        self.form.size = self.atoms.size = 0
        if group.prefix.size or group.prefix.atoms_size:
            self.add_to_head(text_in(self.text.data, group.prefix))
        return self.add_to_head(text_in(self.text.data, group.stem))

    cdef inline int add_to_head(self, Text text) except -1 nogil:
        self.form.extend_in_blocks(text.form)
        return self.atoms.extend_in_blocks(text.atoms) if text.atoms.size else 0

    cdef int walk_set(self, u32 number, u32 cell) except -1 nogil:
        cdef const EndingSet* endings = self.sets.get(number)
        cdef const Ending* branch
        cdef size_t form_size = self.form.size, atoms_size = self.atoms.size
        cdef Sweep sweep
        sweep.cell, sweep.number, sweep.endings, sweep.first = cell, number, endings, 0
        while sweep.first < endings.count:
            sweep.end = sweep.first if endings.has_branches else endings.count
            while sweep.end < endings.count and ending_of(endings, sweep.end).next == NONE:
                sweep.end += 1
            if sweep.first < sweep.end:
                sweep.head = Text(self.form.since(0), self.atoms.since(0))
                self.take(self.taker, &sweep)
            if sweep.end < endings.count:
                branch = ending_of(endings, sweep.end)
                self.add_to_head(ending_text(endings, sweep.end))
                self.walk_set(branch.next, cell + branch.cell)
                self.form.size, self.atoms.size = form_size, atoms_size
            sweep.first = sweep.end + 1
        return 0

    cdef int take_lemma_from(self, u32 cell, Span gap) except -1 nogil:
        """Set `lemma` to the cell's first form that is neither empty nor `gap`, if it has one."""
        cdef u32 number, count = self.group_count()
        cdef const Group* group
        for number in range(count):
            group = self.group(number)
            if group.cell > cell:
                break
            if group.cell == cell or number + 1 == count or self.group(number + 1).cell > cell:
                self.start_on(group)
                if self.take_lemma_in(group.endings, cell - group.cell, gap):
                    return True
        return False

    cdef int take_lemma_in(self, u32 number, u32 cell, Span gap) except -1 nogil:
        cdef const EndingSet* endings = self.sets.get(number)
        cdef const Ending* ending
        cdef u32 at
        for at in range(endings.count):
            ending = ending_of(endings, at)
            if ending.cell > cell:
                break
            if ending.next == NONE:
                if ending.cell == cell:
                    self.lemma.extend(self.form.since(0))
                    self.lemma.extend(ending_text(endings, at).form)
                    if self.lemma.size and not same_bytes(self.lemma.since(0), gap):
                        return True
                    self.lemma.size = 0
            elif at + 1 == endings.count or (ending + 1).cell > cell:
                self.add_to_head(ending_text(endings, at))
                return self.take_lemma_in(ending.next, cell - ending.cell, gap)
        return False
