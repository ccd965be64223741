"""`katr lookup`."""

from __future__ import annotations

import click

from katr.cli.indexing import build_analyzer, index_option
from katr.cli.loader import Loader
from katr.cli.options import loader_options, show_options, theory_name
from katr.cli.output import open_output
from katr.cli.stdin import stdin_blocks


@click.command()
@theory_name()
@click.option("-i", "--inverse", is_flag=True, help="Generate: read Node+a+b, and print forms.")
@click.option("-x", "--no-echo", is_flag=True, help="Do not repeat the input.")
@click.option("-s", "--separator", default="\t", help="Print this between input and output.")
@click.option("-w", "--word-separator", default="\n", help="Print this after each input's answers.")
@click.option(
    "-b",
    "--unbuffered",
    is_flag=True,
    expose_value=False,
    help="Answer each line at once, as is always done.",
)
@index_option
@show_options
@loader_options
def command(
    theory: str,
    inverse: bool,
    no_echo: bool,
    separator: str,
    word_separator: str,
    index: str | None,
    show: str | None,
    all_nodes: bool,
    loader: Loader,
) -> None:
    """Analyze or generate as a filter, in place of foma's flookup.

    Each line of stdin gets a line of input, tab and output for each answer, or +? if it has none,
    and then a blank line.

    \b
      echo laudābat | katr lookup latin
      echo Dog+plural | katr lookup -i THEORY
    """
    analyzer = build_analyzer(loader.load(theory), loader, index, show, all_nodes)
    prompt = "Type cells as Node+a+b" if inverse else "Type word forms"
    with open_output(None) as stream:
        for block in stdin_blocks(loader.settings["encoding"], loader.notices.warn, prompt):
            answers = analyzer.lookup(
                block,
                inverse=inverse,
                echo=not no_echo,
                separator=separator,
                word_separator=word_separator,
            )
            stream.write(answers)
            stream.flush()
