"""What analysis gives, as plain data. `katr.formats` shows these names."""

from __future__ import annotations

from typing import NamedTuple

from katr.results import Path
from katr.text.columns import draw_table
from katr.text.wording import abridged, counted

_MOST_SHOWN = 10  # unknown words


class Analysis(NamedTuple):
    """A cell that gives the form, and the form as the theory spells it.

    The lemma is the node's name if there is no other. The tags are UniMorph's.
    """

    node: str
    path: Path
    form: str
    lemma: str
    tags: tuple[str, ...]


Reading = Analysis  # The manual has this name too, for the analyses of a token.


class Guess(NamedTuple):
    """A word that is not listed, but would have the `form` in the cell `path`.

    It is a row of a lexicon with this `parent` and these `values`: the stems and features that the
    form needs, by their headings. `lemma` is None if the theory has no citation cell, or if those
    values do not give it.
    """

    parent: str
    values: dict[str, str]
    lemma: str | None
    path: Path
    form: str


class Token(NamedTuple):
    """A word or a sign of running text.

    `kind` is "known", "guess", "unknown", "number", "punctuation" or "symbol".
    """

    text: str
    kind: str
    space_after: bool
    analyses: tuple[Analysis, ...]
    guesses: tuple[Guess, ...] = ()


class Sentence(NamedTuple):
    text: str
    tokens: list[Token]


class Coverage(NamedTuple):
    """How much of a text a theory knows. Punctuation, symbols and numbers are not `words`.

    `unknown` has the commonest first. The words that are only `guessed` are among them.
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


def node_of(parent: str) -> str:
    """The node of a row's parent, which may have a path, as `Verb:<weak>` has."""
    return parent.partition(":<")[0]
