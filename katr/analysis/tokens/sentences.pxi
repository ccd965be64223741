# From tokens to sentences.

def sentences_of(list words not None, Py_ssize_t most_tokens):
    """The words in lists, cut where Unicode's rules say, but never within a token.

    The theory knows more than Unicode does. A form that ends in a full stop is an abbreviation,
    and a form before one is not, even if a small letter follows.
    """
    cdef list sentences = []
    cdef set starts = set()
    cdef Py_ssize_t at, first = 0, count = 0, asked_until = 0
    cdef TextWord word, last = space, before_last = space
    cdef bint is_cut
    for at in range(len(words)):
        word = <TextWord?>words[at]
        if word is space:
            continue
        if word.may_end_sentence and at >= asked_until and not is_plain_end(words, at, last):
            asked_until = find_starts(words, at, starts)
        if starts and at in starts:
            starts.remove(at)
            is_cut = not (last.is_known and last.text.endswith("."))
        else:
            is_cut = last.may_end_sentence and last.text == "." and before_last.is_known
            is_cut = is_cut and words[at - 1] is space and (word.is_known or word.is_unknown)
        if is_cut or count == most_tokens:
            sentences.append(words[first:at])
            first, count = at, 0
        before_last, last = last, word
        count += 1
    if count:
        sentences.append(words[first:])
    return sentences


cdef inline bint is_plain_end(list words, Py_ssize_t at, TextWord last) except -1:
    """Whether a full stop stands between a form and a word, so that Unicode need not be asked."""
    if not last.is_known or at + 2 >= len(words) or words[at + 1] is not space:
        return False
    cdef TextWord stop = words[at], following = words[at + 2]
    return following.has_letter and stop.text == "."


cdef Py_ssize_t find_starts(list words, Py_ssize_t first, set starts) except -1:
    """Add the tokens after `first` that start sentences, up to a word, whose place is returned.

    No rule looks further than the next letter, and the library is slow on a whole text.
    """
    cdef Py_ssize_t last = first + 1, at = first, offset = 1, start, end = 0
    while last < len(words) - 1 and not (<TextWord?>words[last]).has_letter:
        last += 1
    # The library leaves out what has no letter or digit. That stays with the sentence before it.
    cdef str text = "0" + text_of(words[first:last + 1])
    for sentence in unicode_sentences(text):
        start = text.index(sentence, end)
        end = start + len(sentence)
        while offset < start:
            offset += len((<TextWord>words[at]).text)
            at += 1
        if offset == start and at > first:
            starts.add(at)
    return last


def tally(list sentences not None):
    """The number of known words, and a list of the unknown ones."""
    cdef Py_ssize_t known = 0
    cdef list unknown = [], words
    cdef TextWord word
    for words in sentences:
        for word in words:
            known += word.is_known
            if word.is_unknown:
                unknown.append(word)
    return known, unknown
