"""A theory's forms as paradigm tables, in the field's file formats, and indexed for analysis."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from katr.formats.analyses.analyzer import Analysis, Analyzer
    from katr.formats.analyses.tokens import Reading, Sentence, Token
    from katr.formats.glosses.examples import Gloss, GlossedWord
    from katr.formats.glosses.glossing import gloss
    from katr.formats.grids import Cell, Grid, Paradigm
    from katr.formats.interactive import paradigm, paradigms
    from katr.formats.registry import FORMATS, Format, export
    from katr.lookup.coverage import Coverage
    from katr.lookup.guessing.guesser import Guess

__all__ = [
    "FORMATS",
    "Analysis",
    "Analyzer",
    "Cell",
    "Coverage",
    "Format",
    "Gloss",
    "GlossedWord",
    "Grid",
    "Guess",
    "Paradigm",
    "Reading",
    "Sentence",
    "Token",
    "export",
    "gloss",
    "paradigm",
    "paradigms",
]
_HOMES = (
    "katr.formats.registry",
    "katr.formats.grids",
    "katr.formats.interactive",
    "katr.formats.analyses.analyzer",
    "katr.formats.analyses.tokens",
    "katr.lookup.coverage",
    "katr.lookup.guessing.guesser",
    "katr.formats.glosses.examples",
    "katr.formats.glosses.glossing",
)


def __getattr__(name: str) -> Any:
    # `katr query` imports this package, and must not pay for the rest of it.
    if name in __all__:
        for module in _HOMES:
            if name in (names := vars(import_module(module))):
                return names[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
