# A *segment* is a part of a value: an atom, one letter, or a *merger* of two segments. Its
# *passage* is what becomes of it in all the rewrites and the joiner, if no match runs into it or
# out of it. That depends only on its *approach*: how the text before it ends at each stage,
# and the memory of each #rewrite.
#
#      31 29 28 27                     0
#     +-----+--+-----------------------+
#     |0 1 1| 0| a letter, with its EDGE at LETTER_EDGE
#     |0 1 1| 1| the number of a merger
#     +-----+--+-----------------------+

cdef enum:
    LETTER_EDGE = 1 << 21
    MERGER = 1 << 28
    # A segment may grow by this factor as it is rewritten.
    MOST_GROWTH = 8
    # Learning a passage costs a few times as much as rewriting a value, so this many earn it.
    VALUES_FOR_A_CREDIT = 4
    # One more value must earn the way through so many rewrites, or so many new applications.
    REWRITES_FOR_A_VALUE = 16
    APPLICATIONS_FOR_A_VALUE = 2

cdef enum:  # the bytes of an approach
    APPROACH_WRITING = 0
    APPROACH_JOINER = 1  # the `TextEnd` of the bytes
    APPROACH_ATOMS = 2  # that of the second text, when writing WITH_ATOMS
    APPROACH_INPUT = 3  # that of the value, and after it that of each rewrite's output
    # Then comes a word for the memory of each #rewrite.


cdef struct Passage:  # followed by its partial matches, and then by its versions
    u32 approach  # of the segment after it
    Written text  # in `Passages.text`
    u32 partial_matches  # how many begin in it and reach its end


cdef struct Version:  # followed by the letters that a run of rewrites is given
    u32 until  # the first rewrite that is given others; NONE for the last version
    u32 size


cdef struct Application:  # of one #rewrite, with some memory, to some letters
    u32 memory  # after it; NONE if that would be too large, or the letters too many
    u32 letters  # that it writes, in `Passages.spellings`
    u32 has_matched
    u32 joins


cdef enum:
    APPLICATION_WORDS = 4
    PASSAGE_WORDS = 5
    VERSION_WORDS = 2

cdef extern from *:
    # In place of a passage or a step, and above any real one: a match may run into the segment. The
    # place of the partial match that is to blame is added, or MOST_PLACES if NFC or a #rewrite is.
    const u32 CLASH "KATR_TOP_BIT"
    # The same: the segment is too long, or costs too much.
    const u32 TOO_HARD "(KATR_NONE - 1)"
    # The same, for want of credit; this is never remembered.
    const u32 UNPAID "(KATR_NONE - 2)"


cdef inline bint is_clash(u32 step) noexcept nogil:
    return CLASH <= step <= CLASH + MOST_PLACES


cdef inline const u32* partial_matches_of(const Passage* passage) noexcept nogil:
    return <const u32*>passage + PASSAGE_WORDS


cdef inline Slice letters_given(const Passage* passage, u32 rewrite) noexcept nogil:
    """The segment as one of the rewrites finds it."""
    cdef const u32* words = partial_matches_of(passage) + passage.partial_matches
    while (<const Version*>words).until <= rewrite:
        words += VERSION_WORDS + (<const Version*>words).size
    return Slice(words + VERSION_WORDS, (<const Version*>words).size)


cdef inline u32 letter_segment(u32 letter) noexcept nogil:
    return SEGMENT_TAG | (letter & ~EDGE) | (LETTER_EDGE if letter & EDGE else 0)


