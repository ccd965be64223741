"""The leaves of a syntax tree stand apart from it, because a query needs no more."""

from typing import Literal, NamedTuple, TypeAlias

Dialect: TypeAlias = Literal["datr", "katr"]


class Quoted(NamedTuple):
    """A word written in quotes or with a backslash: an atom, whatever it looks like."""

    text: str


class Variable(NamedTuple):
    """A variable, `$name#tag`, with its quantifier: "", "?", "*" or "+". `name` has no `$`."""

    name: str
    tag: str = ""
    quantifier: str = ""
