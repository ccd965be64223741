# From the name of a cell, such as `Dog+pl` or `dog+N+Pl`, to its forms.


@cython.final
cdef class SearchByCell(Search):
    """A name is a lexeme's lemma, and then what `tags_of` gives for a path and a class.

    Each tag starts with `+`. With `by_class`, the tags may differ between word classes.
    """

    cdef bint by_class
    cdef Keys name_keys, tag_keys
    cdef Lists lexemes, cells  # for each of those
    cdef Column classes  # beside `cells`

    def __cinit__(self, IndexTables tables not None, Folding folding, bint by_class, tags_of):
        cdef dict columns = {}
        self.tables, self.folding, self.by_class = tables, folding, by_class
        self.put_names(columns)
        self.put_tags(columns, tags_of)
        self.name_keys, self.lexemes = Keys(columns, "names"), Lists(columns, "lexemes")
        self.tag_keys, self.cells = Keys(columns, "tags"), Lists(columns, "cells")
        self.classes = Column(columns["classes"])

    cdef int put_names(self, dict columns) except -1:
        cdef KeyMaker maker = KeyMaker(self.folding)
        cdef Words keys = Words(), lexemes = Words()
        cdef Bytes name = Bytes()
        for lexeme in range(self.tables.lexeme_stems.count()):
            name.size = 0
            self.tables.add_name(self.tables.lemmas, lexeme, name)
            keys.push(maker.add(name.since(0)))
            lexemes.push(lexeme)
        cdef Sorting sorting = Sorting(keys.size)
        sorting.sort_by(keys)
        sorting.put_lists(columns, "lexemes", lexemes)
        return put_keys(columns, "names", maker.keys.strings, NEVER)

    cdef int put_tags(self, dict columns, tags_of) except -1:
        cdef KeyMaker maker = KeyMaker(self.folding)
        cdef Words keys = Words(), cells = Words(), classes = Words(), used = Words()
        for lexeme in range(self.tables.lexeme_stems.count()):
            used.push(self.class_of(lexeme))
        used.sort_distinct(0)
        for cell in range(self.tables.cell_atoms.count()):
            path = self.tables.path(cell)
            for word_class in used.data[: used.size]:
                tags = tags_of(path, item_of(self.tables.word_classes, word_class)).encode()
                keys.push(maker.add(span_of(tags)))
                cells.push(cell)
                classes.push(word_class)
        cdef Sorting sorting = Sorting(keys.size)
        sorting.sort_by(keys)
        sorting.put_lists(columns, "cells", cells)
        columns["classes"] = sorting.column(classes)
        return put_keys(columns, "tags", maker.keys.strings, NEVER)

    cdef inline u32 class_of(self, u32 lexeme) noexcept:
        return self.tables.lexeme_classes.at(lexeme) if self.by_class else 0

    cdef int add_hits(self, Hits hits) except -1:
        cdef Span key = hits.key
        cdef u32 name, tag, lexeme
        cdef Run lexemes, cells
        for size in range(min(key.size, <size_t>self.name_keys.longest) + 1):
            if size < key.size and key.data[size] != c"+":
                continue
            name = self.name_keys.find(Span(key.data, size), hash_of(Span(key.data, size)))
            if name == NONE:
                continue
            tag = self.tag_keys.find(after(key, size), hash_of(after(key, size)))
            if tag == NONE:
                continue
            lexemes, cells = self.lexemes.run(name), self.cells.run(tag)
            for named in range(lexemes.first, lexemes.end):
                lexeme = self.lexemes.items.at(named)
                for at in range(cells.first, cells.end):
                    if self.classes.at(at) == self.class_of(lexeme):
                        self.add_cell(lexeme, self.cells.items.at(at), hits)
        return 0

    cdef int add_cell(self, u32 lexeme, u32 cell, Hits hits) except -1:
        cdef Lists cells = self.tables.group_cells
        cdef Run groups = covering(cells, self.tables.lexeme_tables.at(lexeme), cell)
        cdef Hit place = Hit(lexeme, cell, 0, 0, 0, 0)
        for group in range(groups.first, groups.end):
            place.group = group
            endings = self.tables.group_endings.at(group)
            self.add_forms(place, endings, cell - cells.items.at(group), 0, hits)
        return 0

    cdef int add_forms(self, Hit place, u32 endings, u32 cell, u32 depth, Hits hits) except -1:
        """Add the forms of a set of endings. `cell` is counted from the set's first."""
        cdef Lists cells = self.tables.ending_cells
        cdef Run run = covering(cells, endings, cell)
        cdef u32 following, rest
        cdef size_t start
        for ending in range(run.first, run.end if depth < MOST_ENDINGS else run.first):
            hits.trail[depth] = ending
            following, rest = self.tables.ending_nexts.at(ending), cell - cells.items.at(ending)
            if following:
                self.add_forms(place, following - 1, rest, depth + 1, hits)
            elif rest == 0:
                start = hits.forms.size
                hits.spell(self.tables, place.lexeme, place.group, depth + 1)
                hits.add(place.lexeme, place.cell, place.group, depth + 1, start)
        return 0


cdef inline Run covering(Lists cells, u32 number, u32 cell) noexcept:
    """The items of a list that start at the cell, or else the last that starts before it."""
    cdef Run run = cells.run(number)
    # In most lists each cell has one item, and then there is no need to seek it.
    cdef u32 first = run.first + cell
    if not (first < run.end and cells.items.at(first) == cell != cells.items.at(first - 1)):
        first = cells.items.seek(run, cell)
    cdef u32 end = first
    while end < run.end and cells.items.at(end) == cell:
        end += 1
    if first == end and first > run.first:
        return Run(first - 1, end)
    return Run(first, end)
