"""The syntax tree is what the parser makes of a theory's text, and what the compiler reads.

Statements and rules carry `offset`, an index into their source's text. What is inside a rule has
no position, so that equal rules compare and hash as equal and a lexicon's thousands of lexemes
compile as a few shapes; `source.locate` finds a word again when a message needs it.
"""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from katr.syntax.items import Dialect as Dialect
from katr.syntax.items import Quoted as Quoted
from katr.syntax.items import Variable as Variable


class Call(NamedTuple):
    """A call: `<p>`, `N:<p>`, `"<p>"`, `"N:<p>"` or `"N"`. A bare `N` is a plain string."""

    node: str | None
    path: tuple[Term, ...] | None
    is_global: bool = False
    cut: bool = False


class Choice(NamedTuple):
    """A choice, such as `{a | b c}`. It has at least two alternatives."""

    alternatives: tuple[tuple[Term, ...], ...]


# A plain string is an atom or a node: the compiler decides, once it has seen every directive.
Term: TypeAlias = "str | Quoted | Variable | Call | Choice"


class Element(NamedTuple):
    """One item of a left side: `a`, `$v`, `!a` or `old/new`. Strings are atoms."""

    item: str | Variable
    negated: bool = False
    replacement: str | Variable | None = None


class Left(NamedTuple):
    """A left side. `at_end` is `$$`; `bonus` is the sum of its `+`, `+n` and `++`."""

    elements: tuple[Element, ...]
    is_set: bool = False
    at_end: bool = False
    bonus: int = 0


class Rule(NamedTuple):
    """A rule. Its `right` is None for `!`, and its `operator` is as written."""

    left: Left
    operator: Literal["==", "=", "=+="]
    right: tuple[Term, ...] | None
    offset: int = 0


class Sentence(NamedTuple):
    """A sentence: `Node: rules .`"""

    node: str
    rules: tuple[Rule, ...]
    offset: int = 0


class Repeats(NamedTuple):
    """Sentences that the parser's caller has read itself, and given these numbers."""

    numbers: range
    offset: int
    end: int


class Query(NamedTuple):
    """A single query: `#query N:<p>.`; in a DATR theory also `N:<p>?` or `N:<p> = ??.`"""

    node: str
    path: tuple[str, ...]
    offset: int = 0


class ClassOperation(NamedTuple):
    """A step of a #vars list: add, remove or keep only these atoms and variables' members."""

    operator: Literal["+", "-", "*"]
    members: tuple[str | Variable, ...]


class Vars(NamedTuple):
    """A #vars. Its class is the union of the `terms`; each applies its steps to an empty class.

    `a b $c` is one term with one "+" step. `$a - $b + $c` is two terms, the first of two steps.
    `terms` is None for `#vars $any.`
    """

    names: tuple[str, ...]
    terms: tuple[tuple[ClassOperation, ...], ...] | None
    offset: int = 0


class Names(NamedTuple):
    """A directive that lists names. `#hideInternal` has none; `#load` lists files.

    `directive` is the main name, so it is "load" for `#include` too. "ask" is `Node?`, which
    asks for a node's shown paths.
    """

    directive: str
    names: tuple[str, ...]
    offset: int = 0


class ShowPath(NamedTuple):
    """A path of #show. `marks` are the numbers of items that precede each `::`."""

    items: tuple[str | Variable, ...]
    marks: tuple[int, ...] = ()


class Condition(NamedTuple):
    """The test `<path> == value`, in #showif and #if."""

    path: tuple[str, ...]
    value: tuple[str, ...]


class ShowBranch(NamedTuple):
    condition: Condition | None
    paths: tuple[ShowPath, ...]


class Show(NamedTuple):
    """A node shows the paths of the first branch whose condition holds or is None."""

    branches: tuple[ShowBranch, ...]
    offset: int = 0


class PatternPart(NamedTuple):
    """A part of a rewrite's pattern or replacement.

    `text` is the characters of a "literal", the variable's name for "class" (`$v`) and "repeat"
    (`$v*`), and the number of a "capture" (`\\1`, `$1`). A "space" (never first or last, never
    two in a row) and the "end" have none.
    """

    kind: Literal["literal", "space", "class", "repeat", "capture", "end"]
    text: str = ""


class Rewrite(NamedTuple):
    """A #sandhi or an #alternative."""

    is_alternative: bool
    pattern: tuple[PatternPart, ...]
    replacement: tuple[PatternPart, ...]
    offset: int = 0


class Sound(NamedTuple):
    """A part of a #rewrite: one of its `options`, each some letters, a class, or None for `#`.

    Only `{a | b}` has several. `$1` has none, but a `number`.
    """

    options: tuple[str | Variable | None, ...]
    quantifier: str = ""
    is_braced: bool = False
    number: int = 0


class SoundRule(NamedTuple):
    """A `#rewrite target => replacement / left _ right`. It `reads_output` if it has `//`."""

    target: tuple[Sound, ...]
    replacement: tuple[Sound, ...]
    left: tuple[Sound, ...]
    right: tuple[Sound, ...]
    reads_output: bool
    text: str
    offset: int = 0


class Declaration(NamedTuple):
    """One item of #citation, #tags or #label. The `path` of a tag is its atom or its node."""

    kind: Literal["citation", "tag", "label", "title", "language", "gloss"]
    path: tuple[str, ...]
    text: str = ""


class Declarations(NamedTuple):
    declared: tuple[Declaration, ...]
    offset: int = 0


Statement: TypeAlias = (
    Sentence | Repeats | Query | Vars | Names | Show | Rewrite | SoundRule | Declarations
)
