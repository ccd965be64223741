# *Endings* are tails as they are written after a stem. They depend only on the state in which the
# stem leaves the cascade, so each node of tails is written once for each such state.
#
# If one of them clashes with the stem, the stem's last part is taken back for them all, and is
# written again as their start. That goes on until none clashes:
#
#     r e g + (s, em, is)    `g s => x` clashes, so the written stem is `re`, with (x, gem, gis)

cdef struct EndingSet:  # followed by its endings, and then by their texts
    u32 count
    u32 forms  # that it gives, with the sets that it leads to
    u32 has_branches  # whether it leads to any
    u32 has_empty  # whether one of its own endings adds nothing to the form


cdef struct Ending:
    u32 cell  # counted from the set's first
    u32 next  # the set that goes on from it, or NONE
    Written text  # counted from the start of the set's texts


cdef enum:
    ENDING_SET_WORDS = 4
    ENDING_WORDS = 5
    # The set with one ending, which is empty. It stands on both sides of a whole form.
    BARE = 0


cdef inline const Ending* ending_of(const EndingSet* endings, u32 number) noexcept nogil:
    invariant(number <= endings.count)
    return <const Ending*>(endings + 1) + number


cdef inline bint is_one_ending(const EndingSet* endings) noexcept nogil:
    return endings.count == 1 and not endings.has_branches


cdef inline WrittenText ending_text(const EndingSet* endings, u32 number) noexcept nogil:
    return text_in(<const u8*>ending_of(endings, endings.count), ending_of(endings, number).text)


