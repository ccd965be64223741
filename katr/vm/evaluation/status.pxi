# How a call ends. The order matters: the functions below name the ranges.

cpdef enum Status:
    VALUE
    # Failures: a caller may fall back.
    NO_RULE
    UNDEFINED
    UNKNOWN_NAME  # a library node was to ask a node that there is not
    BLOCKED
    UNBOUND
    # Errors: the query ends.
    LOOP
    ENDLESS  # recursion whose path grows in a way that is proved never to stop
    TIE
    UNSUPPORTED  # a request to the library that has effects
    DEPTH
    STEPS
    PATH_LENGTH
    VALUE_LENGTH
    WAYS
    # Stops: the evaluator was not told enough. None of these leaves the machine.
    STUCK  # the choice of a rule depends on what a hole stands for
    NO_CONTEXT  # it needs a part of the global context, the query or a way, and was not given that
    # No end: the top frame has a rule to run.
    RUNNING
    CALLING  # or it is a library node's, and has a call to make
    # In place of VALUE, for a query that may have several forms: see `Variants`.
    VARIANTS


cdef inline bint is_failure(int status) noexcept nogil:
    return NO_RULE <= status <= UNBOUND


cdef inline bint is_error(int status) noexcept nogil:
    return LOOP <= status <= WAYS


cdef inline bint returns_to_caller(int status) noexcept nogil:
    return status <= UNBOUND


cdef struct Failure:
    u32 status  # VALUE while there has been none
    u32 node  # the call that failed first, which may be far below the one that reports it
    u32 path


@cython.final
cdef class Fault:
    """Why a query has no value."""

    cdef readonly Status status
    cdef readonly u32 node  # that was queried
    cdef readonly tuple path
    # As (node, path): the call that failed, one round of a loop, or the last calls before a limit.
    cdef readonly list calls
    cdef readonly tuple rules  # the two that tie
