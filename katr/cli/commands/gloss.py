"""`katr gloss`."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from shutil import get_terminal_size
from typing import TYPE_CHECKING

import click

from katr.cli.endings import FAILED
from katr.cli.loader import Loader
from katr.cli.options import (
    complete_node,
    format_option,
    loader_options,
    output_option,
    theory_name,
)
from katr.cli.output import choose_format, open_output
from katr.errors import Diagnostic

if TYPE_CHECKING:
    from katr.glossing.examples import Gloss

_FORMATS = {".tex": "gb4e", ".tsv": "tsv", ".txt": "text", "": "text"}


@click.command()
@theory_name()
@click.argument("words", metavar="[WORD]...", nargs=-1, shell_complete=complete_node)
@click.option(
    "--paradigm",
    "nodes",
    metavar="NODE",
    multiple=True,
    shell_complete=complete_node,
    help="Gloss every form of this lexeme, in place of a sentence.",
)
@click.option("-t", "--translation", metavar="TEXT", default="", help="The line that goes below.")
@click.option(
    "--tags",
    metavar="MAP",
    multiple=True,
    help="Labels for atoms, over #tags: 'stem=TH past=PST', or a table of two columns.",
)
@click.option("-l", "--loose", is_flag=True, help="Ignore case and diacritics in finding a form.")
@format_option("text", "gb4e", "expex", "tsv", help="By default, as the extension of -o, or text.")
@output_option
@loader_options
def command(
    theory: str,
    words: tuple[str, ...],
    nodes: tuple[str, ...],
    translation: str,
    tags: tuple[str, ...],
    loose: bool,
    format_name: str | None,
    output: str | None,
    loader: Loader,
) -> None:
    """Give the interlinear gloss of a word or a sentence.

    A WORD is a form or a query. gb4e and expex are LaTeX documents that use those packages.

    \b
      katr gloss latin laudābāmus
      katr gloss latin 'Rose:<accusative sg> laudat' -t 'She praises the rose.' -o example.tex
      katr gloss latin --paradigm Praise -f tsv
    """
    from katr.formats.tags import read_tags
    from katr.glossing.glosser import Glosser

    if bool(words) == bool(nodes):
        raise click.UsageError("give either the words to gloss or --paradigm NODE")
    if nodes and translation:
        raise click.UsageError("--translation is for a sentence, and not for --paradigm")
    name = choose_format(format_name, output, _FORMATS, "text")
    loader.expect(theory, tags=tags)
    loaded, notices = loader.load(theory), loader.notices
    if output and not format_name and os.path.splitext(output)[1].lower() not in _FORMATS:
        message = "no format has this extension, so text is written; LaTeX is .tex"
        notices.warn(Diagnostic("warning", "format", message, output))
    given = read_tags(tags, encoding=loader.settings["encoding"], warn=notices.warn)
    glosser = Glosser(loaded, given, loose, notices.cell_skipped)
    if words:
        examples = [glosser.sentence(" ".join(words), translation)]
        for warning in examples[0].warnings:
            notices.warn(warning)
    else:
        examples = [example for node in nodes for example in glosser.paradigm(node)]
    if notices.is_incomplete and loaded.strict:
        raise click.exceptions.Exit(FAILED)
    width = get_terminal_size().columns if output is None and sys.stdout.isatty() else None
    with open_output(output) as stream:
        stream.write("".join(_written(examples, name, width)).encode())
    if notices.is_incomplete:
        raise click.exceptions.Exit(FAILED)


def _written(examples: Iterable[Gloss], format_name: str, width: int | None) -> Iterator[str]:
    from katr.glossing.examples import latex_document
    from katr.text.display import printable

    if format_name == "text":
        yield "\n".join(f"{example.to_text(width=width)}\n" for example in examples)
    elif format_name == "tsv":
        for example in examples:
            lines = zip(*((w.form, w.segmented, w.gloss) for w in example.words), strict=True)
            yield "\t".join(printable(" ".join(line)) for line in lines) + "\n"
    else:
        yield from latex_document(examples, format_name)
