# What is known of a token. All tokens with one text share it.

from unicodedata import category

KNOWN, GUESS, UNKNOWN = "known", "guess", "unknown"
NUMBER, PUNCTUATION, SYMBOL = "number", "punctuation", "symbol"
# What a printer sets for an apostrophe and a hyphen.
AS_TYPED = str.maketrans("\u2019\u02bc\u2010\u2011", "''--")


@cython.no_gc
@cython.final
cdef class TextWord:
    cdef readonly str text, kind
    cdef readonly bytes hits  # in the index
    cdef readonly bint is_known, is_unknown
    cdef readonly tuple guesses  # None until they have been asked for
    cdef bint is_beginning  # of a longer form
    cdef bint is_whole  # Unicode's rules do not cut it
    cdef bint has_letter, may_end_sentence
    cdef tuple parts  # the tokens that stand for it, or None
    cdef bytes output, spaced_end, joined_end  # kept by `written`

    def set_guesses(self, guesses):
        """Give guesses to the word, which still counts as unknown."""
        self.guesses = tuple(guesses)
        if self.guesses:
            self.kind = GUESS


cdef TextWord space = TextWord()
space.text, space.hits = " ", b""
SPACE = space
cdef tuple UNTRIED = (None,)  # in place of parts


cdef str kind_without_letters(str text):
    classes = {category(letter)[0] for letter in text}
    if "N" in classes:
        return NUMBER
    return PUNCTUATION if "P" in classes and "S" not in classes else SYMBOL


cpdef str text_of(list words):
    return "".join([(<TextWord?>word).text for word in words])


def letters_of(str lines not None):
    """The letters of the lines, once each. A set would make a string of every one."""
    cdef bytearray is_seen = bytearray(0x110000)
    cdef list letters = []
    cdef Py_UCS4 letter
    for letter in lines:
        if not is_seen[<Py_ssize_t>letter] and letter != "\n":
            is_seen[<Py_ssize_t>letter] = True
            letters.append(letter)
    return "".join(letters)
