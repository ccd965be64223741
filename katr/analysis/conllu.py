"""CoNLL-U, the format of Universal Dependencies."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING
from urllib.parse import quote

from katr.analysis._tokens import NUMBER, PLACE, PUNCTUATION, SYMBOL, Word, text_of, written
from katr.analysis.finder import Finder
from katr.analysis.running_text import Passage
from katr.analysis.vocabulary import cleaned
from katr.features.universal import universal_class, universal_features

if TYPE_CHECKING:
    from katr.analysis.guessing.guesser import Guess

_CLASSES = {NUMBER: "NUM", PUNCTUATION: "PUNCT", SYMBOL: "SYM"}
_RESERVED = re.compile(r"[%|=,:\s\0-\x1f\x7f-\x9f]")


class Conllu:
    """The columns are those of a token's first analysis, and MISC lists them all."""

    def __init__(self, finder: Finder, title: str) -> None:
        self._finder, self._describer = finder, finder.describer
        self._heading = (
            f"# newdoc id = {_field(title)}\n".encode(errors="replace") if title else b""
        )
        self._lexeme, self._cell = cache(self._find_lexeme), cache(self._find_cell)

    def write(self, passage: Passage) -> Iterator[bytes]:
        yield self._heading + b"# newpar\n" if passage.opens_paragraph else b""
        self._heading = b""
        for number, words in enumerate(passage.sentences, passage.first):
            text, lines = text_of(words).rstrip().encode(), written(words, self._line, b"")
            yield b"# sent_id = %d\n# text = %b\n%b\n" % (number, text, lines)

    def _line(self, word: Word) -> tuple[bytes, bytes, bytes]:
        if word.is_known:
            columns, notes = self._analyses(word.rows)
        elif word.guesses:
            columns, notes = self._guesses(word.guesses)
        elif word.is_unknown:
            columns, notes = "_\t_\t_\t_", "Unknown=Yes"
        else:
            columns, notes = f"{word.text}\t{_CLASSES[word.kind]}\t_\t_", ""
        line = PLACE + f"\t{word.text}\t{columns}\t_\t_\t_\t{notes}".encode()
        return (line, b"\n", b"|SpaceAfter=No\n") if notes else (line, b"_\n", b"SpaceAfter=No\n")

    def _analyses(self, rows: bytes) -> tuple[str, str]:
        columns, items = "", []
        for row in rows.decode(errors="replace").split("\n")[:-1]:
            node, path, _ = row.split("\t", 2)
            lemma, word_class, name = self._lexeme(node)
            grammar, tags = self._cell(path, word_class)
            columns = columns or f"{lemma}\t{grammar}"
            items.append(name + tags)
        return columns, "Analyses=" + ",".join(items)

    def _guesses(self, guesses: Sequence[Guess]) -> tuple[str, str]:
        columns, items = "", []
        for guess in guesses:
            lemma, tags = guess.lemma or "", self._finder.guesses.tags(guess)
            columns = columns or f"{_field(lemma)}\t{_grammar(tags)}"
            parts = guess.parent, lemma, ";".join(tags), *chain(*guess.values.items())
            items.append(":".join(map(_escaped, parts)))
        return columns, "Unknown=Yes|Guesses=" + ",".join(items)

    def _find_lexeme(self, node: str) -> tuple[str, str, str]:
        """LEMMA, the word class, and the start of an item of MISC."""
        lemma = self._describer.lemma(node)
        name = f"{_escaped(node)}:{_escaped(lemma)}:"
        return _field(lemma), self._describer.word_class(node), name

    def _find_cell(self, path: str, word_class: str) -> tuple[str, str]:
        """UPOS, XPOS and FEATS, and the end of an item of MISC."""
        tags = self._describer.tags_of_cell(tuple(path.split()), word_class)
        return _grammar(tags), _escaped(";".join(tags))


def _grammar(tags: Sequence[str]) -> str:
    columns = universal_class(tags), _escaped(";".join(tags)), universal_features(tags)
    return "\t".join(each or "_" for each in columns)


def _field(text: str) -> str:
    """Readers take two spaces for a tab."""
    return " ".join(cleaned(text).split()) or "_"


def _escaped(text: str) -> str:
    return _RESERVED.sub(lambda letter: quote(letter[0]), text)
