"""The standard layout of a theory. It works on tokens, so that comments and spellings stay."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from katr.errors import InputError, input_error
from katr.files import StrPath
from katr.syntax import tree
from katr.syntax.directives import names_quoting
from katr.syntax.lexer import lexer_class
from katr.syntax.parser import Parsed, check_dialect, dialect_of, parse
from katr.syntax.source import Source
from katr.syntax.words import COMMENT, QUOTED_FILE, QUOTED_TEXT, SPACE, word_pattern

_INDENT = "    "
_QUOTES_FILES = re.compile(rf"#\s*{names_quoting('files')}")
_QUOTES_TEXTS = re.compile(rf"#\s*{names_quoting('texts')}")
_STARTS_STATEMENT = ("HEAD", "STATEMENT", "SHOW", "SHOWIF")
_ENDS_BRANCH = ("ELSIF", "ELSE", "ENDIF")
_OPENERS = ("OPEN", "NODE", "QUOTE", "CHOICE")
_CLOSERS = ("CLOSE", "UNQUOTE", "CHOSEN")


def format_source(
    text: str, *, path: StrPath = "<text>", dialect: tree.Dialect | None = None
) -> str:
    """A theory in the standard layout. Raises `InputError` if it has a syntax error.

    Args:
        text: The source.
        path: The file's name, for messages and to tell the dialect.
        dialect: "datr" or "katr", in place of the file's name and #dialect.
    """
    check_dialect(dialect)
    path = os.fspath(path)
    source = Source(path, text)
    parsed = parse(source, dialect_of(path), dialect)
    if any(finding.severity == "error" for finding in parsed.diagnostics):
        raise InputError(parsed.diagnostics)
    layout = _SourceLayout(parsed.dialect)
    for gap, kind, written in _tokens(source, parsed.dialect):
        layout.add(gap, kind, written)
    result = "".join(layout.parts) + "\n" * bool(layout.parts)
    old = _meaning(parsed)
    new = _meaning(parse(Source(path, result), parsed.dialect, parsed.dialect))
    if new != old:
        kept = zip(parsed.statements, old, [*new, None], strict=False)
        changed = (statement for statement, was, now in kept if was != now)
        line = next((source.line_of(statement.offset) for statement in changed), 0)
        message = "the standard layout would change this theory's meaning"
        raise input_error("format", message, path, line)
    return result


def _meaning(parsed: Parsed) -> list[object]:
    """The statements without their offsets, and any errors."""
    return [
        (statement.node, [rule[:-1] for rule in statement.rules])
        if isinstance(statement, tree.Sentence)
        else statement[:-1]
        for statement in parsed.statements
    ] + [finding for finding in parsed.diagnostics if finding.severity == "error"]


def _tokens(source: Source, dialect: tree.Dialect) -> Iterator[tuple[str, str, str]]:
    """The white space and comments before each token, its type, and its text."""
    lexer = lexer_class(dialect)()
    lexer.start(source)
    text, end = source.text, 0
    for token in lexer.ply:
        yield text[end : token.lexpos], token.type, text[token.lexpos : lexer.ply.lexpos]
        end = lexer.ply.lexpos
    yield text[end:], "END", ""


class _SourceLayout:
    """Takes a theory's tokens in order, and collects the `parts` of its new text."""

    def __init__(self, dialect: tree.Dialect) -> None:
        self.parts: list[str] = []
        self.previous = ""
        self.statement = ""
        self.in_branch = False
        self.quotes: list[bool] = [False]  # for each depth of path: is a quote open there?
        self.comment = re.compile(f"({COMMENT[dialect]})")
        self.word = rf"{word_pattern(dialect)}|\\[\s\S]"

    def add(self, gap: str, kind: str, written: str) -> None:
        """Write a token, with the comments and the space of the `gap` before it."""
        starts = kind in _STARTS_STATEMENT or kind == "END"
        in_sentence = self.statement == "HEAD"
        continues_rule = in_sentence and kind not in ("LEFT", "STOP")
        continues_branch = self.in_branch and kind not in _ENDS_BRANCH
        depth = 0 if starts else 2 if continues_rule or continues_branch else 1
        if kind in ("IF", "ENDIF"):
            self.in_branch = kind == "IF"
        # A blank line separates a sentence, with the comments above it, from its neighbours.
        least = 2 if starts and (in_sentence or kind == "HEAD") else 1
        *commented, space = self.comment.split(gap)
        for before, comment in zip(commented[::2], commented[1::2], strict=True):
            if "\n" in before or not self.parts:
                self.new_line(before, depth, least)
                least = 1
            else:
                self.parts.append("  ")
            self.parts.append("\n".join(line.rstrip() for line in comment.split("\n")))
        if kind == "END":
            return
        if kind == "QUOTE":
            kind = "UNQUOTE" if self.quotes[-1] else kind
            self.quotes[-1] = not self.quotes[-1]
        if starts or kind == "LEFT":
            self.new_line(space, depth, least)
        elif (kind == "STOP" and commented) or ("\n" in space and kind != "STOP"):
            self.new_line("", depth)
        elif commented or self.is_spaced(kind, space):
            self.parts.append(" ")
        self.parts.append(self.spelling(kind, written, depth))
        if kind == "OPEN":
            self.quotes.append(False)
        elif kind == "CLOSE":
            self.quotes.pop()
        self.previous = kind
        self.statement = kind if starts else self.statement

    def new_line(self, space: str, depth: int, least: int = 1) -> None:
        if self.parts:
            self.parts.append("\n" * max(least, min(space.count("\n"), 2)) + _INDENT * depth)

    def is_spaced(self, kind: str, space: str) -> bool:
        if kind == "STOP":
            return self.previous in ("LEFT", "HEAD")
        if kind == "BAR" or self.previous == "BAR":
            return True
        if self.previous in _OPENERS or kind in _CLOSERS:
            return False
        return bool(space) or not self.parts[-1].endswith(".")

    def spelling(self, kind: str, written: str, depth: int) -> str:
        if kind in ("QUOTE", "UNQUOTE", "STOP"):
            return "." if kind == "STOP" else '"'
        if kind == "CLOSE":
            return ">" if written == ">" else ".>"
        if re.match(r"#\s*eof\b", written):
            return written.rstrip()  # What follows is no part of the theory.
        text = self.tidied(written, depth + 1)
        if kind in _STARTS_STATEMENT:
            text = re.sub(r"\A# (?=[A-Za-z])", "#", text)
        if self.comment.search(text) or re.search(r"['\\]", text):
            return text
        if kind in ("HEAD", "NODE"):
            return "".join(text.split())
        if kind in ("LEFT", "PATH", "TEST"):
            text = re.sub(r"\A(#?[<{]) | (?=[>}]#? ?[=+]*\Z)", r"\1", " ".join(text.split()))
            return re.sub(r" ?(==|=\+=|=)\Z", r" \1", text)
        return text

    def tidied(self, written: str, depth: int) -> str:
        """A token's text with single spaces, and its later lines indented."""
        line_comment_ends: set[int] = set()

        def tidy(found: re.Match[str]) -> str:
            if found[0][0] == "%":
                line_comment_ends.add(found.end())
                return found[0].rstrip()
            if not found["space"]:
                return found[0]
            if found.end() == len(written):
                # A node's token runs up to its path, which must not join a comment's line.
                after_comment = found.start() in line_comment_ends
                return f"\n{_INDENT * depth}" if after_comment else ""
            return f"\n{_INDENT * depth}" if "\n" in found[0] else " "

        quoted = f"{QUOTED_FILE}|" if _QUOTES_FILES.match(written) else ""
        quoted = f"{QUOTED_TEXT}|" if _QUOTES_TEXTS.match(written) else quoted
        pattern = rf"(?P<space>(?=\s){SPACE}+)|{self.comment.pattern}|{quoted}{self.word}"
        return re.sub(pattern, tidy, written)
