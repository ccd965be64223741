# How a #rewrite sees a text: as *symbols*, which are its letters in NFD with no atom boundaries.
#
# A *cluster* is a letter with the marks that follow it. Symbols are made a cluster at a time, so
# that one which no rule touches can be copied just as it was. A symbol is ATTACHED if it makes one
# letter with what is before it, as an accent or a Hangul final does, and a vowel sign does not.

cdef enum:
    FIRST_COMPOSED_LETTER = 0xC0
    # On a letter of a rule's output: its cluster has changed, and must be composed again.
    CHANGED = 1 << 30
    NUKTA_CLASS = 7
    KANA_VOICING_CLASS = 8

# The blocks of diacritics that belong to no one script.
DIACRITICS = (0x300, 0x36F), (0x1AB0, 0x1AFF), (0x1DC0, 0x1DFF), (0x20D0, 0x20FF), (0xFE20, 0xFE2F)
# The shin and sin dots, dagesh and shadda are part of a consonant, but NFD puts its vowel first.
CONSONANT_MARKS = {"\u05c1": -2, "\u05c2": -2, "\u05bc": -1, "\u0651": -1}


def symbols_of(str text not None):
    from itertools import groupby
    from unicodedata import category, combining, normalize

    if text.isascii():
        return [ord(letter) for letter in text]
    # A vowel sign of two parts, as Bengali and Tamil have, stays one.
    wholes = normalize("NFC", with_marks_in_order(text))
    parts = [whole if category(whole)[0] == "M" else normalize("NFD", whole) for whole in wholes]
    inner = {letter for each in parts for letter in each[1:]}
    letters = []
    for _, run in groupby("".join(parts), lambda letter: combining(letter) > 0):
        letters += sorted(run, key=lambda letter: CONSONANT_MARKS.get(letter, combining(letter)))
    symbols = []
    for letter in letters:
        is_attached = (
            letter in inner
            or combining(letter) in (NUKTA_CLASS, KANA_VOICING_CLASS)
            or any([first <= ord(letter) <= last for first, last in DIACRITICS])
        )
        symbols.append(ord(letter) | (ATTACHED if is_attached else 0))
    return symbols


cdef inline u32 code_of(u32 word) noexcept nogil:
    """The code point of a symbol or a letter, or FORM_EDGE."""
    return word & (ATTACHED - 1)


cdef inline bint is_word_edge(u32 symbol) noexcept nogil:
    return symbol in (FORM_EDGE, c" ", c"|", c"\t", c"\n")


@cython.final
cdef class Speller:
    cdef bint is_katr
    cdef Normaliser normaliser
    cdef Interner clusters
    cdef Strings spellings  # the symbols of each
    cdef Bytes text
    cdef Words uncomposed

    def __cinit__(self, Joiner joiner):
        self.is_katr = joiner.is_katr
        self.normaliser = joiner.normaliser
        self.clusters = Interner()
        self.spellings = Strings()
        self.text = Bytes()
        self.uncomposed = Words()

    cdef inline bint is_dropped(self, u32 letter) noexcept nogil:
        return self.is_katr and code_of(letter) == EMPTY_SET_SIGN

    cdef inline bint is_gap(self, u32 letter) noexcept nogil:
        """A run of these is one space in a form, or nothing at its ends."""
        return self.is_katr and code_of(letter) in (c",", c" ", EMPTY_SET_SIGN)

    cdef inline bint is_simple(self, u32 letter) noexcept nogil:
        return code_of(letter) < FIRST_COMPOSED_LETTER and not self.is_gap(letter)

    cdef inline int goes_on_cluster(self, u32 letter) except -1 nogil:
        return self.is_dropped(letter) or is_unstable(code_of(letter))

    cdef inline i64 cluster_end(self, Slice letters, size_t at) except -1 nogil:
        at += 1
        while at < letters.size and self.goes_on_cluster(letters.data[at]):
            at += 1
        return at

    cdef inline size_t gap_end(self, Slice letters, size_t at) noexcept nogil:
        while at < letters.size and self.is_gap(letters.data[at]):
            at += 1
        return at

    cdef inline int spell(self, Slice cluster, Words symbols) except -1 nogil:
        if cluster.size == 1 and code_of(cluster.data[0]) < FIRST_COMPOSED_LETTER:
            return symbols.push(code_of(cluster.data[0]))
        self.encode(cluster)
        cdef u32 number = self.clusters.find(self.text.since(0))
        cdef Slice spelling = self.spellings.words(number if number != NONE else self.learn())
        return symbols.extend(spelling.data, spelling.size)

    cdef int encode(self, Slice cluster) except -1 nogil:
        self.text.size = 0
        self.text.reserve(4 * cluster.size)
        cdef u8* end = self.text.data
        cdef size_t at
        for at in range(cluster.size):
            if not self.is_dropped(cluster.data[at]):
                end = write_letter(end, code_of(cluster.data[at]))
        self.text.size = end - self.text.data
        return 0

    cdef i64 learn(self) except -1 with gil:
        cdef u32 symbol
        if self.clusters.strings.weight() > KEPT_RUN_BYTES:
            self.clusters.clear()
            self.spellings.clear()
        for symbol in symbols_of(text_of(self.text.since(0))):
            self.spellings.text.extend(as_bytes(Slice(&symbol, 1)))
        self.spellings.finish()
        return self.clusters.intern(self.text.since(0))

    cdef int compose(self, Words letters) except -1 nogil:
        """Put each cluster that has a CHANGED letter in NFC, with no boundary inside it."""
        cdef size_t at, start = 0, end
        cdef u32 flags
        # Up to the first cluster of several letters, that is done in place.
        while start < letters.size and self.cluster_end(letters.whole(), start) == start + 1:
            letters.data[start] &= ~CHANGED
            start += 1
        self.uncomposed.size = 0
        self.uncomposed.extend(letters.data + start, letters.size - start)
        cdef Slice old = self.uncomposed.whole()
        letters.size, start = start, 0
        while start < old.size:
            end, flags = self.cluster_end(old, start), 0
            for at in range(start, end):
                flags |= old.data[at]
            if not flags & CHANGED:
                letters.extend(old.data + start, end - start)
            elif end == start + 1:
                letters.push(old.data[start] & ~CHANGED)
            else:
                self.encode(Slice(old.data + start, end - start))
                self.normaliser.normalise(self.text, 0)
                at = letters.size
                spell(self.text.since(0), letters)
                if letters.size > at:
                    letters.data[at] &= old.data[start] | ~EDGE
            start = end
        return 0
