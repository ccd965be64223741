"""Finding the nodes that a gold file's lemmas stand for.

runtime/lexemes.py says what a lexeme's lemma is. A gold file may also use a node's name, or be for
a theory that has no #citation, so that the cell of the lemmas has to be guessed.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cache, cached_property
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from katr.analysis.finder import FormFinder
from katr.analysis.folding import Matching
from katr.analysis.index import IndexRow
from katr.features.table import WORD_CLASSES
from katr.features.tags import tag_keys
from katr.results import Path, Result
from katr.runtime.lexemes import Headwords, empty_citation_error
from katr.runtime.selection import Selection
from katr.runtime.shows import distinct_cells
from katr.syntax.queries import path_text
from katr.theory import Theory

# GiellaLT's tags such as `PV/e` and `Hom2`.
_LIKE_A_TAG = re.compile(r".+/.+|(?i:hom|v)\d+")
_MOST_PARTS = 4  # of a lemma that has a `+` in it


class FoundLemmas(NamedTuple):
    """The nodes that each lemma may mean, and the cells that were `guessed` to give the lemmas."""

    nodes: dict[str, list[str]]
    guessed: tuple[Path, ...] = ()


class LemmaFinder:
    """Finds nodes by lemma. `citation` are the user's cells, in place of #citation."""

    def __init__(self, theory: Theory, citation: Sequence[str], show: str | None) -> None:
        self._theory, self._citation, self._show = theory, citation, show
        self._is_cited = bool(citation or theory.engine.declarations.citations)
        self.nodes = frozenset(theory.nodes)
        self.overrides_class = cache(self._overrides_class)

    def find(self, lemmas: Collection[str]) -> FoundLemmas:
        """The nodes of each lemma: by name, by citation form, by a guess, or in another case."""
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
            for lemma in missing:
                if node := by_name.get(lemma.casefold()):
                    found[lemma] = [node]
        guessed = tuple(dict.fromkeys(guess.path for guess in guesses))
        return FoundLemmas(found, guessed)

    def _overrides_class(self, name: str) -> bool:
        """Whether a name is a lexeme's lemma, and the node so named is hidden or has no forms."""
        if not (self._is_cited and name in self.nodes):
            return False
        if name not in self._lexemes:
            return name in self.cited
        if self._headwords.lemma(name) or name not in self.cited:
            return False
        return not any(self._results(self._show, [name]))

    @cached_property
    def _lexemes(self) -> frozenset[str]:
        return frozenset(self._theory.lexemes)

    @cached_property
    def _headwords(self) -> Headwords:
        return self._theory.engine.headwords(self._citation)

    def better_cell(self, lemmas: Collection[str], found: Collection[str]) -> Path | None:
        """A cell that would find more of the lemmas, if fewer than half were `found`."""
        if not self._is_cited or 2 * len(found) >= len(lemmas):
            return None
        yields = Counter(guess.path for guess in self._guesses(set(lemmas)))
        return next((path for path, count in yields.most_common(1) if count > len(found)), None)

    @cached_property
    def cited(self) -> dict[str, list[str]]:
        """The lexemes of each lemma. A form of any cell that the user named will do for one."""
        theory = self._theory
        paths = theory.engine.citation_cells(self._citation)
        # One run over the citation cells is far quicker than a query for each lexeme.
        show = " ".join(path_text(path, theory.dialect) for path in paths)
        lemmas: dict[str, list[str]] = {}
        others: dict[str, list[str]] = {}
        for node, group in groupby(self._results(show) if paths else (), attrgetter("node")):
            results = list(group)
            forms = {result.form for result in results}
            is_in_doubt = len(forms) > 1 and results[0].path != results[-1].path
            own = self._headwords.lemmas(node) if is_in_doubt else forms
            for form in forms:
                (lemmas if form in own else others).setdefault(form, []).append(node)
        if self._citation and not lemmas:
            raise empty_citation_error(self._citation[0])
        return others | lemmas if self._citation else lemmas

    def _guesses(self, lemmas: set[str]) -> list[IndexRow]:
        """The forms that are lemmas, each lexeme's from the cell that gives the most of them."""
        if not (paths := self._theory.shown_paths(show=self._show)):
            return []
        index = self._finder.index
        found = ((lemma, row) for lemma in lemmas for row in index.find(lemma, Matching.EXACT))
        hits = [row for lemma, row in found if row.form == lemma]
        yields = Counter(hit.path for hit in hits)
        cells = {cell: at for at, cell in enumerate(filter(yields.get, distinct_cells(paths)))}
        nodes = {node: at for at, node in enumerate(self._theory.nodes)}
        # Between equals the theory's order holds, and its single queries come last.
        hits.sort(key=lambda h: (-yields[h.path], nodes[h.node], cells.get(h.path, len(cells))))
        best: dict[str, Path] = {}
        return [hit for hit in hits if best.setdefault(hit.node, hit.path) == hit.path]

    @cached_property
    def _finder(self) -> FormFinder:
        return FormFinder(self._theory, Selection(show=self._show, on_error=lambda _: None))

    def _results(self, show: str | None, nodes: list[str] | None = None) -> Iterable[Result]:
        theory = Theory.of(self._theory.engine.with_real_words())
        return theory.generate(nodes, show=show, on_error=lambda _: None)


def lemma_splits(first: str, rest: str) -> dict[str, str]:
    """The tags for each lemma that an analysis such as `PV/e+nipa+V+Cnj` may have, likeliest first.

    The lemma is before the word class. It is one of the parts or, if it has a `+`, the first few.
    """
    parts = [first, *rest.split("+")[1:]]
    classes = (at for at, part in enumerate(parts) if at and _is_word_class(part))
    end = next(classes, len(parts))
    # Without a word class, nothing shows where the tags after the lemma start.
    places = range(end) if end == len(parts) else reversed(range(end))
    likeliest_first = sorted(places, key=lambda at: bool(_LIKE_A_TAG.fullmatch(parts[at])))
    spans = [(at, at + 1) for at in likeliest_first]
    spans += [(0, stop) for stop in range(2, min(len(parts), _MOST_PARTS) + 1)]
    found: dict[str, str] = {}
    for start, stop in spans:
        tags = "".join(f"+{tag}" for tag in (*parts[:start], *parts[stop:]))
        found.setdefault("+".join(parts[start:stop]), tags)
    return found


def _is_word_class(part: str) -> bool:
    keys = tag_keys(part)
    return part[:1].isupper() and len(keys) == 1 and keys[0] in WORD_CLASSES
