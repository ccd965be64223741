"""Why a query has its form: an `Explanation`, and how it is written as text, HTML and JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from katr.authoring.derivations import (
    MOST_LISTED,
    CallWalk,
    DerivationRow,
    FormSummary,
    PlacedCall,
    atoms_text,
    beaten_by,
    rows_of,
    shortened,
    summary_of,
)
from katr.errors import Diagnostic, QueryError
from katr.results import Result
from katr.syntax.queries import query_text
from katr.syntax.tree import Dialect
from katr.text.columns import table_lines
from katr.text.display import in_written_order, printable
from katr.text.wording import abridged, counted, place
from katr.theory import Theory
from katr.traces import Derivation, Rewrite, Rule

_MOST_FORMS = 8
_MOST_INDENTS = 24
_MOST_BEATEN = 4
_PIECE_HEADINGS = ("piece", "asks for", "rule")
_CHANGE_HEADINGS = ("sound change", "rule")

_Rows = list[tuple[str, ...]]
_Record = dict[str, Any]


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
    """How a theory answers a query. It has either a `result` or an `error`.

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
        from katr.text.notebooks import fragment, headline, more

        forms = [self, *self.variants]
        parts = [
            _explanation_html(form._ending(), form._summary, form._derivation_lines(None, False))
            for form in forms[:_MOST_FORMS]
        ]
        typos = (headline(str(warning), "bad") for warning in self._typos)
        return fragment([*typos, *parts, more(len(forms) - _MOST_FORMS, "variants")])

    @cached_property
    def _summary(self) -> FormSummary | None:
        return summary_of(self._derivation, self._dialect)

    def to_dict(self, *, depth: int | None = None, full: bool = False) -> dict[str, Any]:
        """Data for JSON. The calls are a flat list, as parsers refuse deep nesting.

        Args:
            depth: How many calls below the query to go. By default, all.
            full: Whether to keep the middle of a very long derivation.
        """
        walk = CallWalk(self._derivation.call, depth=depth, folds=False, is_whole=full)
        variants = [variant.to_dict(depth=depth, full=full) for variant in self.variants]
        return _record_of(self._derivation, self._summary, walk) | {"variants": variants}

    def to_text(self, *, depth: int | None = None, full: bool = False) -> str:
        """The pieces of each form, its sound changes, and its derivation as a tree.

        Args:
            depth: How many levels of the tree to show below the query. By default, all.
            full: Whether to show each step of default inheritance, the atoms of each rewrite, and
                the middle of a very long derivation.
        """
        if not self.variants:
            return self._text(depth, full)
        shown = [self, *self.variants][: None if full else _MOST_FORMS]
        total = 1 + len(self.variants)
        texts = [
            f"form {number} of {total}\n{form._text(depth, full)}"
            for number, form in enumerate(shown, 1)
        ]
        return "\n\n".join(filter(None, [*texts, _left_out(total - len(shown), "form")]))

    def _text(self, depth: int | None, full: bool) -> str:
        opening = [*_summary_lines(self._summary, full=full), ""] if self._summary else []
        lines = [*opening, *self._derivation_lines(depth, full), "", self._ending()]
        return "\n".join(map(printable, lines))

    def _derivation_lines(self, depth: int | None, full: bool) -> Iterator[str]:
        rows = rows_of(self._derivation, self._dialect, depth=depth, full=full)
        yield from _tree_lines(rows, depth)
        for step in self._derivation.rewrites if full or self.error else ():
            before, after = (atoms_text(side, self._dialect) for side in (step.before, step.after))
            yield from ("", _cited(step.rewrite), f"   {before}  →  {after}")

    def _ending(self) -> str:
        call = self._derivation.call
        query = query_text(call.node, abridged(call.path), self._dialect)
        return f"{query} = {self.result.form}" if self.result else f"error: {self.error}"


def _summary_tables(
    summary: FormSummary, *, full: bool
) -> Iterator[tuple[Sequence[str], _Rows, int]]:
    """The headings and rows of each table that has any, and how many rows are left out."""
    pieces: _Rows = [
        (piece.shown, " ".join(abridged(piece.asked)), _with_node(piece.rule))
        for piece in summary.pieces
    ]
    changes: _Rows = [
        (f"{shortened(before)} → {shortened(after)}", _with_node(rule))
        for rule, before, after in summary.changes
    ]
    for headings, rows in (_PIECE_HEADINGS, pieces), (_CHANGE_HEADINGS, changes):
        shown = [tuple(map(in_written_order, row)) for row in rows[: None if full else MOST_LISTED]]
        if rows:
            yield headings, shown, len(rows) - len(shown)


def _summary_lines(summary: FormSummary, *, full: bool) -> Iterator[str]:
    yield summary.segmented if full and summary.segmented else shortened(summary.segmented)
    for headings, rows, omitted in _summary_tables(summary, full=full):
        yield ""
        heading, _, *lines = table_lines(rows, header=headings)
        yield from (f"  {line}" for line in (heading, *lines, _left_out(omitted, "row")) if line)


def _left_out(number: int, noun: str) -> str:
    return f"… {counted(number, noun)} left out; --full shows them" if number else ""


