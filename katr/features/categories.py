"""The categories of common features, and what a list of tags may leave unsaid."""

Category = frozenset[str]

PERSONS = frozenset("01234")
NUMBERS = frozenset({"sg", "du", "tri", "pauc", "pl"})
GENDERS = frozenset({"masc", "fem", "neut"})
AGREEMENT = (PERSONS, NUMBERS, GENDERS)
UNMARKED = frozenset({"act", "ind", "pos", "fin", "finite", "decl", "declarative", "affirmative"})
"""Tags take these for granted: a form is active unless they say that it is passive."""
PLAINEST = frozenset({"3", "sg", "masc"})
"""A form that does not show agreement is at least in the cell that has these."""
