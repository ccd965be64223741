from collections.abc import Callable, Iterable
from typing import Protocol

from katr.analysis.results import Guess

NUMBER: str
PUNCTUATION: str
SYMBOL: str
AS_TYPED: dict[int, int]
SPACE: TextWord
PLACE: bytes

class TextWord:
    text: str
    kind: str
    rows: bytes
    is_known: bool
    is_unknown: bool
    guesses: tuple[Guess, ...] | None
    def set_guesses(self, guesses: Iterable[Guess]) -> None: ...

class _KnownForms(Protocol):
    is_exact: bool
    beginnings: frozenset[bytes]
    @property
    def rows_of(self) -> Callable[[bytes], bytes]: ...
    def keys_of(self, text: str) -> list[bytes]: ...

class Tokenizer:
    def __init__(
        self,
        vocabulary: _KnownForms,
        clean: Callable[[str], str],
        parts_of: Callable[[str, Callable[[str], TextWord]], tuple[TextWord, ...] | None],
    ) -> None: ...
    def forget_beyond(self, most_words: int) -> None: ...
    def tokens(self, text: str) -> list[TextWord]: ...

def text_of(words: list[TextWord]) -> str: ...
def letters_of(lines: str) -> str: ...
def sentences_of(words: list[TextWord], most_tokens: int) -> list[list[TextWord]]: ...
def tally(sentences: list[list[TextWord]]) -> tuple[int, list[TextWord]]: ...
def written(
    words: list[TextWord], write: Callable[[TextWord], tuple[bytes, bytes, bytes]], prefix: bytes
) -> bytes: ...
def tsv_rows(words: list[TextWord], no_row: bytes, prefix: bytes) -> bytes: ...
