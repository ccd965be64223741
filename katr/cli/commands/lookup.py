"""`katr lookup`."""

from __future__ import annotations

from typing import Any

import click

from katr import __version__
from katr.analysis.finder import Search
from katr.analysis.index import Protocol
from katr.cli.indexing import search_options
from katr.cli.loader import Loader
from katr.cli.options import Decorator, loader_options, theory_name
from katr.cli.output import open_output
from katr.cli.stdin import stdin_chunks
from katr.files import STDIN
from katr.text.streams import line_blocks, normal_lines


def _without_effect(*names: str, **settings: Any) -> Decorator:
    return click.option(*names, expose_value=False, **settings)


@click.command()
@theory_name()
@click.option("-i", "--inverse", is_flag=True, help="Generate: read Node+a+b, and print forms.")
@click.option("-x", "--no-echo", is_flag=True, help="Do not repeat the input.")
@click.option("-s", "--separator", default="\t", help="Print this between input and output.")
@click.option("-w", "--word-separator", default="\n", help="Print this after each input's answers.")
@_without_effect("-b", "--unbuffered", is_flag=True, help="Answer each line at once, as always.")
@_without_effect("-a", is_flag=True, help="Accepted as by flookup; there is only one net to try.")
@_without_effect("-I", metavar="TYPE", help="Accepted as by flookup; there are no arcs to index.")
@click.version_option(__version__, "-v", "--version", message="katr lookup %(version)s")
@loader_options
@search_options
def command(
    search: Search,
    inverse: bool,
    no_echo: bool,
    separator: str,
    word_separator: str,
    loader: Loader,
) -> None:
    """Analyze or generate as a filter, in place of foma's flookup.

    Each line of stdin gets a line of input, tab and output for each answer, or +? if it has none,
    and then a blank line.

    \b
      echo laudābat | katr lookup latin
      echo Dog+plural | katr lookup -i THEORY
      echo dog+N+Pl | katr lookup -i --lemmas THEORY
    """
    protocol = Protocol(inverse, not no_echo, separator.encode(), word_separator.encode())
    cells = "lemma+Tag+Tag" if search.finder.naming else "Node+a+b"
    chunks = stdin_chunks(f"Type cells as {cells}" if inverse else "Type word forms")
    with open_output(None) as stream:
        for block in line_blocks(chunks, STDIN, loader.encoding_of(STDIN)):
            lines, sent = normal_lines(block).encode(), block.removeprefix("\ufeff").encode()
            stream.write(search.finder.index.lookup(lines, sent, search.matching, protocol))
            stream.flush()
