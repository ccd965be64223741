# From paradigms straight to lines. Prefixes and endings are escaped once for all, and a stem once
# for its lexeme. A line is then a few *strands*, each of two copies: a *joint*, which stays the
# same through a set of endings, and the text that is kept for the cell or for the ending.
#
#     Rose │ ⇥sg acc ║ ⇥ros │ am ║ ⏎
#
# If a letter's escape may depend on the rest of the field, its forms are written one by one.

cdef struct Strand:  # as the inner loop wants it
    Span joint
    const u8* texts
    const u32* ends
    bint is_by_cell  # and not by ending


cdef struct Places:  # of a group's texts in the lists of a `StrandWriter`
    u32 prefix  # among the endings; NONE if it has none
    u32 stem
    u32 first_ending


cdef enum:
    MOST_STRANDS = 4
    FEWEST_STEMS_MET_TOGETHER = 4


@cython.final
cdef class StrandWriter:
    """Writes a field that is new in each line: the path, the form or the atoms."""

    cdef FieldWriter field
    cdef Bytes joint
    cdef size_t lexeme_size  # how much of it is the same for all of a lexeme's lines
    # Unless the field is the path.
    cdef Strings endings, stems

    def __cinit__(self, FieldWriter field):
        self.field = field
        self.joint = Bytes()
        self.endings = Strings()
        self.stems = Strings()

    cdef inline int keep(self, WrittenText text, Strings kept) except -1 nogil:
        """False if it cannot be escaped apart from the rest of its field."""
        cdef bint is_plain = self.field.escaper.add_part(self.field.part_of(text), kept.text)
        kept.finish()
        return is_plain

    cdef inline int keep_plain_stems(self, WrittenParadigm paradigm, u32* places) except -1 nogil:
        """False if one needs an escape. Each is followed by its atoms, which are not used."""
        cdef const Written* stem = <Written*>paradigm.stems.data
        cdef size_t at, count = paradigm.stem_count()
        if not self.field.escaper.leaves_alone(paradigm.text.since(0)):
            return False
        self.stems.text.extend(paradigm.text.since(0))
        cdef u32* ends = self.stems.ends.claim(2 * count)
        for at in range(count):
            ends[2 * at] = stem[at].start + stem[at].size
            ends[2 * at + 1] = ends[2 * at] + stem[at].atoms_size
            places[at] = 2 * at
        return True

    cdef inline int start_joint(self, Places places) except -1 nogil:
        self.joint.size = self.lexeme_size
        if places.prefix != NONE:
            self.joint.extend_in_blocks(self.endings.get(places.prefix))
        return self.joint.extend_in_blocks(self.stems.get(places.stem))

    cdef inline u8* copy_whole(self, Places places, u32 cell, u8* target) noexcept nogil:
        """The strand of a line that has the first ending, whatever the joint is set for."""
        target = copy_in_blocks(target, Span(self.joint.data, self.lexeme_size))
        if self.field.source == PATH:
            return copy_in_blocks(target, self.field.kept.get(cell))
        if places.prefix != NONE:
            target = copy_in_blocks(target, self.endings.get(places.prefix))
        target = copy_in_blocks(target, self.stems.get(places.stem))
        return copy_in_blocks(target, self.endings.get(places.first_ending))

    cdef inline Strand strand(self, u32 first_ending) noexcept nogil:
        if self.field.source == PATH:
            return Strand(
                self.joint.since(0), self.field.kept.text.data, self.field.kept.ends.data, True
            )
        return Strand(
            self.joint.since(0),
            self.endings.text.data,
            self.endings.ends.data + first_ending,
            False,
        )


