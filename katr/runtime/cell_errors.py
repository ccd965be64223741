"""What becomes of the loops, limits and ties that a run over many cells meets."""

from collections.abc import Callable

from katr.errors import QueryError


class CellErrors:
    """Reports the first error of each node to `on_error`.

    Without that, the run does the rest and then fails.
    """

    def __init__(self, on_error: Callable[[QueryError], None] | None, *, strict: bool) -> None:
        self._on_error, self._strict = on_error, strict
        self.nodes: dict[str, None] = {}
        self._held: QueryError | None = None

    def report(self, error: QueryError) -> None:
        if error.node in self.nodes:
            return
        self.nodes[error.node] = None
        if self._on_error:
            self._on_error(error)
        elif self._strict:
            raise error
        else:
            self._held = self._held or error

    def raise_held(self) -> None:
        if self._held:
            from katr.text.wording import some_of

            nodes = some_of(list(self.nodes))
            self._held.add_note(f"cells of {nodes} are left out; to go on, give on_error")
            raise self._held
