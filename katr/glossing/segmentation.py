"""A *piece* is a stretch of a form that one rule contributed. This cuts a form into them.

`katr explain` shows them as they are, and glosses group them into morphs.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple
from unicodedata import combining

from katr.glossing.following import follow
from katr.glossing.origins import LetterOrigin, RuleUse, TracedAtom, origins_of, respelled, texts_of
from katr.results import Result
from katr.syntax.tree import Dialect
from katr.text.characters import in_nfc, is_letter
from katr.text.display import on_base
from katr.traces import Derivation, Rewrite, Rule

_WORD = re.compile(r"([\s|]*+)([^\s|]+)")


class Piece(NamedTuple):
    text: str
    use: RuleUse


class WordInPieces(NamedTuple):
    """A word of a form, in pieces. `gap` is the spaces and bars before it."""

    gap: str
    pieces: list[Piece]


class SoundChange(NamedTuple):
    """A change that a rewrite made to the whole form, or a node's rule to some of its letters."""

    rule: Rule | Rewrite
    before: str
    after: str


class Segmentation(NamedTuple):
    """A form in pieces.

    `uses` are all those that led to the form. `rewritten` has the atoms around each rewrite.
    """

    words: list[WordInPieces]
    uses: list[RuleUse]
    rewritten: list[tuple[Rewrite, list[TracedAtom], list[TracedAtom]]]

    def changes(self) -> Iterator[SoundChange]:
        """The changes of sounds, in the order in which they were made."""
        yield from (
            SoundChange(use.rule, *use.changes) for use in self.uses if use.rule and use.changes
        )
        for rewrite, *sides in self.rewritten:
            before, after = (_hyphenated(_cut(side), is_finished=False).strip() for side in sides)
            yield SoundChange(rewrite, before, after)

    @property
    def pieces(self) -> list[Piece]:
        return [piece for word in self.words for piece in word.pieces]

    @property
    def text(self) -> str:
        """The form, with a hyphen between its pieces."""
        return _hyphenated(self.words, is_finished=True)


def segment(derivation: Derivation, result: Result, dialect: Dialect) -> Segmentation:
    """The pieces of `result`, which is the derivation's own or a word of its #alternative."""
    value, uses = follow(derivation.call)
    value = _settled(value)
    for origin in origins_of(_spoken(value, dialect)):
        origin.use.is_spoken = True
    rewritten = []
    for step in derivation.rewrites:
        before = respelled(value, step.before)
        value = respelled(before, step.after)
        rewritten.append((step.rewrite, _spoken(before, dialect), _spoken(value, dialect)))
    return Segmentation(_cut(respelled(_spoken(value, dialect), (result.form,))), uses, rewritten)


def _spoken(value: Sequence[TracedAtom], dialect: Dialect) -> list[TracedAtom]:
    """The atoms as the form has them: in KATR, `∅` is nothing and `,` is a space."""
    if dialect != "katr":
        return list(value)
    spoken = (atom for atom in value if atom.text != "∅")
    return [atom._replace(text=" ") if atom.text == "," else atom for atom in spoken]


def words_in(form: str) -> list[str]:
    return [word for _, word in _WORD.findall(form)]


def _settled(value: list[TracedAtom]) -> list[TracedAtom]:
    """The value, where a letter that replaced another has the origin of that one.

    If the old letter is in the value too, the rule has only read it.
    """
    present = {(origin.use.identity, origin.offset) for origin in origins_of(value)}

    def settled(origin: LetterOrigin) -> LetterOrigin:
        while (old := origin.instead_of) and (old.use.identity, old.offset) not in present:
            origin.use.changes = origin.use.replaces
            origin = old
        return origin

    return [atom._replace(origins=tuple(map(settled, atom.origins))) for atom in value]


def _cut(atoms: Sequence[TracedAtom]) -> list[WordInPieces]:
    origins, start = origins_of(atoms), 0
    words = []
    for gap, word in _WORD.findall("".join(texts_of(atoms))):
        start += len(gap)
        letters = _own_marks_first(zip(word, origins[start : start + len(word)], strict=True))
        words.append(WordInPieces(gap, _pieces(letters)))
        start += len(word)
    return words


def _own_marks_first(letters: Iterable[tuple[str, LetterOrigin]]) -> list[tuple[str, LetterOrigin]]:
    """The letters, each followed first by the marks that its own rule wrote.

    Unicode sorts a letter's marks, so a root's dot may come after an ending's vowel.
    """
    ordered: list[tuple[str, LetterOrigin]] = []
    own_end = 0  # after the last base and its own marks
    for letter, origin in letters:
        if not combining(letter) or not ordered:
            ordered.append((letter, origin))
            own_end = len(ordered)
        elif origin.use.identity == ordered[own_end - 1][1].use.identity and all(
            combining(other) != combining(letter) for other, _ in ordered[own_end:]
        ):
            ordered.insert(own_end, (letter, origin))
            own_end += 1
        else:
            ordered.append((letter, origin))
    return ordered


def _pieces(letters: Sequence[tuple[str, LetterOrigin]]) -> list[Piece]:
    """A word's pieces. Two uses of a rule make one, as in stop + p, unless it starts again."""
    pieces: list[Piece] = []
    offsets: list[int] = []  # of the last piece's letters
    for letter, (use, offset, _) in letters:
        starts_again = offset == 0 and 0 in offsets and offsets[-1] > 0
        if pieces and use.identity == pieces[-1].use.identity and not starts_again:
            pieces[-1] = pieces[-1]._replace(text=pieces[-1].text + letter)
        else:
            pieces.append(Piece(letter, use))
            offsets.clear()
        offsets.append(offset)
    return pieces


def _hyphenated(words: Iterable[WordInPieces], *, is_finished: bool) -> str:
    """The words with hyphens. Until the form is finished, signs such as ˘ are pieces too."""
    text = ""
    for gap, pieces in words:
        texts = [piece.text for piece in pieces]
        word = ""
        for part in filter(None, separable(texts) if is_finished else map(on_base, texts)):
            has_sign = word.endswith(("-", "=")) or part.startswith(("-", "="))
            word += part if has_sign or not word else f"-{part}"
        text += gap + word
    return in_nfc(text)


def separable(texts: Sequence[str]) -> list[str]:
    """The parts of a word, where a diacritic or a lone sign has gone over to its neighbour."""
    parts: list[str] = []
    last = 0  # the part that has the last letter so far
    for text in texts:
        joined = text
        if any(map(is_letter, text)):
            joined = "".join(takewhile(combining, text))
        if not any(map(is_letter, "".join(parts[last : last + 1]))):
            text, joined = "".join(parts) + text, ""
            parts = [""] * len(parts)
        else:
            parts[last] += joined
        parts.append(text[len(joined) :])
        last = len(parts) - 1 if parts[-1] else last
    return parts
