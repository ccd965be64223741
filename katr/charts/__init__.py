"""Paradigm charts: principal parts, grouping, predictability, and theories made from charts."""

from katr.charts.analysis import Analysis, analyze
from katr.charts.files import bundled, induce, load, parse
from katr.charts.identification import Match, identify
from katr.charts.model import Chart
from katr.charts.reader import looks_like_chart
from katr.charts.realization import Form, forms
from katr.charts.theories.writing import theory_text, write_theory

__all__ = [
    "Analysis",
    "Chart",
    "Form",
    "Match",
    "analyze",
    "bundled",
    "forms",
    "identify",
    "induce",
    "load",
    "looks_like_chart",
    "parse",
    "theory_text",
    "write_theory",
]
