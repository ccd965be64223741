"""`katr query`."""

from __future__ import annotations

from typing import Any

import click

from katr.cli.answering import QUERY_FORMATS, answer
from katr.cli.options import (
    atoms_option,
    complete_node,
    format_option,
    loader_options,
    output_option,
    stats_option,
    theory_name,
)


@click.command()
@theory_name()
@click.argument("words", metavar="[QUERY]...", nargs=-1, shell_complete=complete_node)
@format_option(*QUERY_FORMATS, help="By default, theorem, or as the extension of -o.")
@atoms_option
@output_option
@stats_option
@loader_options
def command(**arguments: Any) -> None:
    """Ask a theory for the value of a path at a node.

    With no QUERY, reads one query a line from stdin. If one fails, the others still run, and the
    exit status is 1.

    \b
      katr query THEORY 'Dog:<plural>' 'Ox:<plural>'
      katr query THEORY Dog plural
      katr query THEORY --format tsv < queries.txt
    """
    answer(**arguments)
