# From a word to its lexemes and cells. form_keys.pxi draws the columns.

cdef struct Cut:  # a place in a word's key where a stem may end
    u32 prefix  # its key
    u32 stem_start
    u32 stem_end
    u32 likely_stem  # its key, as far as the marks tell
    u64 stem_hash


cdef enum:
    CUT_WORDS = 6
    MOST_STEMS_IN_CACHE = 20_000
    MOST_KEPT_RUNS = 1 << 18


cdef struct FormMatch:  # a word as far as it has been matched
    Run postings  # of its stem, all with one role
    u32 group
    u32 cell
    u32 depth  # its endings, which are in `Hits.trail`


@cython.final
cdef class SearchByForm(Search):
    cdef Keys stem_keys, prefix_keys, ending_keys
    cdef Lists posting_roles, ending_prefixes, edge_origins
    cdef Column posting_lexemes, edge_groups, edge_endings, stem_beginnings
    cdef Column set_initials, leading_keys
    cdef u32 roles
    cdef bint has_inner_sets
    cdef Map set_edges  # (origin of a set, ending key) -> its run of edges, in `runs`
    cdef Words runs

    def __cinit__(self, IndexTables tables not None, Folding folding, dict columns not None):
        self.tables, self.folding = tables, folding
        self.stem_keys = Keys(columns, "stem keys")
        self.prefix_keys = Keys(columns, "prefix keys")
        self.ending_keys = Keys(columns, "ending keys")
        self.posting_roles = Lists(columns, "posting roles")
        self.posting_lexemes = Column(columns["posting lexemes"])
        self.ending_prefixes = Lists(columns, "ending prefixes")
        self.edge_origins = Lists(columns, "edge origins")
        self.edge_groups = Column(columns["edge groups"])
        self.edge_endings = Column(columns["edge endings"])
        self.stem_beginnings = Column(columns["stem beginnings"])
        self.set_initials = Column(columns["set initials"])
        self.leading_keys = Column(columns["leading keys"])
        self.roles = Column(columns["roles"]).at(0)
        self.has_inner_sets = tables.has_inner_sets()
        self.needs_warming = self.stem_keys.texts.count() > MOST_STEMS_IN_CACHE
        self.set_edges = Map()
        self.runs = Words()

    cdef int begin(self, Hits hits) except -1:
        cdef KeyScan prefixes = KeyScan(hits.key, 1)
        cdef u32 prefix = 0  # the empty one
        while prefix != NONE:
            self.add_cuts(prefix, prefixes.size - 1, hits)
            prefix = self.prefix_keys.next_key(&prefixes)
        return 0

    cdef inline int add_cuts(self, u32 prefix, size_t start, Hits hits) except -1:
        """The filters choose them with no branch, which the processor would often guess wrongly."""
        cdef Filter stems = self.stem_keys.filter, endings = self.ending_keys.filter
        cdef Filter ends = self.ending_keys.parts
        cdef Span rest = after(hits.key, start)
        cdef size_t count = 0, size = min(rest.size, <size_t>self.stem_keys.longest) + 1
        cdef size_t first_word = hits.cuts.size
        cdef Cut* cuts = <Cut*>hits.cuts.claim(CUT_WORDS * size)
        cdef u64 hash, may_end = True
        while size:
            size -= 1
            if size < rest.size and is_within_letter(rest.data[size]):
                continue
            if not self.has_inner_sets:
                hash = hash_of(after(rest, size))
                if not may_have(ends, hash):
                    break
                may_end = may_have(endings, hash)
            hash = hash_of(Span(rest.data, size))
            cuts[count] = Cut(prefix, start, start + size, 0, hash)
            count += may_end & may_have(stems, hash)
        hits.cuts.size = first_word + CUT_WORDS * count
        return 0

    cdef void warm(self, Hits hits, int step) noexcept:
        cdef Keys stems = self.stem_keys
        cdef Cut* cut
        for at in range(hits.cuts.size // CUT_WORDS):
            cut = <Cut*>hits.cuts.data + at
            slot = stems.first_slot(cut.stem_hash)
            if step == 0:
                stems.marks.prefetch(slot)
                stems.numbers.prefetch(slot)
            elif step == 1:
                cut.likely_stem = stems.likely_number(cut.stem_hash)
                stems.texts.starts.prefetch(cut.likely_stem)
                self.posting_roles.starts.prefetch(cut.likely_stem)
            else:
                stems.texts.items.prefetch(stems.texts.starts.at(cut.likely_stem))
                posting = self.posting_roles.starts.at(cut.likely_stem)
                self.posting_roles.items.prefetch(posting)
                self.posting_lexemes.prefetch(posting)

    cdef int add_hits(self, Hits hits) except -1:
        cdef const u8* key = hits.key.data
        cdef const Cut* cut
        cdef u32 stem
        for at in range(hits.cuts.size // CUT_WORDS):
            cut = <Cut*>hits.cuts.data + at
            text = Span(key + cut.stem_start, cut.stem_end - cut.stem_start)
            rest = Span(key + cut.stem_end, hits.key.size - cut.stem_end)
            if (stem := self.stem_keys.find(text, cut.stem_hash)) != NONE:
                if rest.size == 0 and self.stem_beginnings.at(stem):
                    hits.is_beginning = True
                self.match_ending(self.posting_roles.run(stem), cut.prefix, rest, hits)
        if hits.is_beginning and self.folding is not None:
            hits.is_beginning = not self.ends_in_nothing(hits)
        return 0

    cdef int ends_in_nothing(self, Hits hits) except -1:
        """Whether the last two words have no key. Any number of them would be a beginning."""
        cdef Words spaces = hits.spaces
        self.folding.find_spaces(hits.word, spaces)
        return spaces.size > 1 and spaces.data[spaces.size - 2] == hits.key.size

    cdef inline int match_ending(self, Run postings, u32 prefix, Span rest, Hits hits) except -1:
        cdef KeyScan endings = KeyScan(rest, 0)
        cdef u32 ending
        if self.has_inner_sets:
            while (ending := self.ending_keys.next_key(&endings)) != NONE:
                self.meet(postings, self.edges_of(ending, prefix), rest_of(&endings), hits)
        elif (ending := self.ending_keys.find(rest, hash_of(rest))) != NONE:
            self.meet(postings, self.edges_of(ending, prefix), Span(rest.data, 0), hits)
        return 0

    cdef inline Run edges_of(self, u32 ending, u32 prefix) noexcept:
        cdef Column prefixes = self.ending_prefixes.items
        cdef Run run = self.ending_prefixes.run(ending)
        cdef u32 at = prefixes.seek(run, prefix)
        if at < run.end and prefixes.at(at) == prefix:
            return self.edge_origins.run(at)
        return Run(0, 0)

    cdef int meet(self, Run postings, Run edges, Span rest, Hits hits) except -1:
        """Follow the edges of each role that both sides have. Each side leaps to the other's."""
        cdef Column roles = self.posting_roles.items, origins = self.edge_origins.items
        cdef FormMatch match
        cdef u32 role
        while postings.first < postings.end:
            role = roles.at(postings.first)
            edges.first = origins.seek(edges, role)
            if edges.first == edges.end:
                break
            match.postings.first = postings.first
            postings.first += 1
            postings.first = roles.seek(postings, max(role + 1, origins.at(edges.first)))
            match.postings.end = postings.first
            while edges.first < edges.end and origins.at(edges.first) == role:
                match.group, match.depth = self.edge_groups.at(edges.first), 0
                match.cell = self.tables.group_cells.items.at(match.group)
                self.follow(edges.first, match, rest, hits)
                edges.first += 1
        return 0

    cdef int follow(self, u32 edge, FormMatch match, Span rest, Hits hits) except -1:
        cdef u32 ending = self.edge_endings.at(edge)
        if ending == 0 or match.depth == MOST_ENDINGS:
            hits.is_beginning |= rest.size == 0
            return 0
        ending -= 1
        hits.trail[match.depth] = ending
        match.depth += 1
        match.cell += self.tables.ending_cells.items.at(ending)
        cdef u32 following = self.tables.ending_nexts.at(ending)
        if following:
            if rest.size and not self.set_initials.at(following - 1) & bit_of_initial(rest):
                return 0
            return self.match_in_set(self.roles + following - 1, match, rest, hits)
        hits.arrivals += rest.size == 0
        return 0 if rest.size else self.add_lexemes(match, hits)

    cdef int match_in_set(self, u32 origin, FormMatch match, Span rest, Hits hits) except -1:
        """Many sets are tried at each place of a word, so what they have in common is kept."""
        cdef u32 ending, size, arrivals = hits.arrivals
        cdef u32 leading = self.leading_keys.at(origin - self.roles)
        if leading and hits.dead_ends.get(pair(origin, rest.size)) != NONE:
            return 0
        cdef size_t at = self.list_endings(rest, hits)
        while hits.endings.data[at] != NONE:
            ending, size = hits.endings.data[at], hits.endings.data[at + 1]
            at += 2
            if size == rest.size or leading >> ending % 32 & 1:
                number = self.run_in_set(origin, ending)
                edges = (<Run*>self.runs.data)[number]
                for edge in range(edges.first, edges.end):
                    self.follow(edge, match, Span(rest.data + size, rest.size - size), hits)
        if leading and arrivals == hits.arrivals:
            hits.dead_ends.place(pair(origin, rest.size))[0] = True
        return 0

    cdef inline i64 list_endings(self, Span rest, Hits hits) except -1:
        cdef KeyScan endings = KeyScan(rest, 0)
        cdef u32 ending, first = hits.listed.get(rest.size)
        if first == NONE:
            first = hits.listed.place(rest.size)[0] = hits.endings.size
            while (ending := self.ending_keys.next_key(&endings)) != NONE:
                hits.endings.push(ending)
                hits.endings.push(endings.size - 1)
            hits.endings.push(NONE)
        return first

    cdef inline i64 run_in_set(self, u32 origin, u32 ending) except -1:
        cdef u32 number = self.set_edges.get(pair(origin, ending))
        return self.learn_edges(origin, ending) if number == NONE else number

    cdef i64 learn_edges(self, u32 origin, u32 ending) except -1:
        cdef Run edges = self.edges_of(ending, 0)
        cdef Column origins = self.edge_origins.items
        if self.set_edges.count == MOST_KEPT_RUNS:
            self.set_edges.clear()
            self.runs.size = 0
        self.runs.push(origins.seek(edges, origin))
        self.runs.push(origins.seek(edges, origin + 1))
        self.set_edges.place(pair(origin, ending))[0] = self.runs.size // 2 - 1
        return self.runs.size // 2 - 1

    cdef inline int add_lexemes(self, FormMatch match, Hits hits) except -1:
        cdef size_t start = NONE
        cdef u32 lexeme
        for posting in range(match.postings.first, match.postings.end):
            lexeme = self.posting_lexemes.at(posting)
            if self.folding is not None:
                start = hits.forms.size
                hits.spell(self.tables, lexeme, match.group, match.depth)
                if self.folding.is_for_text and not self.is_spaced_alike(start, hits):
                    continue
            hits.add(lexeme, match.cell, match.group, match.depth, start)
        return 0

    cdef int is_spaced_alike(self, size_t start, Hits hits) except -1:
        """Whether the last form has its spaces where the word has them."""
        if same_bytes(hits.word, hits.forms.since(start)):
            return True
        self.folding.find_spaces(hits.word, hits.spaces)
        self.folding.find_spaces(hits.forms.since(start), hits.other_spaces)
        return same_bytes(as_bytes(hits.spaces.whole()), as_bytes(hits.other_spaces.whole()))