def _tree_lines(rows: Iterable[DerivationRow], depth: int | None) -> Iterator[str]:
    margins: dict[int, str] = {}  # by depth, for the calls whose lines are being written
    for row in rows:
        step = row.step
        if row.omitted_before:
            yield _left_out(row.omitted_before, "call")
            margins.clear()
        if row.number == 0:
            heading, outer = _heading(row), margins.get(step.depth - 1)
            if outer is not None and step.depth % _MOST_INDENTS:
                yield f"{outer}{'└─ ' if step.is_last else '├─ '}{heading}"
                margins[step.depth] = outer + ("   " if step.is_last else "│  ")
            else:
                # A deep tree returns to the left edge, where a number gives its depth.
                yield f"[{step.depth}] {heading}" if step.depth else heading
                margins[step.depth] = ""
        yield from _attempt_lines(row, margins[step.depth], is_cut=step.depth == depth)


def _heading(row: DerivationRow) -> str:
    text = f"{row.query} {row.failure or f'= {row.value}'}"
    return f"{text}  [new global context]" if row.step.changes_context else text


def _attempt_lines(row: DerivationRow, margin: str, is_cut: bool) -> Iterator[str]:
    if not (attempt := row.attempt):
        return
    margin += "│ " if (attempt.calls and not is_cut) or not row.is_last_attempt else "  "
    verb = "falls back to" if row.number else "by"
    remainder = row.remainder and f"  remainder {row.remainder}"
    yield f"{margin}{verb} {_cited(attempt.rule)}{remainder}"
    for choice in row.choices:
        yield f"{margin}chooses {choice}"
    for rule in row.beaten[:_MOST_BEATEN]:
        verb = "ties with" if rule.rank == attempt.rule.rank else "beats"
        yield f"{margin}{verb} {_cited(rule)}"
    if len(row.beaten) > _MOST_BEATEN:
        yield f"{margin}and {counted(len(row.beaten) - _MOST_BEATEN, 'more rule')}"
    if attempt.calls and is_cut:
        yield f"{margin}… {counted(len(attempt.calls), 'call')} folded"


def _cited(rule: Rule | Rewrite) -> str:
    return f"{rule.text}  ({place(rule.file, rule.line)})" if rule.file else rule.text


def _with_node(rule: Rule | Rewrite | None) -> str:
    if rule is None:
        return "none: it comes from the query or the library"
    return f"{rule.node}: {_cited(rule)}" if isinstance(rule, Rule) else _cited(rule)


def _explanation_html(ending: str, summary: FormSummary | None, derivation: Iterable[str]) -> str:
    """One form for a notebook. Its derivation is closed, unless it is all there is to see."""
    from html import escape

    from katr.text.notebooks import asides, headline, section, table

    lines = "\n".join(escape(in_written_order(printable(line))) for line in derivation)
    tree = f'<div class="wide"><pre>{lines}</pre></div>'
    if summary is None:
        return headline(ending, "bad") + section("derivation", tree)
    parts = [headline(shortened(summary.segmented)), asides([ending])]
    for headings, rows, omitted in _summary_tables(summary, full=False):
        parts.append(table(headings, rows, len(rows) + omitted, "to_text(full=True)"))
    return "".join([*parts, section("derivation", tree, is_open=False)])


def _record_of(derivation: Derivation, summary: FormSummary | None, walk: CallWalk) -> _Record:
    result = derivation.result
    return {
        "node": derivation.call.node,
        "path": list(derivation.call.path),
        "value": result and list(result.value),
        "form": result and result.form,
        "error": derivation.error and str(derivation.error),
        "segmented": summary and summary.segmented,
        "pieces": [
            {
                "text": text,
                "asks_for": list(asked),
                "node": rule and rule.node,
                "rule": rule and _rule_record(rule),
            }
            for text, asked, rule in (summary.pieces if summary else ())
        ],
        "sound_changes": [
            {**_rule_record(rule), "before": before, "after": after}
            for rule, before, after in (summary.changes if summary else ())
        ],
        "calls": [_call_record(step) for step in walk.steps],
        "omitted_calls": walk.omitted,
        "rewrites": [
            {**_rule_record(step.rewrite), "before": list(step.before), "after": list(step.after)}
            for step in derivation.rewrites
        ],
    }


def _rule_record(rule: Rule | Rewrite) -> _Record:
    return {"text": rule.text, "file": rule.file, "line": rule.line}


def _call_record(step: PlacedCall) -> _Record:
    call = step.call
    return {
        "depth": step.depth,
        "attempt": step.made_by,
        "node": call.node,
        "path": list(call.path),
        "global_node": call.global_node,
        "global_path": list(call.global_path),
        "changes_context": step.changes_context,
        "outcome": call.outcome,
        "value": None if call.value is None else list(call.value),
        "attempts": [
            {
                "rule": _rule_record(attempt.rule),
                "remainder": list(attempt.remainder),
                "choices": attempt.choices,
            }
            for attempt in call.attempts
        ],
        "beaten": [_rule_record(rule) for rule in beaten_by(call)],
    }
