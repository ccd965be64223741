# The outliner cuts rules into their two sides, and makes the outline of each side.
#
# An *outline* is a side's text with each gap made short, and with a blank for each stretch of
# words. That of a right side ends with the full stop, or with an empty left side in place
# of the one that follows:
#
#     <past sg $v> == Stem:<past> e d  % weak      <_ $v> ==      _:<_> _ %\n <>=.
#     {pl !nom} == {s | e n} .                     {_ !_} ==      {_ | _} .
#
# This file knows no grammar. If it cuts in a wrong place, or makes a blank of a part of a word, the
# parser's tree of the outline shows that, and the outline is refused. So all that must hold here
# is that the lexer would treat a blank's words as it treats the blank. A word that might mean
# something to it stays in the outline as it is.

# It has a capital, as only such a name may have a gap next to its colon.
BLANK = "X\uffff"

cdef enum:
    BLANK_LETTER = 0xFFFF
    # Returned in place of an offset.
    LEFT_TO_PARSER = 0


cdef enum LetterKind:
    SIMPLE  # inside a word, it means nothing to the lexer
    SPACE
    SIGN
    BAR  # a sign inside a choice, and simple elsewhere
    DIRECTION_MARK


cdef enum Side:
    RIGHT_SIDE
    PATH_SIDE
    SET_SIDE


cdef u8[0x10000] LETTER_KINDS


cdef int classify_letters() except -1:
    cdef Py_UCS4 letter
    for letter in range(0x3001):  # the last space is U+3000
        if Py_UNICODE_ISSPACE(letter):
            LETTER_KINDS[letter] = SPACE
    for letter in '\0<>"“”%\\.$:=#/{}\uffff':
        LETTER_KINDS[letter] = SIGN
    for letter in <str>BIDI:
        LETTER_KINDS[letter] = DIRECTION_MARK
    LETTER_KINDS[c"|"] = BAR
    return 0


classify_letters()


cdef inline int kind_of(u32 letter) noexcept:
    return LETTER_KINDS[letter] if letter < 0x10000 else SIMPLE


cdef inline bint is_space(u32 letter) noexcept:
    return kind_of(letter) == SPACE


