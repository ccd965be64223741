# The checks that make it safe to run a file from anywhere. Each raises ValueError with a cause.


def check_references(bytes data, size_t start, size_t step, size_t rows, u32 limit, bint optional):
    """A column has its first word at `start`, and the others `step` bytes apart."""
    cdef const u8* first = column_in(data, start, step, rows)
    cdef size_t row
    # Where NONE is allowed, 1 is added, which makes it the least.
    cdef u32 added = optional, highest = 0
    for row in range(rows):
        highest = max(highest, (<const u32*>(first + row * step))[0] + added)
    require(not rows or highest < <u64>limit + added, "a reference points outside its table")


def check_runs(bytes data, size_t start, size_t step, size_t rows, u32 total):
    """This also reads the row of zeros that comes before the table."""
    cdef const u8* zero = column_in(data, start - step, step, rows + 1)
    cdef size_t row
    cdef u32 word, end = 0
    require((<const u32*>zero)[0] == 0, "its rows do not add up")
    for row in range(1, rows + 1):
        word = (<const u32*>(zero + row * step))[0]
        require(end <= word, "its rows are out of order")
        end = word
    require(end == total, "its rows do not add up")


cdef const u8* column_in(bytes data, size_t start, size_t step, size_t rows) except NULL:
    cdef Span file = span_of(data)
    require(not rows or start + (rows - 1) * step < file.size, "a table lies outside the file")
    return file.data + start


cdef inline int require(bint condition, const char* cause) except -1:
    if not condition:
        raise ValueError(cause.decode("ascii"))
    return 0


cdef int verify_structure(const Tables* t) except -1:
    """What the types of single fields cannot say. Those have been checked already."""
    cdef u32 at
    require(t.settings_count == 1, "the settings are missing")
    for at in range(t.extension_count):
        require(t.extension[at].own_nodes <= t.nodes_count, "it has too few nodes")
        require(t.extension[at].next_place <= MOST_ITEMS, "it has too many lines")
    verify_strings(t)
    for at in range(t.nodes_count):
        verify_node(t, t.nodes + at)
    for at in range(t.shapes_count):
        verify_shape(t, t.shapes + at)
    for at in range(t.masks_count):
        require(t.masks[at].word <= t.strings_count >> 5, "a set names an unknown atom")
    for at in range(t.rewrites_count):
        verify_rewrite(t, t.rewrites + at)
    for at in range(t.sound_rules_count):
        verify_sound_rule(t, t.sound_rules + at)
    for at in range(t.letters_count):
        require(is_character(t.letters[at].letter), "a letter is not a character")
    for at in range(t.symbols_count):
        require(
            t.symbols[at].symbol == FORM_EDGE or is_character(t.symbols[at].symbol & ~ATTACHED),
            "a symbol is not a character",
        )
    require(
        t.filters_count
        == (<u64>t.rewrites_count + FILTER_WIDTH - 1) // FILTER_WIDTH * FILTER_SIZE,
        "the rewrites' filters have the wrong size",
    )
    return 0


cdef inline bint is_character(u32 code) noexcept:
    return 0 < code < 0xD800 or 0xE000 <= code < 0x110000


cdef int verify_strings(const Tables* t) except -1:
    cdef u32 at, unused = 0, size = (t.strings + t.strings_count - 1).text
    require(t.strings_count < 1 << (32 - OPCODE_BITS), "there are too many strings")
    require(memchr(t.text, 0, size) == NULL, "a string holds a NUL")
    require(is_utf8(Span(t.text, size)), "a string is not UTF-8")
    for at in range(t.strings_count):
        require(
            t.strings[at].text == size or t.text[t.strings[at].text] & 0xC0 != 0x80,
            "a string ends inside a character",
        )
    for at in range(t.index_count):
        unused += t.index[at].string == NONE
    require(unused > 0 and t.index_count & (t.index_count - 1) == 0, "the index has a wrong size")
    return 0


cdef bint is_utf8(Span text) except -1:
    try:
        text_of(text)
    except UnicodeDecodeError:
        return False
    return True


cdef inline int verify_node(const Tables* t, const NodesRow* node) except -1:
    cdef const ShapesRow* shape = t.shapes + node.shape
    return require(
        node.slots - (node - 1).slots == shape.slot_count
        and node.rule_places - (node - 1).rule_places == shape.rules - (shape - 1).rules,
        "a node does not fit its shape",
    )


cdef int verify_shape(const Tables* t, const ShapesRow* shape) except -1:
    cdef u32 at, first = (shape - 1).rules
    cdef Bytes numbered = zeroed(shape.rules - first)
    require(shape.slot_count < 1 << (32 - OPCODE_BITS), "a shape has too many slots")
    for at in range(first, shape.rules):
        require(
            t.rules[at].written < numbered.size and not numbered.data[t.rules[at].written],
            "a rule has a wrong number",
        )
        numbered.data[t.rules[at].written] = True
        verify_elements(t, t.rules + at)
        verify_code(t, t.rules + at, shape.slot_count)
    for at in range((shape - 1).set_rules, shape.set_rules):
        require(first <= t.set_rules[at].rule < shape.rules, "a set rule is of another shape")
    return 0


