"""How a theory gives its lexemes' lemmas: by their cells where it can, or else by <lemma>."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from katr.results import Path

Paradigm: TypeAlias = Mapping[Path, list[str]]


class Word(NamedTuple):
    """A lexeme, with the name of its node and of the top node of its family."""

    name: str
    node: str
    top: str
    forms: Paradigm


class Lemmas(NamedTuple):
    """`usual` has the cell that is the lemma under each top node; `listed` are the exceptions."""

    citations: list[Path]
    usual: Mapping[str, Path]
    listed: Collection[str]


def cited_cells(words: Sequence[Word], paths: Collection[Path]) -> Lemmas:
    """Cells whose first form is the lexeme's name, for every lexeme that would be cited so."""
    citations = []
    for path in paths:
        if {word.name == word.forms[path][0] for word in words if path in word.forms} == {True}:
            citations.append(path)
            words = [word for word in words if path not in word.forms]
    return Lemmas(citations, {}, ())


def every_lemma(words: Sequence[Word], paths: Collection[Path], lemma: Path) -> Lemmas:
    """Each lexeme's lemma is its name. One that has no cell to cite goes by its node's."""
    usual = {}
    for top, size in Counter(word.top for word in words).items():
        counts = Counter(
            path
            for word in words
            if word.top == top
            for path, forms in word.forms.items()
            if forms[0] == word.name
        )
        if 2 * counts[best := max(paths, key=counts.__getitem__)] >= size:
            usual[top] = best
    cells = list(dict.fromkeys(usual.values()))
    if all(_lemma(word, cells) == word.name for word in words):
        return Lemmas(cells, {}, ())
    own = {top: [path] for top, path in usual.items()}
    listed = {word.node for word in words if _lemma(word, own.get(word.top, [])) != word.name}
    return Lemmas([lemma], usual, listed)


def _lemma(word: Word, cells: Sequence[Path]) -> str:
    return next((word.forms[path][0] for path in cells if path in word.forms), "") or word.node
