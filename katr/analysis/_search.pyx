# cython: infer_types=True
"""Searching a theory's inflection tables for a word, without listing their forms.

A form is a prefix, a stem and one way through a set of endings (runtime/inflection.py). A word is
cut in each way that gives a known prefix, stem and ending, and the two sides meet in the middle:

    stem `mach`    is had by      role 4: Machen     role 9: Mach
    ending `st`    follows in     role 2             role 4: cell 1, cell 7

A *role* is one of the stems of one table. Role 4 is on both sides, so `machst` is two cells of
`Machen`. docs/architecture.md describes the whole index.
"""

include "../vm/base/prelude.pxi"
include "../vm/base/words.pxi"
include "../vm/base/containers.pxi"

include "prefetch.pxi"
include "search/mapping.pxi"
include "search/columns.pxi"
include "search/keys.pxi"
include "search/tables.pxi"
include "search/hits.pxi"
include "search/rows.pxi"
include "search/search.pxi"
include "search/form_keys.pxi"
include "search/by_form.pxi"
include "search/by_cell.pxi"

invariant(sizeof(Hit) == HIT_WORDS * sizeof(u32))
invariant(sizeof(Cut) == CUT_WORDS * sizeof(u32))
