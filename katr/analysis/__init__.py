"""From word forms back to the lexemes and cells that give them.

analyzer.py is the public face, and finder.py what it shares with the commands. index.py finds
listed forms, and guessing/ proposes words for the others. single_forms.py and text_runs.py write
the answers.
"""
