# Writes a value from the remembered passages of its segments, so that an ending goes through the
# rewrites once, and not once for each stem.
#
# The rewrites treat two segments as they would treat each alone, unless some match could run from
# one into the other. A *state* holds what is needed to tell: the approach, and the partial matches
# of every rewrite. It holds no text, so there are few states. A *step* from a state over a segment
# gives the next state and the bytes to write; or it is a *clash*, and then the segment before is
# taken back, merged with this one, and tried from the state before it.
#
#     l a u d | ā bā m ur    no clash: the stem's bytes, and the ending's
#     r e g | s ī            `g s => x` clashes, so g is taken back:  r e | g s ī

cdef enum:
    # Learning a passage costs a few times as much as rewriting a value, so this many earn it.
    VALUES_FOR_A_CREDIT = 4
    MOST_PARTS_OF_A_VALUE = 1024

cdef extern from *:
    # In place of a step, like TOO_HARD and UNPAID; all of these are above any real one. The place
    # of the partial match that is to blame is added to it, or MOST_PLACES if NFC is.
    const u32 CLASH "KATR_TOP_BIT"


cdef inline bint is_clash(u32 step) noexcept nogil:
    return CLASH <= step <= CLASH + MOST_PLACES


cdef struct CascadeStep:
    u32 next  # state
    Written text  # in `Passages.text`


cdef struct Part:  # a segment that has been written
    u32 state  # before it
    u32 segment  # or OWN_TAG and where a stretch is, whose parts are listed only if one is wanted
    u32 text_size
    u32 atoms_size


cdef struct Stretch:  # the rest of an own run, from some state; followed by its parts
    CascadeStep step  # with its text in `Cascade.own_text`
    u32 part_words


cdef enum:
    CASCADE_STEP_WORDS = 4
    PART_WORDS = 4
    STRETCH_WORDS = 5