cdef int verify_elements(const Tables* t, const RulesRow* rule) except -1:
    cdef const ElementsRow* elements = t.elements + (rule - 1).elements
    cdef const ElementsRow* element
    cdef u32 at, count = rule.elements - (rule - 1).elements
    for at in range(count):
        element = elements + at
        require((element.atom == NONE) != (element.variable == NONE), "an element has no item")
        require(
            element.mode == MODE_ONE or (element.mode == MODE_ABSENT) == (rule.is_set != 0),
            "an element does not fit its rule",
        )
        require(
            element.same_as == NONE
            or (element.same_as < at and elements[element.same_as].mode == element.mode),
            "an element repeats an unknown one",
        )
        require(
            element.new_element == NONE or element.new_element < count,
            "an element is replaced by an unknown one",
        )
    return 0


cdef int verify_code(const Tables* t, const RulesRow* rule, u32 slot_count) except -1:
    cdef u32 at, operand, op = OP_OPEN, open_paths = 0
    cdef bint has_path = False
    # For each open choice: where its next mark is, and how many paths are open around it.
    cdef u32[MOST_OPEN_PATHS + 1] next_marks, outer_paths
    cdef u32 choices = 0
    next_marks[0], outer_paths[0] = NONE, 0
    for at in range((rule - 1).code, rule.code):
        op = t.code[at].instruction & OPCODE_MASK
        operand = t.code[at].instruction >> OPCODE_BITS
        require(at != next_marks[choices] or op == OP_CHOICE, "a choice jumps to no mark")
        require(has_path == (OP_ASK_LOCAL <= op <= OP_ASK_QUOTED), "a call has no path")
        has_path = OP_CLOSE <= op <= OP_GLOBAL_PATH
        if op == OP_ATOM or op == OP_UNBOUND:
            require(operand < t.strings_count, "an instruction names an unknown atom")
        elif op == OP_SLOT:
            require(operand < slot_count, "an instruction names an unknown slot")
        elif op == OP_VARIABLE:
            require(operand < rule.elements - (rule - 1).elements, "a variable is unknown")
        elif op == OP_ASK_NODE or op == OP_ASK_QUOTED:
            require(operand < t.nodes_count, "an instruction names an unknown node")
        elif op == OP_OPEN:
            open_paths += 1
            require(open_paths <= MOST_OPEN_PATHS, "paths are nested too deeply")
        elif op == OP_CLOSE or op == OP_CUT:
            require(open_paths > outer_paths[choices], "a path is closed but not opened")
            open_paths -= 1
        elif op == OP_CHOICE:
            require((at == next_marks[choices]) != (operand & 1), "a choice's marks are astray")
            if operand & 1:
                require(operand > 1 and choices < MOST_OPEN_PATHS, "a choice is not well formed")
                choices += 1
                outer_paths[choices] = open_paths
            require(open_paths == outer_paths[choices], "a path leaves its alternative")
            next_marks[choices] = at + (operand >> 1)
            choices -= operand == 0
        elif op == OP_RETURN:
            require(at + 1 == rule.code, "a rule goes on after its end")
        elif op == OP_BLOCK:
            require((rule - 1).code == at == rule.code - 1, "a rule has more than its '!'")
    return require(op in (OP_RETURN, OP_BLOCK) and open_paths == choices == 0, "a rule has no end")


cdef int verify_sound_rule(const Tables* t, const SoundRulesRow* rule) except -1:
    cdef const SoundsRow* sounds = t.sounds + (rule - 1).sounds
    cdef const SoundsRow* sound
    cdef const SoundsRow* source
    cdef u32 at, texts, count = rule.sounds - (rule - 1).sounds
    cdef u64 matched = <u64>rule.left + rule.target + rule.right
    require(matched <= count, "a rewrite's pattern is too long")
    for at in range(count):
        sound = sounds + at
        texts = sound.sound_texts - (sound - 1).sound_texts
        require(sound.same_as == NONE or sound.same_as < min(at, matched), "a capture is unknown")
        if at < matched:
            require(sound.role <= ROLE_UNLISTED, "a pattern holds a replacement")
        elif sound.role == ROLE_LISTED:
            require(texts == 1, "a literal has no text")
        else:
            require(sound.same_as != NONE, "a capture is unknown")
            source = sounds + sound.same_as
            require(
                sound.role != ROLE_MAPPING
                or (
                    source.role == ROLE_LISTED
                    and source.same_as == NONE
                    and texts == source.sound_texts - (source - 1).sound_texts
                ),
                "a mapping does not fit its class",
            )
    return 0


cdef int verify_rewrite(const Tables* t, const RewritesRow* rewrite) except -1:
    cdef const PartsRow* part
    cdef u32 at, count = rewrite.parts - (rewrite - 1).parts
    require(rewrite.pattern_length <= count, "a rewrite's pattern is too long")
    for at in range(count):
        part = t.parts + (rewrite - 1).parts + at
        if part.kind == PART_CAPTURE:
            require(part.captured < min(at, rewrite.pattern_length), "a capture is unknown")
        elif part.kind == PART_LITERAL:
            require(part.choices - (part - 1).choices == 1, "a literal has no text")
        elif part.kind != PART_SPACE:
            require(at < rewrite.pattern_length, "a replacement holds a pattern")
        require(
            (part.variable != NONE) == (part.kind == PART_CLASS or part.kind == PART_REPEAT),
            "a part does not fit its variable",
        )
    return 0
