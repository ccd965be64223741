"""Paradigm charts: principal parts, grouping, predictability, and theories made from charts."""

from katr.charts.analysis import Analysis, analyze
from katr.charts.completion.completing import complete
from katr.charts.completion.results import Completion, Guess, Surprise
from katr.charts.files import bundled, induce, load, parse
from katr.charts.identification import Match, identify
from katr.charts.model import Chart
from katr.charts.reader import looks_like_chart
from katr.charts.realization import Form, forms
from katr.charts.theories.writing import theory_text, write_theory

__all__ = [
    "Analysis",
    "Chart",
    "Completion",
    "Form",
    "Guess",
    "Match",
    "Surprise",
    "analyze",
    "bundled",
    "complete",
    "forms",
    "identify",
    "induce",
    "load",
    "looks_like_chart",
    "parse",
    "theory_text",
    "write_theory",
]
