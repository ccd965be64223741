"""Glosses and segmented tables both need a cell's forms cut into morphs, and get them here."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from katr.errors import QueryError
from katr.glossing.morphs import MorphWord, morph_text, morphs_of
from katr.glossing.origins import RuleUse
from katr.glossing.segmentation import segment
from katr.results import Path, Result
from katr.runtime.lexemes import says_which_are_lexemes
from katr.theory import Theory
from katr.traces import Derivation, RewriteStep


class CutForm(NamedTuple):
    """A form in morphs, with all the uses of rules that led to it."""

    result: Result
    words: list[MorphWord]
    uses: list[RuleUse]


class FormCutter:
    """A cutter traces a theory's cells, and cuts their forms into morphs."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        are_known = says_which_are_lexemes(theory.engine.image)
        self._lexemes = frozenset(theory.lexemes if are_known else ())

    def forms(self, node: str, path: Path | None) -> Iterator[CutForm]:
        """Each form of a cell. Without a `path`, `node` is a whole query."""
        for derivation in self._derivations(node, path):
            if derivation.result:
                yield self.cut(derivation, derivation.result)

    def real_words(self, node: str, path: Path | None) -> Iterator[CutForm]:
        """Each form of a cell, where an #alternative gives two forms and not one text with both."""
        splitting = Theory.of(self._theory.engine.with_real_words())
        if splitting is self._theory:
            yield from self.forms(node, path)
            return
        derivations = list(map(_before_alternatives, self._derivations(node, path)))
        for result in splitting.query_all(node, path):
            yield self.cut(min(derivations, key=partial(_distance, result)), result)

    def hyphenated(
        self, node: str, paths: list[Path], forms: list[str], on_error: Callable[[QueryError], None]
    ) -> list[str]:
        """A node's `forms` with hyphens between their morphs. `paths` has the cell of each."""
        texts: dict[tuple[Path, str], str] = {}
        for path in dict.fromkeys(paths):
            try:
                for result, words, _ in self.forms(node, path):
                    empty_columns = result.form[len(result.form.rstrip("| ")) :]
                    texts[path, result.form] = morph_text(words) + empty_columns
            except QueryError as error:
                # A derivation takes more steps to record than to run. The form is left whole.
                on_error(error)
        return [texts.get((path, form), form) for path, form in zip(paths, forms, strict=True)]

    def _derivations(self, node: str, path: Path | None) -> list[Derivation]:
        first = self._theory.trace(node, path)
        if first.error:
            raise first.error
        return [first, *first.variants]

    def cut(self, derivation: Derivation, result: Result) -> CutForm:
        segmentation = segment(derivation, result, self._theory.dialect)
        words = morphs_of(segmentation, result.node, self._lexemes)
        return CutForm(result, words, segmentation.uses)


def _before_alternatives(derivation: Derivation) -> Derivation:
    def is_sandhi(step: RewriteStep) -> bool:
        return not (step.rewrite.syntax and step.rewrite.syntax.is_alternative)

    return replace(derivation, rewrites=list(filter(is_sandhi, derivation.rewrites)))


def _distance(result: Result, derivation: Derivation) -> int:
    value = derivation.rewrites[-1].after if derivation.rewrites else derivation.call.value
    return Levenshtein.distance("".join(value or ()), "".join(result.value))
