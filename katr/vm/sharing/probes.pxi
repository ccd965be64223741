# A *probe* is a step that reads the lexeme's own atoms. Nothing else in `sharing/` does, so two
# lexemes of one shape whose probes have the same *findings* get the same chunks in every cell.
#
# Own runs are numbered in the order in which they are made. A finding names the run, but not its
# atoms, and that is why many lexemes have the same findings.

cdef enum ProbeKind:
    READ_SLOT  # `subject` is a slot
    PIN_FEATURE  # an own run
    SCAN_CHUNK  # a chunk that the scanner is given in `state`
    MAKE_CALL  # a residual call that the scanner cannot answer, in `Residuals.own_calls`
    NO_PROBE


cdef struct Finding:
    u32 chunk
    u32 outcome  # of a call; or the scanner's next state
    u32 after  # these two are the scanner's
    u32 size


cdef struct Probe:
    u32 kind
    u32 subject
    u32 state
    u32 start  # the state in which the scan began, whose credit it spends
    Finding finding


cdef enum:
    FINDING_WORDS = 4
    PROBE_WORDS = 8


cdef inline Probe simple_probe(u32 kind, u32 subject, u32 chunk, u32 outcome) noexcept nogil:
    return Probe(kind, subject, 0, 0, Finding(chunk, outcome, 0, 0))


cdef inline bint same_finding(const Finding* one, const Finding* other) noexcept nogil:
    return memcmp(one, other, sizeof(Finding)) == 0
