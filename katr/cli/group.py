"""The click group: finds each command, and reports each kind of ending."""

from __future__ import annotations

import io
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

import click

from katr import __version__
from katr.cli.commands import COMMANDS
from katr.cli.endings import BAD_INPUT, FAILED, INTERRUPTED, PIPE_CLOSED, error_text
from katr.cli.notices import StoppedByWarning
from katr.errors import KatrError, QueryError
from katr.files import protecting_inputs
from katr.text.wording import did_you_mean


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for names in COMMANDS.values() for name in names]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"katr.cli.commands.{cmd_name}").command
        command.name = cmd_name
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, known = args[0], self.list_commands(ctx)
        if name not in known and not name.startswith("-") and not ctx.resilient_parsing:
            hint = did_you_mean(name, known)
            if os.path.isfile(name):
                hint = f"a command comes first, as in: katr generate {name}"
            ctx.fail(f"no such command {name!r}" + (f"; {hint}" if hint else ""))
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, names in COMMANDS.items():
            rows = [
                (name.ljust(8), command.get_short_help_str(formatter.width - 12))
                for name in names
                if (command := self.get_command(ctx, name))
            ]
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                with protecting_inputs():
                    super().invoke(ctx)
                status = 0
            except click.exceptions.Exit as ending:
                status = ending.exit_code
            # A full disk must be met here, where it is reported, and not as Python exits.
            sys.stdout.flush()
            ctx.exit(status)
        except BrokenPipeError:
            _stop(PIPE_CLOSED)
        except (KeyboardInterrupt, click.Abort):
            _stop(INTERRUPTED)
        except (KatrError, OSError, MemoryError, UnicodeError) as error:
            click.echo(error_text(error), err=True)
            if isinstance(error, OSError):
                _stop(BAD_INPUT)
            ctx.exit(FAILED if isinstance(error, QueryError | StoppedByWarning) else BAD_INPUT)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in (sys.stdin, sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                # It is too late to change a stream that the calling program has read from.
                with suppress(io.UnsupportedOperation):
                    errors = "replace" if stream is sys.stdin else "backslashreplace"
                    stream.reconfigure(encoding="utf-8", errors=errors)
        return super().main(*args, **kwargs)


def _stop(status: int) -> NoReturn:
    """End now. Python's own exit would wait for threads and flush a stdout that cannot take it."""
    if sys.stdout is not sys.__stdout__ or sys.stdout is None:
        raise click.exceptions.Exit(status)
    if status == BAD_INPUT:
        with suppress(OSError):
            sys.stdout.flush()
    if status == INTERRUPTED and os.name == "posix":
        import signal

        # A shell stops a loop only for a child that the signal itself ended.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    os._exit(status)


@click.group(
    "katr",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Try: katr generate latin Praise",
)
@click.version_option(__version__, prog_name="katr", message="%(prog)s %(version)s")
def main() -> None:
    """Compute word forms from a theory written in DATR or KATR.

    A THEORY is a source file, a compiled .katrc file, or the name of a bundled grammar.
    """
