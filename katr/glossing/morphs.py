"""Pieces as the Leipzig rules write them: a stem, with affixes before, after and inside it."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, starmap
from typing import Literal, NamedTuple

from katr.glossing.origins import Use
from katr.glossing.segmentation import Piece, Segmentation, separable
from katr.glossing.stems import stems_among
from katr.text.characters import in_nfc, is_letter

# A hyphen of the spelling must not be read as a boundary.
_SPELLED_HYPHEN = "\u2011"


@dataclass(eq=False)
class Morph:
    """`lexeme` is the node whose stem it is. `inner` are the uses that only change it inside.

    An infix comes just before its host, whose letters it follows from `infixed_at`.
    """

    text: str
    use: Use
    kind: Literal["affix", "stem", "infix", "copy"] = "affix"
    lexeme: str = ""
    infixed_at: int = 0
    parts: list[Use] = field(default_factory=list)  # the uses of a stem's further pieces
    inner: list[Use] = field(default_factory=list)

    @property
    def letters(self) -> str:
        """Without the signs that a theory may write at an affix's edges."""
        return self.text.strip("-=").replace("-", _SPELLED_HYPHEN) or _SPELLED_HYPHEN


class MorphWord(NamedTuple):
    gap: str
    morphs: list[Morph]

    @property
    def text(self) -> str:
        text, infix = "", None
        for morph, sign in zip(self.morphs, self.signs, strict=True):
            letters = morph.letters
            if infix:
                cut = infix.infixed_at
                letters = f"{letters[:cut]}<{infix.letters}>{letters[cut:]}"
            infix = morph if morph.kind == "infix" else None
            text += sign if infix else sign + letters
        return in_nfc(text)

    @property
    def signs(self) -> list[str]:
        """What stands before each morph, in the word and in its gloss alike."""
        return ["", *starmap(_sign_between, pairwise(self.morphs))]


def _sign_between(first: Morph, second: Morph) -> str:
    if first.kind == "infix":
        return ""
    if first.text.endswith("=") or second.text.startswith("="):
        return "="
    return "~" if "copy" in (first.kind, second.kind) and first.lexeme == second.lexeme else "-"


def morph_text(words: Iterable[MorphWord]) -> str:
    return "".join(word.gap + word.text for word in words)


def morphs_of(segmentation: Segmentation, node: str, lexemes: Container[str]) -> list[MorphWord]:
    """`node` is the one that was queried."""
    stems = stems_among(segmentation.pieces, node, lexemes)
    return [
        MorphWord(gap, _joined(_separate(_with_whole_stems(pieces, stems))))
        for gap, pieces in segmentation.words
    ]


def _with_whole_stems(word: Sequence[Piece], stems: dict[Use, str]) -> list[Morph]:
    lexemes = [stems.get(piece.use, "") for piece in word]
    copies = _copies(word, lexemes)
    ends = {lexeme: at + 1 for at, lexeme in enumerate(lexemes) if at not in copies}
    morphs = []
    start = 0
    while start < len(word):
        (text, use), lexeme = word[start], lexemes[start]
        if lexeme and start not in copies:
            morphs += _stem(word, word[start : ends[lexeme]], lexeme, stems)
            start = ends[lexeme]
        else:
            morphs.append(Morph(text, use, "copy" if lexeme else "affix", lexeme))
            start += 1
    return morphs


def _copies(word: Sequence[Piece], lexemes: Sequence[str]) -> set[int]:
    """The places of the pieces that repeat a stem, or its start. One letter is a radical."""
    copies = set()
    for at, later in pairwise(at for at, lexeme in enumerate(lexemes) if lexeme):
        first, second = word[at], word[later]
        is_again = later == at + 1 or (len(first.text) > 1 and first.text[1:] == second.text[1:])
        if is_again and first.use.identity == second.use.identity:
            copies.add(at if len(first.text) < len(second.text) else later)
    return copies


def _stem(
    word: Sequence[Piece], pieces: Sequence[Piece], lexeme: str, stems: Container[Use]
) -> list[Morph]:
    own = [piece for piece in pieces if piece.use in stems]
    inner = [piece for piece in pieces if piece.use not in stems]
    stem = Morph("".join(piece.text for piece in pieces), own[0].use, "stem", lexeme)
    stem.parts = [piece.use for piece in own[1:]]
    if len(own) == 2 and len(inner) == 1 and own[0].use is own[1].use:
        (infix,) = inner
        is_whole = sum(piece.use is infix.use for piece in word) == 1
        if is_whole and all(separable([each.text for each in pieces])):
            stem.text = own[0].text + own[1].text
            return [Morph(infix.text, infix.use, "infix", infixed_at=len(own[0].text)), stem]
    stem.inner = [piece.use for piece in inner]
    return [stem]


def _separate(morphs: list[Morph]) -> list[Morph]:
    """One that is only diacritics or signs cannot be set apart, so it goes into its neighbour."""
    groups: list[list[Morph]] = []
    texts = separable([morph.text for morph in morphs])
    waiting: list[Morph] = []
    for morph, text in zip(morphs, texts, strict=True):
        (groups[-1] if groups and not text else waiting).append(morph)
        if text:
            groups.append(waiting)
            waiting = []
    hosts = []
    for group, text in zip(groups, filter(None, texts), strict=True):
        host = max(group, key=lambda morph: (morph.kind == "stem", _has_letters(morph)))
        host.inner += [morph.use for morph in group if morph is not host and _has_letters(morph)]
        host.text = text
        hosts.append(host)
    return hosts


def _has_letters(morph: Morph) -> bool:
    return any(map(is_letter, morph.text))


def _joined(morphs: list[Morph]) -> list[Morph]:
    """Neighbours that say the same are one: two affixes, or a pattern in and around its root."""
    joined: list[Morph] = []
    for morph in morphs:
        previous = joined[-1] if joined else None
        if previous and _is_part_of(morph, previous):
            previous.text += morph.text
            previous.inner += morph.inner
        elif previous and _is_part_of(previous, morph):
            morph.text = previous.text + morph.text
            morph.inner += previous.inner
            joined[-1] = morph
        else:
            joined.append(morph)
    return joined


def _is_part_of(part: Morph, host: Morph) -> bool:
    if part.kind != "affix":
        return False
    if host.kind == "affix":
        return bool(part.use.features) and part.use.features == host.use.features
    return part.use in host.inner
