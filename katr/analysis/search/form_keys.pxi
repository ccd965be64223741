# Building the columns that lead from the parts of a word to lexemes and cells, for one folding.
#
#     stem key    ->  postings, in order of role:                 role, lexeme
#     ending key  ->  prefix keys  ->  edges, in order of origin:  origin, group, ending
#
# An edge's *origin* is a role, or a set of endings that another ending leads to. The sets are
# numbered after the roles, and have the empty prefix.
#
# For running text, the beginnings of the parts are keys too, wherever a token may end in them.


def form_keys(IndexTables tables not None, Folding folding):
    """The columns for a `SearchByForm`."""
    return FormKeyMaker(tables, folding).make()


@cython.final
cdef class FormKeyMaker:
    cdef IndexTables tables
    cdef bint is_for_text
    cdef dict columns
    cdef KeyMaker stems, prefixes, endings
    cdef Words first_roles  # for each table, and then the number of roles
    cdef Words ending_keys  # for each affix
    cdef Words beginnings
    # For each edge.
    cdef Words edge_keys, edge_prefixes, edge_origins, edge_groups, edge_endings

    def __cinit__(self, IndexTables tables, Folding folding):
        self.tables, self.columns = tables, {}
        self.is_for_text = folding is not None and folding.is_for_text
        self.stems = KeyMaker(folding)
        self.prefixes = KeyMaker(folding)
        self.endings = KeyMaker(folding)
        self.first_roles = Words()
        self.beginnings = Words()
        self.edge_keys = Words()
        self.edge_prefixes = Words()
        self.edge_origins = Words()
        self.edge_groups = Words()
        self.edge_endings = Words()

    cdef dict make(self):
        self.number_roles()
        self.put_postings()
        self.list_edges()
        self.put_edges()
        self.put_set_hints()
        self.put_stem_beginnings()
        put_keys(self.columns, "stem keys", self.stems.keys.strings, NEVER)
        put_keys(self.columns, "prefix keys", self.prefixes.keys.strings, FROM_START)
        scanned = FROM_START if self.tables.has_inner_sets() else FROM_END
        put_keys(self.columns, "ending keys", self.endings.keys.strings, scanned)
        return self.columns

    cdef int number_roles(self) except -1:
        cdef IndexTables tables = self.tables
        cdef Run groups
        cdef u32 stems, roles = 0
        for table in range(tables.group_cells.count()):
            self.first_roles.push(roles)
            groups, stems = tables.group_cells.run(table), 0
            for group in range(groups.first, groups.end):
                stems = max(stems, tables.group_stems.at(group) + 1)
            roles += min(stems, groups.end - groups.first)
        return self.first_roles.push(roles)

    cdef int put_postings(self) except -1:
        cdef IndexTables tables = self.tables
        cdef Words stem_keys = self.stems.add_all(tables.stems)
        cdef Words keys = Words(), roles = Words(), lexemes = Words()
        cdef Run own
        cdef u32 first_role
        for lexeme in range(tables.lexeme_stems.count()):
            own = tables.lexeme_stems.run(lexeme)
            first_role = word_at(self.first_roles, tables.lexeme_tables.at(lexeme))
            for at in range(own.first, own.end):
                keys.push(word_at(stem_keys, tables.lexeme_stems.items.at(at)))
                roles.push(first_role + at - own.first)
                lexemes.push(lexeme)
        cdef Sorting postings = Sorting(keys.size)
        postings.sort_by(roles)
        postings.sort_by(keys)
        postings.put_lists(self.columns, "posting roles", roles)
        self.columns["posting lexemes"] = postings.column(lexemes)
        return 0

    cdef int list_edges(self) except -1:
        cdef IndexTables tables = self.tables
        cdef u32 role, prefix, following, roles = self.first_roles.data[self.first_roles.size - 1]
        cdef u32 no_prefix = self.prefixes.add(span_of(b""))
        cdef Run groups
        self.endings.add(span_of(b""))  # The beginning of a stem is followed by nothing.
        self.ending_keys = self.endings.add_all(tables.affixes)
        for table in range(self.first_roles.size - 1):
            groups = tables.group_cells.run(table)
            for group in range(groups.first, groups.end):
                role = self.first_roles.data[table] + tables.group_stems.at(group)
                prefix = self.prefixes.add(tables.affixes.text(tables.group_prefixes.at(group)))
                self.add_edges(min(role, roles), prefix, group, tables.group_endings.at(group))
        cdef Words inner_sets = Words()
        for ending in range(tables.ending_nexts.count):
            following = tables.ending_nexts.at(ending)
            if 0 < following <= tables.ending_cells.count():
                inner_sets.push(following - 1)
        inner_sets.sort_distinct(0)
        for following in inner_sets.data[: inner_sets.size]:
            self.add_edges(roles + following, no_prefix, 0, following)
        self.columns["roles"] = column_of(Slice(&roles, 1))
        return 0

    cdef int add_edges(self, u32 origin, u32 prefix, u32 group, u32 endings) except -1:
        cdef IndexTables tables = self.tables
        cdef Run run = tables.ending_cells.run(endings)
        cdef u32 text
        self.beginnings.size = 0
        for ending in range(run.first, run.end):
            text = tables.ending_texts.at(ending)
            self.add_edge(word_at(self.ending_keys, text), prefix, origin, group, 1 + ending)
            if self.is_for_text:
                self.endings.add_beginnings(tables.affixes.text(text), self.beginnings)
        self.beginnings.sort_distinct(0)
        for key in self.beginnings.data[: self.beginnings.size]:
            self.add_edge(key, prefix, origin, group, 0)
        return 0

    cdef int add_edge(self, u32 key, u32 prefix, u32 origin, u32 group, u32 ending) except -1:
        """`ending` counts from 1. It is 0 if the key is only the beginning of an ending."""
        self.edge_keys.push(key)
        self.edge_prefixes.push(prefix)
        self.edge_origins.push(origin)
        self.edge_groups.push(group)
        return self.edge_endings.push(ending)

    cdef int put_edges(self) except -1:
        cdef Sorting edges = Sorting(self.edge_keys.size)
        edges.sort_by(self.edge_origins)
        edges.sort_by(self.edge_prefixes)
        edges.sort_by(self.edge_keys)
        cdef Words prefixes = Words(), prefix_starts = Words(), edge_starts = Words()
        cdef u32 prefix, earlier
        for key in range(edges.starts.size - 1):
            prefix_starts.push(prefixes.size)
            earlier = NONE
            for at in range(edges.starts.data[key], edges.starts.data[key + 1]):
                prefix = self.edge_prefixes.data[edges.order.data[at]]
                if prefix != earlier:
                    prefixes.push(prefix)
                    edge_starts.push(at)
                earlier = prefix
        prefix_starts.push(prefixes.size)
        edge_starts.push(edges.order.size)
        self.columns["ending prefixes"] = column_of(prefixes.whole())
        self.columns["ending prefixes starts"] = column_of(prefix_starts.whole())
        self.columns["edge origins"] = edges.column(self.edge_origins)
        self.columns["edge origins starts"] = column_of(edge_starts.whole())
        self.columns["edge groups"] = edges.column(self.edge_groups)
        self.columns["edge endings"] = edges.column(self.edge_endings)
        return 0

    cdef int put_set_hints(self) except -1:
        """For each set, bits for its endings' first letters, and for the keys that lead on."""
        cdef IndexTables tables = self.tables
        cdef Words initials = zero_words(tables.ending_cells.count())
        cdef Words leading = zero_words(tables.ending_cells.count())
        for number in range(leading.size):
            run = tables.ending_cells.run(number)
            for ending in range(run.first, run.end):
                key = word_at(self.ending_keys, tables.ending_texts.at(ending))
                text = self.endings.keys.strings.get(key)
                if text.size:
                    initials.data[number] |= bit_of_initial(text)
                if tables.ending_nexts.at(ending):
                    leading.data[number] |= <u32>1 << key % 32
                    initials.data[number] |= 0 if text.size else NONE
        self.columns["set initials"] = column_of(initials.whole())
        self.columns["leading keys"] = column_of(leading.whole())
        return 0

    cdef int put_stem_beginnings(self) except -1:
        """Those of the prefixes count too, as they may follow the empty prefix."""
        cdef IndexTables tables = self.tables
        cdef Words are_beginnings = Words()
        self.beginnings.size = 0
        if self.is_for_text:
            for stem in range(tables.stems.count()):
                self.stems.add_beginnings(tables.stems.text(stem), self.beginnings)
            for group in range(tables.group_prefixes.count):
                prefix = tables.affixes.text(tables.group_prefixes.at(group))
                self.stems.add_beginnings(prefix, self.beginnings)
        for key in self.beginnings.data[: self.beginnings.size]:
            while are_beginnings.size <= key:
                are_beginnings.push(False)
            are_beginnings.data[key] = True
        self.columns["stem beginnings"] = column_of(are_beginnings.whole())
        return 0


cdef inline u32 bit_of_initial(Span text) noexcept:
    """One of 32 bits, by the last byte of the text's first letter."""
    cdef size_t at = 0
    while at + 1 < text.size and is_within_letter(text.data[at + 1]):
        at += 1
    return <u32>1 << text.data[at] % 32


cdef inline u32 word_at(Words words, u32 number) noexcept:
    """As with a column, a number past the end gives 0."""
    return words.data[number] if number < words.size else 0
