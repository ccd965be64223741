# Reads the sentences that repeat an outline, so that the parser need not.
#
# A sentence's *outline* is its text after the node's name, with each gap made short and with a
# blank for each stretch of simple words:
#
#     Walk:  <> == Verb  <root> == w a l k .  % a comment      : <> == _ <root> == _ .
#
# This file knows no grammar. The parser reads an outline once, with a word for each blank. Only if
# it finds no fault, and each blank is a term of a right side, do sentences with that outline come
# this way. They are then copies of its rules, with their own words. So all that must hold here is
# that the lexer would cut a sentence just as it cut its outline. One that might upset that is left
# to the parser.

BLANK = "\uffff"

cdef enum:
    BLANK_LETTER = 0xFFFF
    # In place of the sentence that the parser made of an outline.
    SEEN_ONCE = 0x7FFFFFFE
    REFUSED = 0x7FFFFFFF
    # Returned in place of an offset.
    LEFT_TO_PARSER = 0


cdef enum LetterKind:
    SIMPLE  # inside a word, it means nothing to the lexer
    SIGN
    DIRECTION_MARK


cdef u8[0x10000] LETTER_KINDS
for sign in '\0<>"“”%\\.$:=#/{}' + BLANK:
    LETTER_KINDS[ord(sign)] = SIGN
for sign in BIDI:
    LETTER_KINDS[ord(sign)] = DIRECTION_MARK


cdef inline int kind_of(u32 letter) noexcept:
    return LETTER_KINDS[letter] if letter < 0x10000 else SIMPLE


cdef inline bint is_space(u32 letter) noexcept:
    return Py_UNICODE_ISSPACE(<Py_UCS4>letter)


cdef inline bint is_simple(u32 letter) noexcept:
    return kind_of(letter) == SIMPLE and not is_space(letter)


