"""This package analyzes paradigm charts, and writes theories from them.

model.py says what a chart is, and loading.py reads one. analysis.py finds its principal parts, and
theories/ writes its theory. The public names of katr/learning/ are shown here too.
"""

from typing import TYPE_CHECKING

from katr.public import imported_late

if TYPE_CHECKING:
    from katr.charts.analysis import Analysis as Analysis
    from katr.charts.analysis import analyze as analyze
    from katr.charts.loading import bundled as bundled
    from katr.charts.loading import load as load
    from katr.charts.loading import parse as parse
    from katr.charts.model import Chart as Chart
    from katr.charts.reader import looks_like_chart as looks_like_chart
    from katr.charts.realization import Form as Form
    from katr.charts.realization import forms as forms
    from katr.charts.theories.writing import theory_text as theory_text
    from katr.charts.theories.writing import write_theory as write_theory
    from katr.learning.completed_tables import Completion as Completion
    from katr.learning.completed_tables import Guess as Guess
    from katr.learning.completed_tables import Surprise as Surprise
    from katr.learning.completing import complete as complete
    from katr.learning.identification import Match as Match
    from katr.learning.identification import identify as identify
    from katr.learning.induction.inducing import induce as induce

_MODULES = {
    "Analysis": "katr.charts.analysis",
    "Chart": "katr.charts.model",
    "Completion": "katr.learning.completed_tables",
    "Form": "katr.charts.realization",
    "Guess": "katr.learning.completed_tables",
    "Match": "katr.learning.identification",
    "Surprise": "katr.learning.completed_tables",
    "analyze": "katr.charts.analysis",
    "bundled": "katr.charts.loading",
    "complete": "katr.learning.completing",
    "forms": "katr.charts.realization",
    "identify": "katr.learning.identification",
    "induce": "katr.learning.induction.inducing",
    "load": "katr.charts.loading",
    "looks_like_chart": "katr.charts.reader",
    "parse": "katr.charts.loading",
    "theory_text": "katr.charts.theories.writing",
    "write_theory": "katr.charts.theories.writing",
}
__all__ = list(_MODULES)
__getattr__, __dir__ = imported_late(__name__, _MODULES)
