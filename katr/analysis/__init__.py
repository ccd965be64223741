"""From word forms back to the lexemes and cells that give them.

analyzer.py is the public face, and finder.py what it shares with the commands. index.py finds
listed forms, by way of _search.pyx, and index_file.py saves it. guessing/ proposes words for the
other forms. single_forms.py and text_runs.py write the answers.
"""
