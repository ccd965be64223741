"""A lexicon's headings and cells are text, which has a meaning only in the terms of one theory.

A heading is a left side, a cell under it is atoms, and a row's parent is a call. docs/lexicons.md
gives the rules, and compiler/bulk/rows.pxi cuts the cells into atoms.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Literal, TypeAlias

from katr.compiler._bulk import Segmenter
from katr.compiler.cell_choices import split_choices
from katr.compiler.vocabulary import read_vocabulary
from katr.lexicon.writing import Spacing
from katr.syntax import tree
from katr.syntax.terms import atoms_among, calls_in
from katr.syntax.tree import Element, Left
from katr.syntax.words import has_ascii_capital, has_capital
from katr.text.near_misses import did_you_mean
from katr.vm.decompiler import decompile_left, decompile_rule
from katr.vm.image import Image
from katr.vm.layout import Declared

Doubt: TypeAlias = Literal["lost-space", "comma-in-cell", "broken-choice"]
"""A *doubt* is a way in which a cell's form may differ from what its writer meant."""

_SPACES = {"katr": ",", "datr": " "}


class CellInterpreter:
    """Reads headings and cells by a theory's atoms. It serves a program and all its extensions."""

    def __init__(self, image: Image) -> None:
        self._image = image
        self.dialect = image.dialect
        self._atoms, self._segments, self.declared_atoms = read_vocabulary(image)
        self._by_folded = {atom.casefold(): atom for atom in sorted(self._atoms)}
        glosses = (
            image.sequence(image.get("declarations", "path", at))
            for at, kind in enumerate(image.column("declarations", "kind"))
            if kind == Declared.GLOSS
        )
        self.glosses = set(glosses)
        self._has_letters = any(len(atom) == 1 and atom.isalpha() for atom in self._segments)
        is_katr = self.dialect == "katr"
        self.segmenter = Segmenter(self._atoms, self._segments, _SPACES[self.dialect], is_katr)

    def left(self, heading: str) -> Left:
        """The left side that a heading stands for: a path or, in braces, a set."""
        if self.dialect != "katr" or (heading[:1], heading[-1:]) != ("{", "}"):
            return Left(tuple(map(Element, self._path(heading))))
        elements = (
            Element(atom, negated=word.startswith("!"))
            for word in heading[1:-1].split()
            for atom in self._path(word.removeprefix("!"))
        )
        return Left(tuple(elements), is_set=True)

    def _path(self, heading: str) -> tuple[str, ...]:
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

    @cached_property
    def _by_sorted_atoms(self) -> dict[tuple[str, ...], tuple[str, ...]]:
        """The atoms of each path that the theory's rules ask for."""
        image, paths = self._image, {}
        one_of_each_shape = {shape: at for at, shape in enumerate(image.column("nodes", "shape"))}
        for shape, node in one_of_each_shape.items():
            for rule in image.run("shapes", "rules", shape):
                right = decompile_rule(image, node, rule, decompile_left(image, rule)).right
                for path in (atoms_among(call.path) for call in calls_in(right)):
                    paths[tuple(sorted(path))] = tuple(path)
        return paths

    def doubt(self, cell: str, spacing: Spacing) -> Doubt | None:
        """The doubt, if any, about a cell that has a space, a comma or a brace."""
        if "{" not in cell or "|" not in cell:
            return self._doubt_of_words(cell, spacing)
        if self.dialect != "katr":
            return None if spacing else "broken-choice"
        parts = split_choices(cell)
        if parts is None:
            return "broken-choice"
        return next(
            filter(None, (self._doubt_of_words(text, spacing) for text in parts[::2])), None
        )

    def _doubt_of_words(self, cell: str, spacing: Spacing) -> Doubt | None:
        is_katr = self.dialect == "katr"
        if spacing == "text":
            return "comma-in-cell" if "," in cell and is_katr else None
        words = cell.split()
        if is_katr and any("," in word and not self._is_atom(word) for word in words):
            return "comma-in-cell"
        # In the katr dialect, a comma that stands alone is how a space is written.
        runs = groupby(words, key=lambda word: is_katr and word == ",")
        phrases = (list(run) for is_space, run in runs if not is_space)
        is_lost = any(len(run) > 1 and not all(map(self._is_atom, run)) for run in phrases)
        return "lost-space" if is_lost else None

    def _is_atom(self, word: str) -> bool:
        """Whether it is a segment or a feature. In a theory of letters, any letter is one."""
        is_letter = self._has_letters and _count_letters(word) == 1
        return is_letter or word in (",", "∅") or word in self._segments or word in self._atoms

    def explain(self, doubt: Doubt, cell: str, heading: str) -> tuple[str, str]:
        """The message and the hint for a doubt."""
        if doubt == "broken-choice":
            cause = "a choice is written {a | b}, with a } for each { and no ! as an alternative"
            hint = cause if self.dialect == "katr" else "only the katr dialect has choices"
            return f"{cell!r} is no choice, and would be one form with its braces", hint
        if doubt == "lost-space":
            message = f"{cell!r} has a space, which may be part of the word or separate its atoms"
            joined = "".join(cell.split())
            return (
                message,
                f"write '{heading} (text)' to keep spaces, or '{heading} (atoms)' for {joined!r}",
            )
        message = f"{cell!r} would be one form, with a space for the comma"
        hint = f"for a space, write '{heading} (text)' and no comma, or '{heading} (atoms)'"
        return message, f"write variants as {{a | b}}; {hint}"


