"""What an edit has changed in all lexemes, as JSON data. These jobs run in a `Worker`."""

import time
from itertools import groupby
from operator import attrgetter

from katr import authoring
from katr.theory import Theory
from katr.workbench import views
from katr.workbench.views import Json


def changed_words(old: Theory, new: Theory, seconds: float) -> Json:
    """Each lexeme that differs, with its number of changed cells and whether it is gone.

    After `seconds` the count stops, and is not `isWhole`.
    """
    deadline = time.monotonic() + seconds
    words: list[tuple[str, int, bool]] = []
    if old.shown_paths() or new.shown_paths():
        for node, changes in groupby(authoring.diff(old, new), attrgetter("node")):
            if words and time.monotonic() > deadline:
                return {"words": words, "isWhole": False}
            words.append((node, len({change.path for change in changes}), node not in new))
    return {"words": words, "isWhole": True}


def old_tables(old: Theory, node: str) -> Json:
    """A word that is new has none, even if an old word has its name for a lemma."""
    return {"tables": views.tables(old, node)["tables"] if node in old else []}
