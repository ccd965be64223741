"""`katr analyze`."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable

import click

from katr.cli.endings import FAILED
from katr.cli.indexing import build_analyzer, index_option
from katr.cli.loader import Loader
from katr.cli.options import format_option, loader_options, output_option, show_options, theory_name
from katr.cli.output import choose_format, open_output
from katr.cli.stdin import stdin_blocks
from katr.lookup.analyzer import Analyzer
from katr.syntax.queries import query_text
from katr.text.characters import in_nfc
from katr.text.wording import counted
from katr.theory import Theory

_PADDING = (b"\n\n", b" \n", b"\n ", b"\t", b"\xc2\xa0")
_SPACES = re.compile("[ \t\u00a0]+")


@click.command()
@theory_name()
@click.argument("forms", metavar="[FORM]...", nargs=-1)
@click.option("-l", "--loose", is_flag=True, help="Ignore case and diacritics.")
@index_option
@show_options
@format_option("text", "tsv", "jsonl", help="By default, text at a terminal and else tsv.")
@output_option
@loader_options
def command(
    theory: str,
    forms: tuple[str, ...],
    loose: bool,
    index: str | None,
    show: str | None,
    all_nodes: bool,
    format_name: str | None,
    output: str | None,
    loader: Loader,
) -> None:
    """Find every lexeme and cell that gives a word form.

    With no FORM, reads one form a line from stdin. The exit status is 1 if a form is not found.

    \b
      katr analyze latin laudābat
      katr analyze latin --loose laudabat
      katr analyze THEORY --index theory.index < words.txt
    """
    default = "text" if output is None and sys.stdout.isatty() else "tsv"
    name = choose_format(format_name, output, {".jsonl": "jsonl"}, default)
    loaded = loader.load(theory)
    analyzer = build_analyzer(loaded, loader, index, show, all_nodes)
    blocks: Iterable[bytes] = [in_nfc("\n".join(forms) + "\n").encode()]
    if not forms:
        blocks = stdin_blocks(loader.settings["encoding"], loader.notices.warn, "Type word forms")
    unknown = 0
    with open_output(output) as stream:
        for block in map(_trimmed, blocks):
            text, misses = analyzer.analyze_tsv(block, loose=loose)
            unknown += misses
            if name != "tsv":
                words = block.decode().split("\n")[:-1]
                describe = _as_json if name == "jsonl" else _as_text
                text = "".join(describe(word, analyzer, loose, loaded) for word in words).encode()
            stream.write(text)
            stream.flush()
    if unknown:
        if not loader.notices.quiet:
            click.echo(f"no analysis for {counted(unknown, 'form')}", err=True)
        raise click.exceptions.Exit(FAILED)


def _trimmed(block: bytes) -> bytes:
    """The lines without padding and blank lines, which most blocks do not have."""
    if block.startswith((b" ", b"\n")) or any(padding in block for padding in _PADDING):
        lines = (line.strip() for line in _SPACES.sub(" ", block.decode()).split("\n"))
        return "".join(f"{line}\n" for line in lines if line).encode()
    return block


def _as_json(word: str, analyzer: Analyzer, loose: bool, theory: Theory) -> str:
    import json

    analyses = [found._asdict() for found in analyzer.analyze(word, loose=loose)]
    return json.dumps({"input": word, "analyses": analyses}, ensure_ascii=False) + "\n"


def _as_text(word: str, analyzer: Analyzer, loose: bool, theory: Theory) -> str:
    from katr.text.columns import draw_table

    found = analyzer.analyze(word, loose=loose)
    rows = [[each.form, query_text(each.node, each.path, theory.dialect)] for each in found]
    if not rows:
        near = [] if loose else analyzer.analyze(word, loose=True)
        spellings = " or ".join(dict.fromkeys(each.form for each in near))
        rows = [[word, f"not found; --loose finds {spellings}" if near else "not found"]]
    return draw_table(rows) + "\n"
