"""Paradigms as a LaTeX document with booktabs tables, for XeLaTeX."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from katr.formats._stencils import Stencil
from katr.formats.lexemes import HEADING, laid_out, printable_texts
from katr.formats.paging import Line, Pager, Piece, broken
from katr.formats.placing import MOST_KEPT_LABELS, Layout, Text
from katr.text._letters import display_width
from katr.text.display import printable
from katr.text.tex import typeset

if TYPE_CHECKING:
    from katr.formats.request import Request
    from katr.glossing.examples import Gloss

_PREAMBLE = Path(__file__).with_name("preamble.tex").read_text("utf-8")
_WIDEST_HEADING = 46
_MOST_KEPT_PLANS = 16
# TeX holds a whole paragraph in its memory, which is small.
_TABLES_IN_A_PARAGRAPH = 60


@lru_cache(maxsize=MOST_KEPT_LABELS)
def _text(text: str) -> str:
    return typeset([printable(text)])[0]


def write_latex(request: Request, stream: BinaryIO) -> None:
    lexemes = laid_out(request, _Section)
    stream.write(_PREAMBLE.encode())
    if title := request.theory.engine.declarations.title:
        lines = r"\newline".join(_fitted_lines(title))
        stream.write(f"{{\\LARGE {lines}\\par}}\n".encode())
    for section, lexeme in lexemes:
        stream.write(section.draw(printable_texts(lexeme.texts)))
    stream.write(b"\n\\end{document}\n")


def _fitted_lines(text: str) -> list[str]:
    return [rf"\fit{{{line}}}" for line in typeset(broken(text, _WIDEST_HEADING))]


class _Section:
    """It has a stencil for each way in which the lexemes of a layout have their tables cut."""

    def __init__(self, layout: Layout) -> None:
        self._pagers = list(map(Pager, layout))
        self._stencils: dict[Hashable, Stencil] = {}

    def draw(self, texts: list[str]) -> bytes:
        plans = [pager.plan(texts) for pager in self._pagers]
        is_heading_broken = display_width(texts[HEADING]) > _WIDEST_HEADING
        if is_heading_broken or None in plans:
            # The lines of a broken text are part of the stencil.
            stencil = Stencil(self._pieces(texts, is_heading_broken))
        elif (key := tuple(plans)) in self._stencils:
            stencil = self._stencils[key]
        else:
            if len(self._stencils) >= _MOST_KEPT_PLANS:
                self._stencils.clear()
            stencil = self._stencils[key] = Stencil(self._pieces(texts, is_heading_broken))
        return stencil.fill(typeset(texts))

    def _pieces(self, texts: list[str], is_heading_broken: bool) -> Iterator[Text]:
        if is_heading_broken:
            first, *rest = _fitted_lines(texts[HEADING])
            more = "".join(rf"\newline{line}" for line in rest)
            yield f"\n\\lexeme{{{first}}}{{{more}}}\n"
        else:
            yield from ("\n\\lexeme{\\fit{", HEADING, "}}{}\n")
        tables = (piece for pager in self._pagers for piece in pager.pieces(texts))
        for number, table in enumerate(tables, 1):
            for line in _tabular(table):
                yield from (*line, "\n")
            if number % _TABLES_IN_A_PARAGRAPH == 0:
                yield "\n"


def _tabular(piece: Piece) -> Iterator[list[Text]]:
    title, stubs, lines = piece
    count = sum(box.span for box in lines[0].boxes) if lines else 1
    yield [rf"\fit{{\begin{{tabular}}[t]{{{'l' * count}}}"]
    for text in title:
        yield [rf"\multicolumn{{{count}}}{{l}}{{\textbf{{{_text(text)}}}}} \\"]
    if lines:
        yield [r"\toprule"]
        for above, line in zip([None, *lines], lines, strict=False):
            if above and not line.is_head:
                if above.is_head:
                    yield [r"\midrule"]
                elif stubs > 1 and line.boxes[0].text:
                    yield [r"\addlinespace"]
            yield _row(line, stubs)
        yield [r"\bottomrule"]
    yield [r"\end{tabular}}\qquad"]


def _row(line: Line, stubs: int) -> list[Text]:
    pieces: list[Text] = []
    for place, (text, span, _) in enumerate(line.boxes):
        if text and isinstance(text, str):
            text = rf"\textit{{{_text(text)}}}" if line.is_head or place < stubs else _text(text)
            text = rf"\quad {text}" if line.continues else text
        pieces += [rf"\multicolumn{{{span}}}{{l}}{{{text}}}" if span > 1 else text, " & "]
    return [*pieces[:-1], r" \\"]


# Glossed examples

_LOADING = {
    # gb4e would otherwise change what _ and ^ mean.
    "gb4e": "\\usepackage{gb4e}\n\\noautomath\n",
    "expex": "\\usepackage{expex}\n\\lingset{everygla=,aboveglftskip=0pt}\n",
}
_SETTINGS = (
    "\\setlength{\\lineskip}{1ex}\n"
    "% Not every font has small capitals. Remove the next line if yours does.\n"
    "\\renewcommand{\\textsc}[1]{{\\footnotesize\\MakeUppercase{#1}}}\n"
)
_BEGINNING = "\\begin{document}\n"


def gloss_document(examples: Iterable[Gloss], package: str) -> Iterator[str]:
    """A document of glossed examples, with the fonts that tables have."""
    loading = _LOADING[package] + _SETTINGS + _BEGINNING
    yield _PREAMBLE.replace(_BEGINNING, loading)
    for example in examples:
        yield f"\n{example.to_latex(package)}\n"
    yield "\n\\end{document}\n"
