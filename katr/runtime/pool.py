"""Machines for the threads that use one theory."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from katr.errors import UsageError
from katr.limits import DEFAULT_LIMITS, Limits
from katr.results import Path
from katr.vm._machine import Batch, Machine, Program
from katr.vm.sizes import CacheSizes


class Pool:
    """Lends a machine to each thread, as one machine serves one thread at a time.

    With `splits_alternatives`, an #alternative gives two forms and not a text that shows both.
    """

    def __init__(
        self,
        program: Program,
        limits: Limits = DEFAULT_LIMITS,
        strict: bool = False,
        memo: bool = True,
        *,
        splits_alternatives: bool = False,
    ) -> None:
        self._program = program
        self.limits, self.strict, self.memo = limits, strict, memo
        self.splits_alternatives = splits_alternatives
        self.sizes = CacheSizes()
        self._lock = Lock()
        self.idle: list[Batch] = []  # needs no lock, as `pop` and `append` are single steps
        self._machines: list[Machine] = []
        self._counts_of_dropped: Counter[str] = Counter()

    @contextmanager
    def borrow(self) -> Iterator[Batch]:
        """Lend a machine. One that an exception has interrupted is not taken back."""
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
        settings = self._program, self.limits, self.sizes, self.strict, self.memo
        batch = Batch(Machine(*settings, splits_alternatives=self.splits_alternatives))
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
