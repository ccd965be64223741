"""Making a lexicon from a table of forms.

Start at fit.py. words.py reads the table's words, and fitter.py finds an entry for each, by the
search of search.py, moves.py and judging.py. What they know of a theory is in analysis/guessing/.
"""
