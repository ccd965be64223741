# cython: infer_types=True
"""What is done for each token of a text, and for each different word.

A stretch of text is a list of `TextWord`s, with `SPACE` wherever the text has white space.
"""

cimport cython

from functools import cache

from unicode_segmentation_rs import split_word_bounds, unicode_sentences

include "prefetch.pxi"
include "tokens/buffer.pxi"
include "tokens/words.pxi"
include "tokens/word_table.pxi"
include "tokens/tokenizer.pxi"
include "tokens/sentences.pxi"
include "tokens/writing.pxi"
