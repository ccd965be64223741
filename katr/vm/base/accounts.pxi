# What the machine may spend, and what it has spent.

cdef struct Bounds:  # `katr.Limits`, or a share of them
    u64 depth
    u64 steps
    u64 path_length
    u64 value_length
    u64 ways


cdef struct Sizes:  # `CacheSizes`, which explains them
    u64 cache_bytes
    u64 memo_words
    u32 chunk_atoms
    u32 pending_atoms
    u32 segment_letters
    u32 feature_values
    u32 template_guards
    u32 partial_matches
    u32 section_cells
    u32 schemes
    u32 rivals
    u32 flat_tails
    u32 uses_before_joining
    i64 credit


cdef struct Counts:
    # `katr.results.Statistics`
    u64 queries
    u64 forms
    u64 calls
    u64 memo_hits
    u64 shared_cells
    # How often each mechanism was used, for tests and benchmarks.
    u64 dead_cells  # found to fail for a whole shape
    u64 dead_starts  # the same, for all the cells that begin alike
    u64 schemes  # made
    u64 scheme_forks  # of those, the ones that are not their section's first
    u64 reused_schemes
    u64 branching_tails  # edges made that lead to a node
    u64 ending_sets  # written
    u64 shortened_stems  # of those, the ones that begin with what a stem gave back
    u64 prefixed_groups  # in paradigms
    u64 merged_prefixes  # that clashed with their stems
    u64 reused_stems  # that were written for other tails
    u64 rival_cells  # whose variants have different stems, and came from a scheme
    u64 repeated_rivals  # of their variants, the ones that were written like an earlier one
    u64 copied_forms  # that came from a stem and an ending
    u64 traces  # templates made
    u64 joined_templates  # of those, the ones whose atoms were made into runs
    u64 residual_calls  # run for a lexeme
    u64 cut_residuals  # made for only the start of their path
    u64 context_residuals  # made with a global node
    u64 steering_guards  # made
    u64 recurring_features  # pinned, although they look like stems
    u64 scanner_steps  # learnt for one atom
    u64 scanned_runs  # steps that were made of those, for a whole shared run
    u64 steps_with_slots  # own steps that wrote a slot's atoms
    u64 scans  # residual calls that the scanner answered
    u64 cascaded_values  # written from remembered passages
    u64 passages  # learnt
    u64 mergers  # of segments, made
    u64 run_steps  # of the cascade, learnt for a whole shared run
    u64 split_runs  # that were added by such a step, and then gave a segment back
    u64 marked_rewrites  # applied with marks against repeated work
    u64 templates_of_ways  # made with several values
    u64 applications_with_memory  # of a #rewrite to a segment that is not the first
    u64 sound_clashes  # the same, where a match may run into the segment
    u64 runaways  # proved endless
    # How often each met its bound, so that the plain route was taken.
    u64 long_lexemes
    u64 swallowed_runs
    u64 schemes_without_credit
    u64 unfinished_schemes
    u64 cells_outside_schemes
    u64 cells_with_many_rivals
    u64 plain_groups
    u64 plain_templates
    u64 plain_residuals
    u64 scans_without_credit
    u64 plain_rewrites
    u64 passages_without_credit
    u64 forgotten_cells
    u64 forgettings


cdef enum:
    STEPS_BETWEEN_SIGNAL_CHECKS = 1 << 22


@cython.final
cdef class Meter:
    """Counts steps against the limit on them."""

    cdef u64 used, allowed, next_signal_check

    cdef inline void allow(self, u64 steps) noexcept nogil:
        self.allowed = self.used + steps

    cdef inline bint spend(self, u64 steps) noexcept nogil:
        """Count `steps`. True once the query has used more than it may."""
        self.used += steps
        return self.used > self.allowed

    cdef inline int allow_interrupt(self) except -1 nogil:
        if self.used > self.next_signal_check:
            self.check_signals()
        return 0

    cdef int check_signals(self) except -1 nogil:
        self.next_signal_check = self.used + STEPS_BETWEEN_SIGNAL_CHECKS
        with gil:
            return PyErr_CheckSignals()
