"""Running text with its analyses, as data and in each format: text, TSV, JSON and CoNLL-U."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import chain, starmap
from urllib.parse import quote

from katr.analysis._tokens import (
    NUMBER,
    PLACE,
    PUNCTUATION,
    SYMBOL,
    TextWord,
    text_of,
    tsv_rows,
    written,
)
from katr.analysis.describing import AnalysisDescriber
from katr.analysis.finder import FormSearch
from katr.analysis.index import rows_in
from katr.analysis.results import Coverage, Guess, Reading, Sentence, Token
from katr.analysis.running_text import Passage, TextReader, cleaned, tokens_of
from katr.analysis.single_forms import (
    FormAnswer,
    columns_of,
    filled_columns,
    record_of,
    to_json,
    tsv_cells,
)
from katr.errors import UsageError
from katr.features.tags import universal_class, universal_features
from katr.text.display import printable

_MOST_KEPT_TOKENS = 200_000
_UPOS_OF_KINDS = {NUMBER: "NUM", PUNCTUATION: "PUNCT", SYMBOL: "SYM"}
_RESERVED_IN_MISC = re.compile(r"[%|=,:\s\0-\x1f\x7f-\x9f]")


class TextRun:
    """Texts analyzed one after another, whose sentences are numbered and counted together."""

    def __init__(self, search: FormSearch) -> None:
        self.search = search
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
            yield b"".join([lines for passage in passages for lines in write(passage)])

    def _guess(self, forms: list[str]) -> list[list[Guess]]:
        return self.search.finder.guess(forms, self.search.guesses, is_exact=False)

    def _writer(self, format_name: str, title: str) -> Callable[[Passage], Iterator[bytes]]:
        match format_name:
            case "conllu":
                return _ConlluWriter(self.search.finder.describer, title).write
            case "tsv":
                return self._tsv
            case "jsonl":
                return self._jsonl
            case "text":
                return self._tables
        raise UsageError(f"analyses are written as conllu, tsv, jsonl or text, not {format_name!r}")

    def _token(self, word: TextWord, has_space_after: bool) -> Token:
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

    def _rows_with_guesses(self, word: TextWord) -> tuple[bytes, bytes, bytes]:
        rows = (
            f"{word.text}\t{row}\t{word.kind}\t".encode() + PLACE + f"\t{own}\n".encode()
            for row, own in tsv_cells(self.search.finder, _answer(word))
        )
        return b"".join(rows), b"", b""

    def _jsonl(self, passage: Passage) -> Iterator[bytes]:
        for number, words in enumerate(passage.sentences, passage.first):
            yield written(words, self._json_line, b'"sentence": %d, "token": ' % number)

    def _json_line(self, word: TextWord) -> tuple[bytes, bytes, bytes]:
        line = to_json(record_of(self.search, _answer(word)) | {"kind": word.kind})
        start = b"%b, %b" % (line[:-1].encode(), PLACE)
        return start, b', "space_after": true}\n', b', "space_after": false}\n'

    def _tables(self, passage: Passage) -> Iterator[bytes]:
        for words in passage.sentences:
            rows = [row for word in words for row in self._table_rows(word)]
            table = filled_columns(rows) if rows else ""
            indented = "".join(f"  {line}\n" for line in table.split("\n")[:-1])
            yield f"{printable(text_of(words).rstrip())}\n{indented}\n".encode()

    def _table_rows(self, word: TextWord) -> Iterator[list[str]]:
        if word.is_unknown and not word.guesses:
            yield [word.text, "", "not found", "", "", ""]
        for number, (form, *columns) in enumerate(columns_of(self.search.finder, _answer(word))):
            is_respelled = form.lower() != word.text.lower()
            yield ["" if number else word.text, form if is_respelled else "", *columns]


def _answer(word: TextWord) -> FormAnswer:
    return FormAnswer(word.text, rows_in(word.rows), word.guesses or ())


class _ConlluWriter:
    """Writes CoNLL-U, the format of Universal Dependencies.

    The columns are those of a token's first analysis, and MISC lists them all.
    """

    def __init__(self, describer: AnalysisDescriber, title: str) -> None:
        self._describer = describer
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

    def _line(self, word: TextWord) -> tuple[bytes, bytes, bytes]:
        if word.is_known:
            columns, notes = self._analyses(word.rows)
        elif word.guesses:
            columns, notes = self._guesses(word.guesses)
        elif word.is_unknown:
            columns, notes = "_\t_\t_\t_", "Unknown=Yes"
        else:
            columns, notes = f"{word.text}\t{_UPOS_OF_KINDS[word.kind]}\t_\t_", ""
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
            lemma, tags = guess.lemma or "", self._describer.guess_tags(guess)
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
    return "\t".join(column or "_" for column in columns)


def _field(text: str) -> str:
    """A text for one column, with single spaces: other programs take two for a tab."""
    return " ".join(cleaned(text).split()) or "_"


def _escaped(text: str) -> str:
    return _RESERVED_IN_MISC.sub(lambda letter: quote(letter[0]), text)
