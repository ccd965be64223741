# The forms of one lexeme, as groups in the order of their cells. Each form is a group's prefix,
# its written stem, and one way through its set of endings:
#
#     cell   prefix   stem     endings
#      0              mach     (0, en) (1, e) (2, st) (3, t)
#      4     ge       mach     (0, t)
#
# A cell that was asked by itself is a group whose stem is the whole form.

cdef struct ParadigmGroup:
    u32 cell  # that its endings' are counted from
    u32 prefix  # in `EndingSets`
    u32 stem  # its number
    u32 endings


cdef enum:
    GROUP_WORDS = 4
    WRITTEN_WORDS = 3


# It is given a form's cell, and its text in two parts.
ctypedef int (*TakeForm)(
    void* taker, u32 cell, WrittenText head, WrittenText ending
) except -1 nogil


@cython.final
cdef class WrittenParadigm:
    cdef EndingSets sets
    cdef Words groups
    cdef Words stems  # where each is in `text`
    cdef Bytes text
    cdef Bytes lemma  # empty if it has none, or none was asked for
    cdef u32 first_path  # the number of its cell 0 among the plan's paths
    cdef Bytes form, atoms  # the head of the forms in hand

    def __cinit__(self, EndingSets sets):
        self.sets = sets
        self.groups = Words()
        self.stems = Words()
        self.text = Bytes()
        self.lemma = Bytes()
        self.form = Bytes()
        self.atoms = Bytes()

    cdef inline void clear(self) noexcept nogil:
        self.groups.size = self.stems.size = self.text.size = self.lemma.size = 0

    cdef inline u32 group_count(self) noexcept nogil:
        return self.groups.size // GROUP_WORDS

    cdef inline const ParadigmGroup* group(self, u32 number) noexcept nogil:
        invariant(number < self.group_count())
        return <ParadigmGroup*>self.groups.data + number

    cdef inline u32 stem_count(self) noexcept nogil:
        return self.stems.size // WRITTEN_WORDS

    cdef inline WrittenText stem(self, u32 number) noexcept nogil:
        invariant(number < self.stem_count())
        return text_in(self.text.data, (<Written*>self.stems.data)[number])

    cdef inline i64 add_stem(self, WrittenText text) except -1 nogil:
        keep_text(text, self.text, <Written*>self.stems.claim(WRITTEN_WORDS))
        return self.stem_count() - 1

    cdef inline int add_group(self, ParadigmGroup group) except -1 nogil:
        (<ParadigmGroup*>self.groups.claim(GROUP_WORDS))[0] = group
        return 0

    cdef inline int add_form(self, u32 cell, WrittenText text) except -1 nogil:
        return self.add_group(ParadigmGroup(cell, BARE, self.add_stem(text), BARE))

    cdef int drop_if_repeated(self, u32 first) except -1 nogil:
        """Drop the last group if one from `first` on has its form. Each of these has just one."""
        cdef u32 number, last = self.group_count() - 1
        cdef size_t size = self.size_of_form(self.group(last))
        for number in range(first, last):
            if self.size_of_form(self.group(number)) == size:
                self.form.size = 0
                self.add_only_form(self.group(number))
                self.add_only_form(self.group(last))
                if same_bytes(Span(self.form.data, size), self.form.since(size)):
                    self.keep_groups(last)
                    return True
        return False

    cdef inline void keep_groups(self, u32 count) noexcept nogil:
        self.groups.size = GROUP_WORDS * count

    cdef inline size_t size_of_form(self, const ParadigmGroup* group) noexcept nogil:
        cdef size_t size = self.stem(group.stem).form.size
        return self.only_text(group.prefix).size + size + self.only_text(group.endings).size

    cdef inline int add_only_form(self, const ParadigmGroup* group) except -1 nogil:
        self.form.extend_in_blocks(self.only_text(group.prefix))
        self.form.extend_in_blocks(self.stem(group.stem).form)
        return self.form.extend_in_blocks(self.only_text(group.endings))

    cdef inline Span only_text(self, u32 endings) noexcept nogil:
        invariant(is_one_ending(self.sets.get(endings)))
        return ending_text(self.sets.get(endings), 0).form

    cdef inline int walk(
        self, const ParadigmGroup* group, TakeForm take, void* taker
    ) except -1 nogil:
        """Hand a group's forms over in order, each with the number of its path."""
        self.start_on(group)
        return self.walk_set(group.endings, self.first_path + group.cell, take, taker)

    cdef inline int start_on(self, const ParadigmGroup* group) except -1 nogil:
        self.form.size = self.atoms.size = 0
        if group.prefix != BARE:
            self.add_to_head(ending_text(self.sets.get(group.prefix), 0))
        return self.add_to_head(self.stem(group.stem))

    cdef inline int add_to_head(self, WrittenText text) except -1 nogil:
        self.form.extend_in_blocks(text.form)
        return self.atoms.extend_in_blocks(text.atoms) if text.atoms.size else 0

    cdef int walk_set(self, u32 number, u32 cell, TakeForm take, void* taker) except -1 nogil:
        cdef const EndingSet* endings = self.sets.get(number)
        cdef const Ending* ending
        cdef size_t form_size = self.form.size, atoms_size = self.atoms.size
        cdef WrittenText head
        cdef u32 at
        for at in range(endings.count):
            ending = ending_of(endings, at)
            if ending.next == NONE:
                head = WrittenText(self.form.since(0), self.atoms.since(0))
                take(taker, cell + ending.cell, head, ending_text(endings, at))
            else:
                self.add_to_head(ending_text(endings, at))
                self.walk_set(ending.next, cell + ending.cell, take, taker)
                self.form.size, self.atoms.size = form_size, atoms_size
        return 0

    cdef int take_lemma_from(self, u32 cell, Span gap) except -1 nogil:
        """Set `lemma` to the cell's first form that is neither empty nor `gap`, if it has one."""
        cdef u32 number, count = self.group_count()
        cdef const ParadigmGroup* group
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
