"""A progress bar on stderr, which appears only at a terminal and only for a long run."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from katr.cli.output import tell
from katr.stages import STUDYING, watched_by

_DELAY = 1.0
_INTERVAL = 0.1
_WIDTH = 30


class Progress:
    """Call it with the work done and the total. As a context manager it clears up after itself."""

    def __init__(self, *, wanted: bool = True) -> None:
        self.enabled = wanted and sys.stderr.isatty()
        self._started = time.monotonic()
        self._due = self._started + _DELAY
        self._drawn = 0
        self._stage = ""

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if self.enabled and now >= self._due and done and total:
            self._due = now + _INTERVAL
            filled = _WIDTH * done // total
            minutes, seconds = divmod(round((now - self._started) * (total - done) / done), 60)
            bar = "█" * filled + "░" * (_WIDTH - filled)
            self._draw(f"{bar} {100 * done // total:3}%  {minutes}:{seconds:02} left")

    def part(self, name: str, done: int, total: int) -> None:
        """Tell of one part of the work, whose share in the whole is not known."""
        now = time.monotonic()
        # A part with no total will not be heard from again, and may be long.
        is_due = now >= self._due or (not total and now >= self._started + _DELAY)
        if self.enabled and is_due:
            self._due = now + _INTERVAL
            self._draw(f"{name}: {100 * done // total}%" if total else name)

    def stage(self, name: str) -> None:
        """Tell of work that has no total. A log gets one line for each stage."""
        if self.enabled:
            self._draw(f"{name}: {time.monotonic() - self._started:.0f} s")
        elif name != self._stage:
            tell(f"working on {name}")
        self._stage = name

    def _draw(self, text: str) -> None:
        from katr.text.display import display_width, printable

        text = printable(text)
        tell("\r" + text + " " * (self._drawn - display_width(text)), end="")
        self._drawn = max(self._drawn, display_width(text))

    def clear(self) -> None:
        if self._drawn:
            tell("\r" + " " * self._drawn + "\r", end="")
            self._drawn = 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()


@contextmanager
def showing_study(*, wanted: bool) -> Iterator[None]:
    """Show how far the study of a theory's classes has come, and clear that before any results."""

    def watch(stage: str, done: int, total: int) -> None:
        if stage == STUDYING and done < total:
            progress.part(stage, done, total)
        elif stage == STUDYING:
            progress.clear()

    with Progress(wanted=wanted) as progress, watched_by(watch):
        yield
