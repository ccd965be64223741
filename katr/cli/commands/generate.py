"""`katr generate` writes the paradigms of a theory's lexemes, in any of the export formats."""

import os
import sys
import time
from typing import Any

import click

from katr.cli.loader import Loader
from katr.cli.notices import FAILED, if_a_form, tell_statistics
from katr.cli.options import (
    all_nodes_option,
    atoms_option,
    complete_node,
    format_option,
    loader_options,
    output_option,
    show_option,
    stats_option,
    tagging_options,
    theory_argument,
)
from katr.cli.streams import is_terminal, not_text_error, open_output, wants_color
from katr.errors import Diagnostic, QueryError, UsageError
from katr.files import refuse_promised_format
from katr.formats.registry import FORMATS, format_of, write
from katr.formats.request import ExportRequest
from katr.runtime.selection import Selection
from katr.theory import Theory

_MOST_JOBS = 1024


def _shard(ctx: click.Context, param: click.Parameter, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    index, _, count = text.partition("/")
    if not (index.isdecimal() and count.isdecimal() and 1 <= int(index) <= int(count)):
        raise click.BadParameter(f"{text!r} is not I/N with I from 1 to N, as in 2/8")
    return int(index), int(count)


def _list_of_formats() -> str:
    lines = (
        f"  {name:9} {export.suffixes[0]:10} {export.description}"
        for name, export in FORMATS.items()
    )
    return "\b\nFormats:\n" + "\n".join(lines)


@click.command(epilog=_list_of_formats())
@theory_argument()
@click.argument("nodes", metavar="[NODE]...", nargs=-1, shell_complete=complete_node)
@show_option
@all_nodes_option
@format_option(*FORMATS, help="By default, as the extension of -o; grid at a terminal; else tsv.")
@output_option
@click.option("--rows", metavar="NAMES", multiple=True, help="The variables that go down a table.")
@click.option("--columns", metavar="NAMES", multiple=True, help="The variables that go across.")
@click.option("--segmented", is_flag=True, help="Put hyphens between the morphs in a table.")
@atoms_option
@tagging_options
@click.option("--lemmas", is_flag=True, help="Write dog+N+Pl in place of Dog+pl (lexc).")
@click.option("--language", metavar="CODE", help="The language's ISO 639-3 code (html, paralex).")
@click.option(
    "-j",
    "--jobs",
    metavar="N",
    type=click.IntRange(1, _MOST_JOBS),
    help="Threads to use. By default, one for each core.",
)
@click.option("--shard", metavar="I/N", callback=_shard, help="Do only part I of N of the lexemes.")
@stats_option
@loader_options
def generate_command(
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

    The cells are those of the theory's #show paths. One without a value is skipped. If one loops
    or passes a limit, or a lexeme has no form at all, the rest is written and the exit status is 1.

    \b
      katr generate latin Praise
      katr generate latin -o latin.html
      katr generate THEORY --show '<$number $case>'
    """
    output = None if output == "-" else output
    notices, at_terminal = loader.notices, is_terminal(output)
    name = format_name or (output and format_of(output)) or _default_format(at_terminal, options)
    if output is None and (name == "paralex" or (name in ("xlsx", "parquet") and at_terminal)):
        raise not_text_error(name)
    if output and not (format_name or format_of(output)) and os.path.splitext(output)[1]:
        refuse_promised_format(output, name)
        notices.unknown_extension(output, name, "--format names another")

    if tags:
        loader.expect(theory, tags=tags)
    loaded = loader.load(theory)
    nodes = nodes or _added_lexemes(loader)
    _check_names(loaded, nodes)
    notices.warn_all(loaded.engine.typos_in_show(options["show"], nodes))
    if tags:
        options["tags"] = loader.tags(tags)
    if at_terminal:
        options |= _terminal_style()

    def on_error(error: QueryError) -> None:
        notices.cell_skipped(error)
        if loaded.strict and output:
            sys.exit(FAILED)

    def on_formless(warnings: list[Diagnostic]) -> None:
        is_empty = not (loaded.statistics.forms or selection.shard)
        notices.run_ended(warnings, is_empty=is_empty)

    started = time.perf_counter()
    with notices.progress(wanted=not at_terminal) as progress:
        selection = Selection(
            nodes or None,
            on_error=on_error,
            on_formless=on_formless,
            progress=progress if progress.enabled else None,
            **{key: options.pop(key) for key in ("show", "all_nodes", "shard", "jobs")},
        )
        request = ExportRequest(loaded, selection, warn=notices.warn, **options)
        if output:
            write(request, name, output)
        else:
            with open_output(None) as stream:
                write(request, name, stream)
    if stats:
        tell_statistics(loaded, time.perf_counter() - started)
    notices.fail_if_incomplete()


def _default_format(at_terminal: bool, options: dict[str, Any]) -> str:
    as_table = at_terminal or any(map(options.get, ("rows", "columns", "segmented")))
    return "grid" if as_table and not options.get("atoms") else "tsv"


def _added_lexemes(loader: Loader) -> tuple[str, ...]:
    """The names of the lexemes that --lexeme adds."""
    if not loader.settings["lexemes"]:
        return ()
    from katr.lexicon.specs import lexeme_name

    return tuple(map(lexeme_name, loader.settings["lexemes"]))


def _check_names(theory: Theory, names: tuple[str, ...]) -> None:
    for name in names:
        try:
            if not theory.engine.nodes_named(name):
                theory.position(name)  # Its error has the near misses.
        except UsageError as error:
            is_feature = name in theory.atoms and name != names[0]
            hint = "to choose cells, use --show or `katr query`" if is_feature else if_a_form(name)
            hint = " Or ".join(filter(None, [error.hint, hint]))
            raise UsageError(error.message, hint, error.option) from None


def _terminal_style() -> dict[str, Any]:
    from shutil import get_terminal_size

    return {"width": get_terminal_size().columns, "color": wants_color()}
