"""Failures are sorted by their likely cause: a lexeme, a rule, a cell or a kind of difference.

A cause is likely if it explains many failures and few passing tests share it. The likeliest takes
its failures, and the others compete for the rest.
"""

from __future__ import annotations

import heapq
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from math import inf
from os.path import commonprefix
from typing import NamedTuple

from katr.results import Path
from katr.syntax.queries import path_text
from katr.testing.judging import CaseOutcome, FailureKind, Query
from katr.testing.verdict import CauseKind, Finding, Mismatch
from katr.text.characters import without_marks
from katr.text.wording import counted, place, some_of
from katr.theory import Theory
from katr.traces import Rewrite, Rule, Survey

_MOST_RULES_NAMED = 3
# Traces are slow. After this many, a failure is taken to use the rules of another like it.
_MOST_TRACES = 3000
# Two failures among a hundred tests of a cell are chance.
_LEAST_WEIGHT_OF_A_CELL = 0.5
_PLAIN_FAILURES: dict[FailureKind | None, str] = {
    "error": "the query ends in an error",
    "ambiguous": "the tags fit several cells",
    "no form": "there is no form",
    "unwanted": "there is a form that should not be",
    "too few": "a listed form is not generated",
    "too many": "a generated form is not listed",
}


@dataclass
class _LikelyCause:
    """A cause, with the places of the `failures` that it explains, and the `passes` against it.

    `others` describe the causes that have been folded into it.
    """

    kind: CauseKind
    text: str
    passes: int = 0
    failures: list[int] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    @property
    def weight(self) -> float:
        return len(self.failures) ** 2 / (len(self.failures) + self.passes or 1)


def findings_of(
    theory: Theory,
    mismatches: list[Mismatch],
    failed: list[CaseOutcome],
    passed: list[CaseOutcome],
    surveys: tuple[Survey, Survey],
) -> list[Finding]:
    """The failures by their causes, the largest first. Each is in one finding.

    There is a mismatch for each of `failed`. `surveys` are those of `failed` and of `passed`.
    """
    if not failed:
        return []
    sorter = _FailureSorter(theory, failed, passed, surveys)
    return [sorter.finding(cause, mismatches) for cause in sorter.causes()]


