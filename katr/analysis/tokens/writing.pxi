# The lines of a sentence.

cdef enum:
    BLANK = 0xFF  # no byte of UTF-8
    MOST_DIGITS = 20

PLACE = bytes([BLANK])


def written(list words not None, write, bytes prefix not None):
    """What `write` gives for each token. It is asked once about a word, which keeps the answer.

    That is a text, its end if a space follows the token, and its end if none does. Each PLACE in
    the text becomes `prefix` and the token's number.
    """
    cdef Buffer text = Buffer()
    cdef Py_ssize_t at, size = len(words), number = 0
    cdef TextWord word
    cdef bytes end
    for at in range(size):
        word = <TextWord?>words[at]
        if word is space:
            continue
        number += 1
        if word.output is None:
            word.output, word.spaced_end, word.joined_end = write(word)
        fill(text, word.output, prefix, number)
        end = word.spaced_end if at + 1 < size and words[at + 1] is space else word.joined_end
        text.add(end, len(end))
    return text.take()


cdef int fill(Buffer text, bytes lines, bytes prefix, size_t number) except -1:
    cdef const char* at = lines
    cdef const char* end = at + len(lines)
    cdef const char* blank = find(at, end, BLANK)
    while blank < end:
        text.add(at, blank - at)
        add_place(text, prefix, number)
        at = blank + 1
        blank = find(at, end, BLANK)
    return text.add(at, end - at)


cdef int add_place(Buffer text, bytes prefix, size_t number) except -1:
    cdef char[MOST_DIGITS] digits
    cdef size_t first = MOST_DIGITS
    while number:
        first -= 1
        digits[first] = ord("0") + number % 10
        number //= 10
    text.add(prefix, len(prefix))
    return text.add(digits + first, MOST_DIGITS - first)
