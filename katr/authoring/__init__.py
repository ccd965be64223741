"""Tools for writing a theory: why a form comes out, what is wrong, and what an edit changed."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from katr.authoring.checking import check as check
    from katr.authoring.comparison import Change as Change
    from katr.authoring.comparison import diff as diff
    from katr.authoring.explanation import Explanation as Explanation
    from katr.authoring.explanation import explain as explain
    from katr.authoring.fitting.fit import fit as fit
    from katr.authoring.fitting.results import Fitting as Fitting
    from katr.authoring.formatting import format_source as format_source
    from katr.authoring.gold.verification import Verdict as Verdict
    from katr.authoring.gold.verification import verify as verify
    from katr.authoring.network import Graph as Graph
    from katr.authoring.network import graph as graph

_MODULES = {
    "Change": "comparison",
    "Explanation": "explanation",
    "Fitting": "fitting.results",
    "Graph": "network",
    "Verdict": "gold.verification",
    "check": "checking",
    "diff": "comparison",
    "explain": "explanation",
    "fit": "fitting.fit",
    "format_source": "formatting",
    "graph": "network",
    "verify": "gold.verification",
}

__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    # Each command needs one tool, and should not wait for the libraries of the others.
    if name in _MODULES:
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
