"""This package writes a chart as a short theory that a linguist would want to read and extend.

writing.py leads the work. paths.py gives each cell a path. layers.py cuts each recipe into prefix,
base and ending, and family.py says what each class must give in each of those. hierarchy.py chooses
a parent for each class, and covering.py finds the few rules that set it apart. source.py puts the
text together, spelled as notation.py says.
"""
