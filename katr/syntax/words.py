"""A word is the smallest part of a theory's text. Each dialect ends and escapes it in its own way.

It stands for an atom, a node or a variable.
"""

from __future__ import annotations

import re

from katr.errors import Option
from katr.syntax.items import Dialect, Quoted, Variable
from katr.text.characters import BIDI, DATR_ESCAPES, in_nfc

SPACE = rf"[\s{BIDI}]"
BLANK = r"[^\S\n]"  # A space within a line, a no-break one too.
STOP = rf"\.(?=[\s%{BIDI}]|\Z)"
INNER_DOT = rf"\.(?![\s%>{BIDI}]|\Z)"
QUOTED = r"'(?:[^'\\]|\\[\s\S])*+'"
QUOTED_FILE = rf'{QUOTED}|"[^"\n]*"'
QUOTED_TEXT = r'"(?:\\.|[^"\\\n])*+"|“[^”\n]*+”'
COMMENT = {"datr": r"%[^\n]*+", "katr": r"%[^\n]*+|/\*[\s\S]*?\*/"}
COMMENT_START = {"datr": "%", "katr": r"%|/\*"}
# White space and comments.
GAP = {dialect: rf"(?:{SPACE}++|{comment})*+" for dialect, comment in COMMENT.items()}
AS_KATR = Option("--dialect", "for a KATR theory, use --dialect katr")


class Mistake(Exception):
    """Bad syntax within one token. `word` is the part of it to point at."""

    def __init__(
        self, message: str, hint: str = "", word: str = "", option: Option | None = None
    ) -> None:
        super().__init__(message)
        self.hint = hint
        self.word = word
        self.option = option


def word_pattern(dialect: Dialect, also_ends: str = "") -> str:
    ends = rf'\s<>"“”%\\.{also_ends}'
    if dialect == "katr":
        return rf"(?:[^{ends}{{}}/]++|\\[\s\S]|{INNER_DOT}|/(?!\*))++"
    return rf"(?:{QUOTED}|(?!')(?:[^{ends}]++|\\[\s\S]|{INNER_DOT})++)"


def split_words(text: str, dialect: Dialect, also: str = "") -> list[str]:
    """The words of `text` as written. `also` is a pattern for marks that may stand among them."""
    words = []
    marks = f"{also}|" if also else ""
    pattern = rf"{SPACE}++|{COMMENT[dialect]}|({marks}{word_pattern(dialect)})|([\s\S])"
    for word, stray in re.findall(pattern, text):
        if stray:
            raise Mistake(f"unexpected '{stray}'", f"for the atom, write \\{stray}", stray)
        if word:
            words.append(trimmed(word))
    return words


def trimmed(word: str, ends: str | None = BIDI) -> str:
    """The word without `ends` on its right, except a character that a backslash keeps."""
    bare = word.rstrip(ends)
    backslashes = len(bare) - len(bare.rstrip("\\"))
    return word[: len(bare) + backslashes % 2]


def read_word(word: str, dialect: Dialect) -> str | Quoted | Variable:
    if dialect == "datr" and word[0] == "'":
        return Quoted(_unescaped(word[1:-1], dialect))
    if "\\" in word:
        text = _unescaped(word, dialect)
        return text if dialect == "datr" and _may_name_a_node(word) else Quoted(text)
    if word[0] == "$" and word != "$$":
        quantifier = "[?*+]?" if dialect == "katr" else ""
        if found := re.fullmatch(rf"\$([^#]+?)(?:#(.+?))?({quantifier})", word):
            return Variable(found[1], found[2] or "", found[3])
    return word


def read_item(word: str, dialect: Dialect) -> str | Variable:
    """A word in a place where no node can stand."""
    item = read_word(word, dialect)
    return item.text if isinstance(item, Quoted) else item


def read_name(word: str, dialect: Dialect) -> str:
    """A word in a place where no variable can stand either."""
    item = read_item(word, dialect)
    return item if isinstance(item, str) else word


def has_capital(word: str) -> bool:
    """Whether the word is a node if the theory's text defines it."""
    return word[:1].istitle() or word.rstrip(".").rpartition(".")[2][:1].istitle()


def has_ascii_capital(word: str) -> bool:
    """Whether the word is a node even if nothing defines it."""
    return "A" <= word[:1] <= "Z"


def _may_name_a_node(word: str) -> bool:
    """A name such as `pkg.N\\.`, whose only escapes are dots, is a node if it is defined."""
    bare = word.replace("\\.", ".")
    is_node_anyway = "A" <= bare[0] <= "Z" and bare[-1] != "."
    return "\\" not in bare and bare[0] != "$" and bare != bare.lower() and not is_node_anyway


def _unescaped(text: str, dialect: Dialect) -> str:
    meanings = DATR_ESCAPES if dialect == "datr" else {}
    return in_nfc(re.sub(r"\\([\s\S])", lambda found: meanings.get(found[1], found[1]), text))