@cython.final
cdef class Outliner:
    cdef Text text
    cdef bint is_datr
    cdef Sides sides
    cdef Bytes word
    # The side in hand.
    cdef Side side
    cdef bint has_swaps  # as in `<old/new> =+=`
    cdef int open_choices
    cdef Words outline
    cdef Words fillings, filling_ends  # the items of each blank

    def __cinit__(self, Sides sides not None, bint is_datr):
        self.sides, self.is_datr, self.word = sides, is_datr, Bytes()
        self.outline, self.fillings, self.filling_ends = Words(), Words(), Words()

    cdef inline int begin(self, Side side, bint has_swaps) except -1:
        self.side, self.has_swaps, self.open_choices = side, has_swaps, 0
        self.outline.size = self.fillings.size = 0
        self.filling_ends.scratch(1)[0] = 0
        return 0

    cdef inline size_t name_end(self, size_t start) noexcept:
        self.open_choices = 0
        return self.simple_end(start)

    cdef inline size_t first_rule(self, size_t name_end) noexcept:
        """Where it starts, after the colon."""
        cdef size_t at = name_end
        while is_space(self.text.at(at)):
            at += 1
        return self.gap_end(at + 1) if self.text.at(at) == c":" else LEFT_TO_PARSER

    cdef size_t left_end(self, size_t start) noexcept:
        """The offset after the operator, if what starts here looks like a left side."""
        cdef Text text = self.text
        cdef size_t at = start + (text.at(start) == c"#")
        cdef u32 letter = text.at(at)
        if letter not in (c"<", c"{"):
            return LEFT_TO_PARSER
        while True:
            at += 1
            letter = text.at(at)
            if letter in (c">", c"}"):
                break
            if letter in (0, c"<", c"{"):
                return LEFT_TO_PARSER
            if letter == c"\\":
                at += 1
            elif self.starts_comment(at):
                at = self.comment_end(at) - 1
            elif letter == c"'" and self.is_datr and self.follows_gap_or_bracket(at):
                at = max(at + 1, self.quoted_end(at)) - 1
        at = self.gap_end(at + 1 + (text.at(start) == c"#"))
        if text.at(at) != c"=":
            return LEFT_TO_PARSER
        if text.at(at + 1) == c"+" and text.at(at + 2) == c"=":
            return at + 3
        return at + 1 + (text.at(at + 1) == c"=")

    cdef inline bint follows_gap_or_bracket(self, size_t at) noexcept:
        return is_space(self.text.at(at - 1)) or self.text.at(at - 1) == c"<"

    cdef int outline_left(self, size_t at, size_t end) except -1:
        """Returns whether it has an outline."""
        cdef Side side = PATH_SIDE if self.text.at(at) == c"<" else SET_SIDE
        self.begin(side, self.text.at(end - 2) == c"+")
        cdef bint starts_word = False
        while at < end:
            at = self.advance(at, &starts_word)
            if at == LEFT_TO_PARSER:
                return False
        return at == end

    cdef i64 outline_right(self, size_t at, size_t* next_left_end) except -1:
        """Returns the offset of the next left side or of the full stop."""
        cdef bint starts_word = True
        self.begin(RIGHT_SIDE, False)
        while at != LEFT_TO_PARSER:
            if self.ends_sentence(at):
                self.outline.push(c".")
                next_left_end[0] = LEFT_TO_PARSER
                break
            if self.text.at(at) in (c"<", c"{", c"#"):
                next_left_end[0] = self.left_end(at)
                if next_left_end[0] != LEFT_TO_PARSER:
                    self.add_empty_left(self.text.at(at))
                    break
            at = self.advance(at, &starts_word)
        return at

    cdef inline int add_empty_left(self, u32 opener) except -1:
        cdef const char* letters = "#<>#=."
        cdef size_t at
        if opener == c"<":
            letters = "<>=."
        elif opener == c"{":
            letters = "{}=."
        for at in range(strlen(letters)):
            self.outline.push(letters[at])
        return 0

    cdef i64 advance(self, size_t at, bint* starts_word) except -1:
        """Outline a gap, a stretch of words or a sign. Returns the offset after it."""
        cdef u32 letter = self.text.at(at)
        cdef size_t end
        if is_space(letter) or self.starts_comment(at):
            starts_word[0] = True
            return self.shorten_gap(at)
        if starts_word[0]:
            end = self.fill_blank(at)
            if end > at:
                starts_word[0] = False
                return end
        end = self.kept_end(at, starts_word[0])
        if self.side == RIGHT_SIDE:
            self.open_choices += (letter == c"{") - (letter == c"}")
        starts_word[0] = self.parts_words(letter) or (starts_word[0] and self.is_prefix(letter))
        while at < end:
            if self.text.at(at) == BLANK_LETTER:
                return LEFT_TO_PARSER
            self.outline.push(self.text.at(at))
            at += 1
        return end

    cdef inline bint parts_words(self, u32 letter) noexcept:
        if letter == c"|":
            return self.open_choices > 0
        if letter == c"/":
            return self.has_swaps
        return letter in (c"<", c">", c'"') or (letter in (c"{", c"}") and not self.is_datr)

    cdef inline bint is_prefix(self, u32 letter) noexcept:
        return kind_of(letter) == DIRECTION_MARK or (letter == c"!" and self.side == SET_SIDE)

    cdef inline size_t kept_end(self, size_t at, bint starts_word) noexcept:
        """The end of what goes into the outline as it is."""
        cdef Text text = self.text
        cdef u32 letter = text.at(at), following = text.at(at + 1)
        if letter == 0 or (letter == c"\\" and following == 0):
            return LEFT_TO_PARSER
        if letter == c"\\":
            return at + 2
        # Each of these would make the gaps or the words after it mean something else.
        if letter == c"#" and text.at(at - 1) == c"\n" and following != c"<":
            return LEFT_TO_PARSER
        if not self.is_datr:
            return at + 1
        if letter == c"'" and starts_word:
            return self.quoted_end(at)
        if letter == c"'" and not self.is_simple(text.at(at - 1)):
            return LEFT_TO_PARSER
        if letter == c"'" and text.at(at - 1) == c"'":
            return LEFT_TO_PARSER
        return LEFT_TO_PARSER if letter in (c"{", c"}") else at + 1

    cdef inline bint starts_comment(self, size_t at) noexcept:
        cdef u32 letter = self.text.at(at)
        if letter == c"/":
            return self.text.at(at + 1) == c"*" and not self.is_datr
        return letter == c"%"

    cdef size_t comment_end(self, size_t at) noexcept:
        """One that is not closed ends with the text."""
        cdef Text text = self.text
        if text.at(at) == c"%":
            while text.at(at) not in (0, c"\n"):
                at += 1
            return at
        at += 2
        while text.at(at) and not (text.at(at) == c"*" and text.at(at + 1) == c"/"):
            at += 1
        return min(at + 2, text.size)

    cdef inline size_t gap_end(self, size_t at) noexcept:
        """The end of white space and comments."""
        while True:
            if is_space(self.text.at(at)):
                at += 1
            elif self.starts_comment(at):
                at = self.comment_end(at)
            else:
                return at

    cdef inline i64 shorten_gap(self, size_t at) except -1:
        """Of white space the lexer minds only whether it has a line break, and ends with one."""
        cdef Text text = self.text
        cdef bint has_line_break = False
        if text.at(at) == c"%":
            self.outline.push(c"%")
            return self.comment_end(at)
        if text.at(at) == c"/":
            for letter in b"/**/":
                self.outline.push(letter)
            return self.comment_end(at)
        while is_space(text.at(at)):
            has_line_break |= text.at(at) == c"\n"
            at += 1
        if has_line_break:
            self.outline.push(c"\n")
        if text.at(at - 1) != c"\n":
            self.outline.push(c" ")
        return at

    cdef inline i64 fill_blank(self, size_t start) except -1:
        """Take the words that start here, if any. Returns the end of the last."""
        cdef size_t at = start, done = start, end, simple_end
        cdef bint is_single
        while True:
            simple_end = self.simple_end(at)
            if simple_end > at and self.names_node(at, simple_end):
                end, is_single = simple_end, True
            else:
                end = self.word_end(at, simple_end)
                if end <= at or not self.is_whole_word(end):
                    break
                is_single = self.is_marked(at, end)
            if self.has_meaning(at, end) or (is_single and at > start):
                break
            if end == simple_end:
                self.fillings.push(tagged(WORD_ITEM, self.intern_word(at, end)))
            else:
                self.add_word_with_signs(at, end)
            done, at = end, self.gap_end(end)
            if is_single or at == end:
                break
        if done > start:
            self.outline.push(c"X")
            self.outline.push(BLANK_LETTER)
            self.filling_ends.push(self.fillings.size)
        return done

    cdef int add_word_with_signs(self, size_t start, size_t end) except -1:
        cdef size_t at
        for at in range(start, end):
            if self.text.at(at) == c"\\":
                term = read_word(self.text.string[start:end], "datr" if self.is_datr else "katr")
                return self.sides.add_terms((term,), self.fillings)
        if self.is_datr and self.text.at(start) == c"'":
            return self.fillings.push(tagged(ATOM_ITEM, self.intern_word(start + 1, end - 1)))
        return self.fillings.push(tagged(WORD_ITEM, self.intern_word(start, end)))

    cdef inline bint is_marked(self, size_t start, size_t end) noexcept:
        """Whether it is absent, replaced or a replacement, which a stretch of words cannot be."""
        cdef u32 before = self.text.at(start - 1)
        return before == c"!" or (self.has_swaps and (before == c"/" or self.text.at(end) == c"/"))

    cdef inline bint is_simple(self, u32 letter) noexcept:
        return kind_of(letter) == SIMPLE or (letter == c"|" and self.open_choices <= 0)

    cdef inline size_t simple_end(self, size_t start) noexcept:
        cdef Text text = self.text
        cdef size_t at = start
        if self.is_datr and text.at(at) == c"'":
            return start
        while self.is_simple(text.at(at)):
            at += 2 if text.at(at + 1) == c"." and self.is_simple(text.at(at + 2)) else 1
        return at

    cdef inline size_t word_end(self, size_t start, size_t simple_end) noexcept:
        """Most signs mean nothing after a word's first letter."""
        cdef Text text = self.text
        cdef size_t at = simple_end
        cdef u32 letter = text.at(at)
        if at == start and letter != c"\\":
            return self.quoted_end(start) if self.is_datr and letter == c"'" else start
        while True:
            if letter == c"\\" and text.at(at + 1) not in (0, c"\n"):
                at += 2
            elif self.is_simple(letter) or letter in (c":", c"=", c"#", c"$"):
                at += 1
            elif letter == c"/" and not (self.has_swaps or self.starts_comment(at)):
                at += 1
            else:
                return at
            letter = text.at(at)

    cdef size_t quoted_end(self, size_t at) noexcept:
        """One that may take in a rule on another line gets a warning from the lexer."""
        cdef bint has_line_break = False, has_operator = False, is_escaped = False
        cdef u32 letter
        while True:
            at += 1
            letter = self.text.at(at)
            has_line_break |= letter == c"\n"
            has_operator |= letter == c"="
            if letter == 0 or (has_line_break and has_operator):
                return LEFT_TO_PARSER
            if letter == c"'" and not is_escaped:
                return at + 1
            is_escaped = letter == c"\\" and not is_escaped

    cdef inline bint has_meaning(self, size_t start, size_t end) noexcept:
        """Whether it may be `!` or `??` on the right, or a bonus or an absent atom on the left."""
        cdef Text text = self.text
        cdef u32 first = text.at(start)
        cdef size_t at = start + 1
        if self.side == RIGHT_SIDE:
            if first == c"?":
                return end == start + 2 and text.at(at) == c"?"
            return first == c"!" and end == at
        if first != c"+":
            return first == c"!" and self.side == SET_SIDE
        while text.at(at) == c"+" or c"0" <= text.at(at) <= c"9":
            at += 1
        return at == end

    cdef inline bint is_whole_word(self, size_t end) noexcept:
        """Whether the word ends here, and no colon could make it a name."""
        cdef Text text = self.text
        cdef u32 following
        if text.at(end - 1) == c":":
            following = text.at(self.gap_end(end))
            if following in (c"<", c"{", c"#") or kind_of(following) == DIRECTION_MARK:
                return False
        while kind_of(text.at(end)) == DIRECTION_MARK:
            end += 1
        following = text.at(end)
        if is_space(following):
            while is_space(text.at(end)):
                end += 1
            return text.at(end) != c":"
        if following == c".":
            return self.is_stop(end) or text.at(end + 1) == c">"
        return self.parts_words(following) or self.starts_comment(end)

    cdef inline bint names_node(self, size_t start, size_t end) noexcept:
        """Whether a colon and a path follow, so that the lexer takes it for a node."""
        cdef Text text = self.text
        cdef size_t colon = end
        if text.at(end) == c":" and text.at(end + 1) == c"<":
            return True
        while text.at(colon) == c" ":
            colon += 1
        if text.at(colon) != c":" or text.at(self.gap_end(colon + 1)) != c"<":
            return False
        return Py_UNICODE_ISUPPER(<Py_UCS4>text.at(start))

    cdef inline bint is_stop(self, size_t at) noexcept:
        if self.text.at(at) != c".":
            return False
        cdef u32 following = self.text.at(at + 1)
        return following in (0, c"%") or kind_of(following) in (SPACE, DIRECTION_MARK)

    cdef inline bint ends_sentence(self, size_t at) noexcept:
        """A full stop before `>` cuts a path."""
        if not self.is_stop(at):
            return False
        at += 1
        while is_space(self.text.at(at)):
            at += 1
        return self.text.at(at) != c">"

    cdef inline i64 intern_word(self, size_t start, size_t end) except -1:
        self.text.encode(start, end, self.word)
        return self.sides.words.intern(self.word.since(0))
