"""The `katr` command starts here: it finds the subcommand, runs it, and reports how it ends.

Start-up is most of the time that a small query takes. So a subcommand's module is imported only
when it runs, and imports at its top only what each of its runs needs.
"""

import gc
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

import click

from katr import __version__
from katr.cli.notices import BAD_INPUT, error_text, status_for
from katr.cli.streams import guard_unbuffered_stdout, tell, use_utf8
from katr.errors import KatrError
from katr.files import protecting_inputs
from katr.text.near_misses import did_you_mean

# Under each heading of the help, the commands and their modules in katr/cli/commands/.
# The command NAME is the function NAME_command.
COMMANDS = {
    "Word forms": {
        "generate": "generate",
        "query": "query",
        "analyze": "analyze",
        "lookup": "analyze",
        "gloss": "gloss",
        "list": "list",
    },
    "Writing a theory": {
        "explain": "query",
        "check": "authoring",
        "test": "gold",
        "fit": "gold",
        "diff": "authoring",
        "graph": "authoring",
        "fmt": "authoring",
        "repl": "interactive",
        "serve": "interactive",
    },
    "Paradigm charts": {"chart": "chart"},
    "Compiled theories": {"compile": "compile", "disasm": "compile"},
}
_MODULES = {name: module for section in COMMANDS.values() for name, module in section.items()}

# What a shell reports for a program that SIGINT or SIGPIPE ended.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


class _CommandGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        module = import_module(f"katr.cli.commands.{_MODULES[cmd_name]}")
        command: click.Command = getattr(module, f"{cmd_name}_command")
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name = args[0]
        if name not in _MODULES and not name.startswith("-") and not ctx.resilient_parsing:
            hint = did_you_mean(name, _MODULES)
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
            with formatter.section(heading):
                formatter.write_dl(rows)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        use_utf8()
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> None:
        try:
            # A full disk must be met here, where it is reported, and not as Python exits.
            try:
                with protecting_inputs():
                    super().invoke(ctx)
            except SystemExit:
                sys.stdout.flush()
                raise
            sys.stdout.flush()
        except BrokenPipeError:
            _exit_at_once(_PIPE_CLOSED)
        except KeyboardInterrupt:
            _exit_at_once(_INTERRUPTED)
        except OSError as error:
            tell(error_text(error))
            with suppress(OSError):
                sys.stdout.flush()
            _exit_at_once(BAD_INPUT)
        except (KatrError, MemoryError, UnicodeError) as error:
            tell(error_text(error))
            sys.exit(status_for(error))


def _exit_at_once(status: int) -> NoReturn:
    """End now. Python's own exit would wait for threads and flush a stdout that cannot take it."""
    if sys.stdout is not sys.__stdout__:  # The process is another program's, which has called katr.
        sys.exit(status)
    if status == _INTERRUPTED and os.name == "posix":
        import signal

        # A shell stops a loop only for a child that the signal itself ended.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    os._exit(status)


@click.group(
    "katr",
    cls=_CommandGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Try: katr generate latin Praise",
)
@click.version_option(__version__, prog_name="katr", message="%(prog)s %(version)s")
def main() -> None:
    """Compute word forms from a theory written in DATR or KATR.

    A THEORY is a source file, a compiled .katrc file, or the name of a bundled grammar.
    """


def run() -> None:
    """Run the command line as a process of its own. This is what `katr` calls."""
    if sys.getfilesystemencoding() == "ascii":
        # The C locale says nothing about other bytes, so they are taken for UTF-8.
        sys.argv[1:] = [
            word if os.path.exists(word) else os.fsencode(word).decode(errors="surrogateescape")
            for word in sys.argv[1:]
        ]
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # The caller has closed it.
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    guard_unbuffered_stdout()
    try:
        main(prog_name="katr")
    finally:
        gc.freeze()  # This spares the garbage collection at exit.
