"""From forms to the entries that would give them. docs/fitting.md tells how.

examples.py reads a theory's lexemes as entries, fields.py finds their stems, and models.py their
kinds. proposals.py learns how stems show in forms, and trials.py has the machine confirm a word.
"""