@cython.final
cdef class Passages:
    cdef const Tables* t
    cdef Common common
    cdef Rewriter rewriter
    cdef Patterns patterns
    cdef Map merger_numbers  # (segment, segment) -> merger
    cdef Words mergers  # the two segments of each
    cdef Interner approaches
    cdef Map starts  # (approach and whether the value ends there, segment) -> where in `records`
    cdef Words records
    cdef Bytes text
    # Most rules treat a segment alike in many approaches.
    cdef Interner spellings  # letters
    cdef Map application_starts  # (memory, spelling and whether the value ends there) -> where
    cdef Words applications
    cdef u64 longest  # the most letters that any segment has had, at any stage
    cdef i64 credit  # how many more may be learnt, times VALUES_FOR_A_CREDIT
    cdef Observer observer  # or None
    # The segment in hand.
    cdef u32 spelling  # of the rewriter's letters, or NONE until it is needed
    cdef bint is_in_doubt  # whether it met a rewrite that the observer lacks
    cdef bint joins  # whether NFC or a #rewrite may join it to the text before
    # Working space.
    cdef Bytes approach
    cdef Words unspelt, partial_matches, versions

    def __cinit__(self, Common common, Rewriter plain):
        self.t = &common.program.t
        self.common = common
        self.rewriter = Rewriter(common, plain.members, plain.filter, plain.joiner, Meter())
        self.rewriter.value_length = min(
            common.bounds.value_length, <u64>common.sizes.segment_letters * MOST_GROWTH
        )
        self.observer = plain.observer
        self.patterns = Patterns(plain.members)
        self.merger_numbers = Map()
        self.mergers = Words()
        self.approaches = Interner()
        self.starts = Map()
        self.records = Words()
        self.text = Bytes()
        self.spellings = Interner()
        self.application_starts = Map()
        self.applications = Words()
        self.credit = common.sizes.credit * VALUES_FOR_A_CREDIT
        self.approach = zeroed(self.memory_place(self.t.sound_rules_count))
        self.unspelt = Words()
        self.partial_matches = Words()
        self.versions = Words()

    cdef inline const Passage* record(self, u32 start) noexcept nogil:
        invariant(start < self.records.size)
        return <Passage*>(self.records.data + start)

    cdef inline size_t memory_place(self, size_t rule) noexcept nogil:
        return APPROACH_INPUT + 1 + <size_t>self.t.rewrites_count + rule * sizeof(u32)

    cdef i64 first_approach(self, u8 writing) except -1 nogil:
        invariant(NOTHING_YET == 0 and FIRST_MEMORY == 0)
        memset(self.approach.data, 0, self.approach.size)
        self.approach.data[APPROACH_WRITING] = writing
        return self.approaches.intern(self.approach.since(0))

    cdef inline i64 merge(self, u32 left, u32 right) except -1 nogil:
        cdef u32* merger = self.merger_numbers.place(pair(left, right))
        if merger[0] == NONE:
            self.common.counts.mergers += 1
            merger[0] = tagged(SEGMENT_TAG, MERGER + self.mergers.size // 2)
            self.mergers.push(left)
            self.mergers.push(right)
        return merger[0]

    cdef i64 find(self, u32 approach, u32 segment, bint ends) except -1 nogil:
        """Where the passage is in `records`, or a clash, TOO_HARD or UNPAID."""
        cdef u64 key = pair(approach << 1 | ends, segment)
        cdef u32 start = self.starts.get(key)
        cdef i64 price = VALUES_FOR_A_CREDIT + self.t.rewrites_count // REWRITES_FOR_A_VALUE
        if start == NONE:
            if self.credit < price:
                self.common.counts.passages_without_credit += 1
                return UNPAID
            self.credit -= price
            self.common.counts.passages += 1
            self.is_in_doubt = self.joins = False
            start = self.learn(approach, segment, ends)
            if self.is_in_doubt:
                # Only the whole value can show whether that rewrite applies.
                self.credit += price
                return UNPAID
            self.starts.place(key)[0] = start
        return start

    cdef i64 learn(self, u32 approach, u32 segment, bint ends) except -1 nogil:
        cdef Passage passage
        cdef u32 start = self.records.size
        cdef u8* endings = self.approach.data
        memcpy(endings, self.approaches.strings.get(approach).data, self.approach.size)
        if not (self.patterns.is_ready() and self.spell(segment) and self.rewrite(ends)):
            return CLASH + MOST_PLACES if self.joins else TOO_HARD
        passage.text.start = self.text.size
        passage.text.size = self.write(endings[APPROACH_WRITING], APPROACH_JOINER)
        passage.text.atoms_size = 0
        if endings[APPROACH_WRITING] == WITH_ATOMS:
            passage.text.atoms_size = self.write(AS_ATOMS, APPROACH_ATOMS)
        if self.joins:
            return CLASH + MOST_PLACES
        passage.approach = NONE if ends else self.approaches.intern(self.approach.since(0))
        passage.partial_matches = self.partial_matches.size
        (<Passage*>self.records.claim(PASSAGE_WORDS))[0] = passage
        self.records.extend(self.partial_matches.data, self.partial_matches.size)
        self.records.extend(self.versions.data, self.versions.size)
        return start

    cdef i64 write(self, u8 writing, size_t stage) except -1 nogil:
        """Add the letters to `text`, and return their size. `stage` is a byte of the approach."""
        cdef size_t start = self.text.size
        cdef u8 ending = self.approach.data[stage]
        self.approach.data[stage] = self.rewriter.joiner.write(
            self.rewriter.letters.whole(), writing, ending, self.text
        )
        cdef const u8* first = self.text.data + start
        if ending != NOTHING_YET and self.text.size > start and is_unstable(read_letter(&first)):
            self.joins = True
        return self.text.size - start

    cdef int spell(self, u32 segment) except -1 nogil:
        """Give the rewriter the segment's letters. False if they are too many."""
        cdef u32 number
        self.rewriter.letters.size = 0
        self.unspelt.scratch(1)[0] = segment
        while self.unspelt.size:
            self.unspelt.size -= 1
            segment = self.unspelt.data[self.unspelt.size]
            number = number_in(segment)
            if tag_of(segment) != SEGMENT_TAG:
                if not self.common.atoms.spell(
                    Slice(&segment, 1), self.rewriter.letters, self.common.sizes.segment_letters
                ):
                    return False
            elif number & MERGER:
                self.unspelt.push(self.mergers.data[2 * (number ^ MERGER) + 1])
                self.unspelt.push(self.mergers.data[2 * (number ^ MERGER)])
            else:
                self.rewriter.letters.push(
                    number & ~LETTER_EDGE | (EDGE if number & LETTER_EDGE else 0)
                )
        return self.rewriter.letters.size <= self.common.sizes.segment_letters

    cdef int rewrite(self, bint ends) except -1 nogil:
        """Take the letters through every rewrite, and bring `approach` up to date."""
        cdef u8* endings = self.approach.data + APPROACH_INPUT
        cdef u32 number, possible
        self.versions.size = self.partial_matches.size = 0
        self.spelling = NONE
        self.rewriter.meter.allow(self.common.bounds.steps // MOST_PARTS_OF_A_VALUE)
        endings[0] = join_on(self.rewriter.letters, endings[0])
        self.rewriter.take_letters(ends)
        possible = self.rewriter.next_possible(0)
        for number in range(self.t.rewrites_count):
            endings += 1
            if self.rewriter.sound_rule(number) != NONE:
                if not self.apply_sound_rule(number, ends, endings):
                    return False
                possible = self.rewriter.next_possible(number + 1)
                continue
            if not ends:
                self.patterns.begin_in(number, self.rewriter.letters.whole(), self.partial_matches)
            if number == possible and self.rewriter.apply(number, endings[0]):
                if self.doubts(number) or self.rewriter.is_split_by(number):
                    return False
                if self.rewriter.written.size > self.rewriter.value_length:
                    return False
                self.keep_version(number + 1)
                self.rewriter.take_written()
                endings[0] = self.rewriter.ending_after(endings[0])
            elif endings[0] != AFTER_LETTER and self.rewriter.letters.size:
                if changes_at_join(self.rewriter.letters.data[0], endings[0]):
                    self.keep_version(number + 1)
                endings[0] = join_on(self.rewriter.letters, endings[0])
            if number == possible:
                if self.rewriter.meter.spend(0):
                    return False
                possible = self.rewriter.next_possible(number + 1)
        self.keep_version(NONE)
        return True

    cdef inline int apply_sound_rule(self, u32 number, bint ends, u8* ending) except -1 nogil:
        """Take the letters through a #rewrite, and bring its memory up to date."""
        cdef u32 memory, rule = self.rewriter.sound_rule(number)
        cdef u8* place = self.approach.data + self.memory_place(rule)
        memcpy(&memory, place, sizeof(u32))
        cdef Application applied = self.application(rule, memory, ends)[0]
        self.joins = applied.joins
        if applied.joins or applied.memory == NONE or (applied.has_matched and self.doubts(number)):
            return False
        memcpy(place, &applied.memory, sizeof(u32))
        if applied.letters == self.spelling and ending[0] == AFTER_LETTER:
            return True
        cdef Slice written = self.spellings.strings.words(applied.letters)
        if written.size and ending[0] != NOTHING_YET:
            self.joins = self.rewriter.sound_rules.speller.goes_on_cluster(written.data[0])
        memcpy(self.rewriter.written.scratch(written.size), written.data, as_bytes(written).size)
        ending[0] = join_on(self.rewriter.written, ending[0])
        written = self.rewriter.written.whole()
        if not same_bytes(as_bytes(written), as_bytes(self.rewriter.letters.whole())):
            self.keep_version(number + 1)
            self.rewriter.take_written()
        return not self.joins

    cdef inline const Application* application(
        self, u32 rule, u32 memory, bint ends
    ) except NULL nogil:
        if self.spelling == NONE:
            self.spelling = self.spellings.intern_words(self.rewriter.letters.whole())
        cdef u64 key = pair(
            NONE - rule if memory == FIRST_MEMORY else memory, self.spelling << 1 | ends
        )
        cdef u32 start = self.application_starts.get(key)
        if start == NONE:
            start = self.learn_application(rule, memory, ends)
            self.application_starts.place(key)[0] = start
        return <Application*>(self.applications.data + start)

    cdef i64 learn_application(self, u32 rule, u32 memory, bint ends) except -1 nogil:
        cdef Application applied
        cdef u64 most = self.rewriter.value_length
        self.common.counts.applications_with_memory += memory != FIRST_MEMORY
        self.credit -= self.applications.size // APPLICATION_WORDS % APPLICATIONS_FOR_A_VALUE == 0
        applied.has_matched = self.rewriter.sound_rules.apply(
            rule, memory, self.rewriter.letters.whole(), ends, most
        )
        applied.joins, applied.memory = self.rewriter.sound_rules.joins, memory
        self.common.counts.sound_clashes += applied.joins
        if not (ends or applied.joins):
            applied.memory = self.rewriter.sound_rules.remember(self.common.sizes.segment_letters)
        if self.rewriter.written.size > most or self.rewriter.meter.spend(0):
            applied.memory = NONE
        applied.letters = self.spellings.intern_words(self.rewriter.written.whole())
        (<Application*>self.applications.claim(APPLICATION_WORDS))[0] = applied
        return self.applications.size - APPLICATION_WORDS

    cdef inline bint doubts(self, u32 number) noexcept nogil:
        """Whether a rewrite that has matched is one that the observer lacks."""
        if self.observer is not None and not self.observer.used_rewrites.data[number]:
            self.is_in_doubt = True
        return self.is_in_doubt

    cdef int keep_version(self, u32 until) except -1 nogil:
        """Call before the letters change."""
        cdef Slice letters = self.rewriter.letters.whole()
        self.longest = max(self.longest, <u64>letters.size)
        self.spelling = NONE
        (<Version*>self.versions.claim(VERSION_WORDS))[0] = Version(until, letters.size)
        return self.versions.extend(letters.data, letters.size)

    cdef inline size_t weight(self) noexcept nogil:
        return (
            self.merger_numbers.weight()
            + self.mergers.weight()
            + self.approaches.strings.weight()
            + self.starts.weight()
            + self.records.weight()
            + self.text.size
            + self.spellings.strings.weight()
            + self.application_starts.weight()
            + self.applications.weight()
            + (self.rewriter.sound_rules.weight() if self.t.sound_rules_count else 0)
        )

    cdef int forget(self) except -1 nogil:
        if self.t.sound_rules_count:
            self.rewriter.sound_rules.forget()
        self.merger_numbers.clear()
        self.approaches.clear()
        self.starts.clear()
        self.spellings.clear()
        self.application_starts.clear()
        self.applications.size = self.mergers.size = self.records.size = self.text.size = 0
        return 0
