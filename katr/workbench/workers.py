"""Running jobs in other processes, where one that takes too long can be stopped."""

import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, ParamSpec, TypeVar

from katr.errors import KatrError

P = ParamSpec("P")
T = TypeVar("T")


class JobStopped(KatrError):
    """A job ran out of time or memory."""


class Worker:
    """A process that runs one job at a time. It keeps its caches until a job has to be stopped."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._turn = threading.Lock()
        self._process: multiprocessing.process.BaseProcess | None = None
        self._abandoned: multiprocessing.process.BaseProcess | None = None

    def run(self, job: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Return or raise what `job` does, or raise `JobStopped`."""
        # Waiting is limited too, or a queue of slow jobs would take all the server's threads.
        if not self._turn.acquire(timeout=self._seconds):
            raise JobStopped("still busy with earlier work; try again in a moment")
        try:
            result: T
            result, error = self._exchange((job, args, kwargs))
        finally:
            self._turn.release()
        if error:
            raise error
        return result

    def abandon(self) -> None:
        """End the job in hand, if there is one. Its `run` raises `JobStopped`."""
        if self._turn.locked() and (process := self._process):
            self._abandoned = process
            process.kill()

    def close(self) -> None:
        """End the process. The next job starts another."""
        process, self._process = self._process, None
        if process:
            process.kill()
            process.join()

    def _exchange(self, message: object) -> Any:
        # One that was killed just as its job ended may still seem alive.
        if not self._process or self._process is self._abandoned or not self._process.is_alive():
            self._start()
        try:
            self._pipe.send(message)
            if self._pipe.poll(self._seconds):
                return self._pipe.recv()
            reason = f"stopped after {self._seconds:g} seconds, which is the time limit"
        except (EOFError, OSError):
            reason = "the work ended early, perhaps for lack of memory"
            if self._process is self._abandoned:
                reason = "newer work took its place"
        self.close()
        raise JobStopped(reason)

    def _start(self) -> None:
        # Forking a process that has threads is unsafe, and Windows cannot.
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        with far_end:
            process = context.Process(target=_work, args=(far_end,), daemon=True)
            process.start()
        self._process = process


def _work(pipe: Connection) -> None:
    # Ctrl-C reaches the whole process group, and is the server's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_server, daemon=True).start()
    while True:
        try:
            job, args, kwargs = pipe.recv()
        except (EOFError, OSError):
            return
        try:
            pipe.send((job(*args, **kwargs), None))
        except MemoryError:
            pipe.send((None, JobStopped("there is not enough memory for this")))
        except (KatrError, OSError) as error:
            pipe.send((None, error))
        except Exception:
            pipe.send((None, RuntimeError(traceback.format_exc())))


def _exit_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
