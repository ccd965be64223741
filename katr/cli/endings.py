"""How a command ends: its exit status, and the message for an error."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress

from katr.cli.notices import StoppedByWarning
from katr.cli.output import tell
from katr.errors import InputError, KatrError, QueryError
from katr.files import protecting_inputs

FAILED = 1
BAD_INPUT = 2
# What a shell reports for a program that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
PIPE_CLOSED = 141


class Ending(Exception):
    """Ends a command that has said all that there is to say."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status


def status_of(command: Callable[[], None]) -> int:
    """Run a command, and report how it ends."""
    try:
        try:
            with protecting_inputs():
                command()
            status = 0
        except Ending as ending:
            status = ending.status
        # A full disk must be met here, where it is reported, and not as Python exits.
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        return _stop(PIPE_CLOSED)
    except KeyboardInterrupt:
        return _stop(INTERRUPTED)
    except (KatrError, OSError, MemoryError, UnicodeError) as error:
        tell(error_text(error))
        if isinstance(error, OSError):
            return _stop(BAD_INPUT)
        return FAILED if isinstance(error, QueryError | StoppedByWarning) else BAD_INPUT


def _stop(status: int) -> int:
    """End now. Python's own exit would wait for threads and flush a stdout that cannot take it."""
    if sys.stdout is not sys.__stdout__ or sys.stdout is None:
        return status
    if status == BAD_INPUT:
        with suppress(OSError):
            sys.stdout.flush()
    if status == INTERRUPTED and os.name == "posix":
        import signal

        # A shell stops a loop only for a child that the signal itself ended.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    os._exit(status)


def error_text(error: BaseException) -> str:
    """The message for an error that ends a command or a query."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "error: out of memory"
    if isinstance(error, UnicodeError):
        return "error: an argument is not valid UTF-8 text"
    if isinstance(error, OSError) and error.strerror:
        place = "" if error.filename is None else f"{error.filename}: "
        return f"{place}error: {error.strerror[0].lower()}{error.strerror[1:]}"
    return f"error: {error}"


def if_a_form(name: str) -> str:
    """A hint for a name that no node has, or "" if it starts as nodes' names do."""
    return "" if name[:1].isupper() else "if it is a word form, `katr analyze` finds its lexeme"
