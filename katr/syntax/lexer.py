"""The lexer cuts a theory's text into tokens, with PLY.

Tokens are coarse: a whole left side with its operator is one, and so is a run of plain words. That
gives the parser the lookahead to see where a rule starts, and makes a large lexicon quick to read.
Errors inside a token are reported here; the token is still returned, so that parsing goes on.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Any, Literal, TypeVar

from ply import lex

from katr.errors import Diagnostic, Option
from katr.limits import MAX_NESTING
from katr.syntax import tree
from katr.syntax.directives import DIRECTIVES, RESERVED, UNRESERVED, Directive, directive_meant
from katr.syntax.patterns import inside, read_left, read_show_path
from katr.syntax.source import Source
from katr.syntax.words import (
    BLANK,
    COMMENT,
    COMMENT_START,
    GAP,
    QUOTED,
    QUOTED_FILE,
    QUOTED_TEXT,
    SPACE,
    STOP,
    Mistake,
    read_name,
    read_word,
    split_words,
    trimmed,
    word_pattern,
)
from katr.text.characters import BIDI

Token = Any
# Asked at the offset where a sentence starts.
ReadRepeats = Callable[[int], tree.Repeats | None]
Action = TypeVar("Action", bound=Callable[..., Any])

MOST_ERRORS = 50
TOKENS = (
    *("HEAD", "LEFT", "WORDS", "NODE", "OPEN", "CLOSE", "QUOTE", "STOP", "STATEMENT"),
    *("SHOW", "SHOWIF", "IF", "THEN", "ELSIF", "ELSE", "ENDIF", "PATH", "TEST", "STRAY"),
    *("CHOICE", "BAR", "CHOSEN", "TRACE"),
)
_TRACE = r"\#(?:trace|pretrace|count)\b"
_AT_MARGIN = rf"(?<=\n)\#{BLANK}*+(?:{'|'.join(UNRESERVED)})\b"
_NEXT_DIRECTIVE = rf"{_AT_MARGIN}|#{BLANK}*(?:{'|'.join(RESERVED)})\b"
# What is skipped must not take a misspelt directive with it.
_ANY_NEXT_DIRECTIVE = rf"{_NEXT_DIRECTIVE}|(?<!\S)\#[A-Za-z]{{3}}"


class TooManyErrors(Exception):
    """There is no use in reading on."""


def pattern(regex: str) -> Callable[[Action], Action]:
    def attach(action: Action) -> Action:
        vars(action)["regex"] = regex
        return action

    return attach


def _path_content(dialect: tree.Dialect) -> str:
    return rf"(?:{SPACE}++|{COMMENT[dialect]}|{word_pattern(dialect)})*+"


def _query_pattern(dialect: tree.Dialect, group: str = "?:") -> str:
    gap, name = GAP[dialect], word_pattern(dialect, ":")
    return rf"({group}{name}){gap}:{gap}<({group}{_path_content(dialect)})>"


def _read_query(text: str, dialect: tree.Dialect, offset: int) -> tree.Query:
    node, path = re.findall(rf"\A{GAP[dialect]}{_query_pattern(dialect, '')}", text)[0]
    atoms = tuple(read_name(atom, dialect) for atom in split_words(path, dialect))
    return tree.Query(read_name(node, dialect), atoms, offset)


class Lexer:
    """What both dialects share. States: INITIAL between statements, `rules` and `show`."""

    tokens = TOKENS
    states = (("rules", "exclusive"), ("show", "exclusive"))
    t_ANY_ignore = " \t\n"
    dialect: tree.Dialect

    def __init__(self) -> None:
        self.ply = lex.lex(object=self, optimize=True, lextab="", reflags=0)
        self.start(Source("", ""))

    def start(self, source: Source, read_repeats: ReadRepeats | None = None) -> None:
        self.source = source
        self.read_repeats = read_repeats
        self.findings: list[Diagnostic] = []
        self.errors = 0
        self.open_paths: list[int] = []
        self.open_choices = 0
        self.lefts: dict[str, tuple[tree.Left, str]] = {}
        self.warned_of_quotes = False
        self.ply.input(source.text)
        self.ply.begin("INITIAL")

    def report(
        self,
        severity: Literal["error", "warning"],
        code: str,
        message: str,
        offset: int,
        length: int = 1,
        hint: str = "",
        option: Option | None = None,
    ) -> None:
        if severity == "error" or len(self.findings) < 2 * MOST_ERRORS:
            finding = self.source.diagnostic(severity, code, message, offset, length, hint, option)
            self.findings.append(finding)
        self.errors += severity == "error"
        if self.errors == MOST_ERRORS:
            raise TooManyErrors

    def report_mistake(
        self, mistake: Mistake, start: int, end: int, *, is_error: bool = True
    ) -> None:
        at = self.source.text.rfind(mistake.word, start, end) if mistake.word else -1
        span = (at, len(mistake.word)) if at >= 0 else (start, end - start)
        severity: Literal["error", "warning"] = "error" if is_error else "warning"
        self.report(severity, "syntax", str(mistake), *span, mistake.hint, mistake.option)

    def nesting(self) -> int:
        return len(self.open_paths) + self.open_choices

    def forget_brackets(self) -> None:
        self.open_paths.clear()
        self.open_choices = 0

    def take(self, regex: str) -> str:
        """Consume what `regex` matches here, if anything."""
        found = re.compile(regex).match(self.source.text, self.ply.lexpos)
        self.ply.lexpos = found.end() if found else self.ply.lexpos
        return found[0] if found else ""

    def end_statement(self, t: Token) -> Token:
        self.ply.begin("INITIAL")
        t.type = "STOP"
        return t

    def end_before(self, t: Token, what: str) -> Token:
        """End a statement that has had no full stop, as the token `t` starts a new one."""
        if not self.nesting():
            hint = "end the statement above with a full stop"
            message = f"a full stop is missing before this {what}"
            severity: Any = "warning" if self.ply.lexstate == "show" else "error"
            self.report(severity, "syntax", message, t.lexpos, len(t.value), hint)
        self.ply.lexpos = t.lexpos
        return self.end_statement(t)

    def skip_statement(self) -> None:
        self.forget_brackets()
        if self.ply.lexstate != "INITIAL" or self.ply.lexpos < len(self.source.text):
            comment, start = COMMENT[self.dialect], COMMENT_START[self.dialect]
            self.take(rf"(?:{comment}|\\[\s\S]|(?!{STOP}|{start})[\s\S])*+\.?")
        self.ply.begin("INITIAL")

    def directive(self, t: Token) -> Token:
        name = t.value[1:].strip()
        if name in ("show", "showif"):
            self.ply.begin("show")
            t.type = name.upper()
            return t
        try:
            t.type, t.value = "STATEMENT", self._statement(name, t.lexpos)
        except Mistake as mistake:
            # Other DATR systems have a #query too, and write it in other ways.
            is_error = name != "query" or self.dialect == "katr"
            self.report_mistake(mistake, t.lexpos, self.ply.lexpos, is_error=is_error)
            return None
        return t

    def _skip_unknown(self, name: str, offset: int) -> None:
        """Skip an unknown directive to its full stop, a directive or a sentence at the margin."""
        dialect, gap, length = self.dialect, GAP[self.dialect], self.ply.lexpos - offset
        sentence = rf"(?<=\n){word_pattern(dialect, ':')}{gap}:{gap}#?[<{{][^<>{{}}]*+[>}}]#?{gap}="
        quoted = f"{QUOTED}|" if dialect == "datr" else ""
        text = self.take(
            rf"(?:{gap}(?!{_ANY_NEXT_DIRECTIVE}|{sentence})"
            rf"(?:{quoted}(?:\\[\s\S]|(?!{STOP}|{COMMENT_START[dialect]})\S)++))*+"
        )
        self.take(rf"{gap}{STOP}")
        severity: Literal["error", "warning"] = "error"
        message, hint = f"there is no directive #{name}", ""
        last_line = self.source.line_of(self.ply.lexpos)
        if meant := directive_meant(name):
            hint = f"did you mean #{meant}?"
        elif dialect == "katr" and re.search("[=-]>|→", text):
            hint = "a sound rule starts with #rewrite"
        elif "==" in text and not re.search("[:=]", text.partition("\n")[0]):
            message += f", and it takes in the rules up to line {last_line}"
            hint = "a comment starts with %"
        elif name == "flag" and "[_]" in text:
            severity = "warning"
            message = "#flag '[_]' is ignored, so square brackets are letters and nest no rules"
            hint = "give each rule its whole path, as in <sg nom> == a  <sg acc> == b"
        else:
            severity, message = "warning", f"unknown directive #{name} is ignored"
            message += f", with the rules up to line {last_line}" if "==" in text else ""
        self.report(severity, "unknown-directive", message, offset, length, hint)

    def _statement(self, name: str, offset: int) -> tree.Statement | None:
        """Read what follows the name of the directive that starts at `offset`."""
        if name not in DIRECTIVES:
            self._skip_unknown(name, offset)
            return None
        if name == "eof":
            self.ply.lexpos = len(self.source.text)
            return None
        if name == "query":
            return self._query(offset)
        directive = DIRECTIVES[name]
        match directive.extent:
            case "words":
                text = self._take_words(name, directive, offset)
            case "line":
                text = self._take_line(name)
            case "nothing":
                text = ""
                self.take(GAP[self.dialect] + STOP)
        statement = directive.read(text, self.dialect, offset)
        if name == "dialect" and not re.fullmatch(GAP["katr"], self.source.text[:offset]):
            raise Mistake("#dialect must come first in its file", "move it to the top")
        return statement

    def _query(self, offset: int) -> tree.Query:
        dialect, gap = self.dialect, GAP[self.dialect]
        if not (text := self.take(rf"{gap}{_query_pattern(dialect)}(?={gap}(?:{STOP}|\Z))")):
            self.skip_statement()
            raise Mistake("this #query cannot be read", "write #query Node:<a b>.")
        self.take(gap + STOP)
        return _read_query(text, dialect, offset)

    def _take_line(self, name: str) -> str:
        text = self.take(rf"(?:\\.|(?!{STOP}|{COMMENT_START[self.dialect]}).)*+")
        self.take(STOP)
        if re.match(r":\s", text):
            raise Mistake(f"#{name} takes no colon", "if it is a letter, put a space before it")
        return text

    def _take_words(self, name: str, directive: Directive, offset: int) -> str:
        """The text up to a full stop, or else up to the next directive or sentence."""
        dialect, gap, length = self.dialect, GAP[self.dialect], self.ply.lexpos - offset
        node_follows = rf"{word_pattern(dialect, ':')}{gap}:{gap}(?:[<{{]|#<)"
        quoted = f"{QUOTED}|" if dialect == "datr" else ""
        quoted = f"{QUOTED_FILE}|" if directive.quotes == "files" else quoted
        # A label's text may stand right after its path.
        within = f"{QUOTED_TEXT}|" if directive.quotes == "texts" else ""
        ending = _ANY_NEXT_DIRECTIVE if directive.ends_at_any_directive else _NEXT_DIRECTIVE
        text = self.take(
            rf"(?:{gap}(?!{ending}|(?![$:]){node_follows})"
            rf"(?:{quoted}(?:{within}\\[\s\S]|(?!{STOP}|{COMMENT_START[dialect]})\S)++))*+"
        )
        if not self.take(rf"{gap}(?:{STOP}|\Z)") and directive.missing_stop:
            message, hint = f"this #{name} has no full stop", "end its list with one"
            self.report(directive.missing_stop, "missing-stop", message, offset, length, hint)
        return text

    def t_ANY_error(self, t: Token) -> Token:
        t.type, t.value = "STRAY", t.value[0]
        self.ply.skip(1)
        return t


@cache
def lexer_class(dialect: tree.Dialect) -> type[Lexer]:
    """PLY tries the rules in the order in which they are written here."""
    gap, word, name = GAP[dialect], word_pattern(dialect), word_pattern(dialect, ":")
    is_katr = dialect == "katr"
    barred_word = word_pattern(dialect, "|")
    content = _path_content(dialect)
    braces = rf"\{{{content}\}}" if is_katr else r"\{[^<>{}]*+\}"
    bracketed = rf"(?:<{content}>|\#<{content}>\#|{braces})"
    operator = r"(?:==|=\+=|=)"
    plain = rf"[^\s<>\"“”%\\.$:=#'/{{}}{BIDI}]++(?=[\s<>\"]|{STOP})"
    first_name = re.compile(rf"\A{name}")
    left_parts = re.compile(rf"({bracketed}){gap}({operator})")

    class DialectLexer(Lexer):
        @pattern(rf"{SPACE}++|{COMMENT[dialect]}")
        def t_ANY_gap(self, t: Token) -> None:
            return None

        @pattern(r"/\*" if is_katr else r"'(?![^']*+')")
        def t_ANY_unclosed(self, t: Token) -> None:
            what, closer = ("comment", "*/") if is_katr else ("quoted atom", "'")
            message = f"this {what} is never closed"
            hint = f"end it with {closer}"
            if is_katr and self.source.text[t.lexpos - 1 : t.lexpos].strip():
                hint += "; if it is part of a file's name, put the name in quotes"
            self.report("error", "syntax", message, t.lexpos, len(t.value), hint)
            self.ply.lexpos = len(self.source.text)

        @pattern(rf"\#{BLANK}*[A-Za-z]\w*")
        def t_directive(self, t: Token) -> Token:
            return self.directive(t)

        @pattern(rf"{_query_pattern(dialect)}{gap}\?(?:{gap}{STOP})?" if not is_katr else "(?!)x")
        def t_query(self, t: Token) -> Token:
            t.type, t.value = "STATEMENT", _read_query(t.value, dialect, t.lexpos)
            return t

        @pattern(rf"{name}\s*+:")
        def t_HEAD(self, t: Token) -> Token:
            if self.read_repeats and (repeats := self.read_repeats(t.lexpos)):
                t.type, t.value, self.ply.lexpos = "STATEMENT", repeats, repeats.end
                return t
            self.ply.begin("rules")
            t.value = read_name(trimmed(first_name.findall(t.value)[0]), dialect)
            return t

        @pattern(rf"[^\s%<>]*?{BLANK}*+\?(?=[\s%]|{STOP}|\Z)\.?" if not is_katr else "(?!)x")
        def t_node_query(self, t: Token) -> Token:
            node = t.value.rpartition("?")[0].strip()
            nodes = (read_name(node, dialect),) if node else ()
            t.type, t.value = "STATEMENT", tree.Names("ask", nodes, t.lexpos)
            return t

        @pattern(bracketed + gap + operator)
        def t_rules_LEFT(self, t: Token) -> Token:
            if t.value not in self.lefts:
                brackets, sign = left_parts.findall(t.value)[0]
                try:
                    self.lefts[t.value] = read_left(brackets, sign, dialect), sign
                except Mistake as mistake:
                    self.report_mistake(mistake, t.lexpos, self.ply.lexpos)
                    t.value = tree.Left(()), sign
                    return t
            t.value = self.lefts[t.value]
            return t

        @pattern(r"\{" if is_katr else "(?!)x")
        def t_rules_CHOICE(self, t: Token) -> Token:
            self.open_choices += 1
            t.type = "STRAY" if self.nesting() > MAX_NESTING else t.type
            return t

        @pattern(r"\}" if is_katr else "(?!)x")
        def t_rules_CHOSEN(self, t: Token) -> Token:
            t.type = t.type if self.open_choices else "STRAY"
            self.open_choices = max(self.open_choices - 1, 0)
            return t

        def is_barred(self, text: str) -> bool:
            """Inside a choice a bar ends a word. A state for that would slow every start."""
            return self.open_choices > 0 and "|" in re.sub(r"\\.", "", text)

        @pattern(rf"{plain}(?!{BLANK}*:)(?:{BLANK}++{plain}(?!{BLANK}*:))*+")
        def t_rules_WORDS(self, t: Token) -> Token:
            if self.open_choices and self.is_barred(t.value):
                return self.word_instead(t)
            t.value = tuple(t.value.split())
            return t

        @pattern(STOP)
        def t_rules_show_STOP(self, t: Token) -> Token:
            cut = self.open_paths and self.take(r"\s*+>")
            return self.close(t, True) if cut else self.end_statement(t)

        # One with words after it at the margin is a directive that lacks a full stop before it.
        @pattern(
            rf"(?:(?<!\n)|(?=\S+{BLANK}*(?:[\n<{{#%]|{STOP}))){_TRACE}" if is_katr else "(?!)x"
        )
        def t_rules_TRACE(self, t: Token) -> Token:
            return t

        @pattern(rf"{_AT_MARGIN}|(?:(?<=\n)\#{BLANK}++|\#)(?:{'|'.join(RESERVED)})\b")
        def t_rules_show_directive(self, t: Token) -> Token:
            return self.end_before(t, "directive")

        @pattern(rf"(?![$]){name}{BLANK}*+:(?={gap}{bracketed}{gap}{operator})")
        def t_rules_show_head(self, t: Token) -> Token:
            # Where a script has no capitals, only the margin tells a node from an atom like `a:`.
            at_margin = self.source.text[t.lexpos - 1] == "\n"
            if t.value[0].isupper() or (at_margin and not t.value[0].islower()):
                return self.end_before(t, "node")
            return self.word_instead(t)

        def word_instead(self, t: Token) -> Token:
            self.ply.lexpos = t.lexpos
            if self.open_choices and self.take(r"\|"):
                t.type = "BAR"
                return t
            in_rules = barred_word if self.open_choices else word
            t.value = self.take(in_rules if self.ply.lexstate == "rules" else name)
            return self.t_rules_show_word(t)

        @pattern(rf"{name}{BLANK}*+:{gap}(?=<)")
        def t_rules_NODE(self, t: Token) -> Token:
            node = first_name.findall(t.value)[0]
            # In `a: <b>` the colon is a letter, such as a mark of length.
            if self.is_barred(node) or (not node[0].isupper() and t.value != f"{node}:"):
                return self.word_instead(t)
            t.value = read_name(trimmed(node), dialect)
            return t

        @pattern("<")
        def t_rules_OPEN(self, t: Token) -> Token:
            self.open_paths.append(t.lexpos)
            if self.nesting() > MAX_NESTING:
                t.type = "STRAY"
            return t

        @pattern(r"\.?>")
        def t_rules_CLOSE(self, t: Token) -> Token:
            return self.close(t, t.value == ".>")

        def close(self, t: Token, cut: bool) -> Token:
            t.type, t.value = ("CLOSE", cut) if self.open_paths else ("STRAY", ">")
            del self.open_paths[-1:]
            return t

        @pattern('["“”]')
        def t_rules_QUOTE(self, t: Token) -> Token:
            if t.value != '"' and not self.warned_of_quotes:
                self.warned_of_quotes = True
                message = "curly quotes are read as straight ones"
                self.report("warning", "curly-quotes", message, t.lexpos, hint='type "')
            return t

        @pattern(rf"{bracketed}(?:{gap}==?)?")
        def t_show_PATH(self, t: Token) -> Token:
            brackets = re.findall(bracketed, t.value)[0]
            t.type = "PATH" if brackets == t.value else "TEST"
            try:
                t.value = read_show_path(inside(brackets), dialect)
            except Mistake as mistake:
                self.report_mistake(mistake, t.lexpos, self.ply.lexpos)
                t.value = tree.ShowPath(())
            return t

        @pattern(rf"\#{BLANK}*(?:if|then|elsif|else|endif)\b|:(?=\s*[<{{#])")
        def t_show_keyword(self, t: Token) -> Token:
            t.type = t.value[1:].strip().upper() or "THEN"
            return t

        @pattern(rf"{name}(?=:\s*[<{{#])")
        def t_show_last_word(self, t: Token) -> Token:
            return self.t_rules_show_word(t)

        @pattern(rf"{operator}(?=[\s<\"%{BIDI}]|{STOP}|\Z)")
        def t_rules_STRAY(self, t: Token) -> Token:
            return t

        @pattern(word)
        def t_rules_show_word(self, t: Token) -> Token:
            if self.is_barred(t.value):
                return self.word_instead(t)
            if not is_katr and t.value[0] == "'" and "\n" in t.value and "==" in t.value:
                message = "this quoted atom runs over several lines and takes in a rule"
                hint = "is its closing ' missing? For the letter, write \\'"
                self.report("warning", "long-quote", message, t.lexpos, hint=hint)
            if t.value[0] == "#" and self.source.text[t.lexpos - 1] == "\n":
                name = t.value[1:]
                if name.isalpha() and directive_meant(name):
                    return self.end_before(t, "directive")
            t.type, t.value = "WORDS", (read_word(trimmed(t.value), dialect),)
            return t

        def t_rules_show_eof(self, t: Token) -> Token:
            return self.end_statement(t)

    DialectLexer.dialect = dialect
    return DialectLexer