class _FailureSorter:
    """Sorts the failed tests. A failure is known by its place in `failed`."""

    def __init__(
        self,
        theory: Theory,
        failed: list[CaseOutcome],
        passed: list[CaseOutcome],
        surveys: tuple[Survey, Survey],
    ) -> None:
        self._theory = theory
        self._queries = [outcome.queries[0] for outcome in failed]
        self._differences = list(map(_differences, failed))
        # If nothing passes, every rule is a suspect, which tells nothing.
        self._rules = (
            _suspect_rules(theory, self._queries, *surveys) if passed else [[] for _ in failed]
        )
        self._passes_by_node = Counter(node for test in passed for node, _ in test.queries[:1])
        self._lexeme_count = len({node for node, _ in self._queries}.union(self._passes_by_node))
        self._right_forms: dict[Path, list[str]] = {}
        for outcome in passed:
            for _, path in outcome.queries[:1]:
                self._right_forms.setdefault(path, []).append(" ".join(outcome.forms))

    def causes(self) -> list[_LikelyCause]:
        whole: set[str] = set()
        winners = self._winners(whole)
        while split := self._split_lexemes(winners):
            whole |= split
            winners = self._winners(whole)
        taken = {at for cause in winners for at in cause.failures}
        singles = [
            _LikelyCause("single", self._differences[at][0].text, 0, [at])
            for at in range(len(self._queries))
            if at not in taken
        ]
        found = self._by_lexemes(self._joined([*winners, *singles]))
        return sorted(found, key=lambda cause: (-len(cause.failures), cause.failures[0]))

    def _split_lexemes(self, winners: list[_LikelyCause]) -> set[str]:
        """The lexemes that fail in most cells, for several causes that are not all rules."""
        failures = Counter(node for node, _ in self._queries)
        wrong = {node for node, count in failures.items() if count > self._passes_by_node[node]}
        # If most lexemes fail so, the fault is not theirs.
        if 2 * len(wrong) > self._lexeme_count:
            return set()
        by_place = {at: cause for cause in winners for at in cause.failures}
        causes: dict[str, set[tuple[CauseKind, str | int]]] = {}
        for at, (node, _) in enumerate(self._queries):
            own = by_place.get(at)
            causes.setdefault(node, set()).add((own.kind, own.text) if own else ("single", at))
        return {
            node
            for node in wrong
            if len(causes[node]) > 1 and any(kind != "rule" for kind, _ in causes[node])
        }

    def _winners(self, whole: set[str]) -> list[_LikelyCause]:
        """The causes that get failures. The lexemes that are to stay `whole` take theirs first."""
        left = set(range(len(self._queries)))
        causes = list(filter(self._is_plausible, self._all_causes()))
        heap = [
            (-inf if cause.kind == "lexeme" and cause.text in whole else -cause.weight, rank)
            for rank, cause in enumerate(causes)
        ]
        heapq.heapify(heap)
        winners = []
        while heap:
            _, rank = heapq.heappop(heap)
            cause = causes[rank]
            if left.issuperset(cause.failures):
                left.difference_update(cause.failures)
                winners.append(cause)
                continue
            cause.failures = [at for at in cause.failures if at in left]
            if self._is_plausible(cause):
                heapq.heappush(heap, (-cause.weight, rank))
        return winners

    def _joined(self, causes: list[_LikelyCause]) -> list[_LikelyCause]:
        """The causes, with one for a difference that is found beside various letters."""
        by_text: dict[str, _LikelyCause] = {}
        kept = []
        for cause in causes:
            texts = {self._differences[at][0].text for at in cause.failures}
            if cause.kind in ("difference", "single") and len(texts) == 1:
                text = texts.pop()
                if first := by_text.get(text):
                    first.text, first.failures = text, sorted(first.failures + cause.failures)
                    continue
                if cause.kind == "difference":
                    by_text[text] = cause
            kept.append(cause)
        return kept

    def _by_lexemes(self, causes: list[_LikelyCause]) -> list[_LikelyCause]:
        """The causes, with one for all differences of a few lexemes, as from a wrong class."""
        hosts: list[tuple[_LikelyCause, set[str]]] = []
        kept = []
        for cause in sorted(causes, key=lambda cause: -len(self._nodes(cause.failures))):
            nodes = set(self._nodes(cause.failures))
            if cause.kind == "difference" and 2 * len(nodes) <= self._lexeme_count:
                if host := next((other for other, its in hosts if nodes <= its), None):
                    host.failures = sorted(host.failures + cause.failures)
                    host.others.append(f"in {len(nodes):,} of them, also {cause.text}")
                    continue
                hosts.append((cause, nodes))
            kept.append(cause)
        return kept

    def _all_causes(self) -> Iterator[_LikelyCause]:
        """Every cause that might explain a failure, in the order that settles a tie."""
        by_node: dict[str, list[int]] = {}
        by_rule: dict[str, list[int]] = {}
        by_path: dict[Path, list[int]] = {}
        by_difference: dict[_FormDifference, list[int]] = {}
        for at, (node, path) in enumerate(self._queries):
            by_node.setdefault(node, []).append(at)
            by_path.setdefault(path, []).append(at)
            for rule in self._rules[at]:
                by_rule.setdefault(rule, []).append(at)
            for difference in self._differences[at]:
                by_difference.setdefault(difference, []).append(at)
        for node, failures in by_node.items():
            yield _LikelyCause("lexeme", node, self._passes_by_node[node], failures)
        for rule, failures in by_rule.items():
            yield _LikelyCause("rule", rule, 0, failures)
        for path, failures in by_path.items():
            passes = len(self._right_forms.get(path, ()))
            yield _LikelyCause("cell", path_text(path, self._theory.dialect), passes, failures)
        for (text, letters), failures in by_difference.items():
            if len(self._nodes(failures)) > 1:
                paths = {self._queries[at][1] for at in failures}
                forms = (form for path in paths for form in self._right_forms.get(path, ()))
                yield _LikelyCause(
                    "difference", text, sum(letters in form for form in forms), failures
                )

    def _is_plausible(self, cause: _LikelyCause) -> bool:
        if cause.kind == "lexeme":
            return len(cause.failures) > 1
        is_chance = cause.kind == "cell" and cause.weight < _LEAST_WEIGHT_OF_A_CELL
        return not is_chance and len(self._nodes(cause.failures)) > 1

    def _nodes(self, failures: list[int]) -> list[str]:
        return list(dict.fromkeys(self._queries[at][0] for at in failures))

    def finding(self, cause: _LikelyCause, mismatches: list[Mismatch]) -> Finding:
        """The finding for a cause, with notes on what else its failures share."""
        kind, text, failures = cause.kind, cause.text, cause.failures
        notes: list[str] = []
        if kind == "single":
            return Finding(kind, text, notes, [mismatches[at] for at in failures])
        if kind == "lexeme":
            if text in self._theory:
                text += f" ({place(*self._theory.position(text))})"
            uses = Counter(rule for at in failures for rule in self._rules[at])
            notes += [
                f"{'all' if count == len(failures) else count} use {rule}, as no passing test does"
                for rule, count in uses.most_common(_MOST_RULES_NAMED)
                if count > 1 and (count == len(failures) or len(uses) <= _MOST_RULES_NAMED)
            ]
        else:
            nodes = self._nodes(failures)
            notes.append(f"in {counted(len(nodes), 'lexeme')}: {some_of(nodes)}")
            notes += cause.others
        paths = {self._queries[at][1] for at in failures}
        if kind != "cell" and len(paths) == 1:
            notes.append(f"all in the cell {path_text(paths.pop(), self._theory.dialect)}")
        for difference in self._differences[failures[0]] if kind != "difference" else ():
            if all(difference in self._differences[at] for at in failures):
                notes.append(f"in all, {difference.text}")
                break
        return Finding(kind, text, notes, [mismatches[at] for at in failures])


