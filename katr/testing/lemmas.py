"""From a gold file's lemmas to a theory's nodes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from katr.features.abbreviations import WORD_CLASSES
from katr.results import Path, Result
from katr.runtime.lexemes import Headwords, empty_citation_error
from katr.syntax.queries import parse_path, path_text
from katr.tables.glosses import tag_keys
from katr.theory import Theory

_LIKE_A_TAG = re.compile(r".+/.+|(?i:hom|v)\d+")
_MOST_PARTS = 4


class Found(NamedTuple):
    """The nodes that each lemma may mean, and the cells that were `guessed` to give the lemmas."""

    nodes: dict[str, list[str]]
    guessed: tuple[Path, ...] = ()


class Lemmas:
    """`citation` are the cells that the user named, in place of the theory's #citation."""

    def __init__(self, theory: Theory, citation: Sequence[str], show: str | None) -> None:
        self._theory, self._citation, self._show = theory, citation, show
        self._is_cited = bool(citation or theory.engine.declarations.citations)
        self.nodes = frozenset(theory.nodes)
        self.overrides_class = cache(self._overrides_class)

    def find(self, lemmas: Collection[str]) -> Found:
        """By name, and by citation form or, if no cell is cited, by a guess."""
        missing = set(lemmas) - self.nodes
        found = {lemma: [lemma] for lemma in lemmas if lemma in self.nodes}
        cited = {lemma: self.cited[lemma] for lemma in lemmas if lemma in self.cited}
        guesses = self._guesses(missing) if missing and not self._is_cited else []
        for guess in guesses:
            cited.setdefault(guess.form, []).append(guess.node)
        for lemma, nodes in cited.items():
            named = () if self.overrides_class(lemma) else found.get(lemma, ())
            found[lemma] = list(dict.fromkeys([*named, *nodes]))
        if missing := missing - found.keys():
            by_name = {node.casefold(): node for node in self._theory.lexemes}
            found |= {m: [by_name[m.casefold()]] for m in missing if m.casefold() in by_name}
        guessed = tuple(dict.fromkeys(guess.path for guess in guesses))
        return Found(found, guessed)

    def _overrides_class(self, name: str) -> bool:
        """Whether it is a lexeme's lemma, and the node so named is hidden or has no forms."""
        if not (self._is_cited and name in self.nodes):
            return False
        if name not in self._lexemes:
            return name in self.cited
        if self._headwords.lemma(name) or name not in self.cited:
            return False
        theory = Theory.of(self._theory.engine.with_real_words())
        return not any(theory.generate([name], show=self._show, on_error=lambda _: None))

    @cached_property
    def _lexemes(self) -> frozenset[str]:
        return frozenset(self._theory.lexemes)

    @cached_property
    def _headwords(self) -> Headwords:
        return self._theory.engine.headwords(self._citation)

    def better_cell(self, lemmas: Collection[str], found: Collection[str]) -> Path | None:
        """One that has more of the lemmas than were found."""
        if not self._is_cited or 2 * len(found) >= len(lemmas):
            return None
        yields = Counter(guess.path for guess in self._guesses(set(lemmas)))
        return next((path for path, count in yields.most_common(1) if count > len(found)), None)

    @cached_property
    def cited(self) -> dict[str, list[str]]:
        """The lexemes of each citation form. The user's later cells serve for other lemmas."""
        theory = self._theory
        paths = [parse_path(text, theory.dialect) for text in self._citation]
        paths = paths or list(theory.engine.declarations.citations)
        show = " ".join(path_text(path, theory.dialect) for path in paths)
        first_paths: dict[str, Path] = {}
        first: dict[str, list[str]] = {}
        later: dict[str, list[str]] = {}
        for result in self._results(show) if paths else ():
            is_first = first_paths.setdefault(result.node, result.path) == result.path
            (first if is_first else later).setdefault(result.form, []).append(result.node)
        if self._citation and not first:
            raise empty_citation_error(self._citation[0])
        return later | first if self._citation else first

    def _guesses(self, lemmas: set[str]) -> list[Result]:
        """The forms that are lemmas, each lexeme's from the cell that gives the most of them."""
        if not self._theory.shown_paths(show=self._show):
            return []
        hits = [result for result in self._results(self._show) if result.form in lemmas]
        yields = Counter(hit.path for hit in hits)
        hits.sort(key=lambda hit: -yields[hit.path])
        best: dict[str, Path] = {}
        return [hit for hit in hits if best.setdefault(hit.node, hit.path) == hit.path]

    def _results(self, show: str | None) -> Iterable[Result]:
        return Theory.of(self._theory.engine.with_real_words()).generate(
            show=show, on_error=lambda _: None
        )


def readings(first: str, rest: str) -> dict[str, str]:
    """The tags for each lemma that an analysis such as `PV/e+nipa+V+Cnj` may have, likeliest first.

    The lemma is before the word class. It is one of the parts or, if it has a `+`, the first few.
    """
    parts = [first, *rest.split("+")[1:]]
    classes = (at for at, part in enumerate(parts) if at and _is_word_class(part))
    end = next(classes, len(parts))
    # Without a word class, nothing shows where the tags after the lemma start.
    places = range(end) if end == len(parts) else reversed(range(end))
    spans = [(at, at + 1) for at in sorted(places, key=lambda at: _is_like_a_tag(parts[at]))]
    spans += [(0, stop) for stop in range(2, min(len(parts), _MOST_PARTS) + 1)]
    found: dict[str, str] = {}
    for start, stop in spans:
        tags = "".join(f"+{tag}" for tag in (*parts[:start], *parts[stop:]))
        found.setdefault("+".join(parts[start:stop]), tags)
    return found


def _is_word_class(part: str) -> bool:
    keys = tag_keys(part)
    return part[:1].isupper() and len(keys) == 1 and keys[0] in WORD_CLASSES


def _is_like_a_tag(part: str) -> bool:
    return bool(_LIKE_A_TAG.fullmatch(part))
