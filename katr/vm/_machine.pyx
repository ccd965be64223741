"""The virtual machine. Its parts are one module so that the C compiler can inline across them.

docs/architecture.md follows one word through them.
"""

include "base/prelude.pxi"
include "layout.pxi"  # written by setup.py from layout.py

cdef enum:
    OPCODE_MASK = (1 << OPCODE_BITS) - 1
    FILTER_SIZE = FILTER_BUCKETS * FILTER_DEPTH
    # Above the parser's limit, and low enough for tools that recurse over a rule.
    MOST_OPEN_PATHS = 128

include "base/words.pxi"
include "base/containers.pxi"
include "base/unicode.pxi"
include "base/accounts.pxi"
include "program.pxi"
include "verifier.pxi"
include "packing.pxi"

# Running the instructions.
include "evaluation/status.pxi"
include "evaluation/terms.pxi"
include "evaluation/path_index.pxi"
include "evaluation/set_index.pxi"
include "evaluation/set_matcher.pxi"
include "evaluation/matcher.pxi"
include "evaluation/library.pxi"
include "evaluation/memo.pxi"
include "evaluation/ways.pxi"
include "evaluation/observer.pxi"
include "evaluation/evaluator.pxi"
include "evaluation/library_calls.pxi"
include "evaluation/runaway.pxi"

# Running them once for many lexemes.
include "sharing/probes.pxi"
include "sharing/chunks.pxi"
include "sharing/scanner.pxi"
include "sharing/residuals.pxi"
include "sharing/tracer.pxi"
include "sharing/templates.pxi"

# From a value to its bytes.
include "writing/joiner.pxi"
include "writing/members.pxi"
include "writing/symbols.pxi"
include "writing/sound_filter.pxi"
include "writing/sound_matcher.pxi"
include "writing/sound_rules.pxi"
include "writing/rewriter.pxi"
include "writing/partial_matches.pxi"
include "writing/passages.pxi"
include "writing/cascade.pxi"

# From a lexeme to all its forms, as stems and endings.
include "inflection/sections.pxi"
include "inflection/tails.pxi"
include "inflection/endings.pxi"
include "inflection/schemes.pxi"
include "inflection/paradigm.pxi"
include "inflection/inflector.pxi"
include "inflection/tables.pxi"

# From many values to objects, lines and columns.
include "rows/rows.pxi"
include "rows/results.pxi"
include "rows/escapes.pxi"
include "rows/lines.pxi"
include "rows/strands.pxi"
include "rows/columns.pxi"

include "machine.pxi"
include "cell_finder.pxi"
include "variants.pxi"
include "plan.pxi"
include "batch.pxi"
include "asker.pxi"

# Structs are kept in arrays of words, and Cython cannot take a constant from `sizeof`.
invariant(sizeof(Application) == APPLICATION_WORDS * sizeof(u32))
invariant(sizeof(Binding) == BINDING_WORDS * sizeof(u32))
invariant(sizeof(PlanBranch) == BRANCH_WORDS * sizeof(u32))
invariant(sizeof(CallKey) == CALL_WORDS * sizeof(u32))
invariant(sizeof(CascadeStep) == CASCADE_STEP_WORDS * sizeof(u32))
invariant(sizeof(Check) == CHECK_WORDS * sizeof(u32))
invariant(sizeof(Cluster) == CLUSTER_WORDS * sizeof(u32))
invariant(sizeof(Decision) == DECISION_WORDS * sizeof(u32))
invariant(sizeof(Ending) == ENDING_WORDS * sizeof(u32))
invariant(sizeof(EndingSet) == ENDING_SET_WORDS * sizeof(u32))
invariant(sizeof(MemoEntry) == ENTRY_WORDS * sizeof(u32))
invariant(sizeof(Finding) == FINDING_WORDS * sizeof(u32))
invariant(sizeof(Frame) == FRAME_WORDS * sizeof(u32))
invariant(sizeof(ParadigmGroup) == GROUP_WORDS * sizeof(u32))
invariant(sizeof(Guard) == GUARD_WORDS * sizeof(u32))
invariant(sizeof(Link) == LINK_WORDS * sizeof(u32))
invariant(sizeof(Memory) == MEMORY_WORDS * sizeof(u32))
invariant(sizeof(OwnRun) == OWN_RUN_WORDS * sizeof(u32))
invariant(sizeof(CascadePart) == PART_WORDS * sizeof(u32))
invariant(sizeof(Passage) == PASSAGE_WORDS * sizeof(u32))
invariant(sizeof(Place) == PLACE_WORDS * sizeof(u32))
invariant(sizeof(Point) == POINT_WORDS * sizeof(u32))
invariant(sizeof(Probe) == PROBE_WORDS * sizeof(u32))
invariant(sizeof(Residual) == RESIDUAL_WORDS * sizeof(u32))
invariant(sizeof(Retry) == RETRY_WORDS * sizeof(u32))
invariant(sizeof(RowPlace) == ROW_WORDS * sizeof(u32))
invariant(sizeof(ScanStep) == SCAN_STEP_WORDS * sizeof(u32))
invariant(sizeof(Scheme) == SCHEME_WORDS * sizeof(u32))
invariant(sizeof(SchemeGroup) == SCHEME_GROUP_WORDS * sizeof(u32))
invariant(sizeof(SchemeStem) == SCHEME_STEM_WORDS * sizeof(u32))
invariant(sizeof(Section) == SECTION_WORDS * sizeof(u32))
invariant(sizeof(SetState) == SET_STATE_WORDS * sizeof(u32))
invariant(sizeof(Stretch) == STRETCH_WORDS * sizeof(u32))
invariant(sizeof(SwapRule) == SWAP_RULE_WORDS * sizeof(u32))
invariant(sizeof(Tail) == TAIL_WORDS * sizeof(u32))
invariant(sizeof(TailEdge) == TAIL_EDGE_WORDS * sizeof(u32))
invariant(sizeof(Taken) == TAKEN_WORDS * sizeof(u32))
invariant(sizeof(Template) == TEMPLATE_WORDS * sizeof(u32))
invariant(sizeof(Version) == VERSION_WORDS * sizeof(u32))
invariant(sizeof(Waiting) == WAITING_WORDS * sizeof(u32))
invariant(sizeof(WholeStem) == WHOLE_STEM_WORDS * sizeof(u32))
invariant(sizeof(Written) == WRITTEN_WORDS * sizeof(u32))
invariant(sizeof(WrittenStem) == WRITTEN_STEM_WORDS * sizeof(u32))
