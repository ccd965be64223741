"""Paradigms as a LaTeX document with booktabs tables, for XeLaTeX."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO

from katr.formats.grids import Box, Grid, sheet
from katr.text.display import is_right_to_left, printable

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
_ESCAPES = str.maketrans(
    {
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
)


def _text(text: str) -> str:
    escaped = printable(text).translate(_ESCAPES)
    for _ in range(2):
        escaped = escaped.replace("--", r"-\kern0pt-")
    if is_right_to_left(text):
        script = "Hebrew" if any("\u0590" <= letter <= "\u05ff" for letter in text) else "Arabic"
        return rf"\rtl{{{script}}}{{{escaped}}}"
    return escaped


def write_latex(request: Request, stream: BinaryIO) -> None:
    paradigms = request.paradigms()
    stream.write(_PREAMBLE.encode())
    for paradigm in paradigms:
        lines = ["", rf"\section*{{{_text(paradigm.lexeme)}}}"]
        lines += [line for grid in paradigm.grids for line in _table(grid)]
        stream.write(("\n".join(lines) + "\n").encode())
    stream.write(b"\n\\end{document}\n")


def _table(grid: Grid) -> Iterator[str]:
    table = sheet(grid)
    count = len(table.body[0])
    yield rf"\begin{{tabular}}[t]{{{'l' * count}}}"
    if grid.title:
        yield rf"\multicolumn{{{count}}}{{l}}{{\textbf{{{_text(' '.join(grid.title))}}}}} \\"
    yield r"\toprule"
    yield from (_line(line, len(line)) for line in table.head)
    if table.head:
        yield r"\midrule"
    for number, line in enumerate(table.body):
        if number and table.stubs > 1 and line[0].text:
            yield r"\addlinespace"
        yield _line(line, table.stubs)
    yield r"\bottomrule"
    yield r"\end{tabular}\qquad"


def _line(line: list[Box], labels: int) -> str:
    texts = []
    for place, box in enumerate(line):
        text = rf"\textit{{{_text(box.text)}}}" if box.text and place < labels else _text(box.text)
        texts.append(rf"\multicolumn{{{box.span}}}{{l}}{{{text}}}" if box.span > 1 else text)
    return " & ".join(texts) + r" \\"
