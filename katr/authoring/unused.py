"""The nodes, rules and rewrites that no shown cell uses."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress

from katr.authoring.guards import guards
from katr.compiler.perl_patterns import PERL_HINT, perl_message, perl_signs
from katr.errors import Diagnostic
from katr.runtime.rulebook import Family, Rulebook
from katr.syntax import tree
from katr.text.wording import counted, place, plural, some_of
from katr.theory import Theory
from katr.traces import Rule, Survey

_MOST_NAMED = 8
_MOST_REPEATS_NAMED = 3


def unused(theory: Theory, families: list[Family], survey: Survey) -> Iterator[Diagnostic]:
    # A lexicon has too many rules to read them all, so they go by number until one is named.
    idle_nodes: list[int] = []  # the first rule of each
    by_left: dict[tree.Left, list[int]] = {}
    checking = guards(families)
    for family in families:
        if len(family[0].numbers) == 1 and family[0].first.node in checking:
            continue
        uses = [list(map(survey.used_rules.__contains__, rule.numbers)) for rule in family]
        in_use = list(map(any, zip(*uses, strict=True)))
        idle_nodes += compress(family[0].numbers, (not each for each in in_use))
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
    warned = {(each.file, each.line) for each in theory.warnings if each.code == "perl-pattern"}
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
    """One note covers the same rule in many lexemes, and one covers a node's other rules."""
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
