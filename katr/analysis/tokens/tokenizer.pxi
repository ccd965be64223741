# From text to tokens.

@cache
def may_end_token(str signs not None):
    """Whether a token may start or end at one of these signs, as it never does within `abc`."""
    return any([len(split_word_bounds(f"a{sign}")) > 1 for sign in signs])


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
        cdef TextWord word = self.words.get(text)
        if word is None:
            word = self.look_up(text)
            self.words.add(word)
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
        cdef TextWord word
        cdef str chunk
        cdef list chunks = text.split()
        self.words.warm(chunks)
        for chunk in chunks:
            word = self.words.get(chunk)
            if word is not None and word.is_whole:
                words.append(word)
            elif not chunk.isprintable() and (clean := self.clean(chunk)) != chunk:
                self.cut(clean, words)
                continue
            else:
                tokens = <list>split_word_bounds(chunk)
                for token in tokens:
                    word = self.word(token)
                    words.append(word)
                word.is_whole |= len(tokens) == 1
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
