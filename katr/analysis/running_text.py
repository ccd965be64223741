"""Running text cut into sentences and tokens, by Unicode's rules and by the theory's forms.

A text has capitals, invisible marks, and a printer's apostrophes and spaces, which the forms of an
index may lack. Its *vocabulary* is the index as such a text meets it. The work for each token is
done in _tokens.pyx.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby
from typing import NamedTuple
from unicodedata import category

from katr.analysis._search import Folding
from katr.analysis._tokens import (
    AS_TYPED,
    PUNCTUATION,
    SPACE,
    TextWord,
    Tokenizer,
    letters_of,
    may_end_token,
    sentences_of,
    tally,
    text_of,
)
from katr.analysis.folding import Matching, uncapitalised
from katr.analysis.index import FormIndex
from katr.analysis.results import Coverage, Guess
from katr.text.characters import BIDI, in_nfc

MOST_TOKENS = 1000  # in a sentence
_MOST_KEPT = 300_000  # words
_BLOCK = 1 << 13  # letters, whose words stay in the processor's cache until they are written
_MOST_PARTS = 12  # of a word that is taken apart
# A line to come may move the last boundary, so the sentence before it waits too.
_HELD_SENTENCES = 2
_BETWEEN_PARAGRAPHS = re.compile(r"\n[^\S\n]*\n")
# These guide the layout, and are no part of a word's spelling.
_UNSEEN = f"{BIDI}\N{SOFT HYPHEN}\N{WORD JOINER}"
_BLANKS = "".join(map(chr, [*range(10), *range(11, 32), *range(127, 160), 0x200B]))
_CLEANED = str.maketrans(dict.fromkeys(_UNSEEN, "") | dict.fromkeys(_BLANKS, " "))


class Passage(NamedTuple):
    """Some sentences of one paragraph. `first` is the number of the first in the whole run."""

    sentences: list[list[TextWord]]
    first: int
    opens_paragraph: bool


def tokens_of(sentence: list[TextWord]) -> Iterator[tuple[TextWord, bool]]:
    """The tokens of a sentence, each with whether a space follows it."""
    pairs = zip(sentence, [*sentence[1:], None], strict=True)
    return ((word, after is SPACE) for word, after in pairs if word is not SPACE)


class TextReader:
    """One run over one or more texts. It keeps the words that it meets, and counts them.

    `guess` gives the guesses for each of some unknown words.
    """

    def __init__(
        self, vocabulary: TextVocabulary, guess: Callable[[list[str]], list[list[Guess]]] | None
    ) -> None:
        self._guess = guess
        self._tokenizer = Tokenizer(vocabulary, cleaned, _parts_of)
        self._sentences = self._known = self._guessed = 0
        self._unknown: Counter[str] = Counter()

    @property
    def coverage(self) -> Coverage:
        """The counts so far. A word with a capital is counted in lower case, if that is met too."""
        unknown: Counter[str] = Counter()
        for word, count in self._unknown.items():
            unknown[word.lower() if word.lower() in self._unknown else word] += count
        words = self._known + unknown.total()
        return Coverage(self._sentences, words, self._known, unknown.most_common(), self._guessed)

    def read(self, blocks: Iterable[str]) -> Iterator[list[Passage]]:
        """What each block of a text completes. Blocks are whole lines in NFC."""
        held, is_opening = "", True
        for block in chain(_short_blocks(blocks), ["\n"]):
            self._tokenizer.forget_beyond(_MOST_KEPT)
            *closed, unclosed = _BETWEEN_PARAGRAPHS.split(f"{held}\n{block}")
            passages = []
            for paragraph in closed:
                passages.append(self._passage(self._sentences_in(paragraph), is_opening))
                is_opening = True
            sentences = self._sentences_in(unclosed)
            held = "".join(map(text_of, sentences[-_HELD_SENTENCES:]))
            if done := sentences[:-_HELD_SENTENCES]:
                passages.append(self._passage(done, is_opening))
                is_opening = False
            self._count([words for passage in passages for words in passage.sentences])
            yield [passage for passage in passages if passage.sentences]

    def _count(self, sentences: list[list[TextWord]]) -> None:
        known, unknown = tally(sentences)
        self._known += known
        self._unknown.update([word.text for word in unknown])
        if not self._guess:
            return
        if new := [word for word in dict.fromkeys(unknown) if word.guesses is None]:
            for word, guesses in zip(new, self._guess([word.text for word in new]), strict=True):
                word.set_guesses(guesses)
        self._guessed += sum(1 for word in unknown if word.guesses)

    def _passage(self, sentences: list[list[TextWord]], opens_paragraph: bool) -> Passage:
        first = self._sentences + 1
        self._sentences += len(sentences)
        return Passage(sentences, first, opens_paragraph)

    def _sentences_in(self, paragraph: str) -> list[list[TextWord]]:
        return sentences_of(self._tokenizer.tokens(paragraph), MOST_TOKENS)


def _short_blocks(blocks: Iterable[str]) -> Iterator[str]:
    for block in blocks:
        start = 0
        while start < len(block):
            end = block.find("\n", start + _BLOCK) + 1 or len(block)
            yield block[start:end]
            start = end


def _parts_of(text: str, word_of: Callable[[str], TextWord]) -> tuple[TextWord, ...] | None:
    """The tokens of a word such as `l'amour`, which Unicode keeps whole, if all are forms."""
    runs = ["".join(run) for _, run in groupby(text, lambda sign: category(sign)[0] == "P")]
    if not 1 < len(runs) <= _MOST_PARTS:
        return None
    parts = []
    while runs:
        for end in range(len(runs), 0, -1):
            if (part := word_of("".join(runs[:end]))).is_known:
                break
        if not (part.is_known or part.kind == PUNCTUATION):
            return None
        parts.append(part)
        del runs[:end]
    return tuple(parts)


class TextVocabulary:
    """The forms of an index, as the words of a text are looked up in them.

    `find` gives the hits of a text in UTF-8, and whether a longer form may begin with it.
    """

    def __init__(self, index: FormIndex, matching: Matching) -> None:
        self._index, self._matching = index, matching
        self.is_exact = matching is Matching.EXACT
        self.find = index.search_by_form(Folding(self._key_of, may_end_token)).find

    def spellings(self, word: str) -> list[str]:
        """What a word with a capital may stand for, if the matching is exact."""
        return uncapitalised(word, has_dotless_i=self._index.has_dotless_i)

    def _key_of(self, letter: str) -> str:
        typed = letter.translate(_CLEANED).translate(AS_TYPED)
        return " " if typed.isspace() else self._index.key_of(self._matching, typed)


def speller_for_guesses(index: FormIndex) -> Callable[[str], list[str]]:
    """A function from a word of a text to the spellings that it could have among these forms."""
    letters = letters_of(index.tables.letters())
    has_capitals = letters != letters.lower()
    as_typed = AS_TYPED if letters.translate(AS_TYPED) == letters else {}

    def spellings(word: str) -> list[str]:
        word = word.translate(as_typed)
        small = uncapitalised(word, has_dotless_i=index.has_dotless_i)[-1]
        return [small, word] if has_capitals and small != word else [small]

    return spellings


def cleaned(text: str) -> str:
    """A text without invisible marks, and with spaces for control characters."""
    return text if text.isprintable() else in_nfc(text.translate(_CLEANED))
