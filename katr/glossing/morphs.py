"""A *morph* is a part of a word as the Leipzig rules write it: a stem, an affix or a copy.

One morph may be several pieces, as a stem is when several rules spell it.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, starmap
from typing import Literal, NamedTuple

from katr.glossing.origins import RuleUse
from katr.glossing.segmentation import Piece, Segmentation, separable
from katr.text.characters import in_nfc, is_letter

# A hyphen of the spelling must not be read as a boundary.
_SPELLED_HYPHEN = "\u2011"


@dataclass(eq=False)
class Morph:
    """A morph and the use that gave it.

    `lexeme` is the node whose stem it is. `inner` are the uses that only change it inside.
    An infix comes just before its host, whose letters it follows from `infixed_at`.
    """

    text: str
    use: RuleUse
    kind: Literal["affix", "stem", "infix", "copy"] = "affix"
    lexeme: str = ""
    infixed_at: int = 0
    parts: list[RuleUse] = field(default_factory=list)  # the uses of a stem's further pieces
    inner: list[RuleUse] = field(default_factory=list)

    @property
    def letters(self) -> str:
        """Its letters, without the signs that a theory may write at an affix's edges."""
        return self.text.strip("-=").replace("-", _SPELLED_HYPHEN) or _SPELLED_HYPHEN


class MorphWord(NamedTuple):
    """A word of a form, in morphs. `gap` is the spaces and bars before it."""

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
        """The sign that stands before each morph, in the word and in its gloss alike."""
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
    """The words of a form, in morphs. `node` is the one that was queried."""
    stems = _stems_among(segmentation.pieces, node, lexemes)
    return [
        MorphWord(gap, _joined(_separate(_with_whole_stems(pieces, stems))))
        for gap, pieces in segmentation.words
    ]


def _with_whole_stems(word: Sequence[Piece], stems: dict[RuleUse, str]) -> list[Morph]:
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
    word: Sequence[Piece], pieces: Sequence[Piece], lexeme: str, stems: Container[RuleUse]
) -> list[Morph]:
    own = [piece for piece in pieces if piece.use in stems]
    inner = [piece for piece in pieces if piece.use not in stems]
    stem = Morph("".join(piece.text for piece in pieces), own[0].use, "stem", lexeme)
    stem.parts = [piece.use for piece in own[1:]]
    if len(own) == 2 and len(inner) == 1 and own[0].use is own[1].use:
        (infix,) = inner
        is_whole = sum(piece.use is infix.use for piece in word) == 1
        if is_whole and all(separable([piece.text for piece in pieces])):
            stem.text = own[0].text + own[1].text
            return [Morph(infix.text, infix.use, "infix", infixed_at=len(own[0].text)), stem]
    stem.inner = [piece.use for piece in inner]
    return [stem]


def _separate(morphs: list[Morph]) -> list[Morph]:
    """The morphs that can be set apart. One of only diacritics or signs joins its neighbour."""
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
    """The morphs, where neighbours that say the same are one, as a pattern and its root are."""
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


# Which pieces are the stem. No theory says so, so this goes by their rules.

# What theories usually call the parts of a word.
_STEM_NAME = re.compile("root|stem|base")
_AFFIX_NAME = re.compile("fix|suf|pref|ending|theme|marker|particle")


def _stems_among(pieces: Sequence[Piece], node: str, lexemes: Container[str]) -> dict[RuleUse, str]:
    """The lexeme of each use that gives a part of a stem. `node` is the one that was queried."""
    by_lexeme: dict[str, list[Piece]] = defaultdict(list)
    for piece in pieces:
        name = (_root_rule(piece.use) or piece.use).global_node
        by_lexeme[name if name in lexemes else node].append(piece)
    stems: dict[RuleUse, str] = {}
    for name, own in by_lexeme.items():
        chosen = _lexical(own, lexemes) or _of_nearest_class(own) or _likeliest_stem(own)
        stems |= {piece.use: name for piece in chosen}
    return stems


def _root_rule(use: RuleUse) -> RuleUse | None:
    """The outermost `<root>` rule over a use, so that a compound or a derived root is one stem."""
    roots = [over for over in (use, *use.callers()) if over.is_own and over.asked == ("root",)]
    return roots[-1] if roots else None


def _is_named(use: RuleUse, name: re.Pattern[str]) -> bool:
    return any(name.search(atom.lower()) for atom in use.asked)


def _lexical(pieces: Sequence[Piece], lexemes: Container[str]) -> list[Piece]:
    """The pieces that the lexeme gives, or another that it inherits from, and calls no affix."""

    def is_lexical(use: RuleUse) -> bool:
        is_given = use.is_own or (use.steps_up is not None and use.node in lexemes)
        return is_given and not _is_named(use, _AFFIX_NAME)

    given = [piece for piece in pieces if is_lexical(piece.use) or _root_rule(piece.use)]
    plain = [piece for piece in given if not piece.use.features or _root_rule(piece.use)]
    return plain or _likeliest_stem(given)


def _of_nearest_class(pieces: Sequence[Piece]) -> list[Piece]:
    """The stem that an irregular word's class gives. The word itself adds at most a prefix."""
    inherited = [piece for piece in pieces if piece.use.steps_up]
    if not inherited:
        return []
    nearest = min(inherited, key=lambda piece: piece.use.steps_up or 0).use.node
    given = [piece for piece in inherited if piece.use.node == nearest]
    given = [piece for piece in given if not _is_named(piece.use, _AFFIX_NAME)] or given
    stem = [p for p in given if not p.use.features or _is_named(p.use, _STEM_NAME)]
    stem = stem or _likeliest_stem(given)
    before = pieces[: pieces.index(stem[0])][-1:]
    return [piece for piece in before if piece.use.is_own and not piece.use.features] + stem


def _likeliest_stem(pieces: Sequence[Piece]) -> list[Piece]:
    """The pieces of the one rule that is likeliest to give a stem."""
    letters: dict[int | RuleUse, int] = defaultdict(int)
    for piece in pieces:
        letters[piece.use.identity] += len(piece.text)

    def claim(use: RuleUse) -> tuple[int, ...]:
        return use.is_own, _is_named(use, _STEM_NAME), not use.features, letters[use.identity]

    best = max((piece.use for piece in pieces), key=claim, default=None)
    return [piece for piece in pieces if best and piece.use.identity == best.identity]
