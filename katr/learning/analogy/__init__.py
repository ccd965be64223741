"""This package predicts the forms of a word from those of words like it.

learner.py is the way in. examples.py finds the *models*, the known words to compare a new one with.
_analogy.pyx makes a model's edits in the new word, and voting.py weighs the results, by the numbers
in weights.py. sounds.py knows the examples' letters.
"""
