# The grouping of a chart's classes joins the two nearest groups until one is left.

@cython.final
cdef class ClassGroup:
    """Some classes that have been joined, or a single one."""

    cdef int number
    cdef int[::1] members
    # For each class, the columns in which the group lacks its value. A lone class has none stored.
    cdef uint64_t[:, ::1] lacking
    # The groups that were made before this one, the nearest first, and the first that is alive.
    cdef int[::1] partners, distances
    cdef int nearest


@cython.final
cdef class Grouping:
    """Two groups are as far apart as the columns in which each has a value that the other lacks."""

    cdef Differences differences
    cdef list groups  # by number, with None for one that has been joined
    cdef bytearray is_joined

    def __init__(self, Differences differences not None):
        self.differences = differences
        self.groups = []
        self.is_joined = bytearray(2 * differences.height)
        for row in range(differences.height):
            self.add(array("i", [row]), None)

    def join_nearest(self):
        """Join the earliest of the nearest pairs. Returns their numbers and their distance."""
        cdef ClassGroup group, left, right = None
        cdef int row, word, distance = 0, partner = 0
        for group in self.groups:
            if group is None or not self.find_partner(group):
                continue
            if (
                right is None
                or group.distances[group.nearest] < distance
                or group.distances[group.nearest] == distance
                and group.partners[group.nearest] < partner
            ):
                right = group
                distance, partner = group.distances[group.nearest], group.partners[group.nearest]
        if right is None:
            raise ValueError("only one group is left")
        left = self.groups[partner]
        shape = self.differences.height, self.differences.words
        cdef uint64_t[:, ::1] lacking = memoryview(bytearray(8 * prod(shape))).cast("Q", shape)
        for row in range(lacking.shape[0]):
            for word in range(lacking.shape[1]):
                lacking[row, word] = self.lacks(left, row, word) & self.lacks(right, row, word)
        for group in (left, right):
            self.groups[group.number] = None
            self.is_joined[group.number] = True
        self.add(left.members.base + right.members.base, lacking)
        return left.number, right.number, distance

    cdef bint find_partner(self, ClassGroup group) noexcept:
        cdef char *is_joined = self.is_joined
        while group.nearest < group.partners.shape[0]:
            if not is_joined[group.partners[group.nearest]]:
                return True
            group.nearest += 1
        return False

    cdef int add(self, members, uint64_t[:, ::1] lacking) except -1:
        cdef ClassGroup group = ClassGroup(), other
        cdef int at
        PyErr_CheckSignals()
        group.number, group.members, group.lacking = len(self.groups), members, lacking
        cdef list others = [other for other in self.groups if other is not None]
        cdef int[::1] distances = array("i", [0]) * len(others)
        for at, other in enumerate(others):
            distances[at] = self.distance(group, other)
        cdef int[::1] places = distances.base[:]
        sort_into_places(places, self.differences.width)
        group.partners, group.distances = distances.base[:], distances.base[:]
        for at, other in enumerate(others):
            group.partners[places[at]] = other.number
            group.distances[places[at]] = distances[at]
        self.groups.append(group)
        return 0

    cdef inline uint64_t lacks(self, ClassGroup group, int row, int word) noexcept:
        if group.members.shape[0] == 1:
            return self.differences.word(group.members[0], row, word)
        return group.lacking[row, word]

    cdef int distance(self, ClassGroup large, ClassGroup small) noexcept:
        cdef uint64_t only_small, both
        cdef int at, word, total = 0
        if large.members.shape[0] < small.members.shape[0]:
            return self.distance(small, large)
        for word in range(self.differences.words):
            only_small = both = 0
            for at in range(small.members.shape[0]):
                only_small |= self.lacks(large, small.members[at], word)
            # A few members of the large group usually settle every column that can count.
            for at in range(large.members.shape[0]):
                both |= self.lacks(small, large.members[at], word) & only_small
                if both == only_small:
                    break
            total += ones(both)
        return total
