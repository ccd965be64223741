"""Paradigms as a LaTeX document with booktabs tables, for XeLaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, BinaryIO

from katr.formats._stencils import Stencil
from katr.formats.lexemes import NAME, escaped, laid_out
from katr.formats.placing import MOST_KEPT_LABELS, Box, Layout, Table, Text, sheet
from katr.text.display import is_right_to_left

if TYPE_CHECKING:
    from katr.formats.request import Request

_PREAMBLE = r"""% Compile with xelatex. The two fonts must have the letters of your language.
\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amssymb,booktabs,fontspec}
\IfFontExistsTF{Noto Serif}{\setmainfont{Noto Serif}}{}
\newcommand{\rtlfont}{}
\IfFontExistsTF{DejaVu Sans}{\renewcommand{\rtlfont}{\fontspec[Script=\rtlscript]{DejaVu Sans}}}{}
\TeXXeTstate=1
\newcommand{\rtl}[2]{\mbox{\def\rtlscript{#1}\rtlfont\beginR#2\endR}}
\setlength{\parindent}{0pt}
\setlength{\lineskip}{4ex}
\raggedright
\begin{document}
"""
_ESCAPES = {
    **{letter: "\\" + letter for letter in "#$%&_{}"},
    # After \\ or a rule, these would be read as arguments.
    **{letter: f"{{{letter}}}" for letter in "[]*("},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    '"': r"\textquotedbl{}",
    "∅": r"$\varnothing$",
}
_MARKUP = re.compile(f"[{re.escape(''.join(_ESCAPES))}]")
_HEBREW = re.compile("[\u0590-\u05ff]")


def _escape(text: str) -> str:
    text = _MARKUP.sub(lambda letter: _ESCAPES[letter[0]], text)
    for _ in range(2):
        text = text.replace("--", r"-\kern0pt-")
    return text


def _directed(text: str) -> str:
    if is_right_to_left(text):
        return rf"\rtl{{{'Hebrew' if _HEBREW.search(text) else 'Arabic'}}}{{{text}}}"
    return text


def _texts(texts: list[str]) -> list[str]:
    texts = escaped(texts, _escape)
    return list(map(_directed, texts)) if is_right_to_left("".join(texts)) else texts


@lru_cache(maxsize=MOST_KEPT_LABELS)
def _text(text: Text) -> Text:
    return _texts([text])[0] if isinstance(text, str) else text


def write_latex(request: Request, stream: BinaryIO) -> None:
    lexemes = laid_out(request, _section)
    stream.write(_PREAMBLE.encode())
    for section, lexeme in lexemes:
        stream.write(section.fill(_texts(lexeme.texts)))
    stream.write(b"\n\\end{document}\n")


def _section(layout: Layout) -> Stencil:
    pieces: list[Text] = ["\n\\section*{", NAME, "}\n"]
    for table in layout:
        for line in _lines(table):
            pieces += [*line, "\n"]
    return Stencil(pieces)


def _lines(table: Table) -> Iterator[list[Text]]:
    stubs, head, body = sheet(table)
    count = len(body[0])
    yield [rf"\begin{{tabular}}[t]{{{'l' * count}}}"]
    if table.title:
        yield [rf"\multicolumn{{{count}}}{{l}}{{\textbf{{{_text(' '.join(table.title))}}}}} \\"]
    yield [r"\toprule"]
    yield from (_line(line, len(line)) for line in head)
    if head:
        yield [r"\midrule"]
    for number, line in enumerate(body):
        if number and stubs > 1 and line[0].text:
            yield [r"\addlinespace"]
        yield _line(line, stubs)
    yield [r"\bottomrule"]
    yield [r"\end{tabular}\qquad"]


def _line(line: list[Box], labels: int) -> list[Text]:
    pieces: list[Text] = []
    for place, box in enumerate(line):
        text = rf"\textit{{{_text(box.text)}}}" if box.text and place < labels else _text(box.text)
        pieces.append(rf"\multicolumn{{{box.span}}}{{l}}{{{text}}}" if box.span > 1 else text)
        pieces.append(" & ")
    return [*pieces[:-1], r" \\"]
