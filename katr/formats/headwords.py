"""What stands over a lexeme's tables: its lemma, its node's name and its gloss."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from katr.errors import QueryError, QueryFailed
from katr.results import Path
from katr.runtime.branches import ShowBranches
from katr.syntax.queries import parse_path
from katr.text.display import for_column
from katr.theory import Theory


class Headword(NamedTuple):
    """`lemma` and `gloss` are empty if the lexeme has none."""

    node: str
    lemma: str
    gloss: str

    @property
    def heading(self) -> str:
        """The node's name stays, for rules and queries use it, unless it would only repeat."""
        node, lemma, gloss = self
        rest = []
        if lemma and node.casefold() not in (lemma.casefold(), gloss.casefold()):
            rest.append(f"({node})")
        if gloss:
            rest.append(f"‘{gloss}’")
        # A right-to-left lemma would turn the whole line.
        return " ".join([for_column(lemma or node), *rest]) if rest else lemma or node


class Headwords:
    def __init__(
        self,
        theory: Theory,
        citation: Sequence[str] = (),
        on_error: Callable[[QueryError], None] = lambda error: None,
    ) -> None:
        """`citation` takes the place of #citation. `on_error` gets each loop, limit and tie."""
        self._on_error = on_error
        self._theory = Theory.of(theory.engine.with_real_words())
        declared = theory.engine.declarations
        given = [parse_path(text, theory.dialect) for text in citation]
        self._citations, self._gloss = given or declared.citations, declared.gloss
        self.are_declared = bool(self._citations) or self._gloss is not None
        self._orders: dict[tuple[int, ...], list[Path]] = {}

    def of(self, node: str) -> Headword:
        return Headword(node, self.lemma(node), self._gloss_of(node))

    def lemma(self, node: str) -> str:
        for path in self._citations_of(node):
            try:
                if form := self._theory.query(node, path).form:
                    return form
            except QueryFailed:
                continue
            except QueryError as error:
                self._on_error(error)
        return ""

    def _citations_of(self, node: str) -> Sequence[Path]:
        """Those that it shows come first: by default, a noun may have a value for `<inf>` too."""
        if len(self._citations) < 2:
            return self._citations
        chosen = self._branches.chosen(node)
        if chosen not in self._orders:
            shown = {cell for path in self._branches.paths(chosen) for cell in path.cells()}
            self._orders[chosen] = sorted(self._citations, key=lambda path: path not in shown)
        return self._orders[chosen]

    @cached_property
    def _branches(self) -> ShowBranches:
        return self._theory.engine.show_branches(None)

    @cached_property
    def _unrewritten(self) -> Theory:
        """A gloss is in another language, which the sound rules are not for."""
        return Theory.of(self._theory.engine.without_rewrites())

    def _gloss_of(self, node: str) -> str:
        if self._gloss is None:
            return ""
        try:
            results = self._unrewritten.query_all(node, self._gloss)
        except QueryFailed:
            return ""
        except QueryError as error:
            self._on_error(error)
            return ""
        return ", ".join(result.form for result in results if result.form)
