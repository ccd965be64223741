"""The random searches are seeded, and one switch says how long they are.

KATR_SEARCH=N makes each of them N times as long. A longer search starts with the same cases.
"""

import os

SCALE = int(os.environ.get("KATR_SEARCH", "1"))


def scaled(short):
    """The number of cases for a search that tries `short` of them by default."""
    return short * SCALE
