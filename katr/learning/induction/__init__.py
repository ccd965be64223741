"""This package finds a chart in plain word forms.

inducing.py leads the work. stems.py cuts each word into stems and recipes, and classes.py sorts the
words into classes. harmony.py and spelling.py then state sound rules that make classes fewer.
"""
