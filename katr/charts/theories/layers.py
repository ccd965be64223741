"""A recipe is cut into *layers*, so that classes can share one and differ in another.

*Contar* has the endings of *hablar* and a base of its own, so its class states only that base.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from katr.charts.model import Recipes, Slot, Template

# Letters belong to the stem if they come before so many different endings.
_LEAST_ENDINGS = 3
# With so many, they belong to it even before an ending that the model does not have.
_MANY_ENDINGS = 6
_MOST_MODELS = 12


class Layers(NamedTuple):
    """A recipe's layers. `base` runs from the first stem to the last; the column adds `ending`."""

    prefix: Template
    base: Template
    suffix: Template
    ending: Template


Cut: TypeAlias = tuple[Layers, ...]
"""The layers of each of a cell's recipes. It is empty if they have none."""
_Side: TypeAlias = Literal["prefix", "suffix"]
_Affixes: TypeAlias = tuple[str | None, ...]


@lru_cache(maxsize=4096)
def cut(ways: Recipes, fixed: str) -> Cut:
    """The layers of a cell's recipes, or none if one has no stem. `fixed` ends the template."""
    found = []
    for recipe in ways:
        stems = [
            at for at, part in enumerate(recipe) if isinstance(part, Slot) and part.kind == "S"
        ]
        if not stems:
            return ()
        start, stop = stems[0], stems[-1] + 1
        end = len(recipe) - (recipe[-1] == fixed)
        found.append(Layers(recipe[:start], recipe[start:stop], recipe[stop:end], recipe[end:]))
    return tuple(found)


def with_whole_bases(classes: Sequence[Sequence[Cut]]) -> list[list[Cut]]:
    """The classes' layers, with letters that change at a stem's edge moved into the base.

    Bus-co and bus-que then have the endings of habl-o and habl-e, if that class comes earlier.
    """
    rows = [list(row) for row in classes]
    sides: tuple[_Side, ...] = ("prefix", "suffix")
    for side in sides:
        models: dict[_Affixes, None] = {}
        for row in rows:
            affixes = _affixes(row, side)
            if models and affixes not in models:
                fits = ((*_edges(affixes, model), model) for model in models)
                _, edges, model = min(fits, key=lambda fit: fit[0])
                for place, cell in enumerate(row) if edges else ():
                    row[place] = tuple(_moved(way, side, model[place], edges) for way in cell)
            if len(models) < _MOST_MODELS:
                models[_affixes(row, side)] = None
    return rows


def _affix(layers: Layers, side: _Side) -> str | None:
    """The letters of a prefix or suffix from the base outward, if it is one text."""
    parts = (layers.prefix if side == "prefix" else layers.suffix) or ("",)
    if len(parts) > 1 or not isinstance(parts[0], str):
        return None
    return parts[0][::-1] if side == "prefix" else parts[0]


def _affixes(row: Sequence[Cut], side: _Side) -> _Affixes:
    return tuple(_affix(cell[0], side) if cell else None for cell in row)


def _edges(affixes: _Affixes, model: _Affixes) -> tuple[int, dict[str, int]]:
    """The cost of a class beside a model, in about so many rules, and its edges.

    An *edge* is what the class has between the base and an affix of the model. The longest comes
    first, each with the number of the model's affixes that it stands before.
    """
    after: dict[str, set[str]] = defaultdict(set)
    unlike = set()
    for affix, other in zip(affixes, model, strict=True):
        if affix is not None and affix != other:
            if other is not None and affix.endswith(other):
                after[affix.removesuffix(other)].add(other)
            else:
                unlike.add(affix)
    edges = [e for e in after if len(after[e] - {""}) >= _LEAST_ENDINGS and " " not in e]
    cost = len(unlike) + sum(1 if edge in edges else len(after[edge]) for edge in after)
    return cost, {edge: len(after[edge]) for edge in sorted(edges, key=len, reverse=True)}


def _moved(layers: Layers, side: _Side, model: str | None, edges: dict[str, int]) -> Layers:
    affix = _affix(layers, side)
    if not affix or affix == model:
        return layers
    exact = (edge for edge in edges if model is not None and affix == edge + model)
    usual = (edge for edge in edges if edges[edge] >= _MANY_ENDINGS and affix.startswith(edge))
    if not (edge := next(exact, "") or next(usual, "")):
        return layers
    rest = affix[len(edge) :]
    if side == "prefix":
        return layers._replace(prefix=(rest[::-1],) * bool(rest), base=(edge[::-1], *layers.base))
    return layers._replace(base=(*layers.base, edge), suffix=(rest,) * bool(rest))
