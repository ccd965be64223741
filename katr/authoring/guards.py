"""The nodes that only check a word: they give no atom, and fail if the word is not as it should be.

Most of their rules are there for words that the lexicon does not have, so no shown cell uses them.
"""

from __future__ import annotations

from collections import defaultdict

from katr.runtime.rulebook import Family
from katr.syntax import tree
from katr.syntax.terms import calls_in

_FAILING = ("Fail", "UNDEF")


def guards(families: list[Family]) -> set[str]:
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
