"""Testing a theory against its goals and against gold files, which list the expected forms.

Start at verification.py. An entry is read in gold.py, and gets its nodes and cells in cases.py,
with the help of names.py. judging.py tries it, causes.py sorts the failures, and verdict.py
reports them.
"""
