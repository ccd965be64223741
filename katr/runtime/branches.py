"""The branches of a theory's #show directives, and those that a node takes."""

from collections.abc import Iterable
from itertools import chain

from katr.limits import Limits
from katr.results import ShownPath
from katr.runtime.catalogue import Catalogue
from katr.runtime.pool import Pool
from katr.runtime.schedule import check_cell_count, plan_shows, read_shows


class ShowBranches:
    """Branches are known by their numbers."""

    def __init__(self, catalogue: Catalogue, pool: Pool, limits: Limits, show: str | None) -> None:
        shows = read_shows(catalogue, show)
        check_cell_count(shows, limits)
        self._catalogue, self._pool = catalogue, pool
        self._branches = list(chain.from_iterable(shows))
        conditions = [[branch._replace(paths=[]) for branch in each] for each in shows]
        self._plan = plan_shows(conditions, limits).plan
        self.have_conditions = any(branch.condition for branch in self._branches)

    def chosen(self, node: str) -> tuple[int, ...]:
        number = self._catalogue.require(node)
        with self._pool.borrow() as batch:
            return tuple(batch.chosen_branches(self._plan, number))

    def paths(self, chosen: Iterable[int] | None = None) -> list[ShownPath]:
        """Those of the `chosen` branches, or of all."""
        branches = self._branches if chosen is None else [self._branches[at] for at in chosen]
        return [path for branch in branches for path in branch.paths]
