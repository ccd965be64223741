"""What a `Theory` tells the tools that watch it: its rules, derivations and surveys."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from katr.errors import Diagnostic, QueryError
from katr.results import Path, Result
from katr.syntax import tree


@dataclass(frozen=True)
class Rule:
    """A rule of a node. `number` is unique in the theory; a higher `rank` wins.

    In `syntax`, atoms on the right side are all `Quoted` and nodes are all `Call`. A library node
    that asks another node has a rule with the number -1, and with no file.
    """

    number: int
    node: str
    text: str
    file: str
    line: int
    rank: tuple[int, int]
    syntax: tree.Rule = field(repr=False, compare=False)


@dataclass(frozen=True)
class Rewrite:
    """A #sandhi, #rewrite or #alternative. `number` is its place in the order of application."""

    number: int
    text: str
    file: str
    line: int
    syntax: tree.Rewrite | None = field(repr=False, compare=False)


@dataclass
class Attempt:
    """One rule tried for a call, and the calls that its right side made.

    `choices` has the text of the alternative that it took at each choice, and `alternatives` its
    number. `bindings` has the places in the call's path that each element of the left side took.
    """

    rule: Rule
    remainder: Path
    calls: list[Call] = field(default_factory=list)
    choices: list[str] = field(default_factory=list)
    alternatives: list[int] = field(default_factory=list, repr=False, compare=False)
    bindings: list[range] = field(default_factory=list, repr=False, compare=False)


@dataclass
class Call:
    """A node asked for a path, in a global context. More than one attempt means fallbacks.

    `matches` are all the rules that match, best first. The `outcome` "error" marks the calls that
    were in progress when a loop or a limit ended the query.
    """

    node: str
    path: Path
    global_node: str
    global_path: Path
    matches: list[Rule] = field(default_factory=list)
    attempts: list[Attempt] = field(default_factory=list)
    outcome: Literal["value", "no rule", "undefined", "blocked", "failed", "error"] = "error"
    value: tuple[str, ...] | None = None


@dataclass(frozen=True)
class RewriteStep:
    """A rewrite that matched, with the value's atoms before and after it."""

    rewrite: Rewrite
    before: tuple[str, ...]
    after: tuple[str, ...]


@dataclass
class Derivation:
    """All that the machine did for one query. It has either a `result` or an `error`.

    The tree may be thousands of calls deep, so walk it without recursion. If choices give the cell
    several forms, this is how the first comes about, and `variants` has the others.
    """

    call: Call
    rewrites: list[RewriteStep]
    result: Result | None
    error: QueryError | None
    variants: list[Derivation] = field(default_factory=list)


@dataclass(frozen=True)
class RulePair:
    """Two rules that met in a tie or a fallback, and the first query in which they did."""

    first: Rule
    second: Rule
    node: str
    path: Path


@dataclass
class Survey:
    """What a set of queries used. `errors` holds the first loop or limit of each node.

    `formless` has warnings that name the lexemes for which no shown cell has a value.
    """

    used_rules: set[int]
    used_rewrites: set[int]
    ties: list[RulePair]
    fallbacks: list[RulePair]
    errors: list[QueryError]
    formless: list[Diagnostic] = field(default_factory=list)
