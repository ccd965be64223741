"""The nodes, rules and rewrites that no shown cell uses.

A *guard* is a node that only checks a word: it gives no atom, and fails if the word is not as it
should be. Most of its rules are for words that the lexicon does not have, so they are not reported.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import compress

from katr.compiler.differences import PERL_HINT, perl_message, perl_signs
from katr.errors import Diagnostic
from katr.runtime.rulebook import Family, Rulebook
from katr.syntax import tree
from katr.syntax.terms import calls_in
from katr.text.wording import counted, place, plural, some_of
from katr.theory import Theory
from katr.traces import Rule, Survey

_MOST_NAMED = 8
_MOST_REPEATS_NAMED = 3
_FAILING = ("Fail", "UNDEF")


def unused(theory: Theory, families: list[Family], survey: Survey) -> Iterator[Diagnostic]:
    # A lexicon has too many rules to read them all, so they go by number until one is named.
    idle_nodes: list[int] = []  # by their first rules
    by_left: dict[tree.Left, list[int]] = {}
    guards = _guard_nodes(families)
    for family in families:
        if len(family[0].numbers) == 1 and family[0].first.node in guards:
            continue
        uses = [list(map(survey.used_rules.__contains__, rule.numbers)) for rule in family]
        in_use = list(map(any, zip(*uses, strict=True)))
        idle_nodes += compress(family[0].numbers, (not is_used for is_used in in_use))
        for rule, used in zip(family, uses, strict=True):
            if not all(used):
                numbers = (n for n in compress(rule.numbers, in_use) if n not in survey.used_rules)
                by_left.setdefault(rule.first.syntax.left, []).extend(numbers)

    rulebook = theory.engine.rulebook
    if idle_nodes:
        names = list(map(rulebook.node_name, sorted(idle_nodes)[:_MOST_NAMED]))
        listed = some_of(names, _MOST_NAMED, total=len(idle_nodes))
        message = f"no shown cell uses {counted(len(idle_nodes), 'node')}: {listed}"
        yield Diagnostic("note", "unused-node", message, *theory.position(names[0]))
    yield from _unused_rules(rulebook, sorted(map(sorted, by_left.values())))
    yield from _unused_rewrites(theory, survey)


def _unused_rewrites(theory: Theory, survey: Survey) -> Iterator[Diagnostic]:
    warned = {(found.file, found.line) for found in theory.warnings if found.code == "perl-pattern"}
    for rewrite in theory.rewrites:
        if rewrite.number in survey.used_rewrites or (rewrite.file, rewrite.line) in warned:
            continue
        if rewrite.syntax and (sign := next(perl_signs(rewrite.text), "")):
            message, where = perl_message(sign), (rewrite.file, rewrite.line)
            yield Diagnostic("warning", "perl-pattern", message, *where, hint=PERL_HINT)
        else:
            message = f"no shown cell uses {rewrite.text}"
            yield Diagnostic("note", "unused-sandhi", message, rewrite.file, rewrite.line)


def _unused_rules(rulebook: Rulebook, groups: list[list[int]]) -> Iterator[Diagnostic]:
    """A note for each rule that many lexemes have, and one for each node's other rules."""
    rest: list[int] = []
    for group in groups:
        if len(group) > _MOST_REPEATS_NAMED:
            names = list(map(rulebook.node_name, group[1 : 1 + _MOST_REPEATS_NAMED]))
            listed = some_of(names, _MOST_REPEATS_NAMED, total=len(group) - 1)
            yield _note(
                rulebook.numbered(group[0]), f"nor the rule with that left side in {listed}"
            )
        else:
            rest += group
    by_node: dict[str, list[Rule]] = {}
    for rule in map(rulebook.numbered, sorted(rest)):
        by_node.setdefault(rule.node, []).append(rule)
    for first, *others in by_node.values():
        places = some_of([place(rule.file, rule.line) for rule in others], _MOST_NAMED)
        yield _note(first, f"nor its {plural('rule', len(others))} at {places}" if others else "")


def _note(rule: Rule, hint: str) -> Diagnostic:
    message = f"no shown cell uses {rule.text} in {rule.node}"
    return Diagnostic("note", "unused-rule", message, rule.file, rule.line, hint=hint)


def _guard_nodes(families: list[Family]) -> set[str]:
    """The nodes that can give no atom, and that a rule asks."""
    asked: set[str | None] = set()
    silent: set[str] = set()
    callers: dict[str, list[str]] = defaultdict(list)
    for family in families:
        node = family[0].first.node
        terms = [term for rule in family for term in rule.first.syntax.right or ()]
        asked.update(call.node for call in calls_in(terms))
        calls = [term for term in terms if isinstance(term, tree.Call) and not term.is_global]
        if len(calls) == len(terms):
            silent.add(node)
            for call in calls:
                callers[call.node or node].append(node)
    giving = [node for node in callers if node not in silent and node not in _FAILING]
    for node in giving:
        giving += silent.intersection(callers[node])
        silent.difference_update(callers[node])
    return {node for node in silent if node in asked}
