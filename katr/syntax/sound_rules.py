"""A *sound rule* is a `#rewrite a => b / L _ R`. It has a notation of its own, which this reads."""

from __future__ import annotations

import re
from collections.abc import Iterator

from katr.syntax.patterns import NAME
from katr.syntax.tree import Dialect, Sound, SoundRule, Variable
from katr.syntax.words import Mistake, trimmed
from katr.text.characters import BIDI, DATR_ESCAPES, in_nfc

NOTHING = "∅"
_FORM = "write a => b . or a => b / L _ R . on one line"
_TOKEN = (
    r"\s+|(?P<sign>=>|//|_+|[/#{|])|(?P<close>\})(?P<repeats>[?*+]?)"
    r"|[$\\](?P<number>[1-9][0-9]{0,3})(?![0-9])"
    rf"|\$(?P<name>{NAME})(?<!_)(?:#(?P<tag>[^\W_]+))?(?P<quantifier>[?*+]?)"
    r"|(?P<letters>(?:\\[^1-9]|(?!=>)[^\s/_#{|}$\\?*()\[\]])+)|(?P<stray>.)"
)
_STRAYS = {
    "(": "write $v? for an optional member of a class, or {a | ∅} for optional letters",
    "[": "write {a | b} for one of several, or declare a class with #vars",
    "*": "only a variable or {…} can be repeated, as in $C* or {a}*",
    "$": "a word's edge is written #",
}
_STRAYS |= {")": _STRAYS["("], "]": _STRAYS["["], "?": _STRAYS["*"]}

Token = re.Match[str]


def plain_letters(text: str, dialect: Dialect) -> str:
    """What `text` adds to a form. The dotted circle only carries a mark that is written alone."""
    text = text.replace("◌", "") if len(text) > 1 else text
    if dialect == "katr":
        text = text.replace(NOTHING, "").replace(",", " ")
    return in_nfc(text)


def read_sound_rule(text: str, dialect: Dialect, offset: int) -> SoundRule:
    text = trimmed(re.sub(f"[{BIDI}]", "", text).lstrip(), None)
    with_arrow = text if "=>" in text else re.sub("->|→", "=>", text, count=1)
    tokens = [token for token in re.finditer(_TOKEN, with_arrow) if token.lastgroup]
    for token in tokens:
        if stray := token["stray"]:
            hint = f"{_STRAYS.get(stray, _FORM)}; for the letter, write \\{stray}"
            raise Mistake(f"'{stray}' has no meaning in a #rewrite", hint, stray)
    target, arrow, rest = _split(tokens, "=>")
    replacement, slash, context = _split(rest, "/", "//")
    left, focus, right = _split(context, "_")
    if not arrow:
        raise Mistake("this rewrite has no '=>'", _FORM)
    if not target:
        raise Mistake("this rewrite has nothing before '=>'", f"to insert, write {NOTHING} =>")
    if slash and not focus:
        raise Mistake("this context has no '_'", "write _ where the change is, as in / a _ b")
    sounds = [tuple(_sounds(part, dialect)) for part in (target, replacement, left, right)]
    tidied = " ".join(["#rewrite", *re.findall(r"(?:\\.|\S)+", text), "."])
    rule = SoundRule(sounds[0], sounds[1], sounds[2], sounds[3], slash == "//", tidied, offset)
    _check(rule)
    return rule


def _sign(token: Token) -> str:
    """A longer line, `___`, marks the place of a change as well."""
    return re.sub("_+", "_", token["sign"] or "")


def _split(tokens: list[Token], *signs: str) -> tuple[list[Token], str, list[Token]]:
    for at, token in enumerate(tokens):
        if _sign(token) in signs:
            return tokens[:at], _sign(token), tokens[at + 1 :]
    return tokens, "", []


def _sounds(tokens: list[Token], dialect: Dialect) -> Iterator[Sound]:
    remaining = iter(tokens)
    for token in remaining:
        if token["sign"] == "{":
            yield _braces(remaining, dialect)
        elif token["name"]:
            yield Sound((Variable(token["name"], token["tag"] or ""),), token["quantifier"])
        elif token["number"]:
            yield Sound((), number=int(token["number"]))
        elif (option := _option(token, dialect)) != "":
            yield Sound((option,))


def _option(token: Token, dialect: Dialect) -> str | None:
    if token["letters"]:
        meanings = DATR_ESCAPES if dialect == "datr" else {}
        escape, letters = rf"\\(.)|{NOTHING}", token["letters"]
        written = re.sub(escape, lambda found: meanings.get(found[1], found[1] or ""), letters)
        return plain_letters(written, dialect)
    if token["sign"] == "#":
        return None
    mark = _sign(token) or token[0]
    hint = "a rule has one context; write a rule for each" if mark in ("_", "/", "//") else _FORM
    raise Mistake(
        f"this '{mark}' is out of place", f"{hint}; for a letter, write \\{mark[0]}", mark
    )


def _braces(tokens: Iterator[Token], dialect: Dialect) -> Sound:
    """The options `{a | $v | #}`, from after its first brace."""
    options: list[str | Variable | None] = []
    items: list[str | Variable | None] = []
    for token in tokens:
        if token["name"] and not (token["tag"] or token["quantifier"]):
            items.append(Variable(token["name"]))
        elif re.search(r"(?<!\\),", token[0]) and len(token[0]) + len(items) > 1:
            raise Mistake("a comma does not separate these options", "write {a | b}", "{")
        elif token["sign"] != "|" and not token["close"]:
            items.append(_option(token, dialect))
        else:
            letters = [item for item in items if isinstance(item, str)]
            if len(items) > max(len(letters), 1):
                hint = "each is some letters, one variable or #, as in {ch | $C | #}"
                raise Mistake("an option between these braces has too much in it", hint, "{")
            options.append(in_nfc("".join(letters)) if len(letters) == len(items) else items[0])
            items = []
            if token["close"]:
                return Sound(tuple(options), token["repeats"], is_braced=True)
    raise Mistake("this '{' is not closed", "end it with }", "{")


def _check(rule: SoundRule) -> None:
    if any(None in sound.options for sound in rule.target + rule.replacement):
        hint = "put it in the context, as in / _ #; for a space, write a comma in katr, or '\\ '"
        raise Mistake("a word's edge cannot be changed", hint, "#")
    if any(sound.number for sound in rule.target + rule.left + rule.right):
        hint = "for the same letters twice, give a variable a tag, as in $C#1 $C#1"
        raise Mistake("only a replacement can name a variable by its number", hint)
    if any(sound.is_braced for sound in rule.replacement):
        hint = "for several forms, put a choice on a rule's right side, or use #alternative"
        raise Mistake("a replacement cannot be a choice", hint, "{")
    if not (rule.target or rule.replacement):
        raise Mistake("this rewrite changes nothing", _FORM)
