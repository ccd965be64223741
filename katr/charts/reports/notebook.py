"""The analysis as a notebook shows it: the answer, and its grounds folded."""

from __future__ import annotations

from katr.charts.reports.blocks import Data, HeatMap, Section
from katr.charts.reports.html import blocks_html
from katr.charts.reports.sections import sections
from katr.formats.fragments import asides, fragment, headline, section

# A notebook keeps its outputs in its file.
_MOST_SHADED_CELLS = 3000


def notebook_report(data: Data) -> str:
    answer, *others = sections(data)
    folded = (section(each.title, _body(each), is_open=False) for each in others)
    return fragment([headline(data["chart"]), blocks_html(answer), *folded])


def _body(shown: Section) -> str:
    last = shown.blocks[-1]
    if isinstance(last, HeatMap) and sum(map(len, last.rows.values())) > _MOST_SHADED_CELLS:
        return asides(["This table is too large for a notebook; the page of to_html() has it."])
    return blocks_html(shown)
