"""The `katr` command: its table of commands, its exit statuses and its entry point."""

from __future__ import annotations

import gc
import os
import sys
from typing import TYPE_CHECKING, Any

from katr.errors import InputError

if TYPE_CHECKING:
    from katr.cli.group import main as main

# Each command is `command` in the module of its name, which is imported only when it runs.
COMMANDS = {
    "Word forms": [
        "generate",
        "query",
        "analyze",
        "lookup",
        "list",
    ],
    "Writing a theory": [
        "explain",
        "check",
        "test",
        "diff",
        "graph",
        "fmt",
        "repl",
        "serve",
    ],
    "Paradigm charts": ["chart"],
    "Compiled theories": [
        "compile",
        "disasm",
    ],
}

FAILED = 1
BAD_INPUT = 2
# What a shell reports for a program that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
PIPE_CLOSED = 141


def run() -> None:
    """Run the command line."""
    if sys.getfilesystemencoding() == "ascii":
        # The C locale says nothing about other bytes, so they are taken for UTF-8.
        sys.argv[1:] = [
            word if os.path.exists(word) else os.fsencode(word).decode(errors="surrogateescape")
            for word in sys.argv[1:]
        ]
    if sys.stdout is None:
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    if sys.argv[1:2] == ["query"]:
        from katr.cli.shortcut import answer_at_once

        if answer_at_once(sys.argv[2:]):
            gc.freeze()  # spares the collection at exit
            return
    from katr.cli.group import main

    main(prog_name="katr")


def __getattr__(name: str) -> Any:
    # The click group is imported late, so that `run` can do without click.
    if name == "main":
        from katr.cli.group import main

        return main
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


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
