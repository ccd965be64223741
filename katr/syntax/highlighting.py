"""These lexers colour theories. Pygments finds them through the package's entry points."""

from __future__ import annotations

from typing import Any

from pygments.lexer import RegexLexer, bygroups, default, include
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

from katr.syntax.directives import names_quoting
from katr.syntax.patterns import NAME
from katr.syntax.tree import Dialect
from katr.syntax.words import COMMENT, COMMENT_START, QUOTED, QUOTED_TEXT, SPACE, STOP, word_pattern


def _states(dialect: Dialect) -> dict[str, list[Any]]:
    word, name = word_pattern(dialect), word_pattern(dialect, ":")
    alone = rf"(?=[\s<>{{}}]|{STOP}|\Z)"
    node = bygroups(Name.Class, Punctuation)  # type: ignore[no-untyped-call]
    katr_marks: list[Any] = [(r"!", Operator), (rf"\+(?:\+|[0-9]*){alone}", Number)]
    # Braces that are no left side hold a choice, or a literal set, which has no bar.
    katr_marks += [(r"\{(?![^{}<>]*\}\s*=)", Punctuation, "choice"), (r"[{}]", Punctuation)]
    barred_word, barred_name = word_pattern(dialect, "|"), word_pattern(dialect, "|:")
    return {
        "root": [
            (rf"{SPACE}+", Text.Whitespace),
            (COMMENT[dialect], Comment),
            (r"#[^\S\n]*(?:sandhi|alternative)\b", Keyword, "rewrite"),
            (r"#[^\S\n]*rewrite\b", Keyword, "sound rule"),
            (rf"#[^\S\n]*{names_quoting('texts')}\b", Keyword, "label"),
            (r"#[^\S\n]*[A-Za-z]\w*", Keyword),
            (rf"#<|>#|\.?>|{STOP}|[<\"“”]|::?{alone}", Punctuation),
            (r"==|=\+=|=(?=\s)", Operator),
            *(katr_marks if dialect == "katr" else [(QUOTED, String)]),
            (rf"\${name}", Name.Variable),
            (rf"(?=[A-Z])({name})(:?)", node),
            (rf"(?![a-z])({name})(:)", node),
            (rf"{word}|.", Text),
        ],
        "choice": [
            (r"\|", Operator),
            (r"\}", Punctuation, "#pop"),
            (STOP, Punctuation, "#pop"),
            (rf"\${barred_name}", Name.Variable),
            (rf"(?=[A-Z])({barred_name})(:?)", node),
            (barred_word, Text),
            include("root"),
        ],
        "label": [
            (QUOTED_TEXT, String),
            (r"(?:title|language|gloss)(?=\s+[^\s>])", Keyword),
            (STOP, Punctuation, "#pop"),
            (word, Text),
            include("root"),
        ],
        "sound rule": [
            (rf"\${NAME}(?<!_)(?:#[^\W_]+)?[?*+]?|\$[0-9]+", Name.Variable),
            (rf"(?!{COMMENT_START[dialect]})(?://?|[_#∅|])", Operator),
            (r"\{|\}[?*+]?", Punctuation),
            include("rewrite"),
        ],
        "rewrite": [
            (r"=>", Operator),
            (r"\$\w*\*?|\\[1-9]", Name.Variable),
            (r"[^\S\n]+", Text.Whitespace),
            (rf"\\.|(?!{STOP}|{COMMENT_START[dialect]}).", String),
            default("#pop"),
        ],
    }


class KatrLexer(RegexLexer):
    name = "KATR"
    aliases = ("katr",)
    filenames = ("*.katr",)
    tokens = _states("katr")


class DatrLexer(RegexLexer):
    name = "DATR"
    aliases = ("datr",)
    filenames = ("*.dtr", "*.datr")
    tokens = _states("datr")
