"""A directive is a statement that starts with `#`. The table at the end of this file has them all.

Its row says where a directive's text ends, and which function reads that text into a tree. The
compiler then finds the tree among its statements; see `katr.compiler.directives`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Literal, NamedTuple

from katr.syntax.patterns import read_rewrite
from katr.syntax.sound_rules import read_sound_rule
from katr.syntax.tree import (
    ClassOperation,
    Declaration,
    Declarations,
    Dialect,
    Names,
    Statement,
    Variable,
    Vars,
)
from katr.syntax.words import (
    COMMENT,
    QUOTED_FILE,
    QUOTED_TEXT,
    Mistake,
    read_item,
    read_name,
    split_words,
    word_pattern,
)
from katr.text.near_misses import abbreviated_by, is_one_edit_from, near_misses

# Lists of names, and #vars


_VARS_HINT = "write #vars $name: a b c."


def _read_vars(text: str, dialect: Dialect, offset: int) -> Vars:
    words = split_words(
        text, dialect, r"[{}]|\$[^\s:{}%]+(?=:)" if dialect == "katr" else r"\$[^\s:%]+(?=:)"
    )
    colon = next((at for at, word in enumerate(words) if word[0] == ":"), len(words))
    names = [read_item(word, dialect) for word in words[:colon]]
    variables = tuple(name.name for name in names if isinstance(name, Variable))
    if not names or len(variables) < len(names):
        raise Mistake("#vars needs variables, and a colon before their members", _VARS_HINT)
    if colon == len(words):
        return Vars(variables, None, offset)
    members = list(filter(None, [words[colon][1:], *words[colon + 1 :]]))
    if dialect == "datr":
        return Vars(variables, (_exclusions(members),), offset)
    if members and isinstance(read_item(members[0], dialect), Variable):
        return Vars(variables, _expression(members), offset)
    listed = tuple(read_item(word, dialect) for word in members if word not in ("{", "}"))
    return Vars(variables, ((ClassOperation("+", listed),),), offset)


def _exclusions(words: list[str]) -> tuple[ClassOperation, ...]:
    sides: tuple[list[str | Variable], ...] = [], []
    excluding, at = False, 0
    while at < len(words):
        if words[at] == "-" and words[at + 1 : at + 2] != ["-"]:
            excluding = True
        else:
            sides[excluding].append(read_item(words[at], "datr"))
            at += words[at] == "-"
        at += 1
    steps = ClassOperation("+", tuple(sides[0])), ClassOperation("-", tuple(sides[1]))
    return steps if excluding else steps[:1]


def _expression(words: list[str]) -> tuple[tuple[ClassOperation, ...], ...]:
    terms: list[list[tuple[Any, list[str | Variable]]]] = [[("+", [])]]
    in_braces, waiting = False, ""
    for word in words:
        if word in ("{", "}"):
            if in_braces == (word == "{"):
                raise Mistake(f"this '{word}' has no partner", word=word)
            in_braces, waiting = not in_braces, ""
        elif in_braces or word not in ("+", "-", "*"):
            terms[-1][-1][1].append(read_item(word, "katr"))
            waiting = ""
        elif waiting:
            break
        else:
            if word == "+":
                terms.append([])
            terms[-1].append((word, []))
            waiting = word
    if waiting or in_braces:
        mark = waiting or "{"
        hint = f"for the atom, write \\{mark}"
        raise Mistake(f"the members after '{mark}' are missing or not closed", hint, mark)
    return tuple(tuple(ClassOperation(op, tuple(items)) for op, items in term) for term in terms)


def _read_names(directive: str, text: str, dialect: Dialect, offset: int) -> Names:
    if directive in ("load", "lexicon"):
        words = split_words(text, dialect, rf"{QUOTED_FILE}|[^\s%$]*+\$\{{\w+\}}[^\s%]*")
        names = [w[1:-1] if w[0] in "'\"" else re.sub(r"\\(.)", r"\1", w) for w in words]
    else:
        words = [re.sub(r"(?<=[^\\]),\Z", "", word) for word in split_words(text, dialect)]
        names = [read_name(word, dialect) for word in words]
    return Names(directive, tuple(names), offset)


# #citation, #tags and #label


_DECLARATION_HINTS = {
    "citation": "write #citation <inf> <sg nom> .",
    "tags": "write #tags plural=PL Noun=N .",
    "label": 'write #label <1 sg> "first singular"  title "Verbs"  language eng  gloss <gloss> .',
}


def _read_declarations(directive: str, text: str, dialect: Dialect, offset: int) -> Declarations:
    read = {"citation": _citations, "tags": _tags, "label": _labels}[directive]
    try:
        declared = tuple(read(text, dialect))
        if not declared:
            raise Mistake("it is empty")
    except Mistake as mistake:
        message = f"this #{directive} cannot be read: {mistake}"
        raise Mistake(message, _DECLARATION_HINTS[directive], mistake.word) from None
    return Declarations(declared, offset)


def _path(first: str, words: Iterator[str], dialect: Dialect) -> tuple[str, ...]:
    """The atoms of `<a b>`, which starts with the word `first`."""
    if first != "<":
        raise Mistake(f"a path is wanted, not '{first}'", word=first)
    atoms: list[str] = []
    for word in words:
        if word == ">":
            return tuple(atoms)
        item = read_item(word, dialect)
        if word == "<" or not isinstance(item, str):
            raise Mistake(f"only atoms can stand in this path, not '{word}'", word=word)
        atoms.append(item)
    raise Mistake("a '<' is not closed", word="<")


def _citations(text: str, dialect: Dialect) -> Iterator[Declaration]:
    words = iter(split_words(text, dialect, "[<>]"))
    for word in words:
        yield Declaration("citation", _path(word, words, dialect))


def _tags(text: str, dialect: Dialect) -> Iterator[Declaration]:
    tokens: list[str] = re.findall(rf"{COMMENT[dialect]}|({word_pattern(dialect, '=')}|\S)", text)
    words = [word for word in tokens if word not in ("", ",")]
    while words:
        key, sign, tag, following = [*words[:4], "", "", ""][:4]
        if key == "=" or sign != "=":
            raise Mistake(f"'{key}' is not of the form atom=TAG", word=key)
        # In `a= b=B` the first tag is empty.
        tag = "" if "=" in (tag, following) else tag
        del words[: 2 + bool(tag)]
        tag = tag and read_name(tag, dialect).removesuffix(",")
        yield Declaration("tag", (read_name(key, dialect),), tag)


def _labels(text: str, dialect: Dialect) -> Iterator[Declaration]:
    words = (word for word in split_words(text, dialect, f"{QUOTED_TEXT}|[<>=]") if word != "=")

    def wording(of: str) -> str:
        word = next(words, "<")
        if word in ("<", ">"):
            raise Mistake(f"{of} has no text")
        if word[0] in '"“':
            return re.sub(r"\\(.)", r"\1", word[1:-1])
        return read_name(word, dialect)

    for word in words:
        if word == "title":
            yield Declaration("title", (), wording("the title"))
        elif word == "language":
            yield Declaration("language", (), wording("the language"))
        elif word == "gloss":
            yield Declaration("gloss", _path(next(words, "the end"), words, dialect))
        elif word == "<":
            path = _path(word, words, dialect)
            yield Declaration("label", path, wording(f"<{' '.join(path)}>"))
        else:
            message = f"'{word}' is not title, language or gloss; are < > or quotes missing?"
            raise Mistake(message, word=word)


# Directives that make no statement


def _no_statement(text: str, dialect: Dialect, offset: int) -> None:
    return None


def _check_dialect(text: str, dialect: Dialect, offset: int) -> None:
    """Check the name in #dialect. `parser.declared_dialect` has obeyed it already."""
    if text.strip() not in ("datr", "katr"):
        raise Mistake("this dialect is unknown", "write #dialect datr. or #dialect katr.")


