# The library nodes that read a context or ask another node. Each acts on its evaluator's top frame.
#
# One that reads the global context notes that, as a rule does. What reads the query is not kept in
# the memo at all, and only an evaluator that runs whole queries can give it.


cdef int answer_in_context(Evaluator evaluator, u32 kind) except -1 nogil:
    """Add the value to the stack, or set `next_call`. Returns a status."""
    cdef Ask ask = evaluator.top.ask
    cdef u32 node = ask.global_node, path = ask.global_path
    cdef bint reads_node = kind in (KIND_GLOBAL_NODE, KIND_GPATH, KIND_QUERY_NODE, KIND_QPATH)
    if kind == KIND_UNSUPPORTED:
        return UNSUPPORTED
    if kind == KIND_SYSTEM:
        return answer_request(evaluator)
    if kind == KIND_LOCAL or kind == KIND_GLOBAL:
        return ask_named(evaluator, ask.path, NONE, kind == KIND_LOCAL)
    if kind < KIND_QUERY_NODE:
        evaluator.top.reads |= READS_NODE if reads_node else READS_PATH
    elif evaluator.runs_queries:
        node = evaluator.frame(evaluator.inner_query_depth()).ask.node
        path = evaluator.frame(evaluator.inner_query_depth()).ask.path
        evaluator.keep_out_of_memo()
    else:
        return NO_CONTEXT
    if (node if reads_node else path) == NONE:
        return NO_CONTEXT
    if kind == KIND_GPATH or kind == KIND_QPATH:
        return begin_call(evaluator, node, ask.path, False)
    if kind == KIND_GNODE or kind == KIND_QNODE:
        return ask_named(evaluator, ask.path, path, False)
    if not reads_node:
        evaluator.meter.spend(evaluator.paths.link(path).length)
        evaluator.paths.copy_all(path, evaluator.stack)
    elif node < evaluator.t.nodes_count:
        evaluator.stack.push(evaluator.t.nodes[node].name)
    else:
        return NO_CONTEXT  # A stand-in has no name.
    return VALUE


cdef inline u32 node_named(const Tables* t, u32 atom) noexcept nogil:
    return t.strings[atom].node if atom < t.strings_count else NONE


cdef int ask_named(Evaluator evaluator, u32 named, u32 path, bint is_local) except -1 nogil:
    """Ask the node that the path `named` starts with for `path`, or else for the rest of that."""
    cdef Link link = evaluator.paths.link(named)[0]
    if link.known == 0:
        return STUCK if link.length else NO_RULE
    cdef u32 node = node_named(evaluator.t, link.head)
    if node == NONE:
        return UNKNOWN_NAME
    return begin_call(evaluator, node, link.tail if path == NONE else path, is_local)


cdef int begin_call(Evaluator evaluator, u32 node, u32 path, bint is_local) except -1 nogil:
    cdef Frame* frame = evaluator.top
    frame.next_instruction, frame.shares_context = NONE, is_local
    evaluator.next_call = Ask(node, path, node, path)
    if is_local:
        evaluator.next_call = Ask(node, path, frame.ask.global_node, frame.ask.global_path)
    return CALLING


cdef int answer_request(Evaluator evaluator) except -1 nogil:
    cdef u32 path = evaluator.top.ask.path
    cdef Link link = evaluator.paths.link(path)[0]
    cdef int status
    if link.known and is_word(evaluator.common.atoms.text(link.head), b"query"):
        status = ask_named(evaluator, link.tail, NONE, False)
        if status == CALLING:
            evaluator.inner_queries.push(evaluator.depth)
        return status
    if evaluator.paths.has_hole(path):
        return STUCK
    if link.known and is_word(evaluator.common.atoms.text(link.head), b"exists"):
        return answer_exists(evaluator, link.tail)
    return evaluator.library.answer(KIND_SYSTEM, path, evaluator.stack)


cdef int answer_exists(Evaluator evaluator, u32 path) except -1 nogil:
    if path == EMPTY_PATH:
        return NO_RULE
    cdef Link link = evaluator.paths.link(path)[0]
    cdef u32 shape, node = node_named(evaluator.t, link.head)
    cdef bint exists = node != NONE
    if exists:
        shape = evaluator.t.nodes[node].shape
        exists = evaluator.t.shapes[shape].kind != KIND_UNDEFINED
        if evaluator.t.shapes[shape].kind == KIND_RULES and link.tail != EMPTY_PATH:
            exists = evaluator.matcher.find(shape, link.tail, 0) != NONE
    evaluator.stack.push(link.head if exists else evaluator.library.atom(b"**fail**"))
    return VALUE
