# From text to tokens.

cdef enum:
    CHUNKS_AT_A_TIME = 64


@cache
def may_end_token(str signs not None):
    """Whether a token may start or end at one of these signs, as it never does within `abc`."""
    return any([len(split_word_bounds(f"a{sign}")) > 1 for sign in signs])


cdef inline bint is_stop(Py_UCS4 sign) noexcept:
    """Whether it is a sign that is always a token of its own before white space."""
    return sign in ".,;:!?)"


cdef size_t find_chunks(str text, Py_ssize_t* place, Stretch* chunks) noexcept:
    """Find the next stretches between white space, each without a stop at its end."""
    cdef Py_ssize_t start, at = place[0]
    cdef size_t count = 0
    while at < len(text) and count < CHUNKS_AT_A_TIME:
        start = at
        while at < len(text) and not text[at].isspace():
            at += 1
        if at > start:
            chunks[count] = stretch_of(text, start, at - (at > start + 1 and is_stop(text[at - 1])))
            count += 1
        at += 1
    place[0] = at
    return count


@cython.final
cdef class Tokenizer:
    """Cuts text into tokens, and keeps each word. `parts_of` may cut an unknown word further."""

    cdef object find, spellings, clean, parts_of
    cdef bint is_exact
    cdef WordTable words

    def __init__(self, vocabulary, clean, parts_of):
        self.find, self.spellings = vocabulary.find, vocabulary.spellings
        self.is_exact = vocabulary.is_exact
        self.clean, self.parts_of = clean, parts_of
        self.words = WordTable()

    def forget_beyond(self, Py_ssize_t most_words):
        if len(self.words.owned) > most_words:
            self.words = WordTable()

    def tokens(self, str text not None):
        cdef list words = []
        self.cut(text, words)
        return self.settled(self.joined(words))

    cpdef TextWord word(self, str text):
        """What is known of a token, or of several that may be one form."""
        cdef Stretch whole = stretch_of(text, 0, len(text))
        cdef TextWord word = self.words.get(text, whole)
        if word is None:
            word = self.look_up(text)
            self.words.add(word, whole.code)
        return word

    cdef TextWord look_up(self, str text):
        cdef TextWord word = TextWord.__new__(TextWord)
        cdef bint has_capital = False, has_other = False
        cdef Py_UCS4 letter
        for letter in text:
            word.has_letter |= letter.isalpha()
            has_capital |= letter.isupper() or letter.istitle()
            has_other |= not (letter.isalpha() or letter == " ") or letter == "\u02bc"
        word.text, word.hits = text, b""
        for spelling in self.spellings(text) if self.is_exact and has_capital else (text,):
            hits, is_beginning = self.find((<str>spelling).encode())
            word.hits += <bytes>hits
            word.is_beginning |= is_beginning
        word.kind = UNKNOWN if word.has_letter else kind_without_letters(text)
        if word.kind is PUNCTUATION:
            word.hits = b""  # some theories write a dash for a cell that has no form
        elif word.hits:
            word.kind = KNOWN
        word.is_known, word.is_unknown = word.kind is KNOWN, word.kind is UNKNOWN
        if has_other:
            word.is_beginning = word.is_beginning or self.begins_before_marks(text)
            word.may_end_sentence = len(unicode_sentences(f"0{text} A")) > 1
        word.parts = UNTRIED if word.is_unknown and has_other else None
        return word

    cdef int begins_before_marks(self, str text) except -1:
        """The index knows where a token may end, but marks may put that off: `-` and an accent."""
        cdef Py_ssize_t end = len(text)
        while end and category(text[end - 1]) in ("Mn", "Mc", "Me", "Cf"):
            end -= 1
        if end == 0 or end == len(text):
            return end == 0
        return may_end_token(text[end - 1]) and self.word(text[:end]).is_beginning

    cdef int cut(self, str text, list words) except -1:
        """No word of Unicode's runs over white space, so most are found without its rules."""
        cdef Stretch[CHUNKS_AT_A_TIME] chunks
        cdef Py_ssize_t place = 0, end
        cdef size_t at, count
        cdef TextWord word
        cdef bint has_stop
        while place < len(text):
            count = find_chunks(text, &place, chunks)
            self.words.warm(chunks, count)
            for at in range(count):
                end = chunks[at].end
                has_stop = end < len(text) and is_stop(text[end])
                word = self.words.get(text, chunks[at])
                if word is None or not word.is_whole:
                    self.cut_by_rules(text[chunks[at].start : end + has_stop], has_stop, words)
                    continue
                words.append(word)
                if has_stop:
                    words.append(self.word(text[end : end + 1]))
                words.append(space)
        return 0

    cdef int cut_by_rules(self, str chunk, bint has_stop, list words) except -1:
        if not chunk.isprintable() and (clean := self.clean(chunk)) != chunk:
            return self.cut(clean, words)
        cdef list tokens = split_word_bounds(chunk)
        for token in tokens:
            words.append(self.word(token))
        if len(tokens) == 1 + has_stop:
            (<TextWord>words[len(words) - len(tokens)]).is_whole = True
        words.append(space)
        return 0

    cdef list joined(self, list words):
        """The words, with the longest run that is a form as one."""
        cdef list tokens = []
        cdef Py_ssize_t at = 0, end, size = len(words)
        cdef TextWord word, longer, following
        cdef str text
        while at < size:
            word = longer = <TextWord>words[at]
            at = end = at + 1
            text = word.text
            while longer.is_beginning and end < size:
                following = <TextWord>words[end]
                text += following.text
                end += 1
                if following is not space:
                    longer = self.word(text)
                    if longer.is_known:
                        word, at = longer, end
            tokens.append(word)
        return tokens

    cdef list settled(self, list words):
        """The words, with unknown ones that touch as one, and each that has parts in those."""
        cdef list tokens = []
        cdef Py_ssize_t at = 0, start, size = len(words)
        cdef TextWord word
        while at < size:
            word, start = <TextWord>words[at], at
            at += 1
            while word.is_unknown and at < size and (<TextWord>words[at]).is_unknown:
                at += 1
            if at > start + 1:
                word = self.word(text_of(words[start:at]))
            if word.parts is UNTRIED:
                word.parts = self.parts_of(word.text, self.word)
            if word.parts is None:
                tokens.append(word)
            else:
                tokens.extend([<TextWord?>part for part in word.parts])
        return tokens
