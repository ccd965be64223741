"""An explanation for the terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from katr.authoring.explaining.rows import Row
from katr.authoring.explaining.summary import MOST_LISTED, Summary, shortened
from katr.text.columns import table_lines
from katr.text.display import in_written_order
from katr.text.wording import abridged, counted, place
from katr.traces import Rewrite, Rule

MOST_INDENTS = 24
MOST_BEATEN = 4
PIECE_HEADINGS = ("piece", "asks for", "rule")
CHANGE_HEADINGS = ("sound change", "rule")

Table = list[tuple[str, ...]]


def summary_tables(summary: Summary, *, full: bool) -> Iterator[tuple[Sequence[str], Table, int]]:
    """The headings and rows of each table that has any, and how many rows are left out."""
    pieces: Table = [
        (piece.shown, " ".join(abridged(piece.asked)), _with_node(piece.rule))
        for piece in summary.pieces
    ]
    changes: Table = [
        (f"{shortened(before)} → {shortened(after)}", _with_node(rule))
        for rule, before, after in summary.changes
    ]
    for headings, rows in (PIECE_HEADINGS, pieces), (CHANGE_HEADINGS, changes):
        shown = [tuple(map(in_written_order, row)) for row in rows[: None if full else MOST_LISTED]]
        if rows:
            yield headings, shown, len(rows) - len(shown)


def summary_lines(summary: Summary, *, full: bool) -> Iterator[str]:
    yield summary.segmented if full and summary.segmented else shortened(summary.segmented)
    for headings, rows, omitted in summary_tables(summary, full=full):
        yield ""
        heading, _, *lines = table_lines(rows, header=headings)
        yield from (f"  {line}" for line in (heading, *lines, left_out(omitted, "row")) if line)


def left_out(number: int, noun: str) -> str:
    return f"… {counted(number, noun)} left out; --full shows them" if number else ""


def tree_lines(rows: Iterable[Row], depth: int | None) -> Iterator[str]:
    margins: dict[int, str] = {}  # by depth, for the calls whose lines are being written
    for row in rows:
        step = row.step
        if row.omitted_before:
            yield left_out(row.omitted_before, "call")
            margins.clear()
        if row.number == 0:
            heading, outer = _heading(row), margins.get(step.depth - 1)
            if outer is not None and step.depth % MOST_INDENTS:
                yield f"{outer}{'└─ ' if step.is_last else '├─ '}{heading}"
                margins[step.depth] = outer + ("   " if step.is_last else "│  ")
            else:
                # A deep tree returns to the left edge, where a number gives its depth.
                yield f"[{step.depth}] {heading}" if step.depth else heading
                margins[step.depth] = ""
        yield from _attempt_lines(row, margins[step.depth], is_cut=step.depth == depth)


def _heading(row: Row) -> str:
    text = f"{row.query} {row.failure or f'= {row.value}'}"
    return f"{text}  [new global context]" if row.step.changes_context else text


def _attempt_lines(row: Row, margin: str, is_cut: bool) -> Iterator[str]:
    if not (attempt := row.attempt):
        return
    margin += "│ " if (attempt.calls and not is_cut) or not row.is_last_attempt else "  "
    verb = "falls back to" if row.number else "by"
    remainder = row.remainder and f"  remainder {row.remainder}"
    yield f"{margin}{verb} {cited(attempt.rule)}{remainder}"
    for choice in row.choices:
        yield f"{margin}chooses {choice}"
    for rule in row.beaten[:MOST_BEATEN]:
        verb = "ties with" if rule.rank == attempt.rule.rank else "beats"
        yield f"{margin}{verb} {cited(rule)}"
    if len(row.beaten) > MOST_BEATEN:
        yield f"{margin}and {counted(len(row.beaten) - MOST_BEATEN, 'more rule')}"
    if attempt.calls and is_cut:
        yield f"{margin}… {counted(len(attempt.calls), 'call')} folded"


def cited(rule: Rule | Rewrite) -> str:
    return f"{rule.text}  ({place(rule.file, rule.line)})" if rule.file else rule.text


def _with_node(rule: Rule | Rewrite | None) -> str:
    if rule is None:
        return "none: it comes from the query or the library"
    return f"{rule.node}: {cited(rule)}" if isinstance(rule, Rule) else cited(rule)
