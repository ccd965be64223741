"""Running work on several threads and taking the results in order."""

from __future__ import annotations

import os
from _thread import get_ident
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from katr.errors import UsageError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# For each thread. An item may take a millisecond, and waking the taker can take as long.
ITEMS_AHEAD = 4


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count(jobs: int | None) -> int:
    return max(jobs or available_cores(), 1)


class PerThread(dict[int, Item]):
    """An object for each thread that asks. Unlike with `threading.local`, all can be read after."""

    def __init__(self, make: Callable[[], Item]) -> None:
        self._make = make

    def own(self) -> Item:
        if get_ident() not in self:
            self[get_ident()] = self._make()
        return self[get_ident()]


def ordered_map(
    work: Callable[[Item], Outcome], items: Iterable[Item], jobs: int
) -> Iterator[Outcome]:
    """Like `map`, running a little ahead. Unlike an executor's, its threads never delay an exit."""
    items = iter(items)
    first = list(islice(items, jobs))
    if len(first) < 2:
        yield from map(work, chain(first, items))
        return
    from queue import SimpleQueue
    from threading import Thread

    tasks: SimpleQueue[tuple[Item, SimpleQueue[tuple[Outcome] | BaseException]] | None]
    tasks = SimpleQueue()
    stopped, process = False, os.getpid()

    def serve() -> None:
        while (task := tasks.get()) and not stopped:
            try:
                task[1].put((work(task[0]),))
            except BaseException as error:
                task[1].put(error)

    waiting: deque[SimpleQueue[tuple[Outcome] | BaseException]] = deque()
    items = chain(first, items)
    try:
        for _ in first:
            Thread(target=serve, daemon=True).start()
        while True:
            for item in islice(items, ITEMS_AHEAD * len(first) - len(waiting)):
                waiting.append(SimpleQueue())
                tasks.put((item, waiting[-1]))
            if not waiting:
                return
            outcome = waiting.popleft().get()
            if isinstance(outcome, BaseException):
                raise outcome
            yield outcome[0]
            if os.getpid() != process:
                raise UsageError("a fork has left this stream's threads behind; start it again")
    finally:
        stopped = True
        for _ in first:
            tasks.put(None)
