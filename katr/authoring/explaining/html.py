"""An explanation for a notebook."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from katr.authoring.explaining.summary import Summary, shortened
from katr.authoring.explaining.text import summary_tables
from katr.formats.fragments import asides, headline, section, table
from katr.text.display import in_written_order, printable


def explanation_html(ending: str, summary: Summary | None, derivation: Iterable[str]) -> str:
    """The derivation is closed, unless it is all there is to see."""
    lines = "\n".join(escape(in_written_order(printable(line))) for line in derivation)
    tree = f'<div class="wide"><pre>{lines}</pre></div>'
    if summary is None:
        return headline(ending, "bad") + section("derivation", tree)
    parts = [headline(shortened(summary.segmented)), asides([ending])]
    for headings, rows, omitted in summary_tables(summary, full=False):
        parts.append(table(headings, rows, len(rows) + omitted, "to_text(full=True)"))
    return "".join([*parts, section("derivation", tree, is_open=False)])
