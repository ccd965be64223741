"""The entry point of the `katr` command."""

from __future__ import annotations

import gc
import os
import sys
from typing import TYPE_CHECKING, Any

from katr.cli.endings import status_of
from katr.cli.output import use_utf8
from katr.cli.shortcut import quick_command

if TYPE_CHECKING:
    from katr.cli.group import main as main


def run() -> None:
    """Run the command line."""
    if sys.getfilesystemencoding() == "ascii":
        # The C locale says nothing about other bytes, so they are taken for UTF-8.
        sys.argv[1:] = [
            word if os.path.exists(word) else os.fsencode(word).decode(errors="surrogateescape")
            for word in sys.argv[1:]
        ]
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # the caller has closed it
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if command := quick_command(sys.argv[1:]):
        use_utf8()
        status = status_of(command)
        gc.freeze()  # spares the collection at exit
        sys.exit(status)
    from katr.cli.group import main

    main(prog_name="katr")


def __getattr__(name: str) -> Any:
    # The click group is imported late, so that `run` can do without click.
    if name == "main":
        from katr.cli.group import main

        return main
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
