"""`katr generate`."""

from __future__ import annotations

from typing import Any

import click

from katr.cli.generating import generate
from katr.cli.options import (
    atoms_option,
    complete_node,
    format_option,
    loader_options,
    output_option,
    show_options,
    stats_option,
    tagging_options,
    theory_name,
)
from katr.cli.shortcut import MOST_JOBS
from katr.formats.registry import FORMATS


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
@click.option("--segmented", is_flag=True, help="Put hyphens between the morphs in a table.")
@atoms_option
@tagging_options
@click.option("--lemmas", is_flag=True, help="Write dog+N+Pl in place of Dog+pl (lexc).")
@click.option("--language", metavar="CODE", help="The language's ISO 639-3 code (html, paralex).")
@click.option(
    "-j",
    "--jobs",
    metavar="N",
    type=click.IntRange(1, MOST_JOBS),
    help="Threads to use. By default, one for each core.",
)
@click.option("--shard", metavar="I/N", callback=_shard, help="Do only part I of N of the lexemes.")
@stats_option
@loader_options
def command(**arguments: Any) -> None:
    """Show the paradigms of a theory's lexemes, or write them to a file.

    The cells are those of the theory's #show paths. One without a value is skipped. If one loops
    or passes a limit, or a lexeme has no form at all, the rest is written and the exit status is 1.

    \b
      katr generate latin Praise
      katr generate latin -o latin.html
      katr generate THEORY --show '<$number $case>'
    """
    generate(**arguments)
