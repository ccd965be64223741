# Finds the longest match of a #rewrite at one place.
#
# The rule's sounds are stored in the order in which they are matched: the left context from right
# to left, through `left`; then the target and the right context, through `ahead`. The search
# backtracks, and marks the repeated sounds that it has tried, unless two sounds must agree.
#
# A match may end inside a letter only with a mark or a jamo that was written alone, so a rule on
# `a` leaves `á` as it is.
#
# A search that runs off the end of a segment fails there, and leaves a *partial match*: a word that
# says where in the rule it was. The next segment can then be asked whether it would complete that.
#
#      31         22 21            7 6      0
#     +-------------+---------------+--------+
#     | sound       | member        | known  |  `known` symbols of that member have matched
#     +-------------+---------------+--------+

cdef struct Taken:  # one text that a sound has matched
    u32 sound
    u32 start  # in `left` or in `ahead`
    u32 end
    u32 member  # its number among the sound's texts


cdef struct Point:  # of a search
    u32 sound
    u32 position
    u32 option  # the next to try: a member, or leaving the sound
    u32 has_one  # whether the sound has matched a text already
    u32 in_part  # whether the match so far may end inside a letter
    u32 taken_words


cdef enum:
    TAKEN_WORDS = 4
    POINT_WORDS = 6
    KNOWN_BITS = 7
    MEMBER_BITS = 15
    SOUND_BITS = 10

cdef extern from *:
    # A partial match that a word cannot describe. Any text is taken to complete it.
    const u32 ANY_MATCH "KATR_NONE"


