"""Running text cut into sentences and tokens, by Unicode's rules and by the theory's forms."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby
from typing import TYPE_CHECKING, NamedTuple
from unicodedata import category

from katr.analysis._tokens import PUNCTUATION, SPACE, Tokenizer, Word, sentences_of, tally, text_of
from katr.analysis.coverage import Coverage, coverage_of
from katr.analysis.vocabulary import Vocabulary, cleaned

if TYPE_CHECKING:
    from katr.analysis.guessing.guesser import Guess

MOST_TOKENS = 1000  # in a sentence
_MOST_KEPT = 300_000  # words
_BLOCK = 1 << 12  # letters, whose words stay in the processor's cache until they are written
_MOST_PIECES = 12  # of a word that is taken apart
# A line to come may move the last boundary, so the sentence before it waits too.
_HELD_SENTENCES = 2
_BETWEEN_PARAGRAPHS = re.compile(r"\n[^\S\n]*\n")


class Passage(NamedTuple):
    """Some sentences of one paragraph. `first` is the number of the first in the whole run."""

    sentences: list[list[Word]]
    first: int
    opens_paragraph: bool


def tokens_of(sentence: list[Word]) -> Iterator[tuple[Word, bool]]:
    """Each token, and whether a space follows it."""
    pairs = zip(sentence, [*sentence[1:], None], strict=True)
    return ((word, after is SPACE) for word, after in pairs if word is not SPACE)


class TextReader:
    """One run over one or more texts. It keeps the words that it meets, and counts them.

    `guess` gives the guesses for each of some unknown words.
    """

    def __init__(
        self, vocabulary: Vocabulary, guess: Callable[[list[str]], list[list[Guess]]] | None
    ) -> None:
        self._guess = guess
        self._tokenizer = Tokenizer(vocabulary, cleaned, _parts_of)
        self._sentences = self._known = self._guessed = 0
        self._unknown: Counter[str] = Counter()

    @property
    def coverage(self) -> Coverage:
        return coverage_of(self._sentences, self._known, self._guessed, self._unknown)

    def read(self, blocks: Iterable[str]) -> Iterator[list[Passage]]:
        """What each block of a text completes. Blocks are whole lines in NFC."""
        held, is_opening = "", True
        for block in chain(_short(blocks), ["\n"]):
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

    def _count(self, sentences: list[list[Word]]) -> None:
        known, unknown = tally(sentences)
        self._known += known
        self._unknown.update([word.text for word in unknown])
        if not self._guess:
            return
        if new := [word for word in dict.fromkeys(unknown) if word.guesses is None]:
            for word, guesses in zip(new, self._guess([word.text for word in new]), strict=True):
                word.set_guesses(guesses)
        self._guessed += sum(1 for word in unknown if word.guesses)

    def _passage(self, sentences: list[list[Word]], opens_paragraph: bool) -> Passage:
        first = self._sentences + 1
        self._sentences += len(sentences)
        return Passage(sentences, first, opens_paragraph)

    def _sentences_in(self, paragraph: str) -> list[list[Word]]:
        return sentences_of(self._tokenizer.tokens(paragraph), MOST_TOKENS)


def _short(blocks: Iterable[str]) -> Iterator[str]:
    for block in blocks:
        start = 0
        while start < len(block):
            end = block.find("\n", start + _BLOCK) + 1 or len(block)
            yield block[start:end]
            start = end


def _parts_of(text: str, word_of: Callable[[str], Word]) -> tuple[Word, ...] | None:
    """Unicode keeps `l'amour` and `_rosa_` whole. They are cut if that leaves only forms."""
    pieces = ["".join(run) for _, run in groupby(text, lambda each: category(each)[0] == "P")]
    if not 1 < len(pieces) <= _MOST_PIECES:
        return None
    parts = []
    while pieces:
        for end in range(len(pieces), 0, -1):
            if (part := word_of("".join(pieces[:end]))).is_known:
                break
        if not (part.is_known or part.kind == PUNCTUATION):
            return None
        parts.append(part)
        del pieces[:end]
    return tuple(parts)
