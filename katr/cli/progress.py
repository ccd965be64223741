"""A progress bar on stderr shows that a long run is getting on.

It appears only at a terminal and only after a second, so most runs never import tqdm.
"""

from __future__ import annotations

import os
import sys
import threading
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING, NoReturn

from katr.cli.streams import tell
from katr.stages import STUDYING

if TYPE_CHECKING:
    from tqdm import tqdm

_DELAY = 1.0
_INTERVAL = 0.1

_BAR = "{bar} {percentage:3.0f}%  {remaining} left"
_WIDEST_BAR = 47
_NAME_AND_SHARE = "{desc}: {percentage:.0f}%"
_NAME_ALONE = "{desc}"


class Progress:
    """One line that shows how far a run has come. Call it with the work done and the total."""

    def __init__(self, *, wanted: bool = True) -> None:
        self.enabled = wanted and sys.stderr.isatty()
        self._started = monotonic()
        self._line: tqdm[NoReturn] | None = None
        self._drawn: tuple[str, str, int] | None = None
        self._logged_stage = ""

    def __call__(self, done: int, total: int) -> None:
        if done and total:
            self._draw(_BAR, "", done, total)

    def stage(self, name: str, done: int, total: int) -> None:
        """Show a stage whose share in the whole run is not known. This is a `stages.Watcher`."""
        self._draw(_NAME_AND_SHARE if total else _NAME_ALONE, name, done, total)

    def study(self, name: str, done: int, total: int) -> None:
        """Show only the stage that studies a theory's classes, and clear it before any results."""
        if name == STUDYING and done < total:
            self.stage(name, done, total)
        elif name == STUDYING:
            self.clear()

    def search(self, name: str) -> None:
        """Show a long search that has no total. A log gets one line for each search."""
        if self.enabled:
            self.stage(f"{name}: {monotonic() - self._started:.0f} s", 0, 0)
        elif name != self._logged_stage:
            tell(f"working on {name}")
        self._logged_stage = name

    def clear(self) -> None:
        if self._line is not None:
            self._line.close()
        self._line = self._drawn = None

    def _draw(self, layout: str, name: str, done: int, total: int) -> None:
        if not self.enabled or monotonic() < self._started + _DELAY:
            return
        if self._line is not None and self._drawn == (layout, name, total):
            self._line.update(done - self._line.n)
            return
        from tqdm import tqdm

        from katr.text.display import printable

        self.clear()
        self._drawn = layout, name, total
        # Its own lock is one between processes, which Ctrl-C would leave behind.
        tqdm.set_lock(threading.RLock())
        is_bar, width = layout == _BAR, _columns() - 1
        self._line = tqdm(
            desc=printable(name),
            initial=done,
            total=total,
            bar_format=layout,
            mininterval=_INTERVAL,
            miniters=1,
            leave=False,
            ascii="░█",
            ncols=min(width, _WIDEST_BAR) if is_bar else width,
            # It would hide the line in a terminal that reports no rows.
            nrows=24,
            # The time left is known only from the second call on.
            delay=_INTERVAL if is_bar else 0,
        )


def _columns() -> int:
    with suppress(OSError):
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    return 80
