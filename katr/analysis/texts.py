"""Running text with its analyses, in each format."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import chain, starmap
from typing import TYPE_CHECKING

from katr.analysis._tokens import PLACE, Word, text_of, tsv_rows, written
from katr.analysis.conllu import Conllu
from katr.analysis.coverage import Coverage
from katr.analysis.finder import Search
from katr.analysis.index import rows_in
from katr.analysis.results import Reading, Sentence, Token
from katr.analysis.running_text import Passage, TextReader, tokens_of
from katr.analysis.words import (
    Answer,
    columns_of,
    filled_columns,
    record_of,
    to_json,
    tsv_cells,
)
from katr.errors import UsageError
from katr.text.display import printable

if TYPE_CHECKING:
    from katr.analysis.guessing.guesser import Guess

_MOST_KEPT_TOKENS = 200_000


class TextRun:
    """Texts analyzed one after another, whose sentences are numbered and counted together."""

    def __init__(self, search: Search) -> None:
        self.search = search
        guess = self._guess if search.guesses else None
        self._reader = TextReader(search.finder.vocabulary(search.matching), guess)

    @property
    def coverage(self) -> Coverage:
        return self._reader.coverage

    def passages(self, blocks: Iterable[str]) -> Iterator[list[Passage]]:
        """What each block completes. Blocks are whole lines in NFC."""
        return self._reader.read(blocks)

    def sentences(self, blocks: Iterable[str]) -> Iterator[Sentence]:
        token = lru_cache(_MOST_KEPT_TOKENS)(self._token)
        for passage in chain.from_iterable(self.passages(blocks)):
            for words in passage.sentences:
                yield Sentence(text_of(words).rstrip(), list(starmap(token, tokens_of(words))))

    def written(self, blocks: Iterable[str], format_name: str, title: str = "") -> Iterator[bytes]:
        """The output for each block. A run keeps to one format. `title` names the document."""
        write = self._writer(format_name, title)
        for passages in self.passages(blocks):
            yield b"".join([piece for passage in passages for piece in write(passage)])

    def _guess(self, forms: list[str]) -> list[list[Guess]]:
        return self.search.finder.guesses.of(forms, self.search.guesses, is_exact=False)

    def _writer(self, format_name: str, title: str) -> Callable[[Passage], Iterator[bytes]]:
        match format_name:
            case "conllu":
                return Conllu(self.search.finder, title).write
            case "tsv":
                return self._tsv
            case "jsonl":
                return self._jsonl
            case "text":
                return self._tables
        raise UsageError(f"analyses are written as conllu, tsv, jsonl or text, not {format_name!r}")

    def _token(self, word: Word, has_space_after: bool) -> Token:
        describer = self.search.finder.describer
        readings = tuple(
            Reading(node, path, form, describer.lemma(node), describer.tags(node, path))
            for node, path, form, _ in rows_in(word.rows)
        )
        return Token(word.text, word.kind, has_space_after, readings, word.guesses or ())

    def _tsv(self, passage: Passage) -> Iterator[bytes]:
        for number, words in enumerate(passage.sentences, passage.first):
            if self.search.guesses:
                yield written(words, self._rows_with_guesses, b"%d\t" % number)
            else:
                yield tsv_rows(words, self.search.finder.index.no_row, b"\t%d\t" % number)

    def _rows_with_guesses(self, word: Word) -> tuple[bytes, bytes, bytes]:
        rows = (
            f"{word.text}\t{row}\t{word.kind}\t".encode() + PLACE + f"\t{own}\n".encode()
            for row, own in tsv_cells(self.search.finder, _answer(word))
        )
        return b"".join(rows), b"", b""

    def _jsonl(self, passage: Passage) -> Iterator[bytes]:
        for number, words in enumerate(passage.sentences, passage.first):
            yield written(words, self._json_line, b'"sentence": %d, "token": ' % number)

    def _json_line(self, word: Word) -> tuple[bytes, bytes, bytes]:
        line = to_json(record_of(self.search, _answer(word)) | {"kind": word.kind})
        start = b"%b, %b" % (line[:-1].encode(), PLACE)
        return start, b', "space_after": true}\n', b', "space_after": false}\n'

    def _tables(self, passage: Passage) -> Iterator[bytes]:
        for words in passage.sentences:
            rows = [row for word in words for row in self._table_rows(word)]
            table = filled_columns(rows) if rows else ""
            indented = "".join(f"  {line}\n" for line in table.split("\n")[:-1])
            yield f"{printable(text_of(words).rstrip())}\n{indented}\n".encode()

    def _table_rows(self, word: Word) -> Iterator[list[str]]:
        if word.is_unknown and not word.guesses:
            yield [word.text, "", "not found", "", "", ""]
        for number, (form, *columns) in enumerate(columns_of(self.search.finder, _answer(word))):
            is_respelled = form.lower() != word.text.lower()
            yield ["" if number else word.text, form if is_respelled else "", *columns]


def _answer(word: Word) -> Answer:
    return Answer(word.text, rows_in(word.rows), word.guesses or ())
