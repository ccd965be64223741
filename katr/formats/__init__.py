"""This package writes a theory's forms as paradigm tables and in the field's file formats.

It also shows the public names of analysis and glossing. A new format starts in registry.py.
"""

from typing import TYPE_CHECKING

from katr.public import imported_late

if TYPE_CHECKING:
    from katr.analysis.analyzer import Analyzer as Analyzer
    from katr.analysis.results import Analysis as Analysis
    from katr.analysis.results import Coverage as Coverage
    from katr.analysis.results import Guess as Guess
    from katr.analysis.results import Reading as Reading
    from katr.analysis.results import Sentence as Sentence
    from katr.analysis.results import Token as Token
    from katr.formats.grids import Cell as Cell
    from katr.formats.grids import Grid as Grid
    from katr.formats.grids import Paradigm as Paradigm
    from katr.formats.grids import paradigm as paradigm
    from katr.formats.grids import paradigms as paradigms
    from katr.formats.registry import FORMATS as FORMATS
    from katr.formats.registry import Format as Format
    from katr.formats.registry import export as export
    from katr.glossing.examples import Gloss as Gloss
    from katr.glossing.examples import GlossedWord as GlossedWord
    from katr.glossing.glosser import gloss as gloss

_MODULES = {
    "Analysis": "katr.analysis.results",
    "Analyzer": "katr.analysis.analyzer",
    "Cell": "katr.formats.grids",
    "Coverage": "katr.analysis.results",
    "FORMATS": "katr.formats.registry",
    "Format": "katr.formats.registry",
    "Gloss": "katr.glossing.examples",
    "GlossedWord": "katr.glossing.examples",
    "Grid": "katr.formats.grids",
    "Guess": "katr.analysis.results",
    "Paradigm": "katr.formats.grids",
    "Reading": "katr.analysis.results",
    "Sentence": "katr.analysis.results",
    "Token": "katr.analysis.results",
    "export": "katr.formats.registry",
    "gloss": "katr.glossing.glosser",
    "paradigm": "katr.formats.grids",
    "paradigms": "katr.formats.grids",
}
__all__ = list(_MODULES)
__getattr__, __dir__ = imported_late(__name__, _MODULES)
