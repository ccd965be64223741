# Writes a value from the remembered passages of its segments, so that an affix goes through the
# rewrites once, and not once for each stem.
#
# The rewrites treat two segments as they would treat each alone, unless some match could run from
# one into the other. A *state* holds what is needed to tell: the approach, and the partial matches
# of every rewrite. It holds no text, so there are few states. A *step* from a state over a segment
# gives the next state and the bytes to write; or it is a *clash*, and then the segment before is
# taken back, merged with this one, and tried from the state before it.
#
#     l a u d | ā | bā | m | ur    no clash: each segment has its bytes
#     r e g | s | ī                `g s => x` clashes, so g is taken back:  r e | g s | ī
#
# A run that takes nothing back from before it is remembered as one step too. It falls into its
# segments again only when the last of them must be taken back.

cdef enum:
    MOST_PARTS_OF_A_VALUE = 1024
    SHORT_TEXT_BYTES = 16


cdef struct CascadeStep:
    u32 next  # state
    Written text  # in `Passages.text`


cdef struct CascadePart:  # a segment that has been written
    u32 state  # before it
    u32 segment  # or a shared run; or OWN_TAG and where a stretch is
    u32 step  # which stands for both of those
    u32 text_size
    u32 atoms_size


cdef struct Mark:  # a point in the writing of a value
    u32 state
    u32 part_words
    u32 form_size
    u32 atoms_size


cdef struct Stretch:  # the rest of an own run, from some state; followed by its parts
    CascadeStep step  # with its text in `Cascade.own_text`
    u32 part_words


cdef enum:
    CASCADE_STEP_WORDS = 4
    PART_WORDS = 5
    STRETCH_WORDS = 5


