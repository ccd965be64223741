"""The leaves of a syntax tree. They stand apart because a query needs no more."""

from typing import Literal, NamedTuple, TypeAlias

Dialect: TypeAlias = Literal["datr", "katr"]


class Quoted(NamedTuple):
    """A word written in quotes or with a backslash: an atom, whatever it looks like."""

    text: str


class Variable(NamedTuple):
    """`$name#tag` and its quantifier: "", "?", "*" or "+". `name` has no dollar sign."""

    name: str
    tag: str = ""
    quantifier: str = ""
