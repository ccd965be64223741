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