def _suspect_rules(
    theory: Theory, queries: list[Query], failed: Survey, passed: Survey
) -> list[list[str]]:
    """The rules of each failed query that no passing test uses, the last used first."""
    rules = failed.used_rules - passed.used_rules
    rewrites = failed.used_rewrites - passed.used_rewrites
    by_shape: dict[tuple[int, Path], list[str]] = {}
    found: list[list[str]] = []
    for node, path in queries:
        if not (rules or rewrites) or node not in theory:
            found.append([])
            continue
        key = theory.engine.rulebook.shape_of(node), path
        if len(found) >= _MOST_TRACES and key in by_shape:
            found.append(by_shape[key])
            continue
        used = _rules_used(theory, (node, path), rules, rewrites)[::-1]
        found.append(list(dict.fromkeys(map(_rule_text, used))))
        shared = (rule for rule in used if not (isinstance(rule, Rule) and rule.node == node))
        by_shape[key] = list(dict.fromkeys(map(_rule_text, shared)))
    return found


def _rules_used(
    theory: Theory, query: Query, rules: Collection[int], rewrites: Collection[int]
) -> list[Rule | Rewrite]:
    """The `rules` and `rewrites` that a query uses, callers first."""
    first = theory.trace(*query)
    used: list[Rule | Rewrite] = []
    for derivation in (first, *first.variants):
        calls = [derivation.call]
        for call in calls:
            for attempt in call.attempts:
                calls += attempt.calls
                if attempt.rule.number in rules:
                    used.append(attempt.rule)
        used += [step.rewrite for step in derivation.rewrites if step.rewrite.number in rewrites]
    return used


def _rule_text(rule: Rule | Rewrite) -> str:
    text = f"{rule.node}:{rule.text}" if isinstance(rule, Rule) else rule.text
    return f"{text} ({place(rule.file, rule.line)})"


class _FormDifference(NamedTuple):
    """How a form is wrong, and which `letters` of it that is about. Right forms may have them."""

    text: str
    letters: str = ""


def _differences(outcome: CaseOutcome) -> list[_FormDifference]:
    """The ways to describe a failure, plainest first."""
    if outcome.fault in _PLAIN_FAILURES:
        return [_FormDifference(_PLAIN_FAILURES[outcome.fault])]
    pairs = ((got, wanted) for got in outcome.forms for wanted in outcome.accepted)
    got, wanted = max(pairs, key=lambda pair: sum(_common_ends(*pair)))
    start, end = _common_ends(got, wanted)
    has, lacks = got[start : len(got) - end], wanted[start : len(wanted) - end]
    if has and lacks:
        text = f"{_quoted(has)} stands for {_quoted(lacks)}"
    else:
        text = f"{_quoted(lacks)} is missing" if lacks else f"{_quoted(has)} is not wanted"
    before, after = got[:start][-1:], got[len(got) - end :][:1]
    left = f"after {_quoted(before)}" if before else "at the start"
    right = f"before {_quoted(after)}" if after else "at the end"
    found = [
        _FormDifference(text, has),
        _FormDifference(f"{text} {left}", before + has),
        _FormDifference(f"{text} {right}", has + after),
    ]
    if got.casefold() == wanted.casefold():
        found.append(_FormDifference("only the case of letters differs"))
    elif without_marks(got) == without_marks(wanted):
        found.append(_FormDifference("only accents or other marks differ"))
    return found


def _quoted(letters: str) -> str:
    """The letters in quotes. A combining mark gets a dotted circle to stand on."""
    return repr("◌" * unicodedata.category(letters[0]).startswith("M") + letters)


def _common_ends(one: str, other: str) -> tuple[int, int]:
    """How many letters two forms share at the start, and how many more at the end."""
    start = _common_start(one, other)
    return start, _common_start(one[start:][::-1], other[start:][::-1])


def _common_start(one: str, other: str) -> int:
    return len(commonprefix([one, other]))  # noqa: RUF071
