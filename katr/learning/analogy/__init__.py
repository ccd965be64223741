"""Predicting the forms of a word from those of words like it."""
