"""Jobs run in other processes, because only there can one that takes too long be stopped."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future
from typing import Any, ParamSpec, TypeVar

from pebble import ProcessExpired, ProcessPool

from katr.errors import KatrError

P = ParamSpec("P")
T = TypeVar("T")

# The pool keeps the time limit. These further seconds pass only if it has lost the job.
_GRACE = 30


class JobStopped(KatrError):
    """A job ran out of time or memory, or was given up."""


class Worker:
    """A process that runs one job at a time. It keeps its caches until a job has to be stopped."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._pool = _new_pool()
        self._latest: Future[Any] | None = None
        self._turn = threading.Lock()

    def run(self, job: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Return or raise what `job` does, or raise `JobStopped`."""
        # Jobs wait here, as the pool starts even one that was cancelled in its queue.
        # Waiting is limited too, or a queue of slow jobs would take all the server's threads.
        if not self._turn.acquire(timeout=self._seconds):
            raise JobStopped("still busy with earlier work", "try again in a moment")
        try:
            if not self._pool.active:  # A pool gives up if its process dies between two jobs.
                self.close()
                self._pool = _new_pool()
            future: Future[T] = self._pool.submit(job, self._seconds, *args, **kwargs)
            self._latest = future
            return future.result(self._seconds + _GRACE)
        except TimeoutError:
            reason = f"stopped after {self._seconds:g} seconds, which is the time limit"
        except CancelledError:
            reason = "newer work took its place"
        except MemoryError:
            reason = "there is not enough memory for this"
        except (ProcessExpired, BrokenExecutor):
            reason = "the work ended early, perhaps for lack of memory"
        finally:
            self._turn.release()
        raise JobStopped(reason)

    def abandon(self) -> None:
        """End the job in hand, if there is one. Its `run` raises `JobStopped`."""
        if self._latest:
            self._latest.cancel()

    def close(self) -> None:
        self._pool.stop()  # type: ignore[no-untyped-call]
        self._pool.join()


def _new_pool() -> ProcessPool:
    """A pool of one process, which starts with the first job."""
    # Forking a process that has threads is unsafe, and Windows cannot.
    context = multiprocessing.get_context("spawn")
    return ProcessPool(max_workers=1, initializer=_prepare_process, context=context)


def _prepare_process() -> None:
    # The pool's own handler is Python code, which would have to wait for the machine to finish.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_server, daemon=True).start()


def _exit_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
