"""What the headings and cells of a lexicon mean in the terms of one theory."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from typing import Literal, NamedTuple, TypeAlias

from katr.syntax.tree import Dialect, Quoted
from katr.text.wording import did_you_mean

# What a column says that its spaces are. One that does not say has atoms, and may get a warning.
Spacing: TypeAlias = Literal["text", "atoms"] | None
Doubt: TypeAlias = Literal["lost-space", "comma-in-cell"]

_SPACING = re.compile(r"(?is)(.*\S)\s*\((?:plain )?(text|atoms)\)")
_SPACES = {"katr": ",", "datr": " "}


class Vocabulary(NamedTuple):
    """What a theory tells the reader of its lexicons."""

    dialect: Dialect
    segments: Collection[str]
    """The atoms that words are spelt with, which leaves out features such as `past`."""
    atoms: Collection[str]
    """The atoms of its paths and classes."""
    paths: Collection[tuple[str, ...]]
    """The atoms of each path that its rules ask for."""


def split_heading(heading: str) -> tuple[str, Spacing]:
    """`root (text)` is the path `root`, in plain text."""
    found = _SPACING.fullmatch(heading)
    if not found:
        return heading, None
    return found[1], "text" if found[2].lower() == "text" else "atoms"


class Interpreter:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._dialect = vocabulary.dialect
        self._atoms = set(vocabulary.atoms)
        self._by_folded = {atom.casefold(): atom for atom in sorted(self._atoms)}
        self._by_sorted_atoms = {tuple(sorted(path)): path for path in vocabulary.paths}
        self._segments = set(vocabulary.segments)
        self._has_letters = any(len(s) == 1 and s.isalpha() for s in self._segments)
        longer = sorted((s for s in self._segments if len(s) > 1), key=len, reverse=True)
        self._find_segments = re.compile("|".join([*map(re.escape, longer), "."])).findall
        self._quoted = _QuotedAtoms()

    def path(self, heading: str) -> tuple[str, ...]:
        atoms: list[str] = []
        for word in heading.removeprefix("<").removesuffix(">").split():
            known = [self._known(part) for part in re.split("[_.-]", word)]
            if whole := self._known(word):
                atoms.append(whole)
            else:
                atoms += filter(None, known) if all(known) else [word.lower()]
        return tuple(atoms)

    def _known(self, word: str) -> str | None:
        return word if word in self._atoms else self._by_folded.get(word.casefold())

    def knows(self, path: tuple[str, ...]) -> bool:
        return self._atoms.issuperset(path)

    def misspelling(self, path: tuple[str, ...]) -> str:
        """A hint, if `path` has what looks like a misspelling of one of the theory's atoms."""
        strangers = (atom for atom in path if atom not in self._atoms)
        return next(filter(None, (did_you_mean(atom, self._atoms) for atom in strangers)), "")

    def other_order(self, path: tuple[str, ...]) -> str:
        """A hint, if the theory asks for the atoms of `path` in another order."""
        asked = self._by_sorted_atoms.get(tuple(sorted(path)), path)
        return "" if asked == path else f"did you mean {' '.join(asked)!r}?"

    def value(self, cell: str, spacing: Spacing) -> tuple[Quoted, ...] | None:
        if cell == "!":
            return None
        words = cell.split()
        if len(words) == 1:
            atoms = self._cut(cell)
        elif spacing == "text":
            space = _SPACES[self._dialect]
            atoms = [atom for word in words for atom in (space, *self._cut(word))][1:]
        else:
            atoms = words
        return tuple(map(self._quoted.__getitem__, atoms))

    def _cut(self, word: str) -> list[str]:
        if not self._has_letters or word in self._atoms:
            return [word]
        pieces = self._find_segments(word)
        return pieces if word.isalpha() else self._with_marks_attached(pieces)

    def _with_marks_attached(self, pieces: list[str]) -> list[str]:
        atoms = pieces[:1]
        for piece in pieces[1:]:
            if unicodedata.category(piece[0])[0] == "M" and piece not in self._segments:
                atoms[-1] += piece
            else:
                atoms.append(piece)
        return atoms

    def doubt(self, cell: str, spacing: Spacing) -> Doubt | None:
        """How the cell's form may differ from what its writer meant."""
        if spacing == "atoms":
            return None
        if spacing == "text":
            return "comma-in-cell" if "," in cell and self._dialect == "katr" else None
        words = cell.split()
        if "," in cell:
            # A comma that stands alone is how a space is written.
            is_punctuation = any("," in word and not self._is_piece(word) for word in words)
            loses_something = self._dialect == "katr" or len(words) > 1
            return "comma-in-cell" if is_punctuation and loses_something else None
        if len(words) < 2:
            return None
        # Letters and digraphs, as in `m i s h a p` and `th i ng`, are set apart on purpose.
        sizes = [0 if self._is_piece(word) else _count_letters(word) for word in words]
        return "lost-space" if max(sizes) > 2 or min(sizes) > 1 else None

    def _is_piece(self, word: str) -> bool:
        return word == "," or word in self._segments or word in self._atoms

    def explain(self, doubt: Doubt, cell: str, heading: str) -> tuple[str, str]:
        """The message and the hint for a doubt."""
        choices = f"head the column '{heading} (text)' to keep spaces, or '{heading} (atoms)'"
        if doubt == "lost-space":
            message = f"{cell!r} loses its spaces, and gives {''.join(cell.split())!r}"
            comma = "a lone comma is a space; " if self._dialect == "katr" else ""
            return message, f"{comma}{choices} if this is meant"
        if self._dialect == "datr":
            return f"{cell!r} is one form, without its spaces", f"{choices} if this is meant"
        message = f"{cell!r} is one form, with a space for the comma"
        return message, "give each variant a row; a comma that is meant as a space stands alone"


def _count_letters(word: str) -> int:
    """A Hangul syllable counts as its letters, and an accent as none."""
    letters = unicodedata.normalize("NFD", word)
    return sum(unicodedata.category(letter) not in ("Mn", "Lm") for letter in letters)


class _QuotedAtoms(dict[str, Quoted]):
    """One object for each atom, however many rows have it."""

    def __missing__(self, text: str) -> Quoted:
        atom = self[text] = Quoted(text)
        return atom
