"""How much of a text a theory knows."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from katr.text.columns import draw_table
from katr.text.wording import abridged, counted

_MOST_SHOWN = 10


class Coverage(NamedTuple):
    """`words` leaves out punctuation, symbols and numbers. `unknown` has the commonest first.

    The words that are only `guessed` are among the unknown ones.
    """

    sentences: int
    words: int
    known: int
    unknown: list[tuple[str, int]]
    guessed: int = 0

    @property
    def headline(self) -> str:
        if not self.words:
            return "the text has no words"
        # Rounded down, so that 100% means every word.
        share = 1000 * self.known // self.words / 10
        known = f"{self.known:,} of {counted(self.words, 'word')} known ({share}%)"
        guessed = f"; {self.guessed:,} more guessed" if self.guessed else ""
        return f"{known} in {counted(self.sentences, 'sentence')}{guessed}"

    def __str__(self) -> str:
        if not (shown := self.unknown[:_MOST_SHOWN]):
            return self.headline
        width = len(f"{shown[0][1]:,}")
        table = draw_table([("", f"{n:{width},}", "".join(abridged(word))) for word, n in shown])
        title = "unknown"
        if len(self.unknown) > len(shown):
            title = f"the commonest of {len(self.unknown):,} unknown words"
        return f"{self.headline}\n{title}:\n{table}"


def coverage_of(sentences: int, known: int, guessed: int, unknown: Counter[str]) -> Coverage:
    """A capitalised word is counted with the same word in lower case, if the text has that."""
    merged: Counter[str] = Counter()
    for word, count in unknown.items():
        merged[word.lower() if word.lower() in unknown else word] += count
    return Coverage(sentences, known + unknown.total(), known, merged.most_common(), guessed)
