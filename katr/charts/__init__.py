"""Paradigm charts: principal parts, grouping and measures of predictability."""

import re
from unicodedata import normalize

from katr.charts.analysis import Analysis, analyze
from katr.charts.model import Chart
from katr.charts.reader import chart_from_text, looks_like_chart

__all__ = ["Analysis", "Chart", "analyze", "looks_like_chart", "parse"]


def parse(text: str, *, name: str = "<text>") -> Chart:
    """Read a chart from its text. `InputError` has the line and cause of each fault."""
    return chart_from_text(normalize("NFC", re.sub("\r\n?", "\n", text.lstrip("\ufeff"))), name)
