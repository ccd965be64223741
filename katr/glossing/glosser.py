"""A glosser makes examples from a sentence of forms and queries, or from a paradigm's cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from katr.errors import Diagnostic, QueryError, UsageError
from katr.glossing.cutting import FormCutter
from katr.glossing.examples import Gloss, GlossedWord
from katr.glossing.word_glosses import WordGlosser
from katr.results import Path, Result
from katr.syntax.queries import query_text
from katr.text.characters import in_nfc, is_letter
from katr.text.near_misses import suggestion
from katr.text.wording import some_of
from katr.theory import Theory
from katr.traces import Derivation

if TYPE_CHECKING:
    from katr.analysis.analyzer import Analyzer
    from katr.analysis.results import Token

_QUERY = re.compile(r"((?:\\.|[^\s:<>\\(«“\"])++:<(?:\\.|[^<>\\])*+>)")
_UNKNOWN = "?"


def gloss(
    theory: Theory,
    text: str,
    *,
    translation: str = "",
    tags: Mapping[str, str] | None = None,
    loose: bool = False,
    on_error: Callable[[QueryError], None] | None = None,
) -> Gloss:
    """An interlinear gloss of a word or a sentence.

    Args:
        theory: From `katr.load` or `katr.compile`.
        text: Word forms. Any of them may be a query, as in `Dog:<plural>`.
        translation: The free translation, which goes below.
        tags: Labels by atom, such as `{"stem": "TH"}`, which override the theory's #tags.
        loose: Whether to ignore case and diacritics in finding a form.
        on_error: Gets each node's first loop, limit or tie, as in `Theory.generate`.
    """
    return Glosser(theory, tags, loose, on_error).sentence(text, translation)


class Glosser:
    """A glosser for one theory. `on_error` gets the loops and limits met in listing its forms."""

    def __init__(
        self,
        theory: Theory,
        tags: Mapping[str, str] | None,
        loose: bool,
        on_error: Callable[[QueryError], None] | None = None,
    ) -> None:
        self._theory, self._loose, self._on_error = theory, loose, on_error
        self._cutter = FormCutter(theory)
        self._words = WordGlosser(theory, tags)

    def paradigm(self, node: str) -> Iterator[Gloss]:
        """An example for each form of each shown cell."""
        results = self._theory.generate([node], on_error=self._on_error)
        cells = dict.fromkeys((result.node, result.path) for result in results)
        if not cells:
            raise UsageError(f"no shown cell of {node} has a form")
        for name, path in cells:
            for form in self._cutter.real_words(name, path):
                yield Gloss(tuple(self._words.words(form)))

    def derived(self, derivation: Derivation, result: Result) -> Gloss:
        return Gloss(tuple(self._words.words(self._cutter.cut(derivation, result))))

    def sentence(self, text: str, translation: str) -> Gloss:
        sentence = _GlossedSentence()
        for number, part in enumerate(_QUERY.split(in_nfc(text))):
            if number % 2:
                sentence.add(self._words.words(next(self._cutter.real_words(part, None))))
                sentence.warnings += self._theory.engine.typos_in_query(part)
            elif "<" in part or ">" in part:
                raise UsageError(f"cannot read '{part.strip()}'", "write a query as Node:<a b>")
            elif any(map(is_letter, part)):
                self._add_forms(part, sentence)
            else:
                sentence.add_signs(part)
        sentence.add_signs(" ")
        if not sentence.words:
            raise UsageError("there is no word to gloss")
        return Gloss(tuple(sentence.words), translation, tuple(dict.fromkeys(sentence.warnings)))

    @cached_property
    def _analyzer(self) -> Analyzer:
        from katr.analysis.analyzer import Analyzer

        return Analyzer(self._theory, on_error=self._on_error)

    def _add_forms(self, text: str, sentence: _GlossedSentence) -> None:
        sentence.add_signs(" " * text[0].isspace())
        lines = self._analyzer.analyze_text(text, loose=self._loose)
        tokens = [token for line in lines for token in line.tokens]
        for token in tokens:
            if token.kind in ("punctuation", "symbol"):
                sentence.add_signs(token.text)
            else:
                sentence.add(self._of_token(token, sentence.warnings))
            # A query may touch the last token.
            is_spaced = text[-1].isspace() if token is tokens[-1] else token.space_after
            sentence.add_signs(" " * is_spaced)

    def _of_token(self, token: Token, warnings: list[Diagnostic]) -> list[GlossedWord]:
        if token.kind == "number":
            return [GlossedWord(token.text, token.text, token.text)]
        # The first query that gives each distinct gloss.
        queries: dict[tuple[GlossedWord, ...], str] = {}
        for node, path, form, *_ in token.analyses:
            query = query_text(node, path, self._theory.dialect)
            queries.setdefault(self._of_form(node, path, form), query)
        if not queries:
            message = f"no lexeme has the form {token.text!r}, so its gloss is {_UNKNOWN}"
            near = dict.fromkeys(a.form for a in self._analyzer.analyze(token.text, loose=True))
            hint = suggestion(list(near)[:3])
            if token.text in self._theory:
                hint = f"a query is written {token.text}:<a b>"
            warnings.append(Diagnostic("warning", "unknown-word", message, hint=hint))
            return [GlossedWord(token.text, token.text, _UNKNOWN)]
        (first, *rest), (query, *others) = next(iter(queries)), queries.values()
        if others:
            message = f"{token.text!r} is glossed as {query}, but may be {some_of(others, 6)}"
            hint = "to choose, write the query in place of the word"
            warnings.append(Diagnostic("warning", "ambiguous-word", message, hint=hint))
        if token.text[0].istitle() and first.form[:1].islower():
            first = replace(
                first, form=_capitalised(first.form), segmented=_capitalised(first.segmented)
            )
        return [first, *rest]

    def _of_form(self, node: str, path: Path, spelled: str) -> tuple[GlossedWord, ...]:
        forms = list(self._cutter.real_words(node, path))
        form = next((cut for cut in forms if cut.result.form == spelled), forms[0])
        return tuple(self._words.words(form))


def _capitalised(text: str) -> str:
    return text[0].title() + text[1:]


class _GlossedSentence:
    """A sentence as it is glossed. Punctuation joins the word it touches, or the one before."""

    def __init__(self) -> None:
        self.words: list[GlossedWord] = []
        self.warnings: list[Diagnostic] = []
        self._opening = ""  # the signs since the last space
        self._touches_word = False

    def add(self, words: list[GlossedWord]) -> None:
        first, *rest = words
        self.words += [_between(self._opening, first, ""), *rest]
        self._opening, self._touches_word = "", True

    def add_signs(self, signs: str) -> None:
        for sign in signs:
            if sign.isspace():
                self._end_word_with(self._opening)
                self._touches_word = False
            elif self._touches_word:
                self._end_word_with(sign)
            else:
                self._opening += sign

    def _end_word_with(self, signs: str) -> None:
        if self.words:
            self.words[-1], self._opening = _between("", self.words[-1], signs), ""


def _between(before: str, word: GlossedWord, after: str) -> GlossedWord:
    # A hyphen in the first line would be read as a boundary that the gloss lacks.
    opening, closing = (signs.replace("-", "\u2011") for signs in (before, after))
    return replace(
        word, form=before + word.form + after, segmented=opening + word.segmented + closing
    )
