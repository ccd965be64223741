"""`katr generate`."""

from __future__ import annotations

import os
import shutil
import sys
import time
from typing import Any

import click

from katr.cli.endings import FAILED
from katr.cli.options import (
    Loader,
    atoms_option,
    complete_node,
    format_option,
    loader_options,
    open_output,
    output_option,
    print_statistics,
    show_options,
    stats_option,
    tagging_options,
    theory_name,
)
from katr.cli.progress import Progress
from katr.errors import Diagnostic, QueryError, UsageError
from katr.formats.registry import FORMATS, format_of, write
from katr.formats.request import Request


def _shard(ctx: click.Context, param: click.Parameter, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    index, _, count = text.partition("/")
    if not (index.isdecimal() and count.isdecimal() and 1 <= int(index) <= int(count)):
        raise click.BadParameter(f"{text!r} is not I/N with I from 1 to N, as in 2/8")
    return int(index), int(count)


@click.command(
    epilog="\b\nFormats:\n"
    + "\n".join(f"  {name:9} {f.suffixes[0]:10} {f.description}" for name, f in FORMATS.items())
)
@theory_name()
@click.argument("nodes", metavar="[NODE]...", nargs=-1, shell_complete=complete_node)
@show_options
@format_option(*FORMATS, help="By default, as the extension of -o; grid at a terminal; else tsv.")
@output_option
@click.option("--rows", metavar="NAMES", multiple=True, help="The variables that go down a table.")
@click.option("--columns", metavar="NAMES", multiple=True, help="The variables that go across.")
@atoms_option
@tagging_options
@click.option("--language", metavar="CODE", help="The language's ISO 639-3 code (paralex).")
@click.option(
    "-j",
    "--jobs",
    metavar="N",
    type=click.IntRange(1, 1024),
    help="Threads to use. By default, one for each core.",
)
@click.option("--shard", metavar="I/N", callback=_shard, help="Do only part I of N of the lexemes.")
@stats_option
@loader_options
def command(
    theory: str,
    nodes: tuple[str, ...],
    format_name: str | None,
    output: str | None,
    tags: tuple[str, ...],
    stats: bool,
    loader: Loader,
    **options: Any,
) -> None:
    """Show the paradigms of a theory's lexemes, or write them to a file.

    The cells are those of the theory's #show paths. One without a value is skipped, and a lexeme
    with no form at all gets a warning.

    \b
      katr generate latin Praise
      katr generate latin -o latin.html
      katr generate THEORY --show '<$number $case>'
    """
    output = None if output == "-" else output
    at_terminal = output is None and sys.stdout.isatty()
    name = format_name or (output and format_of(output)) or _default_format(at_terminal, options)
    if output is None and (name == "paralex" or (name == "xlsx" and at_terminal)):
        raise UsageError(f"the format {name} is not text; name the output with -o")
    if output and not (format_name or format_of(output)) and os.path.splitext(output)[1]:
        message = f"no format has this extension, so {name} is written; --format names another"
        loader.notices.warn(Diagnostic("warning", "format", message, output))
    loaded = loader.load(theory)
    if loader.settings["lexemes"] and not nodes:
        from katr.compiler.lexeme_specs import lexeme_name

        nodes = tuple(map(lexeme_name, loader.settings["lexemes"]))
    if tags:
        from katr.formats.tags import read_tags

        options["tags"] = read_tags(
            tags, encoding=loader.settings["encoding"], warn=loader.notices.warn
        )
    if at_terminal:
        options["width"] = shutil.get_terminal_size().columns
        options["color"] = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"

    started = time.perf_counter()
    notices = loader.notices

    def on_error(error: QueryError) -> None:
        notices.cell_skipped(error)
        if loaded.strict and output:
            raise click.exceptions.Exit(FAILED)

    def on_formless(warnings: list[Diagnostic]) -> None:
        notices.run_ended(warnings, is_empty=not (loaded.statistics.forms or selection["shard"]))

    with Progress(wanted=not at_terminal and not notices.quiet) as progress:
        notices.clear_line = progress.clear
        selection = {key: options.pop(key) for key in ("show", "all_nodes", "shard", "jobs")}
        selection |= {"on_error": on_error, "on_formless": on_formless}
        selection["progress"] = progress if progress.enabled else None
        request = Request(loaded, nodes or None, selection, **options)
        if output:
            write(request, name, output)
        else:
            with open_output(None) as stream:
                write(request, name, stream)
    if stats:
        print_statistics(loaded, time.perf_counter() - started)
    if notices.skipped_nodes and loaded.strict:
        raise click.exceptions.Exit(FAILED)


def _default_format(at_terminal: bool, options: dict[str, Any]) -> str:
    as_table = at_terminal or options["rows"] or options["columns"]
    return "grid" if as_table and not options["atoms"] else "tsv"
