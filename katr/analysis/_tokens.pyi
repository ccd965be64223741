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
    hits: bytes
    is_known: bool
    is_unknown: bool
    guesses: tuple[Guess, ...] | None
    def set_guesses(self, guesses: Iterable[Guess]) -> None: ...

class _KnownForms(Protocol):
    is_exact: bool
    @property
    def find(self) -> Callable[[bytes], tuple[bytes, bool]]: ...
    def spellings(self, word: str) -> list[str]: ...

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
def may_end_token(signs: str) -> bool: ...
def letters_of(lines: str) -> str: ...
def sentences_of(words: list[TextWord], most_tokens: int) -> list[list[TextWord]]: ...
def tally(sentences: list[list[TextWord]]) -> tuple[int, list[TextWord]]: ...
def written(
    sentences: list[list[TextWord]],
    first: int,
    write: Callable[[TextWord], tuple[bytes, bytes, bytes]],
    place: bytes,
    heading: bytes = b"",
) -> bytes: ...