@cython.final
cdef class Repeats:
    cdef Sentences sentences
    cdef Text text
    cdef bint is_datr
    cdef object parse_outline
    cdef Interner outlines
    cdef Words models  # for each outline: its sentence, SEEN_ONCE or REFUSED
    cdef u32 blank_item
    # One past the start of the last sentence that was left to the parser, which will ask again.
    cdef size_t left_at
    # The sentence in hand.
    cdef Words outline
    cdef Words origins  # the offset of each letter of the outline
    cdef Words fillings, filling_ends  # the items of each blank
    cdef Bytes word

    def __cinit__(self, Sentences sentences not None, str text, bint is_datr, parse_outline):
        """`parse_outline` takes a text, and gives a sentence that has no fault, or None."""
        self.sentences, self.text, self.is_datr = sentences, Text(text), is_datr
        self.parse_outline = parse_outline
        self.outlines, self.models = Interner(), Words()
        self.outline, self.origins = Words(), Words()
        self.fillings, self.filling_ends = Words(), Words()
        self.word = Bytes()
        self.blank_item = sentences.item_for(BLANK)

    def read(self, size_t start, size_t stop):
        """Add the sentences that begin between two offsets, for as long as they are repeats.

        Returns the offset after them and the ranges of their numbers. An outline that is parsed
        takes a number too, so there may be several ranges.
        """
        cdef size_t name_end, end, done = start
        cdef u32 model, number, first = 0, last = 0
        ranges = []
        while start < stop and start + 1 != self.left_at:
            name_end = self.word_end(start)
            end = self.scan(name_end) if name_end > start else LEFT_TO_PARSER
            model = REFUSED if end == LEFT_TO_PARSER else self.find_model()
            if model in (SEEN_ONCE, REFUSED):
                self.left_at = start + 1
                break
            number = self.copy(model, self.intern_word(start, name_end), start)
            if number != last:
                ranges.append(range(first, last))
                first = number
            last, done = number + 1, end
            start = self.gap_end(end)
        return done, list(filter(None, [*ranges, range(first, last)]))

    cdef i64 find_model(self) except -1:
        cdef u32 number = self.outlines.intern_words(self.outline.whole())
        if number == self.models.size:
            self.models.push(SEEN_ONCE)
        elif self.models.data[number] == SEEN_ONCE:
            self.models.data[number] = self.learn()
        return self.models.data[number]

    cdef i64 learn(self) except -1:
        cdef size_t at, blanks = 0
        sentence = self.parse_outline(
            "N" + "".join([chr(self.outline.data[at]) for at in range(self.outline.size)])
        )
        if sentence is None:
            return REFUSED
        for rule in sentence.rules:
            blanks += (rule.right or ()).count(BLANK)
        return self.sentences.add(sentence) if blanks == self.filling_ends.size - 1 else REFUSED

    cdef i64 copy(self, u32 model, u32 name, u32 offset) except -1:
        cdef Sentences store = self.sentences
        cdef Sentence sentence = store.sentence(model)[0]
        cdef u32* ends = self.filling_ends.data
        cdef u32 number, at, first_item
        cdef Rule rule
        for number in range(sentence.first_rule, sentence.end_rule):
            rule, first_item = store.rule(number)[0], store.items.size
            for at in range(rule.first_item, rule.end_item):
                if store.items.data[at] == self.blank_item:
                    store.items.extend(self.fillings.data + ends[0], ends[1] - ends[0])
                    ends += 1
                else:
                    store.items.push(store.items.data[at])
            # The parser was given one letter, for the name, before the outline.
            store.add_rule(rule.head, rule.role, self.origins.data[rule.offset - 1], first_item)
        return store.add_sentence(name, offset)

    cdef i64 scan(self, size_t at) except -1:
        """Make the outline of the sentence whose name ends here. Returns the offset after it."""
        cdef Text text = self.text
        cdef size_t end
        cdef u32 letter
        cdef int depth = 0
        cdef bint in_quotes = False, starts_token = False
        self.outline.size = self.origins.size = self.fillings.size = 0
        self.filling_ends.scratch(1)[0] = 0
        while is_space(text.at(at)):
            at += 1
        if text.at(at) != c":":
            return LEFT_TO_PARSER
        while True:
            letter = text.at(at)
            if is_space(letter) or letter == c"%":
                at, starts_token = self.shorten_gap(at), True
                continue
            if (starts_token or self.follows_operator(at)) and depth == 0 and not in_quotes:
                end = self.fill_blank(at)
                if end > at:
                    at, starts_token = end, False
                    continue
            if self.is_stop(at):
                self.keep(at, at + 1)
                return at + 1 if depth == 0 else LEFT_TO_PARSER
            end = self.kept_end(at, starts_token)
            if end == LEFT_TO_PARSER:
                return LEFT_TO_PARSER
            self.keep(at, end)
            depth += (letter in (c"<", c"{")) - (letter in (c">", c"}"))
            in_quotes ^= letter == c'"'
            at, starts_token = end, letter == c"<"

    cdef inline bint follows_operator(self, size_t at) noexcept:
        return self.text.at(at - 1) == c"="

    cdef inline size_t kept_end(self, size_t at, bint starts_token) noexcept:
        """The end of what goes into the outline as it is."""
        cdef Text text = self.text
        cdef u32 letter = text.at(at), following = text.at(at + 1)
        if letter in (0, BLANK_LETTER) or (letter == c"\\" and following in (0, BLANK_LETTER)):
            return LEFT_TO_PARSER
        if letter == c"\\":
            return at + 2
        # Each of these would make the gaps or the words after it mean something else.
        if letter == c"#" and text.at(at - 1) == c"\n" and following != c"<":
            return LEFT_TO_PARSER
        if not self.is_datr:
            return LEFT_TO_PARSER if letter == c"/" and following == c"*" else at + 1
        if letter == c"'":
            return self.quoted_end(at) if starts_token else LEFT_TO_PARSER
        return LEFT_TO_PARSER if letter in (c"{", c"}") else at + 1

    cdef inline int keep(self, size_t at, size_t end) except -1:
        while at < end:
            self.add_letter(self.text.at(at), at)
            at += 1
        return 0

    cdef inline int add_letter(self, u32 letter, size_t origin) except -1:
        self.outline.push(letter)
        return self.origins.push(origin)

    cdef inline size_t gap_end(self, size_t at) noexcept:
        """The end of white space and `%` comments."""
        cdef Text text = self.text
        while True:
            if text.at(at) == c"%":
                while text.at(at) not in (0, c"\n"):
                    at += 1
            if not is_space(text.at(at)):
                return at
            at += 1

    cdef inline i64 shorten_gap(self, size_t start) except -1:
        """The lexer minds only whether a gap has a line break, and whether it ends with one."""
        cdef size_t at = start, end = self.gap_end(start)
        while at < end and self.text.at(at) != c"\n":
            at += 1
        if at < end:
            self.add_letter(c"\n", at)
        if self.text.at(end - 1) != c"\n":
            self.add_letter(c" ", at)
        return end

    cdef inline i64 fill_blank(self, size_t start) except -1:
        """Take the simple words that start here, if any. Returns the end of the last."""
        cdef size_t at = start, done = start, end
        cdef bint is_quoted
        while True:
            is_quoted = self.is_datr and self.text.at(at) == c"'"
            end = self.quoted_end(at) if is_quoted else self.word_end(at)
            if end <= at or not self.stands_alone(at, end):
                break
            if is_quoted:
                self.fillings.push(tagged(ATOM_ITEM, self.intern_word(at + 1, end - 1)))
            else:
                self.fillings.push(tagged(WORD_ITEM, self.intern_word(at, end)))
            done, at = end, self.gap_end(end)
        if done > start:
            self.add_letter(BLANK_LETTER, start)
            self.filling_ends.push(self.fillings.size)
        return done

    cdef inline size_t word_end(self, size_t start) noexcept:
        cdef Text text = self.text
        cdef size_t at = start
        if self.is_datr and text.at(at) == c"'":
            return start
        while is_simple(text.at(at)):
            at += 2 if text.at(at + 1) == c"." and is_simple(text.at(at + 2)) else 1
        return at

    cdef inline size_t quoted_end(self, size_t at) noexcept:
        at += 1
        while self.text.at(at) not in (0, c"'", c"\\", c"\n"):
            at += 1
        return at + 1 if self.text.at(at) == c"'" else LEFT_TO_PARSER

    cdef inline bint stands_alone(self, size_t start, size_t end) noexcept:
        """Whether it is a whole word, and neither `!`, `??` nor a name before a colon."""
        cdef Text text = self.text
        cdef u32 first = text.at(start), following = text.at(end)
        if end == start + 1 and first == c"!":
            return False
        if end == start + 2 and first == text.at(start + 1) == c"?":
            return False
        if not (is_space(following) or following in (c"%", c"<", c'"') or self.is_stop(end)):
            return following == c"{" and not self.is_datr
        while is_space(text.at(end)):
            end += 1
        return text.at(end) != c":"

    cdef inline bint is_stop(self, size_t at) noexcept:
        if self.text.at(at) != c".":
            return False
        cdef u32 following = self.text.at(at + 1)
        return is_space(following) or following in (0, c"%") or kind_of(following) == DIRECTION_MARK

    cdef inline i64 intern_word(self, size_t start, size_t end) except -1:
        self.text.encode(start, end, self.word)
        return self.sentences.words.intern(self.word.since(0))
