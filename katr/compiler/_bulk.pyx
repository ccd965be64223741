"""The compiler's work for each node and each atom, of which a lexicon may have millions.

Python is left with what there is little of: outlines, shapes and columns.
"""

include "../vm/base/prelude.pxi"
include "layout.pxi"  # written by setup.py from layout.py
include "../vm/base/words.pxi"
include "../vm/base/containers.pxi"

from cpython.unicode cimport (
    Py_UNICODE_ISSPACE,
    Py_UNICODE_ISTITLE,
    Py_UNICODE_ISUPPER,
    PyUnicode_DATA,
    PyUnicode_KIND,
    PyUnicode_READ,
)

from katr.compiler import cell_choices
from katr.syntax import tree
from katr.text.characters import BIDI

include "bulk/text.pxi"
include "bulk/string_table.pxi"
include "bulk/sentences.pxi"
include "bulk/repeats.pxi"
include "bulk/rows.pxi"
include "bulk/shapes.pxi"

invariant(sizeof(Rule) == RULE_WORDS * sizeof(u32))
invariant(sizeof(Sentence) == SENTENCE_WORDS * sizeof(u32))
