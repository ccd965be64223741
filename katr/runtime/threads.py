"""Running work on several threads and taking the results in order."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from threading import get_ident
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
    """Like `map`, on threads. Unlike an executor's, it keeps only a few outcomes waiting."""
    items = iter(items)
    first = list(islice(items, jobs))
    if len(first) < 2:
        yield from map(work, chain(first, items))
        return
    from concurrent.futures import ThreadPoolExecutor

    items, process = chain(first, items), os.getpid()
    executor = ThreadPoolExecutor(len(first))
    try:
        ahead = islice(items, ITEMS_AHEAD * len(first))
        waiting = deque(executor.submit(work, item) for item in ahead)
        while waiting:
            yield waiting.popleft().result()
            if os.getpid() != process:
                raise UsageError("a fork has left this stream's threads behind", "start it again")
            waiting.extend(executor.submit(work, item) for item in islice(items, 1))
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
