"""A left side, a shown path and a #sandhi are each one token. This file reads what is inside."""

from __future__ import annotations

import re
from itertools import groupby

from katr.syntax.tree import Dialect, Element, Left, PatternPart, Rewrite, ShowPath, Variable
from katr.syntax.words import AS_KATR, Mistake, read_item, split_words, trimmed
from katr.text.characters import BIDI

MOST_BONUS = 1_000_000
_NAME_LETTER = r"[^\s!-/:-@\[-^`{-~]"
# The name of a variable in a rewrite, where letters may follow it without a space.
NAME = rf"{_NAME_LETTER}+(?:-{_NAME_LETTER}+)*"
_PATTERN = re.compile(
    rf"(?P<space>\s+)|\$(?P<name>{NAME})(?:#\w+)?(?P<star>\*)?"
    r"|\\(?P<again>[1-9])|(?P<end>\$\Z)|\\?(?P<letter>.)"
)
_REPLACEMENT = re.compile(r"(?P<space>\s+)|\$(?P<again>[0-9]+)|(?P<stray>\$\w+)|\\?(?P<letter>.)")


def inside(bracketed: str) -> str:
    return bracketed[2:-2] if bracketed[0] == "#" else bracketed[1:-1]


def read_left(bracketed: str, operator: str, dialect: Dialect) -> Left:
    is_set = bracketed[0] != "<"
    if dialect == "datr" and (is_set or operator == "=+="):
        what = "a set" if is_set else "'=+='"
        raise Mistake(f"{what} is not part of DATR", option=AS_KATR)
    words = split_words(inside(bracketed), dialect)
    if dialect == "datr":
        return Left(tuple(Element(read_item(word, dialect)) for word in words))
    elements: list[Element] = []
    at_end, bonus = False, 0
    remaining = iter(words)
    for word in remaining:
        if re.fullmatch(r"\+(\+|[0-9]*)", word):
            bonus += 100 if word == "++" else int(word[1:].lstrip("0")[:8] or word == "+")
            if bonus > MOST_BONUS:
                raise Mistake(f"a rank may be raised by at most {MOST_BONUS:,}", word=word)
        elif word == "$$":
            at_end = True
        elif at_end and not is_set:
            raise Mistake("nothing can follow '$$'", "it is the end of the path", word)
        else:
            swap = re.fullmatch(r"((?:\\.|[^\\/])+)/(.*)", word) if operator == "=+=" else None
            new = swap and (swap[2] or next(remaining, ""))
            if swap and not new:
                raise Mistake("an atom must follow the slash", "write old/new", word)
            elements.append(_element(swap[1] if swap else word, new, is_set))
    return Left(tuple(elements), is_set, at_end, bonus)


def _element(word: str, new: str | None, is_set: bool) -> Element:
    negated = is_set and word[0] == "!" and len(word) > 1
    item = read_item(word[negated:], "katr")
    if is_set and isinstance(item, Variable) and item.quantifier:
        raise Mistake("a quantifier cannot stand in a set", "use a path, as in <$v*>", word)
    if negated and new:
        raise Mistake("an absent atom cannot be replaced", word=word)
    return Element(item, negated, read_item(new, "katr") if new else None)


def read_show_path(text: str, dialect: Dialect) -> ShowPath:
    items: list[str | Variable] = []
    marks = []
    for word in split_words(text, dialect):
        for part in filter(None, [word] if re.search(r"['\\]", word) else re.split("(::)", word)):
            if part == "::":
                marks.append(len(items))
            else:
                items.append(read_item(part, dialect))
    return ShowPath(tuple(items), tuple(marks))


def read_rewrite(is_alternative: bool, text: str, dialect: Dialect, offset: int) -> Rewrite:
    sides = re.fullmatch(r"((?:\\.|[^\\])*?)=>(.*)", re.sub(f"[{BIDI}]", "", text))
    if not sides or not sides[1].strip():
        hint = "write pattern => replacement . on one line"
        raise Mistake("this rewrite has no pattern" if sides else "this rewrite has no '=>'", hint)
    pattern = trimmed(sides[1], None)
    return Rewrite(
        is_alternative, _parts(_PATTERN, pattern), _parts(_REPLACEMENT, sides[2]), offset
    )


def _parts(syntax: re.Pattern[str], text: str) -> tuple[PatternPart, ...]:
    parts: list[PatternPart] = []
    for match in syntax.finditer(text.lstrip()):
        found = match.groupdict()
        if found.get("stray"):
            hint = "a replacement names captures by number, as in $1"
            raise Mistake(f"'{match[0]}' is not a capture", hint, match[0])
        if found.get("name"):
            parts.append(PatternPart("repeat" if found["star"] else "class", found["name"]))
        elif found["again"]:
            parts.append(PatternPart("capture", found["again"]))
        elif not found["letter"]:
            parts.append(PatternPart("space" if found["space"] else "end"))
        else:
            parts.append(PatternPart("literal", found["letter"]))
    joined: list[PatternPart] = []
    for kind, run in groupby(parts, lambda part: part.kind):
        texts = [part.text for part in run]
        joined += [
            PatternPart(kind, text) for text in (["".join(texts)] if kind == "literal" else texts)
        ]
    return tuple(joined[:-1] if joined and joined[-1].kind == "space" else joined)
