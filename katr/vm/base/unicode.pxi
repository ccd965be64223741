# UTF-8 and NFC without the GIL. Python's `unicodedata` is asked once about each letter and each
# run of marks, and its answers are kept.


cdef inline u32 read_letter(const u8** cursor) noexcept nogil:
    """Decode one character of valid UTF-8 and step past it."""
    cdef const u8* at = cursor[0]
    if at[0] < 0x80:
        cursor[0] += 1
        return at[0]
    if at[0] < 0xE0:
        cursor[0] += 2
        return (at[0] & 0x1F) << 6 | at[1] & 0x3F
    if at[0] < 0xF0:
        cursor[0] += 3
        return (at[0] & 0x0F) << 12 | (at[1] & 0x3F) << 6 | at[2] & 0x3F
    cursor[0] += 4
    return (at[0] & 0x07) << 18 | (at[1] & 0x3F) << 12 | (at[2] & 0x3F) << 6 | at[3] & 0x3F


cdef inline u8* write_letter(u8* at, u32 letter) noexcept nogil:
    if letter < 0x80:
        at[0] = letter
        return at + 1
    if letter < 0x800:
        at[0] = 0xC0 | letter >> 6
        at += 1
    else:
        if letter < 0x10000:
            at[0] = 0xE0 | letter >> 12
            at += 1
        else:
            at[0] = 0xF0 | letter >> 18
            at[1] = 0x80 | letter >> 12 & 0x3F
            at += 2
        at[0] = 0x80 | letter >> 6 & 0x3F
        at += 1
    at[0] = 0x80 | letter & 0x3F
    return at + 1


cdef enum:
    FIRST_UNSTABLE_LETTER = 0x300
    NOT_ASKED = 0
    STABLE = 1
    UNSTABLE = 2
    KEPT_RUN_BYTES = 1 << 22

# Shared by all threads, which can only ever write the same answer.
cdef u8[0x110000] stability


cdef inline int is_unstable(u32 letter) except -1 nogil:
    """Whether NFC may change `letter`, move it, or join it to what comes before."""
    if letter < FIRST_UNSTABLE_LETTER:
        return False
    if stability[letter] == NOT_ASKED:
        ask_stability(letter)
    return stability[letter] == UNSTABLE


cdef int ask_stability(u32 letter) except -1 with gil:
    from unicodedata import category, is_normalized

    # Besides marks, only Hangul vowels and finals and two Kirat Rai vowels join a letter.
    joins = 0x1161 <= letter <= 0x11C2 or 0x16D67 <= letter <= 0x16D68
    text = chr(letter)
    unstable = joins or category(text).startswith("M") or not is_normalized("NFC", text)
    stability[letter] = UNSTABLE if unstable else STABLE
    return 0


@cython.final
cdef class Normaliser:
    cdef Interner runs
    cdef Strings normal_runs
    cdef Bytes original

    def __cinit__(self):
        self.runs = Interner()
        self.normal_runs = Strings()
        self.original = Bytes()

    cdef int normalise(self, Bytes text, size_t start) except -1 nogil:
        """Put `text` in NFC from `start` on. A run is a stable letter and the unstable after it."""
        self.original.size = 0
        self.original.extend(text.since(start))
        text.size = start
        cdef const u8* done = self.original.data
        cdef const u8* end = done + self.original.size
        cdef const u8* run = done
        cdef const u8* at = done
        cdef const u8* letter
        cdef bint unstable = False
        while True:
            letter = at
            if at < end and is_unstable(read_letter(&at)):
                unstable = True
                continue
            if unstable:
                text.extend(Span(done, run - done))
                text.extend(self.normal_runs.get(self.number(Span(run, letter - run))))
                done = letter
                unstable = False
            if letter == end:
                return text.extend(Span(done, end - done))
            run = letter

    cdef inline i64 number(self, Span run) except -1 nogil:
        cdef u32 number = self.runs.find(run)
        return number if number != NONE else self.learn(run)

    cdef i64 learn(self, Span run) except -1 with gil:
        from unicodedata import normalize

        if self.runs.strings.weight() > KEPT_RUN_BYTES:
            self.runs.clear()
            self.normal_runs.clear()
        normal = normalize("NFC", with_marks_in_order(text_of(run))).encode()
        self.normal_runs.add(span_of(normal))
        return self.runs.intern(run)


def with_marks_in_order(str text):
    """NFD. `unicodedata` alone takes quadratic time to sort a long run of marks."""
    from itertools import groupby
    from unicodedata import combining, normalize

    letters = "".join([normalize("NFD", letter) for letter in text])
    runs = groupby(letters, lambda letter: combining(letter) > 0)
    return "".join(["".join(sorted(run, key=combining)) for _, run in runs])
