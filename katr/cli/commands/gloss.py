"""`katr gloss` gives interlinear glosses, as text or as LaTeX."""

import os
import sys
from collections.abc import Iterable, Iterator
from shutil import get_terminal_size
from typing import TYPE_CHECKING

import click

from katr.cli.loader import Loader
from katr.cli.options import (
    complete_node,
    format_option,
    loader_options,
    output_option,
    theory_argument,
)
from katr.cli.streams import choose_format, write_output

if TYPE_CHECKING:
    from katr.glossing.examples import Gloss

_EXTENSIONS = {".tex": "gb4e", ".tsv": "tsv", ".txt": "text", "": "text"}


@click.command()
@theory_argument()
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
def gloss_command(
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
    from katr.glossing.glosser import Glosser

    if bool(words) == bool(nodes):
        raise click.UsageError("give either the words to gloss or --paradigm NODE")
    if nodes and translation:
        raise click.UsageError("--translation is for a sentence, and not for --paradigm")
    name = choose_format(format_name, output, _EXTENSIONS, "text")
    loader.expect(theory, tags=tags)
    loaded, notices = loader.load(theory), loader.notices
    if output and not format_name and os.path.splitext(output)[1].lower() not in _EXTENSIONS:
        notices.unknown_extension(output, "text", "LaTeX is .tex")
    glosser = Glosser(loaded, loader.tags(tags), loose, notices.cell_skipped)
    if words:
        examples = [glosser.sentence(" ".join(words), translation)]
        for warning in examples[0].warnings:
            notices.warn(warning)
    else:
        examples = [example for node in nodes for example in glosser.paradigm(node)]
    if loaded.strict:
        notices.fail_if_incomplete()
    width = get_terminal_size().columns if output is None and sys.stdout.isatty() else None
    write_output(output, _written(examples, name, width))
    notices.fail_if_incomplete()


def _written(examples: Iterable["Gloss"], format_name: str, width: int | None) -> Iterator[str]:
    from katr.formats.latex import gloss_document
    from katr.text.display import printable

    if format_name == "text":
        yield "\n".join(f"{example.to_text(width=width)}\n" for example in examples)
    elif format_name == "tsv":
        for example in examples:
            columns = ((word.form, word.segmented, word.gloss) for word in example.words)
            lines = zip(*columns, strict=True)
            yield "\t".join(printable(" ".join(line)) for line in lines) + "\n"
    else:
        yield from gloss_document(examples, format_name)
