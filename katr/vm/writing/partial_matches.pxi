# The patterns of all rewrites as one nondeterministic automaton, which tells whether a match could
# run from one part of a value into the next. It ignores which match would be preferred, so it may
# see a match that there is not, but it never misses one.
#
# If a back-reference repeats a small class, the pattern has a copy for each member. Any other
# back-reference is taken for any member of its class.
#
# A *place* is a state of that automaton: before a part of a pattern, or inside a member. A
# *partial match* is the place that some symbols at the end of a text have led to.

cdef struct Place:
    u32 rewrite
    u32 part  # what is to be matched, as a row of `parts`; NONE inside a member, or at the end
    u32 letter  # inside a member: the next one; before a part: the place of its first letter
    u32 next  # the place after the part, or the letter
    u32 only  # the one choice of the part that this copy of the pattern allows, or NONE
    u32 may_skip  # whether the part may match nothing
    u32 may_end  # whether all the rest of the pattern may


cdef enum:
    PLACE_WORDS = 7
    MOST_COPIES = 64
    MOST_PLACES = 1 << 20


@cython.final
cdef class Patterns:
    cdef const Tables* t
    cdef Members members
    cdef Words places
    cdef Strings first_places  # for each rewrite, that of each copy of its pattern
    cdef Words current, following

    def __cinit__(self, Members members):
        self.t = members.t
        self.members = members
        self.places = Words()
        self.first_places = Strings()
        self.current = Words()
        self.following = Words()

    cdef inline Place* place(self, u32 number) noexcept nogil:
        invariant(number < self.count())
        return <Place*>self.places.data + number

    cdef inline u32 count(self) noexcept nogil:
        return self.places.size // PLACE_WORDS

    cdef inline int is_ready(self) except -1 nogil:
        """Build the automaton if that has not been done. False if it is too large."""
        while self.first_places.count() < self.t.rewrites_count and self.count() < MOST_PLACES:
            self.add_rewrite(self.first_places.count())
        return self.count() < MOST_PLACES

    cdef int add_rewrite(self, u32 number) except -1 nogil:
        cdef u32 choice, repeated = self.repeated_class(self.t.rewrites + number)
        if repeated == NONE:
            self.add_copy(number, NONE, NONE)
        else:
            for choice in range(choice_count(self.t.parts + repeated)):
                if self.count() < MOST_PLACES:
                    self.add_copy(number, repeated, choice)
        return self.first_places.finish()

    cdef u32 repeated_class(self, const RewritesRow* rewrite) noexcept nogil:
        """The first part that is a small closed class and has a back-reference; or NONE."""
        cdef const PartsRow* pattern = self.t.parts + (rewrite - 1).parts
        cdef const PartsRow* part
        cdef u32 at
        for at in range(rewrite.pattern_length):
            if pattern[at].kind == PART_CAPTURE:
                part = pattern + pattern[at].captured
                if part.kind == PART_CLASS and not self.t.classes[part.variable].is_open:
                    if choice_count(part) <= MOST_COPIES:
                        return part - self.t.parts
        return NONE

    cdef int add_copy(self, u32 number, u32 repeated, u32 choice) except -1 nogil:
        """Add a rewrite's pattern, in which the part `repeated` allows only `choice`."""
        cdef const RewritesRow* rewrite = self.t.rewrites + number
        cdef u32 at, part, only, first = self.count(), pattern = (rewrite - 1).parts
        cdef u32 end = first + rewrite.pattern_length
        cdef Place* place
        self.first_places.text.extend(as_bytes(Slice(&first, 1)))
        for at in range(rewrite.pattern_length):
            part = pattern + at
            while self.t.parts[part].kind == PART_CAPTURE:
                part = pattern + self.t.parts[part].captured
            only = choice if part == repeated else NONE
            self.add_place(Place(number, part, 0, first + at + 1, only, False, False))
        self.add_place(Place(number, NONE, NONE, NONE, NONE, False, True))
        for at in reversed(range(first, end)):
            if self.count() < MOST_PLACES:
                self.add_members(at)
            place = self.place(at)
            place.may_end = place.may_skip and self.place(at + 1).may_end
        return 0

    cdef int add_members(self, u32 number) except -1 nogil:
        """Finish the place before a part, and add one for each letter of its choices."""
        cdef Place place = self.place(number)[0]
        cdef const PartsRow* part = self.t.parts + place.part
        cdef const ChoicesRow* choice
        cdef u32 at, letter, symbol, after
        place.may_skip = part.kind == PART_SPACE or part.kind == PART_REPEAT
        if part.kind == PART_REPEAT:
            place.next = number
        place.letter = self.count()
        for at in range((part - 1).choices, part.choices):
            choice = self.t.choices + at
            place.may_skip |= choice.letters == (choice - 1).letters
            for letter in range((choice - 1).letters, choice.letters):
                after = self.count() + 1 if letter + 1 < choice.letters else place.next
                symbol = self.t.letters[letter].letter
                self.add_place(Place(place.rewrite, NONE, symbol, after, NONE, False, False))
        self.place(number)[0] = place
        return 0

    cdef int add_place(self, Place place) except -1 nogil:
        (<Place*>self.places.claim(PLACE_WORDS))[0] = place
        return 0

    cdef int carry_through(self, u32 place, Slice letters, bint ends, Words left) except -1 nogil:
        """Whether a partial match could be completed in `letters`.

        If not, what is left of it after them is added to `left`.
        """
        cdef size_t at
        self.current.scratch(1)[0] = place
        for at in range(letters.size):
            if letters.data[at] & EDGE and self.advance(BOUNDARY):
                return True
            if self.advance(letters.data[at] & ~EDGE):
                return True
            if self.current.size == 0:
                return False
        if ends:
            return self.advance(VALUE_END)
        left.extend(self.current.data, self.current.size)
        return False

    cdef int begin_in(self, u32 rewrite, Slice letters, Words left) except -1 nogil:
        """Add to `left` the partial matches that begin in `letters` and reach their end."""
        cdef const u64* filters = filters_for(self.t, rewrite)
        cdef size_t at
        cdef Slice starts = self.first_places.words(rewrite)
        cdef bint may_begin
        self.current.size = 0
        for at in range(letters.size):
            may_begin = (
                filters[letters.data[at] % FILTER_BUCKETS * FILTER_DEPTH] >> rewrite % FILTER_WIDTH
            ) & 1
            if not (may_begin or self.current.size):
                continue
            if letters.data[at] & EDGE:
                if may_begin:
                    self.current.extend(starts.data, starts.size)
                self.advance(BOUNDARY)
            if may_begin:
                self.current.extend(starts.data, starts.size)
            self.advance(letters.data[at] & ~EDGE)
        return left.extend(self.current.data, self.current.size)

    cdef int advance(self, u32 symbol) except -1 nogil:
        """Move the `current` places over `symbol`. True if one of them may then end its match."""
        cdef bint completes = False
        cdef size_t at
        cdef const Place* place
        self.following.size = 0
        for at in range(self.current.size):
            self.follow(self.current.data[at], symbol)
        self.current.size = 0
        self.following.sort_distinct(0)
        for at in range(self.following.size):
            place = self.place(self.following.data[at])
            completes |= place.may_end
            if place.next != NONE:
                self.current.push(self.following.data[at])
        return completes

    cdef inline int follow(self, u32 number, u32 symbol) except -1 nogil:
        cdef const Place* place = self.place(number)
        if place.part == NONE:
            return self.following.push(place.next) if place.letter == symbol else 0
        while place.part != NONE:
            self.follow_part(place, symbol)
            if not place.may_skip:
                break
            place += 1
        return 0

    cdef inline int follow_part(self, const Place* place, u32 symbol) except -1 nogil:
        cdef const PartsRow* part = self.t.parts + place.part
        cdef const ChoicesRow* choices = self.t.choices + (part - 1).choices
        cdef bint is_open = part.variable != NONE and self.t.classes[part.variable].is_open
        cdef u32 at, inside
        cdef Range members
        if symbol == VALUE_END:
            return self.following.push(place.next) if part.kind == PART_END else 0
        if symbol == BOUNDARY:
            if part.kind == PART_SPACE or part.kind == PART_REPEAT:
                self.following.push(place.next)
            return 0
        self.members.find(part, symbol, &members)
        for at in range(members.first, members.end):
            if choices[at].first == symbol and place.only in (NONE, at):
                if is_open:
                    return 0
                if choices[at].letters > (choices + at - 1).letters:
                    inside = place.letter + (choices + at - 1).letters - (choices - 1).letters
                    self.following.push(self.place(inside).next)
        return self.following.push(place.next) if is_open else 0