@lru_cache(maxsize=4096)
def _count_letters(word: str) -> int:
    """The number of letters. A Hangul syllable counts as its jamo, and an accent as none."""
    letters = unicodedata.normalize("NFD", word)
    return sum(unicodedata.category(letter) not in ("Mn", "Lm") for letter in letters)


# A row's parent is a node, or a node with a path, as in `Noun:<first>`.


@lru_cache(maxsize=1024)
def _parsed_parent(text: str, dialect: tree.Dialect) -> tree.Call | None:
    from katr.syntax.parser import parse
    from katr.syntax.source import Source

    _, statements, faults = parse(Source("", f"Row: <> == {text} ."), dialect, dialect)
    match statements:
        case [tree.Sentence(rules=[tree.Rule(right=[tree.Call() as call])])] if not faults:
            return call if call.node and not call.is_global else None
    return None


def read_parent(
    text: str, dialect: tree.Dialect, is_defined: Callable[[str], bool], atoms: set[str]
) -> tree.Call | None:
    """The call in a parent such as `Noun:<first>`, or None if `text` is no node with a path.

    Its words are settled as atoms or nodes. `atoms` are those that #atom declares.
    """

    def settled(term: tree.Term) -> tree.Term:
        if isinstance(term, tree.Call):
            return term._replace(path=term.path and tuple(map(settled, term.path)))
        if not isinstance(term, str):
            return term
        is_node = has_ascii_capital(term) or (has_capital(term) and is_defined(term))
        return tree.Call(term, None) if is_node and term not in atoms else tree.Quoted(term)

    call = _parsed_parent(text, dialect) if text.endswith(">") and not is_defined(text) else None
    if call is None:
        return None
    terms = (term for inner in calls_in([call]) for term in inner.path or ())
    if any(isinstance(term, tree.Variable | tree.Choice) for term in terms):
        return None
    return call._replace(path=tuple(map(settled, call.path or ())))


def parent_cell(
    call: tree.Call, dialect: tree.Dialect, is_defined: Callable[[str], bool], atoms: set[str]
) -> str:
    """The cell that is read as this call, or "" if no cell is."""
    from katr.syntax.printer import term_text

    if not all(map(is_defined, nodes_in(call))):
        return ""
    if not (call.path or call.cut):
        return call.node or ""
    text = term_text(call, dialect)
    return text if read_parent(text, dialect, is_defined, atoms) == call else ""


def nodes_in(call: tree.Call) -> Iterator[str]:
    """The nodes that a call names, starting with its own."""
    return (inner.node for inner in calls_in([call]) if inner.node)
