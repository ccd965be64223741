"""Finding lexemes by the lemmas that #citation gives them."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

from katr.limits import DEFAULT_LIMITS
from katr.results import Dimension, Path
from katr.runtime.catalogue import Catalogue
from katr.runtime.schedule import CELLS_IN_A_UNIT, Branch, one_cell, plan_shows, read_shows
from katr.vm._machine import Batch, Machine, Results, Style
from katr.vm.sizes import CacheSizes


def nodes_by_lemma(catalogue: Catalogue) -> dict[str, list[str]]:
    """As in the exports, a cell that is shown comes first. Each of the cell's forms is a lemma."""
    image, citations = catalogue.image, catalogue.declarations.citations
    shown = [
        [
            branch._replace(paths=[one_cell(path) for path in citations if _shows(branch, path)])
            for branch in show
        ]
        for show in read_shows(catalogue, None)
    ]
    lemmas = dict(_lemmas(catalogue, shown, image.defined_nodes(with_hidden=False)))
    lexemes = catalogue.node_names(with_hidden=False)
    numbers = zip(image.defined_nodes(with_hidden=False), lexemes, strict=True)
    others = array("I", [node for node, name in numbers if name not in lemmas])
    lemmas.update(lemmas_of(catalogue, memoryview(others)))
    nodes: dict[str, list[str]] = {}
    for name in lexemes:
        for lemma in lemmas.get(name, ()):
            nodes.setdefault(lemma, []).append(name)
    return nodes


def lemmas_of(catalogue: Catalogue, nodes: memoryview) -> dict[str, list[str]]:
    """By name, from the first citation cell that each node has, whether or not it is shown."""
    cells = list(map(one_cell, catalogue.declarations.citations))
    return dict(_lemmas(catalogue, [[Branch(None, cells)]], nodes))


def _shows(branch: Branch, path: Path) -> bool:
    def has(dimensions: tuple[Dimension, ...]) -> bool:
        chosen: dict[str | int, str] = {}
        return len(dimensions) == len(path) and all(
            atom in atoms and chosen.setdefault(name or place, atom) == atom
            for place, (atom, (name, atoms)) in enumerate(zip(path, dimensions, strict=True))
        )

    return any(has(shown.dimensions) for shown in branch.paths)


def _lemmas(
    catalogue: Catalogue, shows: list[list[Branch]], nodes: memoryview
) -> Iterator[tuple[str, list[str]]]:
    """For each node that has any, the forms of the first citation among these cells."""
    program, citations = catalogue.image.program, catalogue.declarations.citations
    cells = plan_shows(shows, DEFAULT_LIMITS)
    batch = Batch(
        Machine(program, DEFAULT_LIMITS, CacheSizes(), False, True, splits_alternatives=True)
    )
    for start in range(0, len(nodes), CELLS_IN_A_UNIT):
        unit = nodes[start : start + CELLS_IN_A_UNIT]
        batch.generate(cells.plan, unit, 0, len(cells.paths), Style.VALUES)
        forms: dict[str, dict[Path, list[str]]] = {}
        for node, path, _, form in Results(batch.take_rows()):
            if form:
                forms.setdefault(node, {}).setdefault(path, []).append(form)
        for node, by_path in forms.items():
            yield node, list(dict.fromkeys(by_path[min(by_path, key=citations.index)]))