def _refuse(directive: str, text: str, dialect: Dialect, offset: int) -> None:
    raise Mistake(f"#{directive} is not supported", "a theory never runs a command", directive)


# The table of directives


class Directive(NamedTuple):
    """How one directive is written. The defaults suit a list of words with a full stop."""

    read: Callable[[str, Dialect, int], Statement | None] = _no_statement
    """This gets the text after the name, the dialect and the offset. It may raise `Mistake`."""
    extent: Literal["words", "line", "nothing"] = "words"
    """The text is words up to a full stop, or the rest of one line, or nothing."""
    missing_stop: Literal["error", "warning"] | None = "error"
    """What the user gets if the words have no full stop."""
    ends_at_any_directive: bool = False
    """Whether words with no full stop end even before a directive that is unknown."""
    quotes: Literal["files", "texts"] | None = None
    """What may stand in double quotes among the words."""


def _names(directive: str) -> Directive:
    return Directive(partial(_read_names, directive))


def _declarations(directive: str) -> Directive:
    return Directive(partial(_read_declarations, directive), missing_stop="warning")


def _refused(directive: str) -> Directive:
    return Directive(partial(_refuse, directive), missing_stop=None)


# Other systems have these, and here they have no effect.
_IGNORED = ("trace", "pretrace", "count", "countAll", "analyze")