@cython.final
cdef class SoundMatcher:
    cdef const Tables* t
    cdef Meter meter
    # The rule in hand.
    cdef const SoundsRow* sounds
    cdef u32 target, right, count  # where those parts start among its sounds, and where they end
    cdef bint agrees, agrees_with_left
    # The text in hand.
    cdef Words left  # the symbols before the place
    cdef Words ahead  # those of the whole text
    cdef Words partial_matches  # that searches have left at their end
    # The search.
    cdef bint is_survey  # whether it only asks how far a match may reach, so sounds need not agree
    cdef Words points, taken, best
    cdef Map marks
    cdef Words symbols

    def __cinit__(self, Program program not None, Meter meter):
        self.t = &program.t
        self.meter = meter
        self.left = Words()
        self.ahead = Words()
        self.partial_matches = Words()
        self.points = Words()
        self.taken = Words()
        self.best = Words()
        self.marks = Map()
        self.symbols = Words()

    cdef void turn_to(self, const SoundRulesRow* rule) noexcept nogil:
        cdef u32 at
        self.sounds = self.t.sounds + (rule - 1).sounds
        self.target = rule.left
        self.right = self.target + rule.target
        self.count = self.right + rule.right
        self.agrees = self.agrees_with_left = False
        for at in range(self.count):
            self.agrees |= self.sounds[at].same_as != NONE
            self.agrees_with_left |= self.sounds[at].same_as < self.target

    cdef inline u32 text_count(self, u32 sound) noexcept nogil:
        return self.sounds[sound].sound_texts - (self.sounds + sound - 1).sound_texts

    cdef inline const SoundTextsRow* text_row(self, u32 sound, u32 member) noexcept nogil:
        invariant(member < self.text_count(sound))
        return self.t.sound_texts + (self.sounds + sound - 1).sound_texts + member

    cdef inline Slice text(self, u32 sound, u32 member) noexcept nogil:
        cdef const SoundTextsRow* row = self.text_row(sound, member)
        cdef u32 start = (row - 1).symbols
        return Slice(<const u32*>(self.t.symbols + start), row.symbols - start)

    cdef i64 longest(self, u32 start) except -1 nogil:
        """Where the target of the longest match at `start` ends, or NONE. It sets `best`."""
        cdef Point point = Point(0, self.left.size, 0, False, False, 0)
        cdef u32 end = NONE, best_end = NONE
        cdef bint goes_on = True, is_new = True
        self.begin(False)
        while True:
            if is_new and point.sound == self.target:
                point.position = start
                if not self.agrees_with_left:
                    self.points.size = 0
            if is_new and point.sound == self.right:
                end = point.position
                goes_on = best_end == NONE or end > best_end
            if goes_on and point.sound < self.count:
                goes_on = self.step(&point, end if point.sound >= self.right else 0, &is_new)
                if goes_on:
                    continue
            elif goes_on and end != best_end and self.ends_letter(&point):
                best_end = end
                self.best.size = 0
                self.best.extend(self.taken.data, self.taken.size)
            if not self.go_back(&point):
                return best_end
            goes_on, is_new = True, False

    cdef i64 lowest_read(self, Point point) except -1 nogil:
        """Where in `left` a match of the left context from `point` on begins, or NONE.

        If sounds must agree, that depends on text that is not there yet, so all matches count.
        """
        cdef u32 lowest = NONE
        cdef bint is_new
        self.begin(True)
        while True:
            if point.sound == self.target:
                lowest = min(lowest, point.position)
                if not self.agrees_with_left:
                    return lowest
            elif self.step(&point, 0, &is_new):
                continue
            if not self.go_back(&point):
                return lowest

    cdef int completes_any(self, Slice earlier) except -1 nogil:
        """Whether `ahead` may complete one of these partial matches. Those that last are kept."""
        cdef Point point
        cdef size_t at
        self.begin(True)
        for at in range(earlier.size):
            if earlier.data[at] == ANY_MATCH:
                return True
            if self.resume(earlier.data[at], &point) and self.reaches_end(point):
                return True
        return False

    cdef int resume(self, u32 partial_match, Point* point) except -1 nogil:
        """Set `point` to the end of the text that the match was in. False if it gets no further."""
        cdef u32 known = partial_match % (1 << KNOWN_BITS)
        cdef u32 member = (partial_match >> KNOWN_BITS) % (1 << MEMBER_BITS)
        point[0] = Point(partial_match >> KNOWN_BITS >> MEMBER_BITS, 0, 0, False, False, 0)
        if known:
            point.position = self.match_ahead(point, self.text(point.sound, member), member, known)
            point.has_one = self.sounds[point.sound].mode in (MODE_MANY, MODE_SOME)
            point.sound += not point.has_one
        return point.position != NONE

    cdef int reaches_end(self, Point point) except -1 nogil:
        """A match that takes nothing from `ahead` does not count, as it has been found before."""
        cdef bint is_new
        while True:
            if point.sound == self.count:
                if point.position:
                    return True
            elif self.step(&point, 0, &is_new):
                continue
            if not self.go_back(&point):
                return False

    cdef inline void begin(self, bint is_survey) noexcept nogil:
        self.is_survey = is_survey
        self.points.size = self.taken.size = 0
        self.marks.clear()

    cdef inline bint ends_letter(self, const Point* point) noexcept nogil:
        if point.in_part or point.position >= self.ahead.size:
            return True
        return not self.ahead.data[point.position] & ATTACHED

    cdef inline bint go_back(self, Point* point) noexcept nogil:
        if not self.points.size or self.meter.spend(1):
            return False
        self.points.size -= POINT_WORDS
        point[0] = (<Point*>(self.points.data + self.points.size))[0]
        self.taken.size = point.taken_words
        return True

    cdef int step(self, Point* point, u32 target_end, bint* is_new) except -1 nogil:
        """Take the next option at `point`, if any. `is_new` says whether that ends the sound."""
        cdef const SoundsRow* sound = self.sounds + point.sound
        cdef bint is_copy = sound.same_as != NONE and not self.is_survey
        cdef u32 mode = MODE_ONE if is_copy else sound.mode
        cdef bint repeats = mode == MODE_MANY or mode == MODE_SOME
        cdef bint may_leave = mode in (MODE_OPTIONAL, MODE_MANY) or point.has_one
        # A left context is the nearest that will do, but what is used of it is taken whole.
        cdef bint leaves_first = point.sound < self.target and not sound.is_used
        cdef u32 member, end, members = self.option_count(point, is_copy)
        if self.meter.spend(1 + (members >> 3)):
            return False
        if mode != MODE_ONE and point.option == 0 and self.was_tried(point, target_end):
            return False
        while point.option <= members:
            point.option += 1
            member = point.option - 1 - leaves_first
            if member >= members:
                if not may_leave:
                    continue
                end = NONE
            else:
                end = self.match_option(point, member, is_copy)
                if end == NONE or (repeats and end == point.position):
                    continue
            point.taken_words = self.taken.size
            (<Point*>self.points.claim(POINT_WORDS))[0] = point[0]
            if end != NONE:
                self.take(point, member, end, is_copy)
            is_new[0] = end == NONE or not repeats
            point.sound += is_new[0]
            point.option, point.has_one = 0, not is_new[0]
            return True
        return False

    cdef inline int was_tried(self, const Point* point, u32 target_end) except -1 nogil:
        if self.agrees and not self.is_survey:
            return False
        cdef u32 place = point.sound << 2 | point.has_one << 1 | point.in_part
        cdef u32* mark = self.marks.place(pair(place, point.position))
        if mark[0] == target_end:
            return True
        mark[0] = target_end
        return False

    cdef inline int take(self, Point* point, u32 member, u32 end, bint is_copy) except -1 nogil:
        (<Taken*>self.taken.claim(TAKEN_WORDS))[0] = Taken(
            point.sound, min(point.position, end), max(point.position, end), member
        )
        if point.sound >= self.target and end != point.position:
            point.in_part = False
            if self.sounds[point.sound].role == ROLE_LISTED and not is_copy:
                point.in_part = self.text_row(point.sound, member).is_part != 0
        point.position = end
        return 0

    cdef inline u32 option_count(self, const Point* point, bint is_copy) noexcept nogil:
        """An open class takes a letter with all its marks, or going forward with fewer."""
        cdef size_t end = point.position + 1
        if self.sounds[point.sound].role == ROLE_LISTED and not is_copy:
            return self.text_count(point.sound)
        while not is_copy and point.sound >= self.target and end < self.ahead.size:
            if not self.ahead.data[end] & ATTACHED:
                break
            end += 1
        return end - point.position

    cdef inline i64 match_option(
        self, const Point* point, u32 member, bint is_copy
    ) except -1 nogil:
        """The position after it, or NONE."""
        if is_copy:
            self.symbols.size = 0
            self.add_matched(self.taken.whole(), self.sounds[point.sound].same_as, NONE)
            self.meter.spend(self.symbols.size)
            return self.match_text(point, self.symbols.whole(), NONE)
        if self.sounds[point.sound].role == ROLE_LISTED:
            return self.match_text(point, self.text(point.sound, member), member)
        return self.match_unlisted(point, member)

    cdef inline i64 match_text(self, const Point* point, Slice text, u32 member) except -1 nogil:
        cdef size_t start = point.position
        if point.sound < self.target:
            if text.size > start or not fits(text, self.left.data + start - text.size):
                return NONE
            return start - text.size
        return self.match_ahead(point, text, member, 0)

    cdef inline i64 match_ahead(
        self, const Point* point, Slice text, u32 member, size_t known
    ) except -1 nogil:
        """The first `known` symbols of `text` have matched already."""
        cdef size_t count = min(text.size - known, self.ahead.size - point.position)
        if not fits(Slice(text.data + known, count), self.ahead.data + point.position):
            return NONE
        if known + count == text.size:
            return point.position + count
        return self.run_off(point.sound, member if known + count else 0, known + count)

    cdef i64 run_off(self, u32 sound, u32 member, size_t known) except -1 nogil:
        """Note a partial match, and return NONE."""
        if known >> KNOWN_BITS or member >> MEMBER_BITS or sound >> SOUND_BITS:
            self.partial_matches.push(ANY_MATCH)
        else:
            self.partial_matches.push((sound << MEMBER_BITS | member) << KNOWN_BITS | known)
        return NONE

    cdef i64 match_unlisted(self, const Point* point, u32 marks_left) except -1 nogil:
        cdef bint is_left = point.sound < self.target
        cdef const u32* symbols = self.left.data if is_left else self.ahead.data
        cdef u32 member, start = point.position, end = point.position
        cdef Slice text
        if is_left:
            while start and symbols[start - 1] & ATTACHED:
                start -= 1
            if start == 0:
                return NONE
            start -= 1
        elif start == self.ahead.size:
            return self.run_off(point.sound, 0, 0)
        else:
            end += self.option_count(point, False) - marks_left
        self.meter.spend(end - start + (self.text_count(point.sound) >> 3))
        if symbols[start] & ATTACHED or is_word_edge(symbols[start]):
            return NONE
        for member in range(self.text_count(point.sound)):
            text = self.text(point.sound, member)
            if text.size == end - start and fits(text, symbols + start):
                return NONE
        return start if is_left else end

    cdef int add_matched(self, Slice taken, u32 sound, u32 mapping) except -1 nogil:
        """Add to `symbols` what a sound has matched, or what the sound `mapping` has for that."""
        cdef const u32* source = self.left.data if sound < self.target else self.ahead.data
        cdef size_t at, count = taken.size // TAKEN_WORDS
        cdef const Taken* each
        cdef Slice text
        self.meter.spend(count >> 2)
        for at in range(count):
            each = <const Taken*>taken.data + (count - 1 - at if sound < self.target else at)
            if each.sound == sound:
                text = Slice(source + each.start, each.end - each.start)
                if mapping != NONE:
                    text = self.text(mapping, each.member)
                self.symbols.extend(text.data, text.size)
        return 0

    cdef int make_replacement(self, u32 sound_count) except -1 nogil:
        """Set `symbols` to what the best match is replaced by."""
        cdef const SoundsRow* sound
        cdef Slice text
        cdef u32 at
        self.symbols.size = 0
        for at in range(self.count, sound_count):
            sound = self.sounds + at
            if sound.role == ROLE_LISTED:
                text = self.text(at, 0)
                self.symbols.extend(text.data, text.size)
            else:
                self.add_matched(
                    self.best.whole(), sound.same_as, at if sound.role == ROLE_MAPPING else NONE
                )
            if self.meter.spend(1 + (self.symbols.size >> 4)):
                break
        return 0


cdef inline bint fits(Slice text, const u32* symbols) noexcept nogil:
    cdef size_t at
    for at in range(text.size):
        if code_of(text.data[at]) != code_of(symbols[at]):
            if not (text.data[at] == FORM_EDGE and is_word_edge(symbols[at])):
                return False
    return True
