"""An explanation for a notebook."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from katr.authoring.explaining.summary import Summary, shortened
from katr.authoring.explaining.text import summary_tables
from katr.text.display import in_written_order, printable
from katr.text.wording import counted

# Inline, so that nothing else in the notebook is restyled.
_CELL = 'style="text-align: left; padding: .15em .8em .15em 0"'
_LINES = 'style="margin: .4em 0; white-space: pre-wrap"'


def explanation_html(ending: str, summary: Summary | None, derivation: Iterable[str]) -> str:
    """The derivation is closed, unless it is all there is to see."""
    parts = [f"<pre {_LINES}>{_lines(ending.splitlines())}</pre>"]
    if summary:
        segmented = escape(printable(shortened(summary.segmented)))
        parts.append(f'<p style="font-size: 1.4em; margin: .3em 0"><bdi>{segmented}</bdi></p>')
        for headings, rows, omitted in summary_tables(summary, full=False):
            lines = [_row("th", headings), *(_row("td", row) for row in rows)]
            parts.append(f'<table style="margin: .5em 0">{"".join(lines)}</table>')
            if omitted:
                parts.append(f"<p>and {counted(omitted, 'more row')}</p>")
    parts.append(f"<details{'' if summary else ' open'}><summary>derivation</summary>")
    parts.append(f'<pre style="overflow-x: auto; white-space: pre">{_lines(derivation)}</pre>')
    return f'<div style="margin-bottom: 1em">{"".join(parts)}</details></div>'


def _row(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag} {_CELL}>{_lines([cell])}</{tag}>' for cell in cells)}</tr>"


def _lines(lines: Iterable[str]) -> str:
    # A notebook would read what stands between two dollar signs as mathematics.
    text = "\n".join(escape(in_written_order(printable(line))) for line in lines)
    return text.replace("$", "<span>$</span>")
