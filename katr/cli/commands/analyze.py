"""`katr analyze`."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable
from functools import partial

import click

from katr.cli.endings import FAILED
from katr.cli.indexing import search_options
from katr.cli.loader import Loader
from katr.cli.options import format_option, loader_options, output_option, theory_name
from katr.cli.output import choose_format, open_output
from katr.cli.stdin import stdin_blocks
from katr.formats.analyses.finder import Search
from katr.text.characters import in_nfc
from katr.text.wording import counted

_PADDING = (b"\n\n", b" \n", b"\n ", b"\t", b"\xc2\xa0")
_SPACES = re.compile("[ \t\u00a0]+")


@click.command()
@theory_name()
@click.argument("forms", metavar="[FORM]...", nargs=-1)
@click.option("--text", "is_text", is_flag=True, help="Read running text, from files or stdin.")
@format_option(
    "text",
    "tsv",
    "jsonl",
    "conllu",
    help="By default, text at a terminal and else tsv. conllu needs --text.",
)
@output_option
@loader_options
@search_options
def command(
    search: Search,
    forms: tuple[str, ...],
    is_text: bool,
    format_name: str | None,
    output: str | None,
    loader: Loader,
) -> None:
    """Find every lexeme and cell that gives a word form.

    With no FORM, reads one form a line from stdin. The exit status is 1 if a form is not found.
    With --text, the arguments are files, and a summary tells how many of their words are known.

    \b
      katr analyze latin laudābat
      katr analyze latin --loose laudabat
      katr analyze THEORY --index theory.index < words.txt
      katr analyze latin --text story.txt -o story.conllu
    """
    default = "text" if output is None and sys.stdout.isatty() else "tsv"
    extensions = {".jsonl": "jsonl"} | ({".conllu": "conllu"} if is_text else {})
    format_name = choose_format(format_name, output, extensions, default)
    if is_text:
        from katr.cli.running_text import analyze_texts

        analyze_texts(search, forms, format_name, output, loader)
    elif format_name == "conllu":
        raise click.UsageError("CoNLL-U holds sentences, so --format conllu needs --text")
    else:
        _analyze_forms(search, forms, format_name, output, loader)


def _analyze_forms(
    search: Search, forms: tuple[str, ...], format_name: str, output: str | None, loader: Loader
) -> None:
    describe = _describer(search, format_name)
    blocks: Iterable[bytes] = [in_nfc("\n".join(forms) + "\n").encode()]
    if not forms:
        blocks = stdin_blocks(loader.settings["encoding"], loader.notices.warn, "Type word forms")
    unknown = 0
    with open_output(output) as stream:
        for block in map(_trimmed, blocks):
            text, misses = search.finder.index.tsv(block, search.matching)
            unknown += misses
            if describe:
                text = "".join(map(describe, block.decode().split("\n")[:-1])).encode()
            stream.write(text)
            stream.flush()
    if unknown:
        if not loader.notices.quiet:
            click.echo(f"no analysis for {counted(unknown, 'form')}", err=True)
        raise click.exceptions.Exit(FAILED)


def _describer(search: Search, format_name: str) -> Callable[[str], str] | None:
    if format_name == "tsv":
        return None
    from katr.formats.analyses.words import as_json, as_text

    return partial(as_json if format_name == "jsonl" else as_text, search)


def _trimmed(block: bytes) -> bytes:
    """The lines without padding and blank lines, which most blocks do not have."""
    if block.startswith((b" ", b"\n")) or any(padding in block for padding in _PADDING):
        lines = (line.strip() for line in _SPACES.sub(" ", block.decode()).split("\n"))
        return "".join(f"{line}\n" for line in lines if line).encode()
    return block
