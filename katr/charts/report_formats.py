"""A report's sections are shown here as text for a terminal, as a web page or in a notebook."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from textwrap import wrap

from katr.charts.report import (
    AnalysisData,
    HeatMap,
    Paragraph,
    Phrase,
    ReportSection,
    ReportTable,
    ReportTree,
    UserText,
    sections,
)
from katr.text.columns import table_lines
from katr.text.display import display_width, for_column, printable

_WIDTH = 96


def text_report(data: AnalysisData) -> str:
    """The report as text. It has no heat maps, and the chart's name heads the answer."""
    answer, *others = (
        other for other in sections(data) if not isinstance(other.blocks[-1], HeatMap)
    )
    contents = ReportSection("Contents", [Paragraph([", ".join(other.title for other in others)])])
    shown = [answer._replace(title=printable(data["chart"])), contents, *others]
    return "\n".join(map(_section_text, shown))


def _section_text(section: ReportSection) -> str:
    lines = []
    for block in section.blocks:
        if isinstance(block, Paragraph):
            text = _phrase_text(block.words)
            lines += ["", *wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)]
        elif isinstance(block, ReportTable):
            rows = [
                [c if isinstance(c, str) else _phrase_text(c) for c in row] for row in block.rows
            ]
            lines += ["", *table_lines([block.header, *rows])]
        elif isinstance(block, ReportTree):
            lines += ["", *_tree_lines(block)]
    return "\n".join([section.title, *(line and f"  {line}" for line in lines[1:])]) + "\n"


def _phrase_text(words: Phrase) -> str:
    return "".join(for_column(str(word)) if isinstance(word, UserText) else word for word in words)


def _tree_lines(tree: ReportTree) -> list[str]:
    """The lines of a tree, drawn from the bottom up, where it is known which branches go on."""
    lines = []
    trunks: list[str] = []  # for each level, whether its branch goes on
    for depth, label in reversed(tree.nodes):
        trunks += ["  "] * (depth + 1 - len(trunks))
        branch = "" if not depth else "├ " if trunks[depth] == "│ " else "└ "
        lines.append("".join(trunks[1:depth]) + branch + _phrase_text(label))
        trunks[depth:] = ["│ "]
    return lines[::-1]


# The web page is self-contained: it has no scripts, and loads nothing.


_STYLE = """
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h1, p { overflow-wrap: anywhere }
h1 { font-size: 1.5rem }
h2 { font-size: 1.15rem; margin: 2.2rem 0 .4rem }
p { max-width: 46rem; margin: .6rem 0 }
#answer { padding: .4rem 1rem; border-inline-start: 4px solid #2882dc; background: #2882dc14 }
#answer > p bdi { font-weight: 600 }
nav ol { columns: 15rem; margin: 0; max-width: 52rem }
.wide { overflow: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .6rem; text-align: start; border-bottom: 1px solid #8884 }
td, tbody th { vertical-align: baseline }
.heat { max-height: 90vh }
.heat td { padding: .15rem .35rem; font-size: .85rem }
.heat th { position: sticky; background: Canvas; font-size: .85rem; white-space: nowrap }
.heat tbody th { left: 0 }
.heat thead th { top: 0; z-index: 1; vertical-align: bottom; padding: .3rem .35rem }
.heat thead bdi { writing-mode: vertical-rl }
.key span { display: inline-block; padding: .1rem .35rem; font-size: .85rem }
.key b { font-weight: normal; white-space: nowrap; outline: 1px solid #8884; margin: 0 .4rem }
svg text { fill: currentColor; font-size: 14px; white-space: pre }
svg path { fill: none; stroke: #888 }
"""
_COLOURS = {"blue": "40 130 220", "orange": "230 120 20"}
_STEPS_IN_A_KEY = 4


def html_report(data: AnalysisData) -> str:
    answer, *others = sections(data)
    links = "".join(f'<li><a href="#{_anchor(other)}">{other.title}</a></li>' for other in others)
    body = [
        f'<section id="answer">{_blocks_html(answer)}</section>',
        f"<nav><h2>Contents</h2><ol>{links}</ol></nav>",
        *(
            f'<section id="{_anchor(other)}"><h2>{other.title}</h2>{_blocks_html(other)}</section>'
            for other in others
        ),
    ]
    name, lines = escape(data["chart"]), "\n".join(body)
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{name}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1><bdi>{name}</bdi></h1>\n{lines}\n</body></html>\n"
    )


