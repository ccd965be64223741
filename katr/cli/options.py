"""The arguments and options that commands share, so that their names and messages agree.

    @click.command()
    @theory_argument                                  # passes `theory`, loaded
    @format_option("text", "json", default="text")    # passes `format_name`
    @output_option                                    # passes `output`
    def command(theory: Theory, format_name: str, output: str | None) -> None:
        with open_output(output) as stream: ...

A command that loads later, again, or more than one theory takes `@loader_options` instead.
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
from katr.errors import KatrError, UsageError
from katr.files import STDIN
from katr.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from katr.text.encodings import Encodings

Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]

_LIMIT_FLAGS = {field: "--max-" + field.replace("_", "-") for field in Limits._fields}


def apply_options(callback: Callback, *decorators: Decorator) -> Callback:
    for decorator in reversed(decorators):
        callback = decorator(callback)
    return callback


def _encodings(
    ctx: click.Context, param: click.Parameter, given: tuple[str, ...]
) -> Encodings | None:
    if not given:
        return None
    from katr.text.encodings import Encodings

    pairs = (each.rpartition("=") for each in given)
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


warnings_option: Decorator = click.option(
    "--warnings-as-errors", is_flag=True, help="Stop at any warning, and write no file."
)


def limit_options(callback: Callback) -> Callback:
    """Add the --max-… flags, which --help leaves out, and pass `limits`."""

    @wraps(callback)
    def with_limits(**arguments: Any) -> Any:
        limits = Limits(*(arguments.pop(f"max_{field}") for field in Limits._fields))
        return callback(limits=limits, **arguments)

    flags = [
        click.option(flag, type=click.IntRange(1, 2**31 - 1), default=default, hidden=True)
        for flag, default in zip(_LIMIT_FLAGS.values(), DEFAULT_LIMITS, strict=True)
    ]
    return apply_options(with_limits, *flags)


def loader_options(callback: Callback) -> Callback:
    """Add the options that say how theories are read, and pass `loader`."""

    @wraps(callback)
    def with_loader(quiet: bool, warnings_as_errors: bool, **arguments: Any) -> Any:
        names = ("dialect", "encoding", "lexicons", "lexemes", "limits", "strict")
        settings = {name: arguments.pop(name) for name in names}
        notices = Notices(quiet=quiet, warnings_as_errors=warnings_as_errors)
        return callback(loader=Loader(settings, notices), **arguments)

    # Options are listed last applied first, so these go to the front to be listed last.
    own = vars(with_loader).pop("__click_params__", [])
    decorated = apply_options(
        with_loader,
        click.option(
            "--lexicon",
            "lexicons",
            metavar="FILE",
            type=click.Path(readable=False),
            multiple=True,
            help="Add a lexeme for each row of a CSV, TSV or xlsx table.",
        ),
        click.option(
            "--lexeme",
            "lexemes",
            metavar="TEXT",
            multiple=True,
            help="Add one lexeme, as in 'VerbA root=am'.",
        ),
        click.option(
            "--dialect",
            type=click.Choice(["datr", "katr"], case_sensitive=False),
            help="By default, datr for .dtr and .datr files and katr for others.",
        ),
        encoding_option,
        click.option(
            "--strict", is_flag=True, help="Make ties errors; write no file after an error."
        ),
        warnings_option,
        click.option("-q", "--quiet", is_flag=True, help="Print no warnings."),
        limit_options,
    )
    vars(decorated)["__click_params__"] += own
    return decorated


def complete_theory(ctx: click.Context, param: click.Parameter, typed: str) -> list[Any]:
    """Bundled names, or else files: shells cannot offer both at once."""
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
        if os.path.isfile(name) and os.path.getsize(name) > 200_000 and name[-6:] != ".katrc":
            return []
        return [node for node in katr.load(name).nodes if node.startswith(typed)][:500]
    except (KatrError, OSError):
        return []


def theory_name(name: str = "theory", *, required: bool = True) -> Decorator:
    """An argument that names a theory, for `Loader.load`."""
    return click.argument(name, required=required, shell_complete=complete_theory)


def theory_argument(callback: Callback) -> Callback:
    """Add THEORY and the options for reading it, and pass `theory`, loaded."""

    @wraps(callback)
    def with_theory(theory: str, loader: Loader, **arguments: Any) -> Any:
        return callback(theory=loader.load(theory), **arguments)

    return apply_options(with_theory, theory_name(), loader_options)


output_option: Decorator = click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(readable=False),
    help="Write to this file instead of stdout.",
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


def show_options(callback: Callback) -> Callback:
    """Add the options that choose cells and nodes, and pass `show` and `all_nodes`."""
    return apply_options(
        callback,
        click.option(
            "--show", metavar="PATHS", help="Use these paths, as in '<$a $b>', in place of #show."
        ),
        click.option("--all-nodes", is_flag=True, help="Include the hidden nodes."),
    )


def tagging_options(callback: Callback) -> Callback:
    """Add the options for tables of lemmas and tags, and pass `citation` and `tags`."""
    return apply_options(
        callback,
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


def gold_options(callback: Callback) -> Callback:
    """Add the options for reading tables of forms. It adds `gold_format` and `ignore_tags`."""
    return apply_options(
        callback,
        click.option(
            "--gold-format",
            type=click.Choice(["tsv", "unimorph", "wide", "giellalt"], case_sensitive=False),
            help="By default, as each file's name and contents suggest.",
        ),
        tagging_options,
        click.option(
            "--ignore-tags",
            metavar="TAGS",
            multiple=True,
            help="Pass over these tags of the gold files, as in 'v1 Hom* Sem/*'.",
        ),
    )


stats_option: Decorator = click.option(
    "--stats", is_flag=True, help="Print the calls, memo hits and rate on stderr."
)
