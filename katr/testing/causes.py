"""Sorting failures by their likely cause: a lexeme, a rule, a cell or a kind of difference.

A cause is likely if it explains many failures and few passing tests share it. The likeliest takes
its failures, and the others compete for the rest.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from math import inf
from typing import Literal, NamedTuple

from katr.results import Path
from katr.syntax.queries import path_text
from katr.testing.answers import Query
from katr.testing.differences import Difference, differences
from katr.testing.judging import Outcome
from katr.text.wording import counted, place, some_of
from katr.theory import Theory
from katr.traces import Rewrite, Rule, Survey

Kind = Literal["lexeme", "rule", "cell", "difference", "single"]

_MOST_RULES_NAMED = 3
# Traces are slow. After this many, a failure is taken to use the rules of another like it.
_MOST_TRACES = 3000
# Two failures among a hundred tests of a cell are chance.
_LEAST_WEIGHT_OF_A_CELL = 0.5


class Cause(NamedTuple):
    """`failures` are places in the list of failures, and `notes` say what else they share."""

    kind: Kind
    text: str
    notes: list[str]
    failures: list[int]


@dataclass
class _Candidate:
    kind: Kind
    text: str
    passes: int = 0
    failures: list[int] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    @property
    def weight(self) -> float:
        return len(self.failures) ** 2 / (len(self.failures) + self.passes or 1)


def causes_of(
    theory: Theory, failed: list[Outcome], passed: list[Outcome], surveys: tuple[Survey, Survey]
) -> list[Cause]:
    """Largest first; each failure has one. `surveys` are those of `failed` and of `passed`."""
    return _Sorter(theory, failed, passed, surveys).causes() if failed else []


class _Sorter:
    def __init__(
        self,
        theory: Theory,
        failed: list[Outcome],
        passed: list[Outcome],
        surveys: tuple[Survey, Survey],
    ) -> None:
        self._theory = theory
        self._queries = [outcome.queries[0] for outcome in failed]
        self._differences = list(map(differences, failed))
        # If nothing passes, every rule is a suspect, which tells nothing.
        self._rules = _suspects(theory, self._queries, *surveys) if passed else [[] for _ in failed]
        self._passes_by_node = Counter(node for each in passed for node, _ in each.queries[:1])
        self._lexeme_count = len({node for node, _ in self._queries}.union(self._passes_by_node))
        self._right_forms: dict[Path, list[str]] = {}
        for outcome in passed:
            for _, path in outcome.queries[:1]:
                self._right_forms.setdefault(path, []).append(" ".join(outcome.forms))

    def causes(self) -> list[Cause]:
        whole: set[str] = set()
        winners = self._winners(whole)
        while split := self._split_lexemes(winners):
            whole |= split
            winners = self._winners(whole)
        taken = {at for each in winners for at in each.failures}
        singles = [
            _Candidate("single", self._differences[at][0].text, 0, [at])
            for at in range(len(self._queries))
            if at not in taken
        ]
        found = map(self._described, self._by_lexemes(self._joined([*winners, *singles])))
        return sorted(found, key=lambda cause: (-len(cause.failures), cause.failures[0]))

    def _split_lexemes(self, winners: list[_Candidate]) -> set[str]:
        """Those that fail in most cells, for several causes that are not all rules."""
        failures = Counter(node for node, _ in self._queries)
        wrong = {node for node, count in failures.items() if count > self._passes_by_node[node]}
        # If most lexemes fail so, the fault is not theirs.
        if 2 * len(wrong) > self._lexeme_count:
            return set()
        by_place = {at: each for each in winners for at in each.failures}
        causes: dict[str, set[tuple[Kind, str | int]]] = {}
        for at, (node, _) in enumerate(self._queries):
            each = by_place.get(at)
            causes.setdefault(node, set()).add((each.kind, each.text) if each else ("single", at))
        return {
            node
            for node in wrong
            if len(causes[node]) > 1 and any(kind != "rule" for kind, _ in causes[node])
        }

    def _winners(self, whole: set[str]) -> list[_Candidate]:
        """The lexemes that are to stay `whole` take their failures first."""
        left = set(range(len(self._queries)))
        candidates = list(filter(self._is_plausible, self._candidates()))
        heap = [
            (-inf if each.kind == "lexeme" and each.text in whole else -each.weight, rank)
            for rank, each in enumerate(candidates)
        ]
        heapq.heapify(heap)
        winners = []
        while heap:
            _, rank = heapq.heappop(heap)
            candidate = candidates[rank]
            if left.issuperset(candidate.failures):
                left.difference_update(candidate.failures)
                winners.append(candidate)
                continue
            candidate.failures = [at for at in candidate.failures if at in left]
            if self._is_plausible(candidate):
                heapq.heappush(heap, (-candidate.weight, rank))
        return winners

    def _joined(self, candidates: list[_Candidate]) -> list[_Candidate]:
        """The same difference beside other letters is one finding."""
        by_text: dict[str, _Candidate] = {}
        kept = []
        for candidate in candidates:
            texts = {self._differences[at][0].text for at in candidate.failures}
            if candidate.kind in ("difference", "single") and len(texts) == 1:
                text = texts.pop()
                if first := by_text.get(text):
                    first.text, first.failures = text, sorted(first.failures + candidate.failures)
                    continue
                if candidate.kind == "difference":
                    by_text[text] = candidate
            kept.append(candidate)
        return kept

    def _by_lexemes(self, candidates: list[_Candidate]) -> list[_Candidate]:
        """Differences that the same few lexemes have are one finding, as a wrong class is."""
        hosts: list[tuple[_Candidate, set[str]]] = []
        kept = []
        for candidate in sorted(candidates, key=lambda each: -len(self._nodes(each.failures))):
            nodes = set(self._nodes(candidate.failures))
            if candidate.kind == "difference" and 2 * len(nodes) <= self._lexeme_count:
                if host := next((each for each, its in hosts if nodes <= its), None):
                    host.failures = sorted(host.failures + candidate.failures)
                    host.others.append(f"in {len(nodes):,} of them, also {candidate.text}")
                    continue
                hosts.append((candidate, nodes))
            kept.append(candidate)
        return kept

    def _candidates(self) -> Iterator[_Candidate]:
        """In the order that settles a tie."""
        by_node: dict[str, list[int]] = {}
        by_rule: dict[str, list[int]] = {}
        by_path: dict[Path, list[int]] = {}
        by_difference: dict[Difference, list[int]] = {}
        for at, (node, path) in enumerate(self._queries):
            by_node.setdefault(node, []).append(at)
            by_path.setdefault(path, []).append(at)
            for rule in self._rules[at]:
                by_rule.setdefault(rule, []).append(at)
            for difference in self._differences[at]:
                by_difference.setdefault(difference, []).append(at)
        for node, failures in by_node.items():
            yield _Candidate("lexeme", node, self._passes_by_node[node], failures)
        for rule, failures in by_rule.items():
            yield _Candidate("rule", rule, 0, failures)
        for path, failures in by_path.items():
            passes = len(self._right_forms.get(path, ()))
            yield _Candidate("cell", path_text(path, self._theory.dialect), passes, failures)
        for (text, letters), failures in by_difference.items():
            if len(self._nodes(failures)) > 1:
                paths = {self._queries[at][1] for at in failures}
                forms = (form for path in paths for form in self._right_forms.get(path, ()))
                yield _Candidate("difference", text, sum(letters in f for f in forms), failures)

    def _is_plausible(self, candidate: _Candidate) -> bool:
        if candidate.kind == "lexeme":
            return len(candidate.failures) > 1
        is_chance = candidate.kind == "cell" and candidate.weight < _LEAST_WEIGHT_OF_A_CELL
        return not is_chance and len(self._nodes(candidate.failures)) > 1

    def _nodes(self, failures: list[int]) -> list[str]:
        return list(dict.fromkeys(self._queries[at][0] for at in failures))

    def _described(self, candidate: _Candidate) -> Cause:
        kind, text, failures = candidate.kind, candidate.text, candidate.failures
        notes: list[str] = []
        if kind == "single":
            return Cause(kind, text, notes, failures)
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
            notes += candidate.others
        paths = {self._queries[at][1] for at in failures}
        if kind != "cell" and len(paths) == 1:
            notes.append(f"all in the cell {path_text(paths.pop(), self._theory.dialect)}")
        for difference in self._differences[failures[0]] if kind != "difference" else ():
            if all(difference in self._differences[at] for at in failures):
                notes.append(f"in all, {difference.text}")
                break
        return Cause(kind, text, notes, failures)


def _suspects(
    theory: Theory, queries: list[Query], failed: Survey, passed: Survey
) -> list[list[str]]:
    """For each failed query, those of its rules that no passing test uses, last used first."""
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
        used = _used(theory, (node, path), rules, rewrites)[::-1]
        found.append(list(dict.fromkeys(map(_rule_text, used))))
        shared = (each for each in used if not (isinstance(each, Rule) and each.node == node))
        by_shape[key] = list(dict.fromkeys(map(_rule_text, shared)))
    return found


def _used(
    theory: Theory, query: Query, rules: Collection[int], rewrites: Collection[int]
) -> list[Rule | Rewrite]:
    """Those of these rules and rewrites that the query uses, callers first."""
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
