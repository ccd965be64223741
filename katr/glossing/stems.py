"""Which pieces of a form are a lexeme's stem. No theory says so, so this goes by their rules."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Container, Sequence

from katr.glossing.origins import Use
from katr.glossing.segmentation import Piece

# What theories usually call the parts of a word.
_STEM_NAME = re.compile("root|stem|base")
_AFFIX_NAME = re.compile("fix|suf|pref|ending|theme|marker|particle")


def stems_among(pieces: Sequence[Piece], node: str, lexemes: Container[str]) -> dict[Use, str]:
    """The lexeme of each use that gives a part of a stem. `node` is the one that was queried."""
    by_lexeme: dict[str, list[Piece]] = defaultdict(list)
    for piece in pieces:
        name = (_root_rule(piece.use) or piece.use).global_node
        by_lexeme[name if name in lexemes else node].append(piece)
    stems: dict[Use, str] = {}
    for name, own in by_lexeme.items():
        chosen = _lexical(own, lexemes) or _of_nearest_class(own) or _likeliest(own)
        stems |= {piece.use: name for piece in chosen}
    return stems


def _root_rule(use: Use) -> Use | None:
    """The outermost, so that a compound or a derived root is one stem."""
    roots = [each for each in (use, *use.callers()) if each.is_own and each.asked == ("root",)]
    return roots[-1] if roots else None


def _is_named(use: Use, name: re.Pattern[str]) -> bool:
    return any(name.search(atom.lower()) for atom in use.asked)


def _lexical(pieces: Sequence[Piece], lexemes: Container[str]) -> list[Piece]:
    """Those that the lexeme gives, or another that it inherits from, and calls no affix."""

    def is_lexical(use: Use) -> bool:
        is_given = use.is_own or (use.steps_up is not None and use.node in lexemes)
        return is_given and not _is_named(use, _AFFIX_NAME)

    given = [piece for piece in pieces if is_lexical(piece.use) or _root_rule(piece.use)]
    plain = [piece for piece in given if not piece.use.features or _root_rule(piece.use)]
    return plain or _likeliest(given)


def _of_nearest_class(pieces: Sequence[Piece]) -> list[Piece]:
    """An irregular word's class gives its stem, and the word itself at most a prefix."""
    inherited = [piece for piece in pieces if piece.use.steps_up]
    if not inherited:
        return []
    nearest = min(inherited, key=lambda piece: piece.use.steps_up or 0).use.node
    given = [piece for piece in inherited if piece.use.node == nearest]
    given = [piece for piece in given if not _is_named(piece.use, _AFFIX_NAME)] or given
    stem = [p for p in given if not p.use.features or _is_named(p.use, _STEM_NAME)]
    stem = stem or _likeliest(given)
    before = pieces[: pieces.index(stem[0])][-1:]
    return [piece for piece in before if piece.use.is_own and not piece.use.features] + stem


def _likeliest(pieces: Sequence[Piece]) -> list[Piece]:
    """Those of one rule."""
    letters: dict[int | Use, int] = defaultdict(int)
    for piece in pieces:
        letters[piece.use.identity] += len(piece.text)

    def claim(use: Use) -> tuple[int, ...]:
        return use.is_own, _is_named(use, _STEM_NAME), not use.features, letters[use.identity]

    best = max((piece.use for piece in pieces), key=claim, default=None)
    return [piece for piece in pieces if best and piece.use.identity == best.identity]
