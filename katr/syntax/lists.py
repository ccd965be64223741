"""The directives that are lists of words: #vars, and those that list names."""

from __future__ import annotations

import re
from typing import Any

from katr.syntax.tree import ClassOperation, Dialect, Names, Variable, Vars
from katr.syntax.words import QUOTED, Mistake, read_item, read_name, split_words

QUOTED_FILE = rf'{QUOTED}|"[^"\n]*"'
_VARS_HINT = "write #vars $name: a b c."


def read_vars(text: str, dialect: Dialect, offset: int) -> Vars:
    words = split_words(
        text, dialect, r"[{}]|\$[^\s:{}%]+(?=:)" if dialect == "katr" else r"\$[^\s:%]+(?=:)"
    )
    colon = next((at for at, word in enumerate(words) if word[0] == ":"), len(words))
    names = [read_item(word, dialect) for word in words[:colon]]
    variables = tuple(name.name for name in names if isinstance(name, Variable))
    if not names or len(variables) < len(names):
        raise Mistake("#vars needs variables, and a colon before their members", _VARS_HINT)
    if colon == len(words):
        return Vars(variables, None, offset)
    members = list(filter(None, [words[colon][1:], *words[colon + 1 :]]))
    if dialect == "datr":
        return Vars(variables, (_exclusions(members),), offset)
    if members and isinstance(read_item(members[0], dialect), Variable):
        return Vars(variables, _expression(members), offset)
    listed = tuple(read_item(word, dialect) for word in members if word not in ("{", "}"))
    return Vars(variables, ((ClassOperation("+", listed),),), offset)


def _exclusions(words: list[str]) -> tuple[ClassOperation, ...]:
    sides: tuple[list[str | Variable], ...] = [], []
    excluding, at = False, 0
    while at < len(words):
        if words[at] == "-" and words[at + 1 : at + 2] != ["-"]:
            excluding = True
        else:
            sides[excluding].append(read_item(words[at], "datr"))
            at += words[at] == "-"
        at += 1
    steps = ClassOperation("+", tuple(sides[0])), ClassOperation("-", tuple(sides[1]))
    return steps if excluding else steps[:1]


def _expression(words: list[str]) -> tuple[tuple[ClassOperation, ...], ...]:
    terms: list[list[tuple[Any, list[str | Variable]]]] = [[("+", [])]]
    in_braces, waiting = False, ""
    for word in words:
        if word in ("{", "}"):
            if in_braces == (word == "{"):
                raise Mistake(f"this '{word}' has no partner", word=word)
            in_braces, waiting = not in_braces, ""
        elif in_braces or word not in ("+", "-", "*"):
            terms[-1][-1][1].append(read_item(word, "katr"))
            waiting = ""
        elif waiting:
            break
        else:
            if word == "+":
                terms.append([])
            terms[-1].append((word, []))
            waiting = word
    if waiting or in_braces:
        mark = waiting or "{"
        hint = f"for the atom, write \\{mark}"
        raise Mistake(f"the members after '{mark}' are missing or not closed", hint, mark)
    return tuple(tuple(ClassOperation(op, tuple(items)) for op, items in term) for term in terms)


def read_names(directive: Any, text: str, dialect: Dialect, offset: int) -> Names:
    if directive in ("load", "lexicon"):
        words = split_words(text, dialect, rf"{QUOTED_FILE}|[^\s%$]*+\$\{{\w+\}}[^\s%]*")
        names = [w[1:-1] if w[0] in "'\"" else re.sub(r"\\(.)", r"\1", w) for w in words]
    else:
        words = [re.sub(r"(?<=[^\\]),\Z", "", word) for word in split_words(text, dialect)]
        names = [read_name(word, dialect) for word in words]
    return Names(directive, tuple(names), offset)