# These end the statement before them, wherever they stand.
RESERVED = {
    "atoms": _names("atom"),
    "nodes": _names("node"),
    "atom": _names("atom"),
    "node": _names("node"),
    "hide": _names("hide")._replace(missing_stop="warning", ends_at_any_directive=True),
    "uses": _names("uses"),
    "load": _names("load")._replace(quotes="files"),
    "lexicon": _names("lexicon")._replace(quotes="files"),
    **dict.fromkeys(_IGNORED, Directive(missing_stop=None, ends_at_any_directive=True)),
    "vars": Directive(_read_vars),
    "var": Directive(_read_vars),
    "show": Directive(),  # The parser reads this and #showif.
    "showif": Directive(),
    "hideInternal": Directive(partial(_read_names, "hideInternal"), "nothing"),
    "sandhi": Directive(partial(read_rewrite, False), "line"),
    "alternative": Directive(partial(read_rewrite, True), "line"),
    "dialect": Directive(_check_dialect, missing_stop=None),
    "exec": _refused("exec"),
    "native": _refused("native"),
}
# Inside a statement these may be atoms, so they do that only at the start of a line. A new
# directive goes here, as a theory may already have its name for an atom.
UNRESERVED = {
    "rewrite": Directive(read_sound_rule, "line"),
    "include": _names("load")._replace(quotes="files"),
    "query": Directive(),  # The lexer reads this and #eof.
    "eof": Directive(),
    "citation": _declarations("citation"),
    "tags": _declarations("tags"),
    "label": _declarations("label")._replace(quotes="texts"),
}
DIRECTIVES = RESERVED | UNRESERVED


def names_quoting(what: Literal["files", "texts"]) -> str:
    """A pattern for the names of the directives that take files, or texts, in double quotes."""
    names = (name for name, directive in DIRECTIVES.items() if directive.quotes == what)
    return f"(?:{'|'.join(names)})"


def directive_meant(name: str) -> str:
    """The directive that `name` is a near miss of, or "" if it is like none."""
    typed = name.lower()
    same = [known for known in DIRECTIVES if known.lower() == typed]
    close = [known for known in DIRECTIVES if is_one_edit_from(typed, known.lower())]
    # Nothing is lost with a directive that has no effect, and other systems have their like.
    effective = [known for known in DIRECTIVES if known not in _IGNORED]
    alike = near_misses(name, effective) + sorted(abbreviated_by(name, effective), key=len)
    extended = [known for known in effective if typed.startswith(known.lower())]
    return next(iter(same + close + alike + extended), "")
