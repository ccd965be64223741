"""The indexes that narrow a shape's rules down: a trie for paths and bitsets for sets."""

from __future__ import annotations

from collections import defaultdict

from katr.compiler.classes import Classes
from katr.compiler.rules import ShapeRule
from katr.compiler.writer import Writer
from katr.syntax import tree

# Each optional element doubles the places where a rule hangs.
MOST_BRANCHES = 8


class _State:
    def __init__(self) -> None:
        self.edges: dict[int, int] = {}
        self.class_edges: dict[int, int] = {}
        self.endings: list[int] = []


def write_trie(writer: Writer, classes: Classes, rules: dict[int, ShapeRule]) -> int:
    """Returns the root. A rule hangs as deep as its left side fixes the atoms of a path."""
    states = [_State()]

    def follow(state: _State, item: str | tree.Variable, rule: ShapeRule) -> _State:
        if isinstance(item, str):
            target = state.edges.setdefault(writer.strings[item], len(states))
        else:
            variable = classes.number(item.name, rule.where)
            target = state.class_edges.setdefault(variable, len(states))
        if target == len(states):
            states.append(_State())
        return states[target]

    for number, rule in rules.items():
        if rule.left.is_set:
            continue
        reached = states[:1]
        for item, _, _ in rule.left.elements:
            quantifier = "" if isinstance(item, str) else item.quantifier
            if not quantifier:
                reached = [follow(state, item, rule) for state in reached]
            elif quantifier == "?" and len(reached) < MOST_BRANCHES:
                reached += [follow(state, item, rule) for state in reached]
            else:
                break
        for state in reached:
            state.endings.append(number)
    root = writer.count("trie")
    for state in states:
        for table, edges in (("edges", state.edges), ("class_edges", state.class_edges)):
            for key, target in sorted(edges.items()):
                writer.words[table].extend((key, root + target))
        writer.words["endings"].extend(state.endings)
        writer.add("trie")
    return root


def write_set_rules(writer: Writer, rules: dict[int, ShapeRule]) -> None:
    """Only the words of a bitset that are not zero are written, so atoms may be many."""
    for number, rule in rules.items():
        if not rule.left.is_set:
            continue
        masks: dict[int, list[int]] = defaultdict(lambda: [0, 0])
        for item, negated, _ in rule.left.elements:
            if isinstance(item, str):
                word, bit = divmod(writer.strings[item], 32)
                masks[word][negated] |= 1 << bit
        for word, (required, forbidden) in masks.items():
            writer.add("masks", word=word, required=required, forbidden=forbidden)
        writer.add("set_rules", rule=number)
