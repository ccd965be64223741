"""The words of a bundled table whose names a user's rows have taken.

A release may bundle a word under any name, so the user's row keeps the name and the bundled word
gets another. If the two have the same lemma, the row is a correction, and that word is hidden.
"""

from __future__ import annotations

from collections.abc import Collection

from katr.lexicon.columns import LexiconRows
from katr.lexicon.row_trials import Trials
from katr.lexicon.writing import free_name
from katr.vm.image import Image


class Namesakes:
    def __init__(self, image: Image) -> None:
        self._image = image
        self._new_names: dict[str, str] = {}

    def renamed(self, bundled: LexiconRows, taken: Collection[str]) -> LexiconRows:
        def is_taken(name: str) -> bool:
            return name in taken or name in bundled.names or self._image.find_node(name) is not None

        for name in (name for name in bundled.names if name in taken):
            self._new_names[name] = free_name(name, is_taken)
        return bundled._replace(names=[self._new_names.get(name, name) for name in bundled.names])

    def corrected(self, extended: Image, trials: Trials) -> set[int]:
        """The nodes of the bundled words that have the lemma of their namesake."""
        names = (*self._new_names, *self._new_names.values())
        nodes = {name: node for name in names if (node := extended.find_node(name)) is not None}
        lemmas = trials.lemmas(extended, nodes.values()) if nodes else {}
        return {
            nodes[new]
            for name, new in self._new_names.items()
            if set(lemmas.get(name, ())) & set(lemmas.get(new, ()))
        }
