"""How a command ends: its exit status, and the message for an error."""

from katr.errors import InputError

FAILED = 1
BAD_INPUT = 2
# What a shell reports for a program that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
PIPE_CLOSED = 141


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
