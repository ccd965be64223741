"""A user's text must stay text in LaTeX, whatever its signs and its script.

So markup is escaped, and each script gets its font and its direction through the commands
`\\script` and `\\rtl`, which katr's documents define in their preamble.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from unicodedata import bidirectional, name

from katr.text.characters import BIDI
from katr.text.display import is_right_to_left

_ESCAPES = {
    **{letter: "\\" + letter for letter in "#$%&_{}"},
    # After \\ or a rule, these would be read as arguments.
    **{letter: f"{{{letter}}}" for letter in "[]*("},
    **dict.fromkeys(BIDI, ""),
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    '"': r"\textquotedbl{}",
    "∅": r"$\varnothing$",
}
_MARKUP = re.compile(f"[{re.escape(''.join(_ESCAPES))}]")
_MIRRORED = dict(zip("()[]{}<>«»", ")(][}{><»«", strict=True))

# The main font is trusted with Latin, Greek, Cyrillic, their marks and punctuation.
_MAIN = (
    "\0-\u052f\u1ab0-\u1aff\u1d00-\u20ff\u2c60-\u2c7f\u2de0-\u2dff\ua640-\ua69f\ua700-\ua7ff"
    "\uab30-\uab6f\ufe20-\ufe2f∅" + BIDI
)
_OTHER_SCRIPT = re.compile(f"[^{_MAIN}]+(?:[\u0300-\u036f\u200c\u200d]+[^{_MAIN}]*)*")
_WORD_OR_SIGN = re.compile(f"{_OTHER_SCRIPT.pattern}|(?P<sign>[^ 0-9])")
# In a letter's Unicode name, what comes before one of these is the name of its script.
_KIND_OF_LETTER = re.compile(
    r"[ -](?:SMALL|CAPITAL|LETTER|LIGATURE|CHARACTER|SYLLAB|VOWEL|CONSONANT|SIGN|POINT|DIGIT"
    r"|UNIFIED|COMPATIBILITY|CHOSEONG|JUNGSEONG|JONGSEONG)"
)
_NOTO_NAMES = {
    "Cjk": "CJK SC",
    "Hiragana": "CJK JP",
    "Katakana": "CJK JP",
    "Hangul": "CJK KR",
    "Canadian": "Canadian Aboriginal",
    "Nko": "NKo",
}


def typeset(texts: list[str]) -> list[str]:
    """The LaTeX for each of `texts`, which must be printable."""
    whole = "".join(texts)
    if whole.isascii() or not _OTHER_SCRIPT.search(whole):
        lines = "\n".join(texts)
        escaped = _escape(lines)
        return texts if escaped == lines else escaped.split("\n")
    return list(map(_directed if is_right_to_left(whole) else _in_fonts, texts))


def _escape(text: str) -> str:
    text = _MARKUP.sub(lambda letter: _ESCAPES[letter[0]], text)
    for _ in range(2):
        text = text.replace("--", r"-\kern0pt-")
    return text


def _in_fonts(text: str) -> str:
    return _OTHER_SCRIPT.sub(lambda word: _in_font(word[0]), _escape(text))


def _in_font(word: str) -> str:
    return rf"\script{{{_script_of(word[0])}}}{{{word}}}"


@cache
def _script_of(letter: str) -> str:
    """The script of a letter, as the Noto fonts name it."""
    script, *kind = _KIND_OF_LETTER.split(name(letter, ""))
    return _NOTO_NAMES.get(script.title(), script.title()) if kind else "Symbols"


def _directed(text: str) -> str:
    """A text in its direction. In a mixed text, what is between right-to-left words is turned."""
    if not is_right_to_left(text):
        return _in_fonts(text)
    if _OTHER_SCRIPT.fullmatch(text):
        return rf"\rtl{{\script{{{_script_of(text[0])}}}{{{text}}}}}"
    runs = ["".join(run) for _, run in groupby(text, lambda letter: bidirectional(letter) == "L")]
    if len(runs) == 1:
        return _turned(text)
    return "".join(part for run in runs for part in _turned_within(run))


def _turned_within(run: str) -> Iterator[str]:
    words = [word for word in _OTHER_SCRIPT.finditer(run) if is_right_to_left(word[0])]
    if words:
        start, stop = words[0].start(), words[-1].end()
        yield from (_in_fonts(run[:start]), _turned(run[start:stop]), _in_fonts(run[stop:]))
    else:
        yield _in_fonts(run)


def _turned(text: str) -> str:
    def boxed(found: re.Match[str]) -> str:
        if found["sign"]:
            # TeX turns the order of boxes and words, but mirrors nothing.
            return rf"\mbox{{{_escape(_MIRRORED.get(found[0], found[0]))}}}"
        return _in_font(found[0])

    return rf"\rtl{{{_WORD_OR_SIGN.sub(boxed, text)}}}"
