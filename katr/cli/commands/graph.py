"""`katr graph`."""

from __future__ import annotations

import json
import os
import sys
from typing import Any

import click

from katr import authoring
from katr.cli.loader import Loader
from katr.cli.options import (
    complete_node,
    format_option,
    loader_options,
    output_option,
    theory_name,
)
from katr.cli.output import choose_format, open_output
from katr.errors import Diagnostic, UsageError

_FORMATS = ("dot", "svg", "png", "pdf", "json")


@click.command()
@theory_name()
@click.argument("nodes", metavar="[NODE]...", nargs=-1, shell_complete=complete_node)
@click.option("--no-lookups", is_flag=True, help="Draw default inheritance only.")
@click.option("--no-fold", is_flag=True, help="Give each lexeme its own box.")
@format_option(*_FORMATS, help="dot, svg, png, pdf or json. By default, as the extension of -o.")
@output_option
@loader_options
def command(
    theory: str,
    nodes: tuple[str, ...],
    no_lookups: bool,
    no_fold: bool,
    format_name: str | None,
    output: str | None,
    loader: Loader,
) -> None:
    """Draw the inheritance network, or the part that some nodes reach.

    A solid arrow is default inheritance and a dashed one is a lookup. Pictures need Graphviz.

    \b
      katr graph latin -o latin.svg
    """
    name: Any = choose_format(format_name, output, {f".{each}": each for each in _FORMATS}, "dot")
    if name in ("png", "pdf") and output in (None, "-") and sys.stdout.isatty():
        raise UsageError(f"the format {name} is not text; name the output with -o")
    suffix = os.path.splitext(output or "")[1][1:].lower()
    if output and not format_name and suffix not in (*_FORMATS, "gv", ""):
        message = "no format has this extension, so DOT is written; a picture is .svg, .png or .pdf"
        loader.notices.warn(Diagnostic("warning", "format", message, output))
    network = authoring.graph(
        loader.load(theory), nodes or None, lookups=not no_lookups, fold=not no_fold
    )
    if name == "json":
        data = f"{json.dumps(network.to_dict(), ensure_ascii=False)}\n".encode()
    else:
        data = network.to_dot().encode() if name == "dot" else network.render(name)
    with open_output(output) as stream:
        stream.write(data)
