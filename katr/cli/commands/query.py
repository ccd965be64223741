"""`katr query`."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, BinaryIO

import click

from katr.cli.endings import BAD_INPUT, FAILED, error_text
from katr.cli.options import (
    Loader,
    atoms_option,
    choose_format,
    complete_node,
    format_option,
    loader_options,
    open_output,
    output_option,
    print_statistics,
    stats_option,
    theory_name,
)
from katr.cli.shortcut import queries_in
from katr.errors import KatrError, QueryError, UsageError
from katr.formats.records import Formatter, json_formatter, theorem_formatter

if TYPE_CHECKING:
    from katr.theory import Theory


@click.command()
@theory_name()
@click.argument("words", metavar="[QUERY]...", nargs=-1, shell_complete=complete_node)
@format_option("theorem", "tsv", "jsonl", help="By default, theorem, or as the extension of -o.")
@atoms_option
@output_option
@stats_option
@loader_options
def command(
    theory: str,
    words: tuple[str, ...],
    format_name: str | None,
    atoms: bool,
    output: str | None,
    stats: bool,
    loader: Loader,
) -> None:
    """Ask a theory for the value of a path at a node.

    With no QUERY, reads one query a line from stdin. If one fails, the others still run, and the
    exit status is 1.

    \b
      katr query THEORY 'Dog:<plural>' 'Ox:<plural>'
      katr query THEORY Dog plural
      katr query THEORY --format tsv < queries.txt
    """
    extensions = {".tsv": "tsv", ".jsonl": "jsonl"}
    name = choose_format(format_name, output, extensions, "tsv" if atoms else "theorem")
    loaded = loader.load(theory)
    started = time.perf_counter()
    with open_output(output) as stream:
        answers = _Answers(loaded, name, atoms, stream)
        if words:
            for text in queries_in(words):
                answers.answer(text)
        else:
            from katr.cli.stdin import stdin_blocks

            for block in stdin_blocks(
                loader.settings["encoding"], loader.notices.warn, "Type queries as Node:<a b>"
            ):
                answers.answer_block(block)
        if answers.status == BAD_INPUT:
            # Leaving by an exception keeps the old output file.
            raise click.exceptions.Exit(BAD_INPUT)
    if stats:
        print_statistics(loaded, time.perf_counter() - started)
    raise click.exceptions.Exit(answers.status)


class _Answers:
    """Writes the answers to queries, reports those that have none, and keeps the exit status."""

    def __init__(self, theory: Theory, format_name: str, atoms: bool, stream: BinaryIO) -> None:
        self.theory = theory
        self.atoms = atoms
        self.stream = stream
        self.status = 0
        self.lines_done = 0
        self.formatter: Formatter | None = None
        if format_name != "tsv":
            as_json = format_name == "jsonl"
            self.formatter = json_formatter() if as_json else theorem_formatter(theory)

    def answer(self, text: str, line: int = 0) -> None:
        try:
            if self.formatter:
                self.stream.write(self.formatter(self.theory.query(text)).encode())
            else:
                self._write_tsv(text.replace("\n", " ").encode() + b"\n", numbered=False)
        except (QueryError, UsageError) as error:
            self._report(line, error)

    def answer_block(self, block: bytes) -> None:
        if self.formatter:
            for line, text in enumerate(block.decode().split("\n"), 1):
                if text.strip()[:1] not in ("", "%"):
                    self.answer(text, line)
        else:
            self._write_tsv(block, numbered=True)
        self.lines_done += block.count(b"\n")
        self.stream.flush()

    def _write_tsv(self, block: bytes, *, numbered: bool) -> None:
        def report(line: int, error: KatrError) -> None:
            self._report(line if numbered else 0, error)

        self.stream.write(self.theory.query_tsv(block, atoms=self.atoms, on_error=report))

    def _report(self, line: int, error: KatrError) -> None:
        self.stream.flush()
        place = f"<stdin>:{self.lines_done + line}: " if line else ""
        click.echo(place + error_text(error), err=True)
        self.status = max(self.status, FAILED if isinstance(error, QueryError) else BAD_INPUT)
