"""What a writer is asked to write."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from katr.results import Result
from katr.theory import Theory


class Request(NamedTuple):
    """All that a writer needs. `selection` holds the keywords of `Theory.generate`."""

    theory: Theory
    nodes: Iterable[str] | None
    selection: dict[str, Any]
    atoms: bool = False
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    citation: Sequence[str] = ()
    tags: Mapping[str, str] | None = None
    language: str | None = None
    width: int | None = None
    color: bool = False

    @property
    def title(self) -> str:
        return os.path.splitext(os.path.basename(self.theory.name))[0]

    def results(self) -> Iterator[Result]:
        return self.theory.generate(self.nodes, **self.selection)

    def tsv(self) -> Iterator[bytes]:
        return self.theory.generate_tsv(self.nodes, atoms=self.atoms, **self.selection)
