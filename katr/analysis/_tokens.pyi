from collections.abc import Callable, Iterable
from typing import Protocol

from katr.analysis.results import Guess

NUMBER: str
PUNCTUATION: str
SYMBOL: str
AS_TYPED: dict[int, int]
SPACE: Word
PLACE: bytes

class Word:
    text: str
    kind: str
    rows: bytes
    is_known: bool
    is_unknown: bool
    guesses: tuple[Guess, ...] | None
    def set_guesses(self, guesses: Iterable[Guess]) -> None: ...

class _Vocabulary(Protocol):
    is_exact: bool
    beginnings: frozenset[bytes]
    @property
    def rows_of(self) -> Callable[[bytes], bytes]: ...
    def keys_of(self, text: str) -> list[bytes]: ...

class Tokenizer:
    def __init__(
        self,
        vocabulary: _Vocabulary,
        clean: Callable[[str], str],
        parts_of: Callable[[str, Callable[[str], Word]], tuple[Word, ...] | None],
    ) -> None: ...
    def forget_beyond(self, most_words: int) -> None: ...
    def tokens(self, text: str) -> list[Word]: ...

def text_of(words: list[Word]) -> str: ...
def letters_of(lines: str) -> str: ...
def sentences_of(words: list[Word], most_tokens: int) -> list[list[Word]]: ...
def tally(sentences: list[list[Word]]) -> tuple[int, list[Word]]: ...
def written(
    words: list[Word], write: Callable[[Word], tuple[bytes, bytes, bytes]], prefix: bytes
) -> bytes: ...
def tsv_rows(words: list[Word], no_row: bytes, prefix: bytes) -> bytes: ...