@cython.final
cdef class Cascade:
    cdef Common common
    cdef Pieces pieces
    cdef Passages passages
    cdef Patterns patterns
    # The table.
    cdef Interner states  # an approach, and then partial matches in order
    cdef u32[WRITINGS] first_states  # NONE until they are needed
    cdef Map step_starts  # (state and whether the value ends there, segment) -> where in `steps`
    cdef Words steps
    # The lexeme in hand. Its own runs are taken a letter at a time, once from each state.
    cdef Words own_letters  # each run's, and a zero
    cdef Map stretch_starts  # (state, place in `own_letters`) -> where in `stretches`, or a clash
    cdef Words stretches
    cdef Bytes own_text
    cdef size_t longest_run  # in letters
    # The value in hand.
    cdef u32 state
    cdef Words parts
    cdef Bytes atoms  # its second text, when writing WITH_ATOMS
    cdef Words key

    def __cinit__(self, Common common, Pieces pieces, Rewriter plain):
        self.common = common
        self.pieces = pieces
        self.passages = Passages(common, pieces, plain)
        self.patterns = self.passages.patterns
        self.states = Interner()
        self.step_starts = Map()
        self.steps = Words()
        self.own_letters = Words()
        self.stretch_starts = Map()
        self.stretches = Words()
        self.own_text = Bytes()
        self.parts = Words()
        self.atoms = Bytes()
        self.key = Words()
        self.forget()

    cdef inline int write(self, Slice value, u8 writing, Bytes out) except -1 nogil:
        """Add the pieces of `value` to `out`, rewritten. False if it takes the plain route."""
        cdef size_t start = out.size
        self.passages.credit += 1
        if self.first_states[writing] == NONE:
            self.add_first_state(writing)
        self.state = self.first_states[writing]
        self.parts.size = self.atoms.size = 0
        if self.add_pieces(value, out) and self.is_within_limits(value):
            self.common.counts.cascaded_values += 1
            return True
        out.size = start
        return False

    cdef int add_first_state(self, u8 writing) except -1 nogil:
        self.key.scratch(1)[0] = self.passages.first_approach(writing)
        self.first_states[writing] = self.states.intern_words(self.key.whole())
        return 0

    cdef inline bint is_within_limits(self, Slice value) noexcept nogil:
        """Whether the value was short enough at every stage, even if each part was the longest."""
        cdef u64 parts = value.size * self.longest_run + 1
        return parts * self.passages.longest <= self.common.bounds.value_length

    cdef inline int add_pieces(self, Slice value, Bytes out) except -1 nogil:
        cdef const u32* piece = value.data
        cdef const u32* end = piece + value.size
        if value.size > MOST_PARTS_OF_A_VALUE:
            return False
        while piece < end:
            if tag_of(piece[0]) == OWN_TAG:
                if not self.add_own_run(piece[0], out):
                    return False
            elif piece + 1 == end:
                break
            elif self.add(piece[0], False, 0, out) >= CLASH:
                return False
            piece += 1
        return self.add(piece[0] if piece < end else EMPTY_PIECE, True, 0, out) < CLASH

    cdef inline i64 add(self, u32 segment, bint ends, size_t floor, Bytes out) except -1 nogil:
        """Write a segment, taking back no part below `floor`. Returns its step, or why not."""
        cdef u32 start = self.step_starts.get(pair(self.state << 1 | ends, segment))
        if start >= CLASH:
            start = self.find_step(start, &segment, ends, floor, out)
            if start >= CLASH:
                return start
        cdef CascadeStep step = (<CascadeStep*>(self.steps.data + start))[0]
        if not ends:
            self.add_part(segment, step)
        self.copy(self.passages.text, step.text, out)
        return start

    cdef inline int add_part(self, u32 segment, CascadeStep step) except -1 nogil:
        (<Part*>self.parts.claim(PART_WORDS))[0] = Part(
            self.state, segment, step.text.size, step.text.atoms_size
        )
        self.state = step.next
        return 0

    cdef inline int copy(self, Bytes kept, Written text, Bytes out) except -1 nogil:
        cdef const u8* start = kept.data + text.start
        out.extend_in_blocks(Span(start, text.size))
        if text.atoms_size:
            self.atoms.extend_in_blocks(Span(start + text.size, text.atoms_size))
        return 0

    cdef i64 find_step(
        self, u32 start, u32* segment, bint ends, size_t floor, Bytes out
    ) except -1 nogil:
        """Learn and merge until `segment` has a step. `start` is what the table had for it."""
        cdef Part last
        cdef u32 blamed = MOST_PLACES
        cdef u64 key = pair(self.state << 1 | ends, segment[0])
        while True:
            if start == NONE:
                if blamed < MOST_PLACES:
                    start = self.earlier_clash(last.segment, blamed)
                if start == NONE:
                    start = self.learn(segment[0], ends)
                if start != UNPAID:
                    self.step_starts.place(key)[0] = start
            if not is_clash(start) or self.parts.size == floor:
                return start
            blamed = start - CLASH
            self.take_back(&last)
            self.state = last.state
            out.size -= last.text_size
            self.atoms.size -= last.atoms_size
            segment[0] = self.passages.merge(last.segment, segment[0])
            key = pair(self.state << 1 | ends, segment[0])
            start = self.step_starts.get(key)

    cdef i64 earlier_clash(self, u32 segment, u32 blamed) except -1 nogil:
        """A clash, if the blamed match may have begun before `segment`; else NONE.

        The merger is then not worth rewriting. To merge more than is needed does no harm.
        """
        cdef Slice state = self.states.strings.words(self.state)
        cdef u32 rewrite = self.patterns.place(blamed).rewrite
        cdef u32 start = self.passages.find(state.data[0], segment, False)
        cdef size_t at
        invariant(start < CLASH)
        cdef Slice letters = letters_given(self.passages.record(start), rewrite)
        for at in range(1, state.size):
            if self.patterns.place(state.data[at]).rewrite == rewrite:
                self.key.size = 0
                self.patterns.carry_through(state.data[at], letters, False, self.key)
                if count_of(self.key.whole(), blamed):
                    return CLASH + state.data[at]
        return NONE

    cdef inline int take_back(self, Part* part) except -1 nogil:
        cdef const Stretch* stretch
        self.parts.size -= PART_WORDS
        part[0] = (<Part*>(self.parts.data + self.parts.size))[0]
        if tag_of(part.segment) == OWN_TAG:
            stretch = <Stretch*>(self.stretches.data + number_in(part.segment))
            self.parts.extend(<const u32*>stretch + STRETCH_WORDS, stretch.part_words)
            self.parts.size -= PART_WORDS
            part[0] = (<Part*>(self.parts.data + self.parts.size))[0]
        return 0

    cdef inline int add_own_run(self, u32 piece, Bytes out) except -1 nogil:
        cdef u32 place = self.pieces.own_run(piece).letters
        cdef u32 start = self.stretch_starts.get(pair(self.state, place))
        if start < CLASH:
            return self.add_stretch(start, out)
        return self.add_own_letters(piece, out)

    cdef int add_own_letters(self, u32 piece, Bytes out) except -1 nogil:
        """A run's first letters may clash with what came before. The rest is then a stretch."""
        cdef u32 start, place = self.pieces.own_run(piece).letters
        if place == NONE:
            place = self.spell_own_run(piece)
            if place == NONE:
                return False
        while self.own_letters.data[place]:
            start = self.stretch_starts.get(pair(self.state, place))
            if start == NONE:
                start = self.learn_stretch(place, out)
            elif start < CLASH:
                self.add_stretch(start, out)
            if not is_clash(start):
                return start < CLASH
            if self.add(letter_segment(self.own_letters.data[place]), False, 0, out) >= CLASH:
                return False
            place += 1
        return True

    cdef inline int add_stretch(self, u32 start, Bytes out) except -1 nogil:
        cdef CascadeStep step = (<Stretch*>(self.stretches.data + start)).step
        self.add_part(OWN_TAG | start, step)
        self.copy(self.own_text, step.text, out)
        return True

    cdef i64 spell_own_run(self, u32 piece) except -1 nogil:
        cdef u32 place = self.own_letters.size
        cdef Slice atoms = self.pieces.atoms_of(&piece)
        if not self.common.atoms.spell(atoms, self.own_letters, place + MOST_PARTS_OF_A_VALUE):
            self.own_letters.size = place
            return NONE
        self.longest_run = max(self.longest_run, self.own_letters.size - place)
        self.own_letters.push(0)
        self.pieces.own_run(piece).letters = place
        return place

    cdef i64 learn_stretch(self, u32 place, Bytes out) except -1 nogil:
        """Write the letters from `place` on and keep the result; or write nothing, and say why."""
        cdef size_t floor = self.parts.size, text_start = out.size, atoms_start = self.atoms.size
        cdef Stretch* stretch
        cdef u32 start = 0, state = self.state
        cdef const u32* letter = self.own_letters.data + place
        while letter[0] and start < CLASH:
            start = self.add(letter_segment(letter[0]), False, floor, out)
            letter += 1
        if start >= CLASH:
            self.state, self.parts.size, out.size = state, floor, text_start
            self.atoms.size = atoms_start
        else:
            start = number_in(tagged(OWN_TAG, self.stretches.size))
            stretch = <Stretch*>self.stretches.claim(STRETCH_WORDS)
            stretch.step.next, stretch.part_words = self.state, self.parts.size - floor
            stretch.step.text = Written(
                self.own_text.size, out.size - text_start, self.atoms.size - atoms_start
            )
            self.stretches.extend(self.parts.data + floor, self.parts.size - floor)
            self.own_text.extend_in_blocks(out.since(text_start))
            self.own_text.extend_in_blocks(self.atoms.since(atoms_start))
        if start < CLASH or is_clash(start):
            self.stretch_starts.place(pair(state, place))[0] = start
        return start

    cdef i64 learn(self, u32 segment, bint ends) except -1 nogil:
        cdef Slice state = self.states.strings.words(self.state)
        cdef u32 start = self.passages.find(state.data[0], segment, ends)
        if start >= CLASH:
            return start
        cdef const Passage* passage = self.passages.record(start)
        cdef u32 place, following = NONE
        cdef Slice letters
        cdef size_t at
        if passage.joins:
            return CLASH + MOST_PLACES
        self.key.scratch(1)[0] = passage.approach
        for at in range(1, state.size):
            place = state.data[at]
            letters = letters_given(passage, self.patterns.place(place).rewrite)
            if self.patterns.carry_through(place, letters, ends, self.key):
                return CLASH + place
        if not ends:
            self.key.extend(partial_matches_of(passage), passage.partial_matches)
            self.key.sort_distinct(1)
            if self.key.size - 1 > self.common.sizes.partial_matches:
                return TOO_HARD
            following = self.states.intern_words(self.key.whole())
        cdef CascadeStep* step = <CascadeStep*>self.steps.claim(CASCADE_STEP_WORDS)
        step.next, step.text = following, passage.text
        return self.steps.size - CASCADE_STEP_WORDS

    cdef inline size_t weight(self) noexcept nogil:
        return (
            self.passages.weight()
            + self.states.strings.weight()
            + self.step_starts.weight()
            + self.steps.weight()
            + self.own_letters.weight()
            + self.stretch_starts.weight()
            + self.stretches.weight()
            + self.own_text.size
        )

    cdef inline void forget_lexeme(self) noexcept nogil:
        self.stretch_starts.clear()
        self.own_letters.size = self.stretches.size = self.own_text.size = 0
        self.longest_run = 1

    cdef int forget(self) except -1 nogil:
        self.forget_lexeme()
        self.passages.forget()
        self.states.clear()
        self.step_starts.clear()
        self.steps.size = 0
        memset(self.first_states, 0xFF, sizeof(self.first_states))
        return 0
