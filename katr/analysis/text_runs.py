"""Running text with its analyses, as data and in each format: text, TSV, JSON and CoNLL-U."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, starmap
from urllib.parse import quote

from katr.analysis._search import Part, RowField, RowWriter
from katr.analysis._tokens import (
    NUMBER,
    PLACE,
    PUNCTUATION,
    SYMBOL,
    TextWord,
    text_of,
    written,
)
from katr.analysis.finder import FormFinder, FormSearch
from katr.analysis.results import Coverage, Guess, Sentence, Token
from katr.analysis.running_text import Passage, TextReader, cleaned, tokens_of
from katr.analysis.single_forms import AnswerWriter, FormAnswer, filled_columns
from katr.errors import UsageError
from katr.features.tags import universal_class, universal_features
from katr.results import Path
from katr.text.display import printable

_MOST_KEPT_TOKENS = 200_000
_UPOS_OF_KINDS = {NUMBER: "NUM", PUNCTUATION: "PUNCT", SYMBOL: "SYM"}
_RESERVED_IN_MISC = re.compile(r"[%|=,:\s\0-\x1f\x7f-\x9f]")


class TextRun:
    """Texts analyzed one after another, whose sentences are numbered and counted together."""

    def __init__(self, search: FormSearch) -> None:
        self.search = search
        self._index, self._answers = search.finder.index, AnswerWriter(search)
        guess = self._guess if search.guesses else None
        self._reader = TextReader(search.finder.vocabulary(search.matching), guess)

    @property
    def coverage(self) -> Coverage:
        return self._reader.coverage

    def passages(self, blocks: Iterable[str]) -> Iterator[list[Passage]]:
        """The passages that each block completes. Blocks are whole lines in NFC."""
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
            yield b"".join(map(write, passages))

    def _guess(self, forms: list[str]) -> list[list[Guess]]:
        return self.search.finder.guess(forms, self.search.guesses, is_exact=False)

    def _writer(self, format_name: str, title: str) -> Callable[[Passage], bytes]:
        match format_name:
            case "conllu":
                return _ConlluWriter(self.search.finder, title).write
            case "tsv":
                return self._tsv
            case "jsonl":
                return self._jsonl
            case "text":
                return partial(self._tables, lru_cache(_MOST_KEPT_TOKENS)(self._table_rows))
        raise UsageError(f"analyses are written as conllu, tsv, jsonl or text, not {format_name!r}")

    def _token(self, word: TextWord, has_space_after: bool) -> Token:
        analyses = self.search.finder.describer.analyses(self._index.rows(word.hits))
        return Token(word.text, word.kind, has_space_after, tuple(analyses), word.guesses or ())

    def _tsv(self, passage: Passage) -> bytes:
        write = self._rows_with_guesses if self.search.guesses else self._rows
        return written(passage.sentences, passage.first, write, PLACE + b"\t")

    def _rows(self, word: TextWord) -> tuple[bytes, bytes, bytes]:
        before, after = f"{word.text}\t".encode(), b"\t%b\t%b\n" % (word.kind.encode(), PLACE)
        rows = self._index.tsv_writer.write(word.hits, before, after)
        return rows or before + self._index.no_row + after, b"", b""

    def _rows_with_guesses(self, word: TextWord) -> tuple[bytes, bytes, bytes]:
        return self._answers.tsv(_answer(word), PLACE + b"\t", word.kind), b"", b""

    def _jsonl(self, passage: Passage) -> bytes:
        place = b'"sentence": %b, "token": ' % PLACE
        return written(passage.sentences, passage.first, self._json_line, place)

    def _json_line(self, word: TextWord) -> tuple[bytes, bytes, bytes]:
        answer = self._answers.open_json(word.text, word.hits, word.guesses)
        start = b'%b, "kind": "%b", %b' % (answer, word.kind.encode(), PLACE)
        return start, b', "space_after": true}\n', b', "space_after": false}\n'

    def _tables(self, rows_of: Callable[[TextWord], list[list[str]]], passage: Passage) -> bytes:
        tables = []
        for words in passage.sentences:
            rows = [row for word in words for row in rows_of(word)]
            table = filled_columns(rows) if rows else ""
            indented = "".join(f"  {line}\n" for line in table.split("\n")[:-1])
            tables.append(f"{printable(text_of(words).rstrip())}\n{indented}\n")
        return "".join(tables).encode()

    def _table_rows(self, word: TextWord) -> list[list[str]]:
        rows = []
        if word.is_unknown and not word.guesses:
            rows.append([word.text, "", "not found", "", "", ""])
        for number, (form, *columns) in enumerate(self._answers.columns(_answer(word))):
            is_respelled = form.lower() != word.text.lower()
            rows.append(["" if number else word.text, form if is_respelled else "", *columns])
        return rows


def _answer(word: TextWord) -> FormAnswer:
    return FormAnswer(word.text, word.hits, word.guesses or ())


class _ConlluWriter:
    """Writes CoNLL-U, the format of Universal Dependencies.

    The columns are those of a token's first analysis, and MISC lists them all.
    """

    def __init__(self, finder: FormFinder, title: str) -> None:
        self._describer = finder.describer
        self._heading = (
            f"# newdoc id = {_field(title)}\n".encode(errors="replace") if title else b""
        )
        lemma = RowField(Part.LEXEME, {}, lambda node: _field(finder.describer.lemma(node)))
        grammar = RowField(Part.CELL, {}, lambda *cell: _grammar(self._tags(*cell)))
        self._columns = RowWriter(finder.index.tables, [lemma, "\t", grammar])
        name = RowField(Part.LEXEME, {}, self._name)
        tags = RowField(Part.CELL, {}, lambda *cell: _escaped(";".join(self._tags(*cell))))
        self._items = RowWriter(finder.index.tables, [name, ":", tags])

    def write(self, passage: Passage) -> bytes:
        opening = self._heading + b"# newpar\n" if passage.opens_paragraph else b""
        self._heading = b""
        heading = b"# sent_id = %b\n# text = " % PLACE
        return opening + written(passage.sentences, passage.first, self._line, b"", heading)

    def _line(self, word: TextWord) -> tuple[bytes, bytes, bytes]:
        if word.is_known:
            first = self._columns.write_first(word.hits)
            items = self._items.write(word.hits, b"", b"", b",")
            line = b"%b\t%b\t%b\t_\t_\t_\tAnalyses=%b" % (PLACE, word.text.encode(), first, items)
            return line, b"\n", b"|SpaceAfter=No\n"
        if word.guesses:
            columns, notes = self._guesses(word.guesses)
        elif word.is_unknown:
            columns, notes = "_\t_\t_\t_", "Unknown=Yes"
        else:
            columns, notes = f"{word.text}\t{_UPOS_OF_KINDS[word.kind]}\t_\t_", ""
        line = PLACE + f"\t{word.text}\t{columns}\t_\t_\t_\t{notes}".encode()
        return (line, b"\n", b"|SpaceAfter=No\n") if notes else (line, b"_\n", b"SpaceAfter=No\n")

    def _guesses(self, guesses: Sequence[Guess]) -> tuple[str, str]:
        columns, items = "", []
        for guess in guesses:
            lemma, tags = guess.lemma or "", self._describer.guess_tags(guess)
            columns = columns or f"{_field(lemma)}\t{_grammar(tags)}"
            parts = guess.parent, lemma, ";".join(tags), *chain(*guess.values.items())
            items.append(":".join(map(_escaped, parts)))
        return columns, "Unknown=Yes|Guesses=" + ",".join(items)

    def _name(self, node: str) -> str:
        return f"{_escaped(node)}:{_escaped(self._describer.lemma(node))}"

    def _tags(self, path: Path, word_class: str) -> tuple[str, ...]:
        return self._describer.tags_of_cell(path, word_class)


def _grammar(tags: Sequence[str]) -> str:
    columns = universal_class(tags), _escaped(";".join(tags)), universal_features(tags)
    return "\t".join(column or "_" for column in columns)


def _field(text: str) -> str:
    """A text for one column, with single spaces: other programs take two for a tab."""
    return " ".join(cleaned(text).split()) or "_"


def _escaped(text: str) -> str:
    return _RESERVED_IN_MISC.sub(lambda letter: quote(letter[0]), text)
