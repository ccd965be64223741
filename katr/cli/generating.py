"""What `katr generate` does once its arguments have been read."""

import os
import sys
import time
from typing import Any

from katr.cli.endings import FAILED, Ending, if_a_form
from katr.cli.loader import Loader
from katr.cli.output import open_output, print_statistics
from katr.cli.progress import Progress
from katr.errors import Diagnostic, QueryError, UsageError
from katr.files import refuse_promised_format
from katr.formats.registry import format_of, write
from katr.formats.request import Request
from katr.theory import Theory


def generate(
    theory: str,
    nodes: tuple[str, ...],
    loader: Loader,
    format_name: str | None = None,
    output: str | None = None,
    tags: tuple[str, ...] = (),
    stats: bool = False,
    **options: Any,
) -> None:
    output = None if output == "-" else output
    at_terminal = output is None and sys.stdout.isatty()
    name = format_name or (output and format_of(output)) or _default_format(at_terminal, options)
    if output is None and (name == "paralex" or (name in ("xlsx", "parquet") and at_terminal)):
        raise UsageError(f"the format {name} is not text; name the output with -o")
    if output and not (format_name or format_of(output)) and os.path.splitext(output)[1]:
        refuse_promised_format(output, name)
        message = f"no format has this extension, so {name} is written; --format names another"
        loader.notices.warn(Diagnostic("warning", "format", message, output))
    if tags:
        loader.expect(theory, tags=tags)
    loaded = loader.load(theory)
    if loader.settings.get("lexemes") and not nodes:
        from katr.lexicon.lexeme_specs import lexeme_name

        nodes = tuple(map(lexeme_name, loader.settings["lexemes"]))
    _check_names(loaded, nodes)
    loader.notices.warn_all(loaded.engine.typos_in_show(options.get("show"), nodes))
    if tags:
        from katr.formats.tags import read_tags

        options["tags"] = read_tags(
            tags, encoding=loader.settings["encoding"], warn=loader.notices.warn
        )
    if at_terminal:
        from shutil import get_terminal_size

        options["width"] = get_terminal_size().columns
        options["color"] = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"

    started = time.perf_counter()
    notices = loader.notices

    def on_error(error: QueryError) -> None:
        notices.cell_skipped(error)
        if loaded.strict and output:
            raise Ending(FAILED)

    def on_formless(warnings: list[Diagnostic]) -> None:
        is_empty = not (loaded.statistics.forms or selection.get("shard"))
        notices.run_ended(warnings, is_empty=is_empty)

    with Progress(wanted=not at_terminal and not notices.quiet) as progress:
        notices.clear_line = progress.clear
        keys = ("show", "all_nodes", "shard", "jobs")
        selection = {key: options.pop(key) for key in keys if key in options}
        selection |= {"on_error": on_error, "on_formless": on_formless}
        selection["progress"] = progress if progress.enabled else None
        request = Request(loaded, nodes or None, selection, warn=notices.warn, **options)
        if output:
            write(request, name, output)
        else:
            with open_output(None) as stream:
                write(request, name, stream)
    if stats:
        print_statistics(loaded, time.perf_counter() - started)
    if notices.is_incomplete:
        raise Ending(FAILED)


def _check_names(theory: Theory, names: tuple[str, ...]) -> None:
    for name in names:
        try:
            if not theory.engine.nodes_named(name):
                theory.position(name)  # Its error has the near misses.
        except UsageError as error:
            is_feature = name in theory.atoms and name != names[0]
            hint = "to choose cells, use --show or `katr query`" if is_feature else if_a_form(name)
            raise UsageError(f"{error}\n  {hint}".rstrip()) from None


def _default_format(at_terminal: bool, options: dict[str, Any]) -> str:
    as_table = at_terminal or any(map(options.get, ("rows", "columns", "segmented")))
    return "grid" if as_table and not options.get("atoms") else "tsv"
