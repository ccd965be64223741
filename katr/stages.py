"""Lets a command show how far a long compilation has come, wherever the work is done."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# It gets the stage's name, the work done and the total, which is 0 if it is not known.
Watcher = Callable[[str, int, int], None]

# The stage in which fitting and guessing learn a theory's patterns.
STUDYING = "studying the classes"

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report(stage: str, done: int = 0, total: int = 0) -> None:
    if watcher := _watcher.get():
        watcher(stage, done, total)
