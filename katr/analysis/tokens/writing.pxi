# The lines of a sentence.

cdef enum:
    BLANK = 0xFF  # no byte of UTF-8
    MOST_DIGITS = 20

PLACE = bytes([BLANK])


def written(list sentences not None, size_t first, write, bytes place not None, bytes heading=b""):
    """What `write` gives for each token. It is asked once about a word, which keeps the answer.

    That is a text, its end if a space follows the token, and its end if none does. Each PLACE in
    the text becomes `place` and the token's number. In `place` and `heading`, PLACE is the number
    of the sentence, counted from `first`. A sentence that has a heading has its text after that,
    and a blank line after its tokens.
    """
    cdef Buffer text = Buffer(), prefix = Buffer(), nothing = Buffer()
    cdef list words
    for words in sentences:
        if heading:
            fill(text, heading, nothing, first)
            add_sentence(text, words)
        prefix.size = 0
        fill(prefix, place, nothing, first)
        add_tokens(text, words, write, prefix)
        text.add(b"\n", len(heading) > 0)
        first += 1
    return text.take()


cdef int add_sentence(Buffer text, list words) except -1:
    cdef bytes line = text_of(words).rstrip().encode()
    text.add(line, len(line))
    return text.add(b"\n", 1)


cdef int add_tokens(Buffer text, list words, write, Buffer prefix) except -1:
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
    return 0


cdef int fill(Buffer text, bytes lines, Buffer prefix, size_t number) except -1:
    cdef const char* at = lines
    cdef const char* end = at + len(lines)
    cdef const char* blank = find(at, end, BLANK)
    while blank < end:
        text.add(at, blank - at)
        add_place(text, prefix, number)
        at = blank + 1
        blank = find(at, end, BLANK)
    return text.add(at, end - at)


cdef int add_place(Buffer text, Buffer prefix, size_t number) except -1:
    cdef char[MOST_DIGITS] digits
    cdef size_t first = MOST_DIGITS
    while number:
        first -= 1
        digits[first] = ord("0") + number % 10
        number //= 10
    text.add(prefix.data, prefix.size)
    return text.add(digits + first, MOST_DIGITS - first)
