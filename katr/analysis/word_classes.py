"""Word classes, where given tags override those that a theory declares."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from katr.runtime.selection import Extras
from katr.theory import Theory

if TYPE_CHECKING:
    from katr.runtime.declarations import Declarations


def declarations_with(
    theory: Theory, tags: Mapping[str, str] | None, show: str | None
) -> Declarations:
    """As in #tags, the tag of a node is a word class, unless a path has an atom of that name."""
    classes = {name: tag for name, tag in (tags or {}).items() if name in theory}
    if classes:
        dimensions = (each for path in theory.shown_paths(show=show) for each in path.dimensions)
        atoms = {atom for dimension in dimensions for atom in dimension.atoms}
        classes = {name: tag for name, tag in classes.items() if name not in atoms}
    if not classes:
        return theory.engine.declarations
    # A copy of the theory has declarations of its own.
    declarations = theory.configured().engine.declarations
    declarations.class_tags |= classes
    return declarations


def tagged_extras(declarations: Declarations) -> Extras:
    """For a run that gives each cell once, with the word class in front of its path."""
    classes, numbers = declarations.word_classes
    return Extras(distinct=True, word_classes=True, given_classes=(classes, memoryview(numbers)))
