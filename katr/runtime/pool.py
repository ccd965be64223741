"""Machines for the threads that use one theory."""

from __future__ import annotations

from _thread import allocate_lock
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from katr.errors import UsageError
from katr.limits import Limits
from katr.results import Path
from katr.vm._machine import Batch, Machine, Program
from katr.vm.sizes import CacheSizes


class Pool:
    def __init__(self, program: Program, limits: Limits, strict: bool, memo: bool) -> None:
        self.splits_alternatives = False
        self.sizes = CacheSizes()
        self._settings = program, limits, self.sizes, strict, memo
        self._lock = allocate_lock()
        self.idle: list[Batch] = []  # needs no lock, as `pop` and `append` are single steps
        self._machines: list[Machine] = []
        self._counts_of_dropped: Counter[str] = Counter()

    @contextmanager
    def borrow(self) -> Iterator[Batch]:
        """A machine that an exception has interrupted is not taken back."""
        try:
            batch = self.idle.pop()
        except IndexError:
            batch = self.new_batch()
        try:
            yield batch
        except BaseException:
            self.drop(batch)
            raise
        self.idle.append(batch)

    def new_batch(self) -> Batch:
        batch = Batch(Machine(*self._settings, splits_alternatives=self.splits_alternatives))
        with self._lock:
            self._machines.append(batch.machine)
        return batch

    def drop(self, batch: Batch) -> None:
        with self._lock:
            self._machines.remove(batch.machine)
            self._counts_of_dropped.update(batch.machine.counts())

    def counts(self) -> Counter[str]:
        """The sums of its machines' counters."""
        with self._lock:
            counts = self._counts_of_dropped.copy()
            for machine in self._machines:
                counts.update(machine.counts())
        return counts


def key_of(path: Path) -> bytes:
    """A path as the machine takes it: UTF-8, with a NUL after each atom."""
    try:
        key = "\0".join((*path, "")).encode()
    except UnicodeEncodeError:
        raise UsageError(f"the path {path!r} is not valid Unicode text") from None
    if key.count(0) != len(path):
        raise UsageError(f"the path {path!r} holds a NUL character")
    return key
