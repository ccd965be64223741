"""The click group: finds each command, and reports each kind of ending."""

from __future__ import annotations

import os
from importlib import import_module
from typing import Any

import click

from katr import __version__
from katr.cli.commands import COMMANDS
from katr.cli.endings import Ending, status_of
from katr.cli.output import use_utf8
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
            elif name in ("help", "version"):
                hint = f"write: katr {' '.join([*args[1:], f'--{name}'])}"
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
        invoke_command = super().invoke

        def work() -> None:
            try:
                invoke_command(ctx)
            except click.exceptions.Exit as ending:
                raise Ending(ending.exit_code) from None
            except click.Abort:
                raise KeyboardInterrupt from None

        ctx.exit(status_of(work))

    def main(self, *args: Any, **kwargs: Any) -> Any:
        use_utf8()
        return super().main(*args, **kwargs)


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
