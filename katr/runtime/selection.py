"""What a caller chooses of a run over a theory's cells."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from katr.errors import Diagnostic, QueryError


class Selection(NamedTuple):
    """The arguments that `Theory.generate`, `generate_tsv` and `to_arrow` share."""

    nodes: str | Iterable[str] | None = None
    show: str | None = None
    all_nodes: bool = False
    shard: tuple[int, int] | None = None
    jobs: int | None = None
    on_error: Callable[[QueryError], None] | None = None
    progress: Callable[[int, int], None] | None = None
    on_formless: Callable[[list[Diagnostic]], None] | None = None


class Extras(NamedTuple):
    """What some formats ask of a run besides."""

    distinct: bool = False
    """Whether a cell that two #show paths name is given once."""
    atoms: bool = False
    """Whether inflection tables hold the atoms of the values, in place of the forms."""
    gap: str | None = None
    """A form to give each cell that `!` blocks."""
    word_classes: tuple[list[str], memoryview] | None = None
    """Tags, and each node's place among them. Each row's path then has its node's tag in front."""


NO_EXTRAS = Extras()
