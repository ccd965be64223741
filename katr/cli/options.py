"""The arguments and options that commands share, so that their names and help agree.

A command is written like this. `@loader_options` comes last, so that the help lists them last.

    @click.command()
    @theory_argument()                                # passes `theory`, its name
    @format_option("text", "json", default="text")    # passes `format_name`
    @output_option                                    # passes `output`
    @loader_options                                   # passes `loader`
    def count_command(theory: str, format_name: str, output: str | None, loader: Loader) -> None:
        write_output(output, [f"{len(loader.load(theory).lexemes)}"])
"""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

import katr
from katr.cli.loader import Loader
from katr.cli.notices import Notices
from katr.errors import KatrError, UsageError, raising_of
from katr.files import STDIN
from katr.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from katr.text.encodings import Encodings

Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]

# A file's name. katr opens the file itself, and has its own messages if it cannot.
FILE = click.Path(readable=False)

_LARGEST_SOURCE_TO_COMPLETE = 200_000
_MOST_COMPLETIONS = 500


def together(*decorators: Decorator) -> Decorator:
    """One decorator that adds several options, in the order given."""

    def add_all(callback: Callback) -> Callback:
        for decorator in reversed(decorators):
            callback = decorator(callback)
        return callback

    return add_all


# Arguments, and what a shell completes them with.


def theory_argument(name: str = "theory", *, required: bool = True) -> Decorator:
    """An argument that names a theory, for `Loader.load`."""
    return click.argument(name, required=required, shell_complete=_complete_theory)


def _complete_theory(ctx: click.Context, param: click.Parameter, typed: str) -> list[Any]:
    """The bundled names, or else files: shells cannot offer both at once."""
    from glob import escape, glob

    from click.shell_completion import CompletionItem

    from katr.bundled import theories

    names = [name for name in theories() if typed and name.startswith(typed)]
    if names and not glob(escape(typed) + "*"):
        return names
    return [CompletionItem(typed, type="file")]


def complete_node(ctx: click.Context, param: click.Parameter, typed: str) -> list[str]:
    """The nodes of the THEORY already typed, if it is quick to load."""
    name = ctx.params.get("theory") or ""
    try:
        is_source = os.path.isfile(name) and not name.lower().endswith(".katrc")
        if is_source and os.path.getsize(name) > _LARGEST_SOURCE_TO_COMPLETE:
            return []
        nodes = katr.load(name).nodes
    except (KatrError, OSError):
        return []
    return [node for node in nodes if node.startswith(typed)][:_MOST_COMPLETIONS]


# How the input is read.


def _encodings(
    ctx: click.Context, param: click.Parameter, given: tuple[str, ...]
) -> Encodings | None:
    if not given:
        return None
    from katr.text.encodings import Encodings

    pairs = (text.rpartition("=") for text in given)
    try:
        return Encodings.named(
            (STDIN if file == "-" else file or None, name) for file, _, name in pairs
        )
    except UsageError as error:
        raise click.BadParameter(str(error)) from None


encoding_option: Decorator = click.option(
    "--encoding",
    metavar="[FILE=]NAME",
    multiple=True,
    callback=_encodings,
    help="The encoding of a file that is not UTF-8. NAME alone is for the one table or text, "
    "or else the theory.",
)

dialect_option: Decorator = click.option(
    "--dialect",
    type=click.Choice(["datr", "katr"], case_sensitive=False),
    help="By default, datr for .dtr and .datr files and katr for others.",
)

warnings_option: Decorator = click.option(
    "--warnings-as-errors", is_flag=True, help="Stop at any warning, and write no file."
)


def limit_options(callback: Callback) -> Callback:
    """Add the --max-… flags, which --help leaves out, and pass `limits`."""

    @wraps(callback)
    def with_limits(**arguments: Any) -> Any:
        limits = Limits(*(arguments.pop(f"max_{field}") for field in Limits._fields))
        return callback(limits=limits, **arguments)

    number = click.IntRange(1, 2**31 - 1)
    flags = [
        click.option(raising_of(field).flag, type=number, default=default, hidden=True)
        for field, default in DEFAULT_LIMITS._asdict().items()
    ]
    return together(*flags)(with_limits)


def loader_options(callback: Callback) -> Callback:
    """Add the options that say how theories are read, and pass `loader`."""

    @click.option(
        "--lexicon",
        "lexicons",
        metavar="FILE",
        type=FILE,
        multiple=True,
        help="Add a lexeme for each row of a CSV, TSV or xlsx table.",
    )
    @click.option(
        "--lexeme",
        "lexemes",
        metavar="TEXT",
        multiple=True,
        help="Add one lexeme, as in 'VerbA root=am'.",
    )
    @dialect_option
    @encoding_option
    @click.option("--strict", is_flag=True, help="Make ties errors; write no file after an error.")
    @warnings_option
    @click.option("-q", "--quiet", is_flag=True, help="Print no warnings.")
    @limit_options
    @wraps(callback)
    def with_loader(quiet: bool, warnings_as_errors: bool, **arguments: Any) -> Any:
        names = ("dialect", "encoding", "lexicons", "lexemes", "limits", "strict")
        settings = {name: arguments.pop(name) for name in names}
        notices = Notices(quiet=quiet, warnings_as_errors=warnings_as_errors)
        return callback(loader=Loader(settings, notices), **arguments)

    return with_loader


# Which cells are meant, and what they are called.

show_option: Decorator = click.option(
    "--show", metavar="PATHS", help="Use these paths, as in '<$a $b>', in place of #show."
)

all_nodes_option: Decorator = click.option(
    "--all-nodes", is_flag=True, help="Include the hidden nodes."
)

tagging_options = together(
    click.option(
        "--citation",
        metavar="PATH",
        multiple=True,
        help="The cell that gives the lemma. Repeat it for each word class.",
    ),
    click.option(
        "--tags",
        metavar="MAP",
        multiple=True,
        help="Tags for atoms and word classes, over #tags: 'past=PST Verb=V', "
        "or a table of two columns.",
    ),
)


# What is written, and where.

output_option: Decorator = click.option(
    "-o", "--output", metavar="FILE", type=FILE, help="Write to this file instead of stdout."
)


def format_option(*names: str, default: str | None = None, help: str = "") -> Decorator:
    """Add --format, and pass `format_name`."""
    return click.option(
        "-f",
        "--format",
        "format_name",
        type=click.Choice(names, case_sensitive=False),
        default=default,
        show_default=default is not None,
        metavar="NAME" if len(names) > 4 else None,
        help=help or "The format of the output.",
    )


atoms_option: Decorator = click.option(
    "--atoms", is_flag=True, help="Give the value's atoms in place of the form."
)

stats_option: Decorator = click.option(
    "--stats", is_flag=True, help="Print the calls, memo hits and rate on stderr."
)
