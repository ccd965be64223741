"""The plain data that a `Theory` hands out."""

from itertools import product
from typing import NamedTuple

Path = tuple[str, ...]


class Result(NamedTuple):
    """The answer to a query: the atoms of its value, after rewriting, and their joined form."""

    node: str
    path: Path
    value: tuple[str, ...]
    form: str


class Dimension(NamedTuple):
    """One place in a shown path: a variable (named without `$`) or, with no name, one atom."""

    name: str | None
    atoms: tuple[str, ...]


class ShownPath(NamedTuple):
    """A #show path. `marks` are the numbers of dimensions that precede each `::`."""

    dimensions: tuple[Dimension, ...]
    marks: tuple[int, ...]

    def has(self, cell: Path) -> bool:
        """Whether the cell is one of its `cells`."""
        chosen: dict[str | int, str] = {}
        return len(cell) == len(self.dimensions) and all(
            atom in atoms and chosen.setdefault(name or place, atom) == atom
            for place, (atom, (name, atoms)) in enumerate(zip(cell, self.dimensions, strict=True))
        )

    def cells(self) -> list[Path]:
        """The paths that it stands for. Dimensions with the same name take the same atom."""
        keys = [dimension.name or place for place, dimension in enumerate(self.dimensions)]
        free = dict(zip(keys, (dimension.atoms for dimension in self.dimensions), strict=True))
        if len(free) == len(keys):
            return list(product(*free.values()))
        places = [list(free).index(key) for key in keys]
        return [tuple(atoms[place] for place in places) for atoms in product(*free.values())]


class Goal(NamedTuple):
    """A DATR sentence with a single `=`: the value that a query is expected to have."""

    node: str
    path: Path
    value: tuple[str, ...]
    file: str
    line: int


class Statistics(NamedTuple):
    """Work done so far. `shared_cells` were answered from another lexeme of the same shape."""

    queries: int = 0
    forms: int = 0
    calls: int = 0
    memo_hits: int = 0
    shared_cells: int = 0
