"""The compiler's work for each node, rule and atom, of which a theory may have millions.

Python is left with what there is little of: outlines, columns, classes and messages.
"""

include "../vm/base/prelude.pxi"
include "layout.pxi"  # written by setup.py from layout.py
include "../vm/base/words.pxi"
include "../vm/base/containers.pxi"

from cpython.unicode cimport (
    Py_UNICODE_ISSPACE,
    Py_UNICODE_ISTITLE,
    Py_UNICODE_ISUPPER,
    PyUnicode_4BYTE_KIND,
    PyUnicode_DATA,
    PyUnicode_FromKindAndData,
    PyUnicode_KIND,
    PyUnicode_READ,
)

from katr.compiler import cell_choices
from katr.syntax import tree
from katr.syntax.words import read_word
from katr.text.characters import BIDI
from katr.vm.layout import QUANTIFIERS, TABLES

include "bulk/text.pxi"
include "bulk/string_table.pxi"
include "bulk/table.pxi"
include "bulk/sides.pxi"
include "bulk/sentences.pxi"
include "bulk/outlines.pxi"
include "bulk/repeats.pxi"
include "bulk/rows.pxi"
include "bulk/shapes.pxi"
include "bulk/indexes.pxi"
include "bulk/rules.pxi"

invariant(sizeof(Call) == CALL_WORDS * sizeof(u32))
invariant(sizeof(Variable) == VARIABLE_WORDS * sizeof(u32))
invariant(sizeof(Head) == HEAD_WORDS * sizeof(u32))
invariant(sizeof(Element) == ELEMENT_WORDS * sizeof(u32))
invariant(sizeof(Link) == LINK_WORDS * sizeof(u32))
invariant(sizeof(Ranked) == RANKED_WORDS * sizeof(u32))
invariant(sizeof(Rule) == RULE_WORDS * sizeof(u32))
invariant(sizeof(Sentence) == SENTENCE_WORDS * sizeof(u32))
