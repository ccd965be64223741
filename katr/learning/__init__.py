"""This package learns from plain word forms, and knows no language.

analogy/ predicts a word's forms from those of words like it. With that, completing.py fills the
gaps in a table, induction/ finds a chart in one, and identification.py finds the class of a new
word. Users import all three from `katr.charts`.
"""
