"""Reading #citation, #tags and #label."""

from __future__ import annotations

import re
from collections.abc import Iterator

from katr.syntax.tree import Declaration, Declarations, Dialect
from katr.syntax.words import COMMENT, Mistake, read_item, read_name, split_words, word_pattern

QUOTED_TEXT = r'"(?:\\.|[^"\\\n])*+"|“[^”\n]*+”'
_HINTS = {
    "citation": "write #citation <inf> <sg nom> .",
    "tags": "write #tags plural=PL Noun=N .",
    "label": 'write #label <1 sg> "first singular"  title "Verbs"  language eng  gloss <gloss> .',
}


def read_declarations(directive: str, text: str, dialect: Dialect, offset: int) -> Declarations:
    read = {"citation": _citations, "tags": _tags, "label": _labels}[directive]
    try:
        declared = tuple(read(text, dialect))
        if not declared:
            raise Mistake("it is empty")
    except Mistake as mistake:
        message = f"this #{directive} cannot be read: {mistake}"
        raise Mistake(message, _HINTS[directive], mistake.word) from None
    return Declarations(declared, offset)


def _path(first: str, words: Iterator[str], dialect: Dialect) -> tuple[str, ...]:
    """The atoms of `<a b>`, which starts with the word `first`."""
    if first != "<":
        raise Mistake(f"a path is wanted, not '{first}'", word=first)
    atoms: list[str] = []
    for word in words:
        if word == ">":
            return tuple(atoms)
        item = read_item(word, dialect)
        if word == "<" or not isinstance(item, str):
            raise Mistake(f"only atoms can stand in this path, not '{word}'", word=word)
        atoms.append(item)
    raise Mistake("a '<' is not closed", word="<")


def _citations(text: str, dialect: Dialect) -> Iterator[Declaration]:
    words = iter(split_words(text, dialect, "[<>]"))
    for word in words:
        yield Declaration("citation", _path(word, words, dialect))


def _tags(text: str, dialect: Dialect) -> Iterator[Declaration]:
    tokens: list[str] = re.findall(rf"{COMMENT[dialect]}|({word_pattern(dialect, '=')}|\S)", text)
    words = [word for word in tokens if word not in ("", ",")]
    while words:
        key, sign, tag, following = [*words[:4], "", "", ""][:4]
        if key == "=" or sign != "=":
            raise Mistake(f"'{key}' is not of the form atom=TAG", word=key)
        # In `a= b=B` the first tag is empty.
        tag = "" if "=" in (tag, following) else tag
        del words[: 2 + bool(tag)]
        tag = tag and read_name(tag, dialect).removesuffix(",")
        yield Declaration("tag", (read_name(key, dialect),), tag)


def _labels(text: str, dialect: Dialect) -> Iterator[Declaration]:
    words = (word for word in split_words(text, dialect, f"{QUOTED_TEXT}|[<>=]") if word != "=")

    def wording(of: str) -> str:
        word = next(words, "<")
        if word in ("<", ">"):
            raise Mistake(f"{of} has no text")
        if word[0] in '"“':
            return re.sub(r"\\(.)", r"\1", word[1:-1])
        return read_name(word, dialect)

    for word in words:
        if word == "title":
            yield Declaration("title", (), wording("the title"))
        elif word == "language":
            yield Declaration("language", (), wording("the language"))
        elif word == "gloss":
            yield Declaration("gloss", _path(next(words, "the end"), words, dialect))
        elif word == "<":
            path = _path(word, words, dialect)
            yield Declaration("label", path, wording(f"<{' '.join(path)}>"))
        else:
            message = f"'{word}' is not title, language or gloss; are < > or quotes missing?"
            raise Mistake(message, word=word)
