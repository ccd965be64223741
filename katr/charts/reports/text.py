"""The analysis as text for a terminal."""

from __future__ import annotations

from textwrap import wrap

from katr.charts.reports.blocks import Data, HeatMap, Name, Paragraph, Section, Table, Tree, Words
from katr.charts.reports.sections import sections
from katr.text.columns import table_lines
from katr.text.display import for_column, printable

_WIDTH = 96


def text_report(data: Data) -> str:
    """It has no heat maps, and the chart's name heads the answer."""
    answer, *others = (s for s in sections(data) if not isinstance(s.blocks[-1], HeatMap))
    contents = Section("Contents", [Paragraph([", ".join(each.title for each in others)])])
    shown = [answer._replace(title=printable(data["chart"])), contents, *others]
    return "\n".join(map(_section, shown))


def _section(section: Section) -> str:
    lines = []
    for block in section.blocks:
        if isinstance(block, Paragraph):
            text = _text(block.words)
            lines += ["", *wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)]
        elif isinstance(block, Table):
            rows = [[c if isinstance(c, str) else _text(c) for c in row] for row in block.rows]
            lines += ["", *table_lines([block.header, *rows])]
        elif isinstance(block, Tree):
            lines += ["", *_drawn(block)]
    return "\n".join([section.title, *(line and f"  {line}" for line in lines[1:])]) + "\n"


def _text(words: Words) -> str:
    return "".join(for_column(str(word)) if isinstance(word, Name) else word for word in words)


def _drawn(tree: Tree) -> list[str]:
    """Drawn from the bottom up, where it is known which branches go on."""
    lines = []
    trunks: list[str] = []  # for each level, whether its branch goes on
    for depth, label in reversed(tree.nodes):
        trunks += ["  "] * (depth + 1 - len(trunks))
        branch = "" if not depth else "├ " if trunks[depth] == "│ " else "└ "
        lines.append("".join(trunks[1:depth]) + branch + _text(label))
        trunks[depth:] = ["│ "]
    return lines[::-1]
