"""Why a query has its form: the pieces, the sound changes and the derivation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from katr.authoring.explaining.records import record_of
from katr.authoring.explaining.rows import atoms_text, rows_of
from katr.authoring.explaining.summary import Summary, summary_of
from katr.authoring.explaining.text import cited, left_out, summary_lines, tree_lines
from katr.authoring.explaining.walk import Walk
from katr.errors import Diagnostic, QueryError
from katr.results import Result
from katr.syntax.queries import query_text
from katr.syntax.tree import Dialect
from katr.text.display import printable
from katr.text.wording import abridged
from katr.theory import Theory
from katr.traces import Derivation

MOST_FORMS = 8


def explain(theory: Theory, node: str, path: str | Sequence[str] | None = None) -> Explanation:
    """How the theory answers a query, or why it has no answer.

    Args:
        theory: From `katr.load` or `katr.compile`.
        node: A node's name or, with no `path`, a whole query.
        path: The atoms, as one text or as a list.
    """
    derivation = theory.trace(node, path)
    explanation = Explanation(derivation, theory.dialect)
    if derivation.result:
        explanation._typos = list(theory.engine.typos().in_query(*derivation.result[:2]))
    return explanation


class Explanation:
    """Made by `explain`. It has either a `result` or an `error`.

    If the cell has several forms, `result` is the first, and `variants` explains the others.
    """

    def __init__(self, derivation: Derivation, dialect: Dialect) -> None:
        self._derivation = derivation
        self._dialect = dialect
        self._typos: list[Diagnostic] = []
        self.result: Result | None = derivation.result
        self.error: QueryError | None = derivation.error
        self.variants = [Explanation(variant, dialect) for variant in derivation.variants]

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        from katr.authoring.explaining.html import explanation_html
        from katr.formats.fragments import fragment, headline, more

        forms = [self, *self.variants]
        parts = [
            explanation_html(form._ending(), form._summary, form._derivation_lines(None, False))
            for form in forms[:MOST_FORMS]
        ]
        typos = (headline(str(warning), "bad") for warning in self._typos)
        return fragment([*typos, *parts, more(len(forms) - MOST_FORMS, "variants")])

    @cached_property
    def _summary(self) -> Summary | None:
        return summary_of(self._derivation, self._dialect)

    def to_dict(self, *, depth: int | None = None, full: bool = False) -> dict[str, Any]:
        """Data for JSON. The calls are a flat list, as parsers refuse deep nesting.

        Args:
            depth: How many calls below the query to go. By default, all.
            full: Whether to keep the middle of a very long derivation.
        """
        walk = Walk(self._derivation.call, depth=depth, folds=False, is_whole=full)
        variants = [variant.to_dict(depth=depth, full=full) for variant in self.variants]
        return record_of(self._derivation, self._summary, walk) | {"variants": variants}

    def to_text(self, *, depth: int | None = None, full: bool = False) -> str:
        """For each form, its pieces, its sound changes, and its derivation as a tree.

        Args:
            depth: How many levels of the tree to show below the query. By default, all.
            full: Whether to show each step of default inheritance, the atoms of each rewrite, and
                the middle of a very long derivation.
        """
        if not self.variants:
            return self._text(depth, full)
        shown = [self, *self.variants][: None if full else MOST_FORMS]
        total = 1 + len(self.variants)
        texts = [
            f"form {number} of {total}\n{form._text(depth, full)}"
            for number, form in enumerate(shown, 1)
        ]
        return "\n\n".join(filter(None, [*texts, left_out(total - len(shown), "form")]))

    def _text(self, depth: int | None, full: bool) -> str:
        opening = [*summary_lines(self._summary, full=full), ""] if self._summary else []
        lines = [*opening, *self._derivation_lines(depth, full), "", self._ending()]
        return "\n".join(map(printable, lines))

    def _derivation_lines(self, depth: int | None, full: bool) -> Iterator[str]:
        rows = rows_of(self._derivation, self._dialect, depth=depth, full=full)
        yield from tree_lines(rows, depth)
        for step in self._derivation.rewrites if full or self.error else ():
            before, after = (atoms_text(side, self._dialect) for side in (step.before, step.after))
            yield from ("", cited(step.rewrite), f"   {before}  →  {after}")

    def _ending(self) -> str:
        call = self._derivation.call
        query = query_text(call.node, abridged(call.path), self._dialect)
        return f"{query} = {self.result.form}" if self.result else f"error: {self.error}"