@cython.final
cdef class Cascade:
    cdef Common common
    cdef Chunks chunks
    cdef Passages passages
    cdef Patterns patterns
    # The table.
    cdef Interner states  # an approach, and then partial matches in order
    cdef u32[WRITINGS] first_states  # NONE until they are needed
    cdef Map step_starts  # (state and whether the value ends there, segment) -> where in `steps`
    cdef Words steps
    # The lexeme in hand. Its own runs are taken a letter at a time, once from each state.
    cdef Words own_letters  # each run's, as segments, after their number
    cdef Map stretch_starts  # (state, place in `own_letters`) -> where in `stretches`, or a clash
    cdef Words stretches
    cdef Bytes own_text
    cdef size_t longest_run  # in letters
    # The value in hand.
    cdef u32 state
    cdef size_t segments_added  # an own run counts as one
    cdef Words parts
    cdef Bytes form
    cdef Bytes atoms  # its second text, when writing WITH_ATOMS
    cdef Words segments, key

    def __cinit__(self, Common common, Chunks chunks, Rewriter plain):
        self.common = common
        self.chunks = chunks
        self.passages = Passages(common, plain)
        self.patterns = self.passages.patterns
        self.states = Interner()
        self.step_starts = Map()
        self.steps = Words()
        self.own_letters = Words()
        self.stretch_starts = Map()
        self.stretches = Words()
        self.own_text = Bytes()
        self.parts = Words()
        self.form = Bytes()
        self.atoms = Bytes()
        self.segments = Words()
        self.key = Words()
        self.forget()

    cdef inline int write(self, Slice value, u8 writing) except -1 nogil:
        """Set `form`, and perhaps `atoms`, to `value` rewritten. False for the plain route."""
        self.passages.credit += 1
        self.begin(self.first_state(writing))
        if self.add_chunks(value, True) >= CLASH:
            return False
        self.common.counts.cascaded_values += 1
        return self.is_within_limits(self.segments_added)

    cdef inline i64 first_state(self, u8 writing) except -1 nogil:
        if self.first_states[writing] == NONE:
            self.key.scratch(1)[0] = self.passages.first_approach(writing)
            self.first_states[writing] = self.states.intern_words(self.key.whole())
        return self.first_states[writing]

    cdef inline void begin(self, u32 state) noexcept nogil:
        self.go_back(Mark(state, 0, 0, 0))
        self.segments_added = 0

    cdef inline WrittenText text(self) noexcept nogil:
        return WrittenText(self.form.since(0), self.atoms.since(0))

    cdef inline Mark mark(self) noexcept nogil:
        return Mark(self.state, self.parts.size, self.form.size, self.atoms.size)

    cdef inline void go_back(self, Mark mark) noexcept nogil:
        """No part from before the mark may have been taken back."""
        self.state, self.parts.size = mark.state, mark.part_words
        self.form.size, self.atoms.size = mark.form_size, mark.atoms_size

    cdef inline bint has_text_up_to(self, Mark mark) noexcept nogil:
        return self.form.size == mark.form_size and self.atoms.size == mark.atoms_size

    cdef inline bint is_within_limits(self, u64 count) noexcept nogil:
        """Whether a value of so many atoms and own runs is within the limits.

        That must hold even if each was the longest at each stage.
        """
        cdef u64 most = (count * self.longest_run + 1) * self.passages.longest
        return count <= MOST_PARTS_OF_A_VALUE and most <= self.common.bounds.value_length

    # What adds to the value returns a number below CLASH, or else a clash, TOO_HARD or UNPAID. With
    # a `floor`, it takes back no part below that.

    cdef inline i64 add_chunks(self, Slice chunks, bint ends) except -1 nogil:
        cdef Slice atoms
        cdef size_t at
        cdef u32 step, tag
        self.segments.size = 0
        for at in range(chunks.size):
            atoms = self.chunks.atoms_of(chunks.data + at)
            tag = tag_of(chunks.data[at])
            if tag == ATOM_TAG or (atoms.size == 1 and self.is_letter(atoms.data[0])):
                self.segments.push(atoms.data[0])
            elif tag == SHARED_TAG:
                if atoms.size:
                    self.segments.push(chunks.data[at])
                    self.segments_added += atoms.size - 1
            else:
                step = self.add_all(self.segments.whole(), 0)
                if step < CLASH:
                    step = self.add_own_run(chunks.data[at])
                if step >= CLASH:
                    return step
                self.segments_added += self.segments.size + 1
                self.segments.size = 0
        self.segments_added += self.segments.size
        if ends:
            return self.finish(self.segments.whole(), 0)
        return self.add_all(self.segments.whole(), 0)

    cdef inline i64 add_all(self, Slice segments, size_t floor) except -1 nogil:
        if segments.size > 1:
            return self.add_many(segments, floor)
        return self.add(segments.data[0], False, floor) if segments.size else 0

    cdef i64 add_many(self, Slice segments, size_t floor) except -1 nogil:
        cdef u32 step = 0
        cdef size_t count
        while segments.size and step < CLASH:
            count = self.add_known(segments)
            if count < segments.size:
                step = self.add(segments.data[count], False, floor)
                count += 1
            segments = Slice(segments.data + count, segments.size - count)
        return step

    cdef inline i64 add_known(self, Slice segments) except -1 nogil:
        """Add segments until one has no step yet or clashes. Returns how many it has added.

        Every letter of every stem comes through here, so all that changes is kept in registers.
        """
        cdef const u32* steps = self.steps.data
        cdef const u8* texts = self.passages.text.data
        cdef CascadePart* part = <CascadePart*>self.parts.claim(PART_WORDS * segments.size)
        cdef u32 start, segment, state = self.state
        cdef const CascadeStep* step
        cdef size_t count = 0
        self.form.reserve(SHORT_TEXT_BYTES * segments.size)
        self.atoms.reserve(SHORT_TEXT_BYTES * segments.size)
        cdef u8* form = self.form.data + self.form.size
        cdef u8* atoms = self.atoms.data + self.atoms.size
        cdef Written text
        while count < segments.size:
            segment = segments.data[count]
            start = self.step_starts.get(pair(state << 1, segment))
            if start >= CLASH:
                break
            step = <const CascadeStep*>(steps + start)
            text = step.text
            if text.size + text.atoms_size > SHORT_TEXT_BYTES:
                break
            part[count] = CascadePart(state, segment, start, text.size, text.atoms_size)
            state, count = step.next, count + 1
            memcpy(form, texts + text.start, SHORT_TEXT_BYTES)
            memcpy(atoms, texts + text.start + text.size, SHORT_TEXT_BYTES)
            form, atoms = form + text.size, atoms + text.atoms_size
        self.go_back(
            Mark(
                state,
                <u32*>(part + count) - self.parts.data,
                form - self.form.data,
                atoms - self.atoms.data,
            )
        )
        return count

    cdef inline bint is_letter(self, u32 atom) noexcept nogil:
        return is_one_letter(self.common.atoms.text(atom))

    cdef inline i64 finish(self, Slice segments, size_t floor) except -1 nogil:
        """Add the segments that end the value."""
        if segments.size == 0:
            return self.add(self.common.atoms.empty, True, floor)
        cdef u32 step = self.add_all(Slice(segments.data, segments.size - 1), floor)
        return step if step >= CLASH else self.add(segments.data[segments.size - 1], True, floor)

    cdef inline i64 add(self, u32 segment, bint ends, size_t floor) except -1 nogil:
        cdef u32 start = self.step_starts.get(pair(self.state << 1 | ends, segment))
        if start >= CLASH:
            if tag_of(segment) == SHARED_TAG:
                return self.add_shared_run(start, segment, ends, floor)
            start = self.find_step(start, &segment, ends, floor)
            if start >= CLASH:
                return start
        cdef CascadeStep step = (<CascadeStep*>(self.steps.data + start))[0]
        self.add_part(segment, start, step, self.passages.text)
        return start

    cdef inline int add_part(
        self, u32 segment, u32 number, CascadeStep step, Bytes kept
    ) except -1 nogil:
        cdef const u8* start = kept.data + step.text.start
        (<CascadePart*>self.parts.claim(PART_WORDS))[0] = CascadePart(
            self.state, segment, number, step.text.size, step.text.atoms_size
        )
        self.state = step.next
        self.form.extend_in_blocks(Span(start, step.text.size))
        if step.text.atoms_size:
            self.atoms.extend_in_blocks(Span(start + step.text.size, step.text.atoms_size))
        return 0

    cdef i64 add_shared_run(self, u32 start, u32 chunk, bint ends, size_t floor) except -1 nogil:
        """Add a shared run that has no step. `start` is what the table had for it."""
        if start == NONE:
            start = self.learn_shared_run(chunk, ends)
        return self.add_atoms_of(chunk, ends, floor) if is_clash(start) else start

    cdef i64 learn_shared_run(self, u32 chunk, bint ends) except -1 nogil:
        """Write it and keep the result; or write nothing, and say why."""
        cdef Mark mark = self.mark()
        cdef CascadeStep* step
        cdef u32 start = self.add_atoms_of(chunk, ends, mark.part_words)
        if start >= CLASH:
            self.go_back(mark)
        else:
            self.common.counts.run_steps += 1
            start = self.steps.size
            step = <CascadeStep*>self.steps.claim(CASCADE_STEP_WORDS)
            step.next = self.state
            self.copy_since(mark, self.passages.text, &step.text)
        if start != UNPAID:
            self.step_starts.place(pair(mark.state << 1 | ends, chunk))[0] = start
        return start

    cdef i64 add_atoms_of(self, u32 chunk, bint ends, size_t floor) except -1 nogil:
        cdef Slice atoms = self.chunks.atoms_of(&chunk)
        return self.finish(atoms, floor) if ends else self.add_many(atoms, floor)

    cdef i64 find_step(self, u32 start, u32* segment, bint ends, size_t floor) except -1 nogil:
        """Learn and merge until `segment` has a step. `start` is what the table had for it."""
        cdef CascadePart last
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

    cdef inline int take_back(self, CascadePart* part) except -1 nogil:
        """The last segment, even if it was added as a part of a run."""
        cdef const Stretch* stretch
        cdef u32 step, last = self.last_part().segment
        if tag_of(last) == OWN_TAG:
            stretch = <Stretch*>(self.stretches.data + number_in(last))
            self.parts.size -= PART_WORDS
            self.parts.extend(<const u32*>stretch + STRETCH_WORDS, stretch.part_words)
        elif tag_of(last) == SHARED_TAG:
            self.common.counts.split_runs += 1
            self.drop_last_part(part)
            step = self.add_atoms_of(last, False, self.parts.size)
            invariant(step < CLASH)
        self.drop_last_part(part)
        return 0

    cdef inline const CascadePart* last_part(self) noexcept nogil:
        invariant(self.parts.size > 0)
        return <CascadePart*>(self.parts.data + self.parts.size) - 1

    cdef inline void drop_last_part(self, CascadePart* part) noexcept nogil:
        part[0] = self.last_part()[0]
        self.parts.size -= PART_WORDS
        self.state = part.state
        self.form.size -= part.text_size
        self.atoms.size -= part.atoms_size

    cdef inline i64 add_own_run(self, u32 chunk) except -1 nogil:
        """A run's first letters may clash with what came before. The rest is then a stretch."""
        cdef u32 start = 0, place = self.chunks.own_run(chunk).letters
        cdef CascadeStep step
        if place == NONE:
            place = self.spell_own_run(chunk)
            if place == NONE:
                return TOO_HARD
        cdef u32 end = place + self.own_letters.data[place - 1]
        while place < end and start < CLASH:
            start = self.stretch_starts.get(pair(self.state, place))
            if start == NONE:
                start = self.learn_stretch(place, end)
            elif start < CLASH:
                step = (<Stretch*>(self.stretches.data + start)).step
                self.add_part(OWN_TAG | start, NONE, step, self.own_text)
            if not is_clash(start):
                break
            start = self.add(self.own_letters.data[place], False, 0)
            place += 1
        return start

    cdef i64 spell_own_run(self, u32 chunk) except -1 nogil:
        self.own_letters.push(0)
        cdef u32 at, place = self.own_letters.size
        cdef Slice atoms = self.chunks.atoms_of(&chunk)
        if not self.common.atoms.spell(atoms, self.own_letters, place + MOST_PARTS_OF_A_VALUE):
            self.own_letters.size = place - 1
            return NONE
        cdef u32 count = self.own_letters.size - place
        cdef u32* letters = self.own_letters.data + place
        for at in range(count):
            letters[at] = letter_segment(letters[at])
        (letters - 1)[0] = count
        self.longest_run = max(self.longest_run, <size_t>count)
        self.chunks.own_run(chunk).letters = place
        return place

    cdef i64 learn_stretch(self, u32 place, u32 end) except -1 nogil:
        """Write the letters from `place` on and keep the result; or write nothing, and say why."""
        cdef Mark mark = self.mark()
        cdef Stretch* stretch
        cdef Slice letters = Slice(self.own_letters.data + place, end - place)
        cdef u32 start = self.add_many(letters, mark.part_words)
        if start >= CLASH:
            self.go_back(mark)
        else:
            start = number_in(tagged(OWN_TAG, self.stretches.size))
            stretch = <Stretch*>self.stretches.claim(STRETCH_WORDS)
            stretch.step.next, stretch.part_words = self.state, self.parts.size - mark.part_words
            self.copy_since(mark, self.own_text, &stretch.step.text)
            self.stretches.extend(self.parts.data + mark.part_words, stretch.part_words)
        if start < CLASH or is_clash(start):
            self.stretch_starts.place(pair(mark.state, place))[0] = start
        return start

    cdef inline int copy_since(self, Mark mark, Bytes kept, Written* text) except -1 nogil:
        """Add to `kept` what has been written since the mark, and set `text` to where it is."""
        cdef Span form = self.form.since(mark.form_size), atoms = self.atoms.since(mark.atoms_size)
        return keep_text(WrittenText(form, atoms), kept, text)

    cdef i64 learn(self, u32 segment, bint ends) except -1 nogil:
        cdef Slice state = self.states.strings.words(self.state)
        cdef u32 start = self.passages.find(state.data[0], segment, ends)
        if start >= CLASH:
            return start
        cdef const Passage* passage = self.passages.record(start)
        cdef u32 place, following = NONE
        cdef Slice letters
        cdef size_t at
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
