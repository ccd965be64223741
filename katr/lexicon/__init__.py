"""A *lexicon* is a table of words. This package turns its rows into nodes, and words into rows.

A row is read by tables.py or specs.py into the `LexiconRows` of rows.py. cells.py says what its
cells mean, and extension.py adds it to a program. writing.py goes the other way.
"""
