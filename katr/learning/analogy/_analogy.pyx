"""An analogy finds what is to a word as one form of a model is to another: Fuß, Füße; Gruß, ?"""

cdef enum:
    LONGEST = 120  # letters in a form that is aligned; a longer one changes only at its end
    MOST_EDITS = 12

cdef enum:
    # Of an alignment. A run of kept letters has a price, so that one long run beats a scatter.
    KEPT_LETTER = 100
    NEW_RUN = 60
    # To break ties: a letter that comes once is more likely the stem's, and o => ue is more likely
    # than putting ueb before the o.
    REPEATED_LETTER = 4
    REPLACED_LETTER = 1
    IMPOSSIBLE = -1000000

# What it costs to make an edit at a place that is unlike the model's.
cdef double OTHER_LENGTH = 0.5
cdef double STRETCH = 2.0
cdef double OTHER_LETTER = 0.4
cdef double OTHER_KIND = 0.8
cdef double ELASTIC = 0.6  # the discount for the first run and the longest, which are the stem
cdef double NOWHERE = 1e9


cdef struct Edit:
    int start, end  # what goes, in the model's first form
    int new_start, new_end  # what comes, in its second


cdef class Analogy:
    """The edits that turn `before` into `after`, to be made in other words.

    The longest run of kept letters divides the edits into those of the start and those of the end.
    """

    cdef str before, after
    cdef Edit edits[MOST_EDITS]
    cdef int count
    cdef readonly int at_start
    """How many of the edits come before the longest run."""

    def __init__(self, str before not None, str after not None):
        cdef int n
        self.before, self.after = before, after
        self.count = self.at_start = 0
        if max(len(before), len(after)) > LONGEST or not self.align():
            self.trim()
        for n in range(1, self.count + 1):
            if self.run(n, 0, self.count) > self.run(self.at_start, 0, self.count):
                self.at_start = n

    def changes(self):
        """What goes and what comes, for the edits of the start and for those of the end."""
        cdef int n
        cdef Edit edit
        found = []
        for n in range(self.count):
            edit = self.edits[n]
            found += [self.before[edit.start:edit.end], self.after[edit.new_start:edit.new_end]]
        return tuple(found[:2 * self.at_start]), tuple(found[2 * self.at_start:])

    def kept(self):
        """The runs of letters that both forms have."""
        cdef int n, done = 0
        runs = []
        for n in range(self.count):
            runs.append(self.before[done:self.edits[n].start])
            done = self.edits[n].end
        return [run for run in [*runs, self.before[done:]] if run]

    def apply(self, str word not None, str shape not None, str model_shape not None):
        """The edited word and how badly the edits fit it, or None if it lacks what they remove.

        A shape has a letter for the kind of each letter of the word or of the model's first form.
        """
        return self.edited(word, shape, model_shape, 0, self.count)

    def apply_to_start(self, str word not None, str shape not None, str model_shape not None):
        return self.edited(word, shape, model_shape, 0, self.at_start)

    def apply_to_end(self, str word not None, str shape not None, str model_shape not None):
        return self.edited(word, shape, model_shape, self.at_start, self.count)

    cdef int run(self, int n, int first, int stop) noexcept:
        """The letters that the model keeps before edit `n`, if only edits `first:stop` are made."""
        cdef int end = self.edits[n].start if n < stop else len(self.before)
        return end - (self.edits[n - 1].end if n > first else 0)

    cdef void trim(self) noexcept:
        """One edit, of all but the start that the forms share."""
        cdef int start = 0, end = len(self.before), new_end = len(self.after)
        while start < min(end, new_end) and self.before[start] == self.after[start]:
            start += 1
        self.edits[0] = Edit(start, end, start, new_end)
        self.count = start < max(end, new_end)

    cdef bint align(self) noexcept:
        """Keep the most letters in the fewest runs. False if that takes too many edits."""
        # The best score for the rests of the forms, outside a run and within one.
        cdef int outside[LONGEST + 1][LONGEST + 1]
        cdef int within[LONGEST + 1][LONGEST + 1]
        cdef Py_UCS4 a[LONGEST]
        cdef Py_UCS4 b[LONGEST]
        cdef int worth[LONGEST]
        cdef int n = len(self.before), m = len(self.after), i, j, kept, skipped
        cdef int start = 0, new_start = 0
        cdef bint in_run = True
        for i in range(n):
            a[i], worth[i] = self.before[i], KEPT_LETTER
            for j in range(i):
                if a[j] == a[i]:
                    worth[i] = worth[j] = KEPT_LETTER - REPEATED_LETTER
        for j in range(m):
            b[j] = self.after[j]
        for i in range(n, -1, -1):
            for j in range(m, -1, -1):
                if i == n or j == m:
                    outside[i][j] = within[i][j] = 0
                    continue
                skipped = max(outside[i + 1][j], outside[i][j + 1])
                skipped = max(skipped, outside[i + 1][j + 1] + REPLACED_LETTER)
                kept = within[i + 1][j + 1] + worth[i] if a[i] == b[j] else IMPOSSIBLE
                outside[i][j] = max(skipped, kept - NEW_RUN)
                within[i][j] = max(skipped, kept)
        i = j = 0
        while i < n and j < m:
            kept = within[i + 1][j + 1] + worth[i] if a[i] == b[j] else IMPOSSIBLE
            if kept == (within[i][j] if in_run else outside[i][j] + NEW_RUN):
                if not in_run and not self.add(Edit(start, i, new_start, j)):
                    return False
                i += 1
                j += 1
                start, new_start, in_run = i, j, True
            else:
                in_run = False
                skipped = max(outside[i + 1][j], outside[i][j + 1])
                if outside[i + 1][j + 1] + REPLACED_LETTER > skipped:
                    i += 1
                    j += 1
                elif outside[i][j + 1] == skipped:
                    j += 1
                else:
                    i += 1
        return (start == n and new_start == m) or self.add(Edit(start, n, new_start, m))

    cdef bint add(self, Edit edit) noexcept:
        if self.count == MOST_EDITS:
            return False
        self.edits[self.count] = edit
        self.count += 1
        return True

    cdef edited(self, str word, str shape, str model_shape, int first, int stop):
        cdef int places[MOST_EDITS + 1]
        cdef int n, done = 0
        cdef double cost, most_stretch = 0
        cdef Edit edit
        if len(shape) != len(word) or len(model_shape) != len(self.before):
            raise ValueError("a shape must be as long as its form")
        if first == stop:
            return word, 0.0
        if len(word) > LONGEST:
            return self.with_other_end(word, self.edits[first])
        cost = self.place(places, word, shape, model_shape, first, stop)
        if cost >= NOWHERE:
            return None
        parts = []
        for n in range(first, stop + 1):
            most_stretch = max(most_stretch, self.stretch(n, first, stop, places[n] - done))
            parts.append(word[done:places[n]])
            if n < stop:
                edit = self.edits[n]
                parts.append(self.after[edit.new_start:edit.new_end])
                done = places[n] + edit.end - edit.start
        # Words differ in length, so one stretched run is no misfit.
        return "".join(parts), cost - most_stretch

    cdef with_other_end(self, str word, Edit edit):
        old = self.before[edit.start:]
        if not word.endswith(old):
            return None
        return word[:len(word) - len(old)] + self.after[edit.new_start:], 0.0

    cdef double place(
        self, int* places, str word, str shape, str model_shape, int first, int stop
    ) noexcept:
        """Find where each edit starts in the word, and then its end, for the least cost."""
        cdef double costs[MOST_EDITS + 1][LONGEST + 1]
        cdef int came_from[MOST_EDITS + 1][LONGEST + 1]
        cdef int size = len(word), n, at, last, gone = 0
        cdef double cost
        cdef bint fits
        for n in range(first, stop + 1):
            fits = False
            for at in range(size + 1):
                costs[n][at] = NOWHERE
                if not (self.can_start(word, at, self.edits[n]) if n < stop else at == size):
                    continue
                if n == first:
                    costs[n][at] = self.stretch(n, first, stop, at)
                for last in range(at - gone + 1 if n > first else 0):
                    if costs[n - 1][last] < NOWHERE:
                        cost = costs[n - 1][last] + self.stretch(n, first, stop, at - gone - last)
                        if cost < costs[n][at]:
                            costs[n][at], came_from[n][at] = cost, last
                if n < stop:
                    costs[n][at] += self.context(word, shape, model_shape, at, self.edits[n])
                fits |= costs[n][at] < NOWHERE
            if not fits:
                return NOWHERE
            if n < stop:
                gone = self.edits[n].end - self.edits[n].start
        places[stop] = size
        for n in range(stop, first, -1):
            places[n - 1] = came_from[n][places[n]]
        return costs[stop][size]

    cdef bint can_start(self, str word, int at, Edit edit) noexcept:
        cdef int n
        if at + edit.end - edit.start > len(word):
            return False
        for n in range(edit.end - edit.start):
            if word[at + n] != self.before[edit.start + n]:
                return False
        return True

    cdef double stretch(self, int n, int first, int stop, int length) noexcept:
        """The cost of keeping `length` letters before edit `n`. An edit at an edge stays there."""
        cdef int model = self.run(n, first, stop)
        if model == length:
            return 0
        if model == 0:
            return NOWHERE
        cdef double cost = OTHER_LENGTH + STRETCH * abs(model - length) / <double>(model + length)
        return ELASTIC * cost if n == 0 or n == self.at_start else cost

    cdef double context(self, str word, str shape, str model_shape, int at, Edit edit) noexcept:
        """The cost of the letters around an edit within the word."""
        cdef int end = at + edit.end - edit.start
        if edit.start == 0 or edit.end == len(self.before):
            return 0
        if at == 0 or end == len(word):
            return OTHER_LETTER + OTHER_KIND
        return (
            OTHER_LETTER * (word[at - 1] != self.before[edit.start - 1])
            + OTHER_LETTER * (word[end] != self.before[edit.end])
            + OTHER_KIND * (shape[at - 1] != model_shape[edit.start - 1])
            + OTHER_KIND * (shape[end] != model_shape[edit.end])
        )
