"""What a caller chooses of a run over a theory's cells."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from katr.errors import Diagnostic, QueryError


class Selection(NamedTuple):
    """The arguments that `Theory.generate` and `generate_tsv` share."""

    nodes: str | Iterable[str] | None
    show: str | None
    all_nodes: bool
    shard: tuple[int, int] | None
    jobs: int | None
    on_error: Callable[[QueryError], None] | None
    progress: Callable[[int, int], None] | None
    on_formless: Callable[[list[Diagnostic]], None] | None
