"""Machines for the threads that use one theory."""

from __future__ import annotations

from _thread import allocate_lock
from collections.abc import Iterator
from contextlib import contextmanager
from operator import add

from katr.errors import UsageError
from katr.limits import Limits
from katr.results import Path, Statistics
from katr.vm._machine import Batch, Machine, Program


class Pool:
    def __init__(self, program: Program, limits: Limits, strict: bool, memo: bool) -> None:
        self._settings = program, limits, strict, memo
        self._idle: list[Batch] = []
        self._lock = allocate_lock()
        self.statistics = Statistics()

    @contextmanager
    def borrow(self) -> Iterator[Batch]:
        """A machine that an exception has interrupted is not taken back."""
        with self._lock:
            batch = self._idle.pop() if self._idle else Batch(Machine(*self._settings))
        yield batch
        with self._lock:
            counts = batch.machine.take_statistics()
            self.statistics = Statistics(*map(add, self.statistics, counts))
            self._idle.append(batch)


def key_of(path: Path) -> bytes:
    """A path as the machine takes it: UTF-8, with a NUL after each atom."""
    try:
        key = "\0".join((*path, "")).encode()
    except UnicodeEncodeError:
        raise UsageError(f"the path {path!r} is not valid Unicode text") from None
    if key.count(0) != len(path):
        raise UsageError(f"the path {path!r} holds a NUL character")
    return key