def _anchor(section: ReportSection) -> str:
    return section.title.lower().replace(" ", "-")


def _blocks_html(section: ReportSection) -> str:
    parts = []
    for block in section.blocks:
        if isinstance(block, Paragraph):
            text = _phrase_html(block.words)
            parts.append(
                f"<p><strong>{text}</strong></p>" if block.is_warning else f"<p>{text}</p>"
            )
        elif isinstance(block, ReportTable):
            rows = (_cells_html("td", row) for row in block.rows)
            parts.append(_table_html(block.header, rows, "wide"))
        elif isinstance(block, HeatMap):
            parts.append(_heat_map_html(block))
        else:
            parts.append(f'<div class="wide">{_tree_svg(section.title, block)}</div>')
    return "".join(parts)


def _phrase_html(words: Phrase) -> str:
    return "".join(
        f"<bdi>{escape(w)}</bdi>" if isinstance(w, UserText) else escape(w) for w in words
    )


def _cells_html(tag: str, cells: Iterable[str | Phrase]) -> str:
    texts = (_phrase_html([UserText(cell)] if isinstance(cell, str) else cell) for cell in cells)
    return "".join(f"<{tag}>{text}</{tag}>" for text in texts)


def _table_html(header: Iterable[str], rows: Iterable[str], style: str) -> str:
    head = f"<thead><tr>{_cells_html('th', header)}</tr></thead>"
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<div class="{style}"><table>{head}<tbody>{body}</tbody></table></div>'


def _heat_map_html(heat: HeatMap) -> str:
    top = max(1.0, *(value for row in heat.rows.values() for value in row.values()))

    def shaded(tag: str, value: float) -> str:
        colour = f"rgb({_COLOURS[heat.hue]}/{0.75 * value / top:.2f})"
        return f'<{tag} style="background:{colour}">{value:.2f}</{tag}>'

    steps = (top * step / _STEPS_IN_A_KEY for step in range(_STEPS_IN_A_KEY + 1))
    scale = "".join(shaded("span", value) for value in steps)
    rows = (
        _cells_html("th", [name]) + "".join(shaded("td", value) for value in row.values())
        for name, row in heat.rows.items()
    )
    table = _table_html(["", *next(iter(heat.rows.values()))], rows, "wide heat")
    return f'<p class="key">Colour key: {heat.low} <b>{scale}</b> {heat.high}</p>{table}'


def _tree_svg(title: str, tree: ReportTree) -> str:
    shapes = []
    latest: dict[int, int] = {}
    width = y = 0
    for depth, words in tree.nodes:
        x, y = 4 + 26 * depth, y + 22
        latest[depth] = y
        if depth:
            shapes.append(f'<path d="M{x - 20} {latest[depth - 1] + 4}V{y - 5}h16"/>')
        # SVG has no <bdi>. Marks keep two names from right to left on their sides of an arrow.
        label = "".join(map(for_column, map(str, words)))
        shapes.append(f'<text x="{x}" y="{y}">{escape(label)}</text>')
        width = max(width, x + 14 + 10 * display_width("".join(words)))
    size = f'width="{width}" height="{y + 8}"'
    return f'<svg {size} aria-label="{title}">{"".join(shapes)}</svg>'


# A notebook shows the answer, with the other sections folded.


# A notebook keeps its outputs in its file.
_MOST_SHADED_CELLS = 3000


def notebook_report(data: AnalysisData) -> str:
    from katr.text.notebooks import fragment, headline, section

    answer, *others = sections(data)
    folded = (section(other.title, _folded_html(other), is_open=False) for other in others)
    return fragment([headline(data["chart"]), _blocks_html(answer), *folded])


def _folded_html(shown: ReportSection) -> str:
    from katr.text.notebooks import asides

    last = shown.blocks[-1]
    if isinstance(last, HeatMap) and sum(map(len, last.rows.values())) > _MOST_SHADED_CELLS:
        return asides(["This table is too large for a notebook; the page of to_html() has it."])
    return _blocks_html(shown)