@cython.final
cdef class EndingSets:
    """Equal sets have one number. A prefix is kept here too, as a set of one."""

    cdef Interner sets
    cdef Bytes record, texts

    def __cinit__(self):
        self.sets = Interner()
        self.record = Bytes()
        self.texts = Bytes()
        self.clear()

    cdef inline const EndingSet* get(self, u32 number) noexcept nogil:
        """A set of endings, which stays in place until another is added."""
        return <const EndingSet*>self.sets.strings.get(number).data

    cdef i64 add(self, Slice endings, Span texts) except -1 nogil:
        cdef EndingSet header = EndingSet(endings.size // ENDING_WORDS, 0, False, False)
        cdef const Ending* ending
        cdef u32 at
        for at in range(header.count):
            ending = <const Ending*>endings.data + at
            header.forms += 1 if ending.next == NONE else self.get(ending.next).forms
            header.has_branches |= ending.next != NONE
            header.has_empty |= ending.text.size == 0
        self.record.size = 0
        self.record.extend(Span(<const u8*>&header, sizeof(EndingSet)))
        self.record.extend(as_bytes(endings))
        self.record.extend(texts)
        while self.record.size % sizeof(u32):
            self.record.push(0)
        return self.sets.intern(self.record.since(0))

    cdef i64 add_one(self, WrittenText text) except -1 nogil:
        cdef Ending ending = Ending(0, NONE, Written(0, text.form.size, text.atoms.size))
        self.texts.size = 0
        self.texts.extend(text.form)
        self.texts.extend(text.atoms)
        return self.add(Slice(<u32*>&ending, ENDING_WORDS), self.texts.since(0))

    cdef int clear(self) except -1 nogil:
        cdef Span nothing = Span(self.texts.data, 0)
        self.sets.clear()
        cdef u32 bare = self.add_one(WrittenText(nothing, nothing))
        invariant(bare == BARE)
        return 0


@cython.final
cdef class Endings:
    cdef Counts* counts
    cdef Cascade cascade
    cdef Tails tails
    cdef EndingSets sets
    cdef u32 generation  # the numbers of sets last as long as this stays the same
    cdef bint is_stale  # whether the sets are to go, once no paradigm has them
    # (node of tails, state) -> a set, TOO_HARD, or CLASH plus a number that no other clash has;
    # and (such a clash, the step of the part that was then taken back) -> the same.
    cdef Map known
    # Stacks, as a set is written in the midst of the one that leads to it.
    cdef Words taken_back  # segments, the last of a value first
    cdef Words endings
    cdef Bytes texts

    def __cinit__(self, Common common, Cascade cascade, Tails tails):
        self.counts = &common.counts
        self.cascade = cascade
        self.tails = tails
        self.sets = EndingSets()
        self.known = Map()
        self.taken_back = Words()
        self.endings = Words()
        self.texts = Bytes()

    cdef inline i64 attach(self, u32 node, size_t floor) except -1 nogil:
        """The set that follows what the cascade holds, once it has taken back all that it must.

        It takes back no part below `floor`. If there is no set: CLASH, TOO_HARD or UNPAID.
        """
        cdef u32 found = self.recall(node, self.cascade.state)
        return found if found < CLASH else self.attach_anew(node, floor)

    cdef inline u32 recall(self, u32 node, u32 state) noexcept nogil:
        """The set, if it is known and takes nothing back; or else no number below CLASH."""
        return self.known.get(pair(node, state))

    cdef i64 attach_anew(self, u32 node, size_t floor) except -1 nogil:
        cdef size_t first_taken = self.taken_back.size
        cdef u64 key = pair(node, self.cascade.state)
        cdef u32 found
        cdef CascadePart part
        while True:
            found = self.known.get(key)
            if found == NONE:
                found = self.learn(node, first_taken)
                if is_clash(found):
                    found = CLASH + self.known.count
                if found != UNPAID:
                    self.known.place(key)[0] = found
            if not CLASH <= found < UNPAID:
                break
            if self.cascade.parts.size == floor:
                found = CLASH
                break
            self.cascade.take_back(&part)
            self.taken_back.push(part.segment)
            key = pair(found, part.step)
        self.taken_back.size = first_taken
        return found

    cdef i64 learn(self, u32 node, size_t first_taken) except -1 nogil:
        cdef size_t first_ending = self.endings.size, first_text = self.texts.size
        cdef Mark mark = self.cascade.mark()
        cdef Slice edges = self.tails.nodes.strings.words(node)
        cdef const u32* at = edges.data
        cdef const TailEdge* edge
        cdef u32 found = 0
        while at < edges.data + edges.size and found < CLASH:
            edge = <const TailEdge*>at
            found = self.write_edge(edge, first_taken, mark.part_words)
            if found < CLASH:
                found = NONE if edge.next == NONE else found
                self.add_ending(edge.cell, found, mark, first_ending, first_text)
                found = 0
            self.cascade.go_back(mark)
            at += TAIL_EDGE_WORDS + edge.size
        if found < CLASH:
            self.counts.ending_sets += 1
            self.counts.shortened_stems += first_taken < self.taken_back.size
            found = self.sets.add(self.endings.since(first_ending), self.texts.since(first_text))
        self.endings.size, self.texts.size = first_ending, first_text
        return found

    cdef inline i64 write_edge(
        self, const TailEdge* edge, size_t first_taken, size_t floor
    ) except -1 nogil:
        """Returns the set that it leads to, if any; or why it cannot be written."""
        cdef size_t at
        cdef u32 step
        for at in reversed(range(first_taken, self.taken_back.size)):
            step = self.cascade.add(self.taken_back.data[at], False, floor)
            if step >= CLASH:
                return step
        cdef Slice atoms = Slice(<const u32*>(edge + 1), edge.size)
        if edge.next == NONE:
            return self.cascade.finish(atoms, floor)
        step = self.cascade.add_all(atoms, floor)
        return step if step >= CLASH else self.attach_anew(edge.next, floor)

    cdef inline int add_ending(
        self, u32 cell, u32 next, Mark mark, size_t first_ending, size_t first_text
    ) except -1 nogil:
        """Add what has been written since the mark, unless the cell has that form already."""
        cdef Span form = self.cascade.form.since(mark.form_size)
        cdef const Ending* earlier = <Ending*>(self.endings.data + self.endings.size)
        while <u32*>earlier > self.endings.data + first_ending and (earlier - 1).cell == cell:
            earlier -= 1
            if same_bytes(form, text_in(self.texts.data + first_text, earlier.text).form):
                return 0
        cdef Ending* ending = <Ending*>self.endings.claim(ENDING_WORDS)
        ending.cell, ending.next = cell, next
        self.cascade.copy_since(mark, self.texts, &ending.text)
        ending.text.start -= first_text
        return 0

    cdef inline size_t weight(self) noexcept nogil:
        return self.known.weight() + (0 if self.is_stale else self.sets.sets.strings.weight())

    cdef void forget(self) noexcept nogil:
        self.known.clear()
        self.is_stale = True

    cdef int drop_sets(self) except -1 nogil:
        """Call after `forget`, when no paradigm is in use."""
        self.is_stale = False
        self.generation += 1
        return self.sets.clear()
