"""Tools for writing a theory: why a form comes out, what is wrong, and what an edit changed."""

from typing import TYPE_CHECKING

from katr.public import imported_late

if TYPE_CHECKING:
    from katr.authoring.checking import check as check
    from katr.authoring.comparison import Change as Change
    from katr.authoring.comparison import diff as diff
    from katr.authoring.explanation import Explanation as Explanation
    from katr.authoring.explanation import explain as explain
    from katr.authoring.formatting import format_source as format_source
    from katr.authoring.network import Graph as Graph
    from katr.authoring.network import graph as graph
    from katr.fitting.fit import fit as fit
    from katr.fitting.results import Fitting as Fitting
    from katr.testing.verdict import Verdict as Verdict
    from katr.testing.verification import verify as verify

_MODULES = {
    "Change": "katr.authoring.comparison",
    "Explanation": "katr.authoring.explanation",
    "Fitting": "katr.fitting.results",
    "Graph": "katr.authoring.network",
    "Verdict": "katr.testing.verdict",
    "check": "katr.authoring.checking",
    "diff": "katr.authoring.comparison",
    "explain": "katr.authoring.explanation",
    "fit": "katr.fitting.fit",
    "format_source": "katr.authoring.formatting",
    "graph": "katr.authoring.network",
    "verify": "katr.testing.verification",
}
__all__ = list(_MODULES)
__getattr__, __dir__ = imported_late(__name__, _MODULES)
