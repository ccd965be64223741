from collections.abc import Callable, Iterable, Sequence

MAX_COLUMNS: int

class HittingSets:
    def __init__(self, masks: Sequence[int], check: Callable[[], None]) -> None: ...
    def search(self, size: int, found: list[tuple[int, ...]], wanted: int) -> None: ...

class Tally:
    unidentified: Sequence[float]
    unpredicted: Sequence[float]
    entropy: Sequence[float]
    def __init__(
        self, rows: Sequence[Sequence[int]], weights: Sequence[float], check: Callable[[], None]
    ) -> None: ...
    def add_all(self, largest: int) -> None: ...
    def add(self, columns: Iterable[int]) -> None: ...
