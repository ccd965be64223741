# Applies a #rewrite to a whole value, or to one segment of it after another.
#
# Between two segments a rule has a *memory*: its partial matches, and as much of what came before
# as its left context may yet read. There, each symbol that the rule cannot tell from another is
# replaced by one of them, so that few memories differ. For `A => a // $back $C* _`, both `kitap`
# and `kol` leave the memory `a p`. Spaces at a segment's end are held back in the memory too,
# because a match may take them only if a letter follows.

cdef struct Memory:  # followed by the left context's symbols, the partial matches, the held letters
    u32 rule  # NONE in the first memory, which all rules share
    u32 has_begun  # whether the form has a letter yet
    u32 edge  # EDGE if a boundary comes before the next letter that is written
    u32 left_size
    u32 partial_matches


cdef struct Cluster:
    u32 letter  # where it starts in `SoundRules.letters`
    u32 symbol  # and in `SoundMatcher.ahead`


cdef enum:
    MEMORY_WORDS = 5
    CLUSTER_WORDS = 2
    FIRST_MEMORY = 0


@cython.final
cdef class SoundRules:
    cdef const Tables* t
    cdef Speller speller
    cdef SoundMatcher matcher
    cdef SoundFilter filter
    cdef Meter meter
    cdef Words numbers  # for each rewrite, its row of `sound_rules` or NONE
    cdef Interner memories
    cdef Map stand_ins  # (rule, symbol) -> the symbol that is remembered for it
    cdef Interner signatures  # a rule, and which sounds of its left context list a symbol
    cdef Words first_symbols  # of each signature
    # The text in hand.
    cdef const SoundRulesRow* rule
    cdef Memory memory
    cdef Slice earlier_matches  # the partial ones that it has
    cdef Words letters, clusters, written
    cdef u32 held  # the first of `letters` that has not been dealt with
    cdef bint is_whole  # whether it is a whole value
    cdef bint has_matched
    cdef bint joins  # whether its start may go on with a cluster or a match of the text before
    cdef Words key

    def __cinit__(
        self, Program program, SoundFilter filter, Joiner joiner, Meter meter, Words written
    ):
        cdef u32 at
        self.t = &program.t
        self.filter = filter
        self.speller = Speller(joiner)
        self.matcher = SoundMatcher(program, meter)
        self.meter, self.written = meter, written
        self.numbers = Words()
        memset(self.numbers.claim(self.t.rewrites_count), 0xFF, 4 * <size_t>self.t.rewrites_count)
        for at in range(self.t.sound_rules_count):
            self.numbers.data[self.t.sound_rules[at].rewrite] = at
        self.memories = Interner()
        self.stand_ins = Map()
        self.signatures = Interner()
        self.first_symbols = Words()
        self.letters = Words()
        self.clusters = Words()
        self.key = Words()
        self.forget()

    cdef inline const Cluster* cluster(self, u32 number) noexcept nogil:
        invariant(number < self.clusters.size // CLUSTER_WORDS)
        return <Cluster*>self.clusters.data + number

    cdef int apply(self, u32 rule, u32 memory, Slice letters, bint ends, u64 most) except -1 nogil:
        """Set `written`. It is unfinished if it has over `most` letters, or the steps run out."""
        cdef u32 copied, number = 0
        self.rule = self.t.sound_rules + rule
        self.matcher.turn_to(self.rule)
        self.take_up(memory, letters, ends)
        self.written.size = self.matcher.partial_matches.size = self.has_matched = 0
        self.written.extend(self.letters.data, self.cluster(0).letter)
        self.joins = self.joins or self.matcher.completes_any(self.earlier_matches)
        while number + 1 < self.clusters.size // CLUSTER_WORDS and not self.joins:
            copied = self.copy_clusters(number)
            number = number + copied if copied else self.rewrite_from(number)
            if self.meter.spend(max(copied, <u32>1)) or self.written.size > most:
                break
        self.held = self.cluster(number).letter
        if self.has_matched:
            self.speller.compose(self.written)
        return self.has_matched

    cdef int narrow(self, u32 group, Slice letters, u64* rewrites) except -1 nogil:
        """Keep only those of a group's `rewrites` that the filter lets through in a whole value."""
        self.take_up(FIRST_MEMORY, letters, True)
        self.meter.spend(letters.size >> 2)
        rewrites[0] &= self.filter.possible_in(group, self.matcher.ahead.whole())
        return 0

    cdef int take_up(self, u32 memory, Slice letters, bint ends) except -1 nogil:
        cdef Slice words = self.memories.strings.words(memory)
        self.memory = (<const Memory*>words.data)[0]
        cdef size_t matches = MEMORY_WORDS + self.memory.left_size
        cdef size_t held = matches + self.memory.partial_matches
        self.matcher.left.size = 0
        self.matcher.left.extend(words.data + MEMORY_WORDS, self.memory.left_size)
        self.joins = False
        if self.memory.has_begun and letters.size:
            self.joins = self.speller.goes_on_cluster(letters.data[0])
        self.earlier_matches = Slice(words.data + matches, held - matches)
        cdef bint was_whole = self.is_whole
        self.is_whole = memory == FIRST_MEMORY and ends
        # One rule after another is given the same value.
        if was_whole and self.is_whole:
            if same_bytes(as_bytes(letters), as_bytes(self.letters.whole())):
                return 0
        self.letters.size = 0
        self.letters.extend(words.data + held, words.size - held)
        self.letters.extend(letters.data, letters.size)
        return self.find_clusters(ends)

    cdef int find_clusters(self, bint ends) except -1 nogil:
        """Spaces at the form's ends are in none that a match can take. The last has no symbols."""
        cdef Slice letters = self.letters.whole()
        cdef size_t end, at = 0
        self.clusters.size = self.matcher.ahead.size = 0
        if not self.memory.has_begun:
            at = self.speller.gap_end(letters, 0)
            self.memory.has_begun = at < letters.size
        at = self.add_simple_clusters(at)
        while at < letters.size:
            end = self.speller.gap_end(letters, at)
            if end == letters.size:
                break
            self.add_cluster(at)
            if end > at:
                self.matcher.ahead.push(c" ")
            else:
                end = self.speller.cluster_end(letters, at)
                self.speller.spell(Slice(letters.data + at, end - at), self.matcher.ahead)
            at = self.add_simple_clusters(end)
        self.add_cluster(at)
        if ends:
            self.matcher.ahead.push(FORM_EDGE)
            self.add_cluster(letters.size)
        return 0

    cdef inline i64 add_simple_clusters(self, size_t start) except -1 nogil:
        """Add the clusters that are one letter, which is its own symbol.

        Returns the letter after them.
        """
        cdef Slice letters = self.letters.since(start)
        cdef size_t at, count = 0, first_symbol = self.matcher.ahead.size
        while count < letters.size and self.speller.is_simple(letters.data[count]):
            count += 1
        if 0 < count < letters.size and self.speller.goes_on_cluster(letters.data[count]):
            count -= 1
        cdef Cluster* clusters = <Cluster*>self.clusters.claim(CLUSTER_WORDS * count)
        cdef u32* symbols = self.matcher.ahead.claim(count)
        for at in range(count):
            clusters[at] = Cluster(start + at, first_symbol + at)
            symbols[at] = code_of(letters.data[at])
        return start + count

    cdef inline int add_cluster(self, u32 letter) except -1 nogil:
        (<Cluster*>self.clusters.claim(CLUSTER_WORDS))[0] = Cluster(letter, self.matcher.ahead.size)
        return 0

    cdef inline bint may_start(self, u32 at) noexcept nogil:
        return self.filter.lets_start(self.rule.rewrite, self.matcher.ahead.since(at))

    cdef inline i64 copy_clusters(self, u32 number) except -1 nogil:
        """Write the plain letters from here on at which no match starts, and count them."""
        cdef const Cluster* first = self.cluster(number)
        cdef const u32* symbols = self.matcher.ahead.data + first.symbol
        cdef u32 count = 0, most = self.clusters.size // CLUSTER_WORDS - 1 - number
        while (
            count < most
            and first[count + 1].letter - first.letter == count + 1
            and first[count + 1].symbol - first.symbol == count + 1
            and not (symbols[count] == FORM_EDGE or self.may_start(first.symbol + count))
        ):
            count += 1
        if count:
            self.matcher.left.extend(symbols, count)
            self.written.push(self.letters.data[first.letter] | self.memory.edge)
            self.written.extend(self.letters.data + first.letter + 1, count - 1)
            self.memory.edge = 0
        return count

    cdef i64 rewrite_from(self, u32 number) except -1 nogil:
        """Write a cluster, and all that a match joins to it. Returns the next cluster."""
        cdef Cluster first = self.cluster(number)[0]
        cdef size_t start = self.written.size
        cdef u32 end, at = first.symbol
        cdef bint has_matched = False, is_changed = False
        while at < self.cluster(number + 1).symbol:
            end = self.matcher.longest(at) if self.may_start(at) else NONE
            has_matched |= end != NONE
            if end == at:
                self.replace(at, end)
            if at == first.symbol:
                # What has been inserted belongs to the atom before.
                start = self.written.size
                if first.letter < self.letters.size:
                    self.memory.edge |= self.letters.data[first.letter] & EDGE
            is_changed |= end != NONE and end != first.symbol
            if end == NONE or end == at:
                self.matcher.left.push(self.matcher.ahead.data[at])
                self.write(self.matcher.ahead.data[at])
                at += 1
            else:
                self.replace(at, end)
                at = end
                while self.cluster(number + 1).symbol < at:
                    number += 1
        if not is_changed and first.letter < self.letters.size:
            self.restore(start, first.letter, self.cluster(number + 1).letter)
        self.has_matched |= has_matched
        return number + 1

    cdef inline int restore(self, size_t start, u32 letter, u32 end) except -1 nogil:
        """Put a cluster's own letters in place of its symbols, which were written from `start`."""
        cdef u32 edge = self.written.data[start] if start < self.written.size else self.memory.edge
        self.written.size, self.memory.edge = start, 0
        self.written.extend(self.letters.data + letter, end - letter)
        cdef u32* first = self.written.data + start
        first[0] |= edge & EDGE
        return 0

    cdef int replace(self, u32 start, u32 end) except -1 nogil:
        cdef size_t at
        self.matcher.make_replacement(self.rule.sounds - (self.rule - 1).sounds)
        cdef Slice new = self.matcher.symbols.whole()
        for at in range(new.size):
            self.write(new.data[at])
        if self.rule.reads_output:
            return self.matcher.left.extend(new.data, new.size)
        return self.matcher.left.extend(self.matcher.ahead.data + start, end - start)

    cdef inline int write(self, u32 symbol) except -1 nogil:
        cdef u32 letter = c"," if symbol == c" " and self.speller.is_katr else code_of(symbol)
        if letter != FORM_EDGE:
            self.written.push(letter | CHANGED | self.memory.edge)
            self.memory.edge = 0
        return 0

    cdef i64 remember(self, size_t most) except -1 nogil:
        """The memory that the last text has left, or NONE if it is over `most` words."""
        cdef size_t at, start = self.first_needed()
        self.memory.left_size = self.matcher.left.size - start
        self.matcher.partial_matches.sort_distinct(0)
        cdef Slice matches = self.matcher.partial_matches.whole()
        self.memory.rule, self.memory.partial_matches = self.rule - self.t.sound_rules, matches.size
        if self.memory.left_size + matches.size + self.letters.size - self.held > most:
            return NONE
        for at in range(start, self.matcher.left.size):
            self.matcher.left.data[at] = self.stand_in(self.matcher.left.data[at])
        (<Memory*>self.key.scratch(MEMORY_WORDS))[0] = self.memory
        self.key.extend(self.matcher.left.data + start, self.memory.left_size)
        self.key.extend(matches.data, matches.size)
        self.key.extend(self.letters.data + self.held, self.letters.size - self.held)
        return self.memories.intern_words(self.key.whole())

    cdef i64 first_needed(self) except -1 nogil:
        """The first symbol of `left` that a match further on may read.

        Such a match comes back into `left` at some sound, perhaps in the middle of a text.
        """
        cdef u32 sound, member, part, lowest = self.matcher.left.size
        cdef u32 size = self.matcher.left.size
        cdef bint repeats
        cdef Slice text
        for sound in range(self.matcher.target):
            repeats = self.matcher.sounds[sound].mode in (MODE_MANY, MODE_SOME)
            lowest = min(lowest, self.read_from(sound, size, False))
            if repeats:
                lowest = min(lowest, self.read_from(sound, size, True))
            for member in range(self.matcher.text_count(sound)):
                text = self.matcher.text(sound, member)
                for part in range(1, min(text.size, <size_t>size + 1)):
                    if fits(Slice(text.data, part), self.matcher.left.data + size - part):
                        lowest = min(
                            lowest, self.read_from(sound + (not repeats), size - part, repeats)
                        )
        return lowest

    cdef inline i64 read_from(self, u32 sound, u32 position, bint has_one) except -1 nogil:
        return self.matcher.lowest_read(Point(sound, position, 0, has_one, False, 0))

    cdef i64 stand_in(self, u32 symbol) except -1 nogil:
        cdef u32 number, rule = self.rule - self.t.sound_rules
        cdef u32 found = self.stand_ins.get(pair(rule, symbol))
        if found != NONE:
            return found
        found = symbol
        self.key.scratch(1)[0] = rule
        if not (symbol & ATTACHED or is_word_edge(symbol)) and self.add_signature(symbol):
            number = self.signatures.intern_words(self.key.whole())
            if number == self.first_symbols.size:
                self.first_symbols.push(symbol)
            found = self.first_symbols.data[number]
        self.stand_ins.place(pair(rule, symbol))[0] = found
        return found

    cdef int add_signature(self, u32 symbol) except -1 nogil:
        """Add to `key` the sounds that list `symbol`. False if more than that matters about it."""
        cdef u32 sound, member
        cdef size_t at
        cdef Slice text
        for sound in range(self.matcher.target):
            if self.matcher.sounds[sound].is_used:
                if self.matcher.sounds[sound].role == ROLE_UNLISTED:
                    return False
            for member in range(self.matcher.text_count(sound)):
                text = self.matcher.text(sound, member)
                for at in range(text.size):
                    if code_of(text.data[at]) == symbol:
                        if text.size > 1 or self.matcher.sounds[sound].is_used:
                            return False
                        self.key.push(sound)
        return True

    cdef inline size_t weight(self) noexcept nogil:
        return self.memories.strings.weight() + self.stand_ins.weight()

    cdef int forget(self) except -1 nogil:
        self.memories.clear()
        self.stand_ins.clear()
        self.signatures.clear()
        self.first_symbols.size = 0
        (<Memory*>self.key.scratch(MEMORY_WORDS))[0] = Memory(NONE, False, 0, 1, 0)
        self.key.push(FORM_EDGE)
        cdef u32 first = self.memories.intern_words(self.key.whole())
        invariant(first == FIRST_MEMORY)
        return 0
