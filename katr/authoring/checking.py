"""`katr check`: finding a theory's faults by running its cells and reading its rules.

This file reports what a run meets: loops, limits, ties and fallbacks. Each other kind of finding
has a file of its own. A fault that many lexemes share is reported once.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from typing import Literal

from katr.authoring.missed_nodes import missed_nodes
from katr.authoring.missed_sandhi import missed_sandhi
from katr.authoring.typos import look_alikes, misspellings
from katr.authoring.unused import unused
from katr.errors import Diagnostic, LimitError, LoopError, Option, QueryError
from katr.grouping import grouped
from katr.runtime.shows import GIVE_SHOW
from katr.syntax.queries import path_text, query_text
from katr.syntax.terms import calls_in, takes_remainder
from katr.syntax.tree import Variable
from katr.text.wording import counted, place, some_of
from katr.theory import Theory
from katr.traces import Rule, RulePair, Survey

_SEVERITIES = ("error", "warning", "note")
_MOST_TRACED = 50
_FEWEST_ROUNDS = 10


class _FindingList(list[Diagnostic]):
    """Findings in a list that a notebook shows as a table."""

    def _repr_html_(self) -> str:
        from katr.text.notebooks import fragment, headline, table

        is_bad = any(finding.severity != "note" for finding in self)
        listing = table(("kind", "where", "finding"), map(_table_row, self), len(self), "the list")
        return fragment([headline(tally(self), "bad" if is_bad else "good"), listing])


def _table_row(finding: Diagnostic) -> tuple[str, str, str]:
    where = place(finding.file, finding.line).removesuffix(":0")
    return finding.severity, where, f"{finding.message}\n{finding.advice}".strip()


def tally(found: Iterable[Diagnostic]) -> str:
    counts = Counter(finding.severity for finding in found)
    return ", ".join(counted(n, severity) for severity, n in counts.items()) or "no problems found"


def check(theory: Theory, *, show: str | None = None, fallbacks: bool = False) -> list[Diagnostic]:
    """The theory's faults, the gravest first.

    A loop or a limit is an error, a likely mistake is a warning, and the rest are notes.

    Args:
        theory: From `katr.load` or `katr.compile`.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        fallbacks: Whether to list the rules that fail and give way to others.
    """
    families = theory.engine.rulebook.families()
    survey = _survey(theory, show)
    found = [
        *_compiler_warnings(theory),
        *_errors(theory, survey.errors),
        *survey.formless,
        *_ties(theory, survey.ties),
        *theory.engine.typos_in_show(show),
        *misspellings(theory, families, show),
        *missed_nodes(theory, families, show),
        *look_alikes(theory, families),
        *_empty_declared_cells(theory),
    ]
    if fallbacks:
        found += _fallbacks(theory, survey.fallbacks)
    if theory.shown_paths(show=show):
        found += unused(theory, families, survey)
        found += missed_sandhi(theory, show)
    else:
        message = "there is no #show, so loops, ties and unused rules may be missed"
        found.append(
            Diagnostic("note", "no-cells", message, theory.name, hint="add one", option=GIVE_SHOW)
        )
    return _FindingList(
        sorted(found, key=lambda d: (_SEVERITIES.index(d.severity), d.file, d.line))
    )


def _survey(theory: Theory, show: str | None) -> Survey:
    """One survey of the shown cells, the goals, the lemmas and the glosses."""
    shown = theory.survey(show=show)
    goals = theory.survey(queries=[(goal.node, goal.path) for goal in theory.goals])
    paths = theory.engine.declarations.cells
    cited = " ".join(path_text(path, theory.dialect) for path in paths)
    headwords = theory.survey(show=cited) if paths else goals
    return Survey(
        shown.used_rules | goals.used_rules | headwords.used_rules,
        shown.used_rewrites | goals.used_rewrites | headwords.used_rewrites,
        shown.ties + goals.ties,
        shown.fallbacks + goals.fallbacks,
        shown.errors + goals.errors + _headword_errors(theory, headwords, shown),
        shown.formless,
    )


def _headword_errors(theory: Theory, cited: Survey, shown: Survey) -> list[QueryError]:
    """The errors that an export would meet in lemmas and glosses.

    A verb's citation cell may loop for a noun, which is never asked for it.
    """
    known = {error.node for error in shown.errors}
    suspects = dict.fromkeys(error.node for error in cited.errors if error.node not in known)
    errors: list[QueryError] = []
    headwords = theory.configured(strict=False).engine.headwords(on_error=errors.append)
    for node in suspects:
        headwords.of(node)
    return errors


def _empty_declared_cells(theory: Theory) -> Iterator[Diagnostic]:
    for path in theory.engine.declarations.cells if theory.lexemes else ():
        cell = path_text(path, theory.dialect)
        if not any(theory.generate_tsv(show=cell, jobs=1, on_error=lambda _: None)):
            message = f"no lexeme has a form for {cell}, which is to give its lemma or gloss"
            hint = "correct the path after #citation or gloss"
            yield Diagnostic("warning", "empty-declared-cell", message, theory.name, hint=hint)


def _also_in(nodes: Iterable[str]) -> str:
    others = list(dict.fromkeys(nodes))[1:]
    return f"; also in {some_of(others)}" if others else ""


def _compiler_warnings(theory: Theory) -> Iterator[Diagnostic]:
    for first, *others in grouped(theory.warnings, lambda d: (d.code, d.message)):
        places = [place(other.file, other.line) for other in others]
        also = f" (also at {some_of(places)})" if others else ""
        yield first._replace(message=first.message + also)


def _errors(theory: Theory, errors: list[QueryError]) -> Iterator[Diagnostic]:
    """A finding for each cause of errors. Only the first few kinds are traced."""
    outlines: dict[int, Hashable] = {}

    def shape(error: QueryError) -> Hashable:
        # Lexemes that differ only in their atoms go wrong alike, so one trace serves for all.
        number = theory.engine.rulebook.shape_of(error.node)
        if number not in outlines:
            outlines[number] = tuple(map(_outline, theory.rules(error.node)))
        return error.path, outlines[number]

    def cause(traced: tuple[list[QueryError], list[Rule]]) -> Hashable:
        (error, *_), cycle = traced
        steps = frozenset((r.node != error.node and r.node, _outline(r)) for r in cycle)
        return steps or getattr(error, "limit", None)

    traced = [
        (group, _cycle(theory, group[0]) if number < _MOST_TRACED else [])
        for number, group in enumerate(grouped(errors, shape))
    ]
    for alike in grouped(traced, cause):
        (error, *_), cycle = alike[0]
        also = _also_in(other.node for group, _ in alike for other in group)
        # A library node has no rule to show.
        yield _error(theory, error, [rule for rule in cycle if rule.file], also)


def _error(theory: Theory, error: QueryError, cycle: list[Rule], also: str) -> Diagnostic:
    """The finding for an error. `cycle` has the rules of one round, if it is a loop."""
    code = "loop" if cycle or isinstance(error, LoopError) else "limit"
    code = code if isinstance(error, LoopError | LimitError) else "unsupported"
    if not cycle:
        option = Option("katr explain", "see katr explain")
        if error.option:
            option = error.option._replace(advice=f"{error.option.advice}, or {option.advice}")
        where = theory.position(error.node)
        return Diagnostic(
            "error", code, error.message + also, *where, hint=error.hint, option=option
        )
    message, advice = error.message, error.hint
    if isinstance(error, LimitError) and not error.cycle:
        query = query_text(error.node, error.path, theory.dialect)
        limit = f"the limit on {error.limit.replace('_', ' ')}"
        message = f"{query} loops: the same rules apply again and again, until {limit} ends it"
        advice = ""
    steps = [f"{rule.node}: {rule.text} ({place(rule.file, rule.line)})" for rule in cycle]
    hint = "; ".join(filter(None, [advice, f"each round applies {some_of(steps, 5)}{also}"]))
    return Diagnostic("error", code, message, cycle[0].file, cycle[0].line, hint=hint)


def _outline(rule: Rule) -> Hashable:
    """A rule without the atoms that it gives."""
    return rule.syntax.left, tuple(calls_in(rule.syntax.right))


def _cycle(theory: Theory, error: QueryError) -> list[Rule]:
    """The rules of one round of a loop, also of one whose path grows until a limit ends it."""
    derivation = theory.configured(strict=False).trace(error.node, error.path)
    call, proved = derivation.call, derivation.error
    pending: list[Rule] = []
    calls = []
    while call.outcome == "error" and call.attempts:
        pending.append(call.attempts[-1].rule)
        calls.append((call.node, call.path))
        if not call.attempts[-1].calls:
            break
        call = call.attempts[-1].calls[-1]
    if isinstance(error, LoopError):
        return list(dict.fromkeys(pending[-len(error.cycle) :]))
    if isinstance(proved, LimitError) and proved.cycle:
        start = calls.index(proved.cycle[0])
        return sorted(set(pending[start : start + len(proved.cycle)]), key=pending.index)
    # The limit may have been met in a call aside from the loop, so look at the middle.
    middle = pending[len(pending) // 3 : 2 * len(pending) // 3]
    for period in range(1, min(len(middle) // _FEWEST_ROUNDS, 50) + 1):
        if middle[period:] == middle[:-period]:
            return sorted(set(middle[:period]), key=pending.index)
    return []


def _pair_texts(pair: RulePair) -> Hashable:
    return pair.first.text, pair.second.text


def _example(theory: Theory, group: list[RulePair]) -> str:
    query = query_text(group[0].node, group[0].path, theory.dialect)
    return f"as for {query}{_also_in(pair.first.node for pair in group)}"


def _ties(theory: Theory, ties: list[RulePair]) -> Iterator[Diagnostic]:
    # The compiler has already reported rules that have the same left side.
    distinct = (tie for tie in ties if tie.first.syntax.left != tie.second.syntax.left)
    for group in grouped(distinct, _pair_texts):
        winner, loser = group[0].first, group[0].second
        message = (
            f"in {winner.node}, {winner.text} ties with {loser.text} "
            f"({place(loser.file, loser.line)})"
        )
        severity: Literal["error", "warning", "note"] = "warning"
        verdict = "only their order decides"
        if theory.strict:
            severity = "error"
        elif _agree(winner, loser):
            severity, verdict = "note", "both give the same value"
        hint = f"{verdict}, {_example(theory, group)}"
        yield Diagnostic(severity, "tie", message, winner.file, winner.line, hint=hint)


def _agree(one: Rule, other: Rule) -> bool:
    """Whether two rules have equal right sides, with no remainder or variable from the left."""
    right = one.syntax.right
    has_variables = any(isinstance(item, Variable) for item, _, _ in one.syntax.left.elements)
    return right == other.syntax.right and not takes_remainder(right) and not has_variables


def _fallbacks(theory: Theory, fallbacks: list[RulePair]) -> Iterator[Diagnostic]:
    for group in grouped(fallbacks, _pair_texts):
        failed, used = group[0].first, group[0].second
        message = (
            f"in {failed.node}, {failed.text} fails and falls back to {used.text} "
            f"({place(used.file, used.line)})"
        )
        hint = _example(theory, group)
        yield Diagnostic("note", "fallback", message, failed.file, failed.line, hint=hint)