@cython.final
cdef class ParadigmWriter:
    # The loops without the GIL hold a strand by its address, so that no reference is counted.

    cdef LineWriter lines
    cdef list strands
    cdef size_t count  # of strands; 0 if all forms must be written one by one
    cdef void* every[MOST_STRANDS]
    cdef void* texts[MOST_STRANDS]  # those of the form and the atoms
    cdef size_t text_count
    cdef Bytes last_joint  # the rest of the line
    # The sets of endings that it has met.
    cdef u32 generation
    cdef Words first_endings  # for each, its place in `StrandWriter.endings`; NONE, or TOO_HARD
    cdef u32 ending_count
    cdef size_t ending_room
    # The paradigm in hand.
    cdef void* paradigm
    cdef Words stem_places  # for each stem, its place in `StrandWriter.stems`; NONE, or TOO_HARD
    cdef u32 stem_count
    cdef Bytes form, atoms

    def __cinit__(self, LineWriter lines):
        cdef FieldWriter field
        cdef StrandWriter strand
        self.lines = lines
        self.strands = [StrandWriter(field) for field in lines.fields if field.source >= PATH]
        if len(self.strands) <= MOST_STRANDS and not lines.number.size:
            for strand in self.strands:
                self.every[self.count] = <void*>strand
                self.count += 1
                if strand.field.source > PATH:
                    self.texts[self.text_count] = <void*>strand
                    self.text_count += 1
        self.last_joint = Bytes()
        self.first_endings = Words()
        self.stem_places = Words()
        self.form = Bytes()
        self.atoms = Bytes()

    cdef inline int write(
        self, WrittenParadigm paradigm, Span name, u32 generation
    ) except -1 nogil:
        cdef const ParadigmGroup* group
        cdef Places places
        cdef bint is_bare
        cdef u32 at
        if generation != self.generation:
            self.forget_endings(generation)
        self.lines.meet_lexeme(name, paradigm.lemma.since(0) if paradigm.lemma.size else name)
        self.paradigm = <void*>paradigm
        self.meet_lexeme(paradigm)
        if paradigm.stem_count() >= FEWEST_STEMS_MET_TOGETHER:
            self.meet_plain_stems(paradigm)
        for at in range(paradigm.group_count()):
            group = paradigm.group(at)
            is_bare = group.prefix == BARE and group.endings == BARE
            if is_bare and self.stem_places.data[group.stem] == NONE:
                self.lines.write_line(paradigm.first_path + group.cell, paradigm.stem(group.stem))
            elif not (self.count and self.find_places(paradigm, group, &places)):
                paradigm.walk(group, write_joined, <void*>self)
            elif is_one_ending(paradigm.sets.get(group.endings)):
                self.write_only_line(paradigm, group, places)
            else:
                self.start_joints(places)
                self.write_set(paradigm.sets, group.endings, paradigm.first_path + group.cell)
        return 0

    cdef void forget_endings(self, u32 generation) noexcept nogil:
        cdef size_t at
        self.generation = generation
        self.first_endings.size = self.ending_count = self.ending_room = 0
        for at in range(self.text_count):
            (<StrandWriter>self.texts[at]).endings.clear()

    cdef inline int meet_lexeme(self, WrittenParadigm paradigm) except -1 nogil:
        """Make the joints, as far as they do not depend on the group."""
        cdef void* field = <void*>self.lines.first_field
        cdef size_t at = 0
        memset(self.stem_places.scratch(paradigm.stem_count()), 0xFF, 4 * paradigm.stem_count())
        self.stem_count = self.last_joint.size = 0
        while self.count and field != <void*>None:
            if (<FieldWriter>field).source < PATH:
                self.last_joint.extend_in_blocks((<FieldWriter>field).kept.get(0))
            else:
                self.end_joint(<StrandWriter>self.every[at])
                at += 1
            field = <void*>(<FieldWriter>field).next
        return self.last_joint.extend_in_blocks(self.lines.ending.since(0))

    cdef inline int end_joint(self, StrandWriter strand) except -1 nogil:
        strand.joint.size = 0
        strand.joint.extend_in_blocks(self.last_joint.since(0))
        self.last_joint.size = 0
        if strand.field.source > PATH:
            strand.joint.extend_in_blocks(strand.field.escaper.opening)
            self.last_joint.extend_in_blocks(strand.field.escaper.closing)
            strand.stems.clear()
        strand.lexeme_size = strand.joint.size
        return 0

    cdef inline int find_places(
        self, WrittenParadigm paradigm, const ParadigmGroup* group, Places* places
    ) except -1 nogil:
        """False if the group cannot be written from its parts."""
        cdef u32* stem = self.stem_places.data + group.stem
        if stem[0] == NONE:
            stem[0] = self.meet_stem(paradigm.stem(group.stem))
        places[0] = Places(NONE, stem[0], self.first_ending(paradigm.sets, group.endings))
        if group.prefix != BARE:
            places.prefix = self.first_ending(paradigm.sets, group.prefix)
        if paradigm.stem(group.stem).form.size == 0:
            if self.has_empty(paradigm, group.prefix) and self.has_empty(paradigm, group.endings):
                return False  # The field may be empty, and is then written in another way.
        return TOO_HARD not in (places.prefix, places.stem, places.first_ending)

    cdef inline int write_only_line(
        self, WrittenParadigm paradigm, const ParadigmGroup* group, Places places
    ) except -1 nogil:
        """Joints do not pay for a group with one form."""
        cdef const u32* cell = self.lines.cells.of(paradigm.first_path + group.cell)
        cdef size_t at
        if cell[0] == NONE:
            self.meet_cells(paradigm)
        self.lines.out.reserve(
            self.lines.room_for(paradigm.stem(group.stem)) + 2 * self.ending_room
        )
        cdef u8* target = self.lines.out.data + self.lines.out.size
        for at in range(self.count):
            target = (<StrandWriter>self.every[at]).copy_whole(places, cell[0], target)
        self.lines.out.size = copy_in_blocks(target, self.last_joint.since(0)) - self.lines.out.data
        invariant(self.lines.out.size + BLOCK_BYTES <= self.lines.out.capacity)
        return 0

    cdef inline bint has_empty(self, WrittenParadigm paradigm, u32 number) noexcept nogil:
        return paradigm.sets.get(number).has_empty

    cdef inline int start_joints(self, Places places) except -1 nogil:
        cdef size_t at
        for at in range(self.text_count):
            (<StrandWriter>self.texts[at]).start_joint(places)
        return 0

    cdef int meet_plain_stems(self, WrittenParadigm paradigm) except -1 nogil:
        """Take all at once, if none needs an escape. Atoms always do, for their separators."""
        if self.text_count != 1 or self.lines.needs_atoms:
            return 0
        if (<StrandWriter>self.texts[0]).keep_plain_stems(paradigm, self.stem_places.data):
            self.stem_count = 2 * paradigm.stem_count()
        return 0

    cdef inline i64 meet_stem(self, WrittenText stem) except -1 nogil:
        cdef bint is_plain = True
        cdef size_t at
        cdef void* strand
        for at in range(self.text_count):
            strand = self.texts[at]
            is_plain &= (<StrandWriter>strand).keep(stem, (<StrandWriter>strand).stems)
        self.stem_count += 1
        return self.stem_count - 1 if is_plain else TOO_HARD

    cdef inline i64 first_ending(self, EndingSets sets, u32 number) except -1 nogil:
        if number >= self.first_endings.size or self.first_endings.data[number] == NONE:
            self.meet_set(sets, number)
        return self.first_endings.data[number]

    cdef int meet_set(self, EndingSets sets, u32 number) except -1 nogil:
        cdef const EndingSet* endings = sets.get(number)
        cdef u32 at, first = self.ending_count
        cdef bint are_plain = True
        for at in range(endings.count):
            are_plain &= self.meet_ending(ending_text(endings, at))
        for at in range(endings.count):
            if ending_of(endings, at).next != NONE:
                are_plain &= self.first_ending(sets, ending_of(endings, at).next) != TOO_HARD
        while self.first_endings.size <= number:
            self.first_endings.push(NONE)
        self.first_endings.data[number] = first if are_plain else TOO_HARD
        return 0

    cdef inline int meet_ending(self, WrittenText ending) except -1 nogil:
        cdef bint is_plain = True
        cdef size_t at, room = 0
        cdef void* strand
        for at in range(self.text_count):
            strand = self.texts[at]
            is_plain &= (<StrandWriter>strand).keep(ending, (<StrandWriter>strand).endings)
            room += (<StrandWriter>strand).endings.get(self.ending_count).size
        self.ending_count += 1
        self.ending_room = max(self.ending_room, room)
        return is_plain

    cdef inline int write_set(self, EndingSets sets, u32 number, u32 path) except -1 nogil:
        """Write a set of endings. `path` is the number of the path of its cell 0."""
        cdef const EndingSet* endings = sets.get(number)
        if endings.has_branches:
            return self.write_branches(sets, number, path)
        return self.copy_lines(endings, self.first_endings.data[number], 0, path)

    cdef int write_branches(self, EndingSets sets, u32 number, u32 path) except -1 nogil:
        cdef const EndingSet* endings = sets.get(number)
        cdef const Ending* branch
        cdef u32 at = 0, first_ending = self.first_endings.data[number]
        while True:
            at = self.copy_lines(endings, first_ending, at, path)
            if at == endings.count:
                return 0
            branch = ending_of(endings, at)
            self.add_to_joints(first_ending + at)
            self.write_set(sets, branch.next, path + branch.cell)
            self.take_from_joints(first_ending + at)
            at += 1

    cdef inline int add_to_joints(self, u32 ending) except -1 nogil:
        cdef size_t at
        for at in range(self.text_count):
            (<StrandWriter>self.texts[at]).joint.extend_in_blocks(
                (<StrandWriter>self.texts[at]).endings.get(ending)
            )
        return 0

    cdef inline void take_from_joints(self, u32 ending) noexcept nogil:
        cdef size_t at
        cdef size_t* size
        for at in range(self.text_count):
            size = &(<StrandWriter>self.texts[at]).joint.size
            size[0] -= (<StrandWriter>self.texts[at]).endings.get(ending).size

    cdef i64 copy_lines(
        self, const EndingSet* endings, u32 first_ending, u32 at, u32 path
    ) except -1 nogil:
        """Write the endings from `at` on, up to one that leads on. Returns where it stops."""
        while True:
            # With a fixed count, the C compiler keeps the strands in registers.
            if self.count == 2:
                at = self.copy_known_lines(endings, first_ending, at, path, 2)
            elif self.count == 3:
                at = self.copy_known_lines(endings, first_ending, at, path, 3)
            else:
                at = self.copy_known_lines(endings, first_ending, at, path, self.count)
            if at == endings.count or ending_of(endings, at).next != NONE:
                return at
            self.meet_cells(<WrittenParadigm>self.paradigm)

    cdef int meet_cells(self, WrittenParadigm paradigm) except -1 with gil:
        """All at once, as threads that take the GIL for each cell would mostly wait for it."""
        cdef u32 at
        for at in range(paradigm.group_count()):
            paradigm.walk(paradigm.group(at), meet_cell_of_form, <void*>self.lines)
        return 0

    cdef inline i64 copy_known_lines(
        self, const EndingSet* endings, u32 first_ending, size_t at, u32 path, size_t count
    ) except -1 nogil:
        """Write endings likewise, but stop also at a cell that has not been met."""
        cdef const u32* cells = self.lines.cells.numbers.data + path
        cdef const Ending* ending = ending_of(endings, 0)
        cdef Strand[MOST_STRANDS] strands
        cdef Span last_joint = self.last_joint.since(0)
        cdef const u32* ends
        cdef u32 cell
        cdef size_t number, end = endings.count
        cdef size_t room = last_joint.size + self.lines.cell_room + self.ending_room
        for number in range(count):
            strands[number] = (<StrandWriter>self.every[number]).strand(first_ending)
            room += strands[number].joint.size
        self.lines.out.reserve(room * (end - at))
        cdef u8* target = self.lines.out.data + self.lines.out.size
        while at < end:
            cell = cells[ending[at].cell]
            if cell == NONE or ending[at].next != NONE:
                break
            for number in range(count):
                target = copy_in_blocks(target, strands[number].joint)
                ends = strands[number].ends + (cell if strands[number].is_by_cell else at)
                target = copy_in_blocks(
                    target, Span(strands[number].texts + ends[0], ends[1] - ends[0])
                )
            target = copy_in_blocks(target, last_joint)
            at += 1
        self.lines.out.size = target - self.lines.out.data
        invariant(self.lines.out.size + BLOCK_BYTES <= self.lines.out.capacity)
        return at

    cdef inline int write_joined(
        self, u32 path, WrittenText head, WrittenText ending
    ) except -1 nogil:
        self.form.size = self.atoms.size = 0
        self.form.extend_in_blocks(head.form)
        self.form.extend_in_blocks(ending.form)
        self.atoms.extend_in_blocks(head.atoms)
        self.atoms.extend_in_blocks(ending.atoms)
        return self.lines.write_line(path, WrittenText(self.form.since(0), self.atoms.since(0)))


cdef int meet_cell_of_form(
    void* lines, u32 path, WrittenText _head, WrittenText _ending
) except -1 nogil:
    if (<LineWriter>lines).cells.of(path)[0] == NONE:
        (<LineWriter>lines).meet_cell(path)
    return 0


cdef int write_joined(void* writer, u32 path, WrittenText head, WrittenText ending) except -1 nogil:
    return (<ParadigmWriter>writer).write_joined(path, head, ending)
