"""`katr query` gives the value of a path at a node, and `katr explain` shows how it comes about."""

import sys
import time
from collections.abc import Sequence
from typing import BinaryIO

import click

from katr.cli.loader import Loader
from katr.cli.notices import (
    BAD_INPUT,
    FAILED,
    Notices,
    error_text,
    if_a_form,
    status_for,
    tell_statistics,
)
from katr.cli.options import (
    atoms_option,
    complete_node,
    format_option,
    loader_options,
    output_option,
    stats_option,
    theory_argument,
)
from katr.cli.streams import choose_format, json_line, open_output, stdin_blocks, tell
from katr.errors import KatrError, QueryError, UsageError
from katr.files import STDIN
from katr.results import Path
from katr.syntax.queries import atom_text
from katr.theory import Theory
from katr.vm._machine import LineWriter

QUERY_FORMATS = ("theorem", "tsv", "jsonl")


@click.command()
@theory_argument()
@click.argument("words", metavar="[QUERY]...", nargs=-1, shell_complete=complete_node)
@format_option(*QUERY_FORMATS, help="By default, theorem, or as the extension of -o.")
@atoms_option
@output_option
@stats_option
@loader_options
def query_command(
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
    loader.expect(theory, stdin=not words)
    loaded = loader.load(theory)
    started = time.perf_counter()
    with open_output(output) as stream:
        answers = _AnswerWriter(loaded, name, atoms, stream, loader.notices)
        if words:
            for text in _queries_in(loaded, words):
                answers.answer(text)
        else:
            for block in stdin_blocks(loader.encoding_of(STDIN), "Type queries as Node:<a b>"):
                answers.answer_block(block)
        if answers.status == BAD_INPUT:
            # Leaving from within the block keeps the old output file.
            sys.exit(BAD_INPUT)
    if stats:
        tell_statistics(loaded, time.perf_counter() - started)
    sys.exit(answers.status)


class _AnswerWriter:
    """The writer of a run's answers. It reports each query that fails, and keeps the status."""

    def __init__(
        self, theory: Theory, format_name: str, atoms: bool, stream: BinaryIO, notices: Notices
    ) -> None:
        self.notices = notices
        self.typos = theory.engine.typos()
        # The line, node and path of each answered query that may hold a slip.
        self.suspects: list[tuple[int, str, Path]] = []
        self.theory = theory
        self.atoms = atoms
        self.stream = stream
        self.status = 0
        self.lines_done = 0
        self.writer: LineWriter | None = None
        if format_name != "tsv":
            from katr.formats import records

            as_json = format_name == "jsonl"
            line = records.json_line() if as_json else records.theorem_line(theory.dialect)
            self.writer = LineWriter(line)

    def answer(self, text: str) -> None:
        try:
            if self.writer:
                self.stream.write(self.theory.engine.answers.line(text, self.writer, self._note))
            else:
                self._write_tsv(text.replace("\n", " ").encode() + b"\n", numbered=False)
        except (QueryError, UsageError) as error:
            self._report(0, error)
        self._warn_of_typos(numbered=False)

    def answer_block(self, block: bytes) -> None:
        if self.writer:
            answers = self.theory.engine.answers
            answers.write(block, self.writer, self.stream.write, self._report, self._note)
        else:
            self._write_tsv(block, numbered=True)
        self._warn_of_typos(numbered=True)
        self.lines_done += block.count(b"\n")
        self.stream.flush()

    def _write_tsv(self, block: bytes, *, numbered: bool) -> None:
        def report(line: int, error: KatrError) -> None:
            self._report(line if numbered else 0, error)

        self.stream.write(self.theory.engine.answers.tsv(block, self.atoms, report, self._note))

    def _note(self, line: int, node: str, path: Path) -> None:
        if self.typos.has_news(path):
            self.suspects.append((line, node, path))

    def _warn_of_typos(self, *, numbered: bool) -> None:
        for line, node, path in self.suspects:
            for warning in self.typos.in_query(node, path):
                self.stream.flush()
                if numbered:
                    warning = warning._replace(file=STDIN, line=self.lines_done + line)
                self.notices.warn(warning)
        self.suspects.clear()

    def _report(self, line: int, error: KatrError) -> None:
        self.stream.flush()
        place = f"{STDIN}:{self.lines_done + line}: " if line else ""
        tell(place + error_text(error))
        if not line and isinstance(error, QueryError):
            _advise(self.theory, error)
        self.status = max(self.status, status_for(error))


@click.command()
@theory_argument()
@click.argument("words", metavar="QUERY", nargs=-1, required=True, shell_complete=complete_node)
@click.option(
    "--depth", metavar="N", type=click.IntRange(0), help="Fold the calls more than N levels down."
)
@click.option("--full", is_flag=True, help="Fold no chain of defaults, and leave nothing out.")
@format_option("text", "json", default="text")
@loader_options
def explain_command(
    theory: str,
    words: tuple[str, ...],
    depth: int | None,
    full: bool,
    format_name: str,
    loader: Loader,
) -> None:
    """Show a form in pieces and how it comes about, or why there is none.

    \b
      katr explain THEORY 'Dog:<plural>'
      katr explain THEORY Dog plural --depth 2
      katr explain latin laudābāmus
    """
    from katr import authoring
    from katr.authoring.advice import query_for_form

    loaded = loader.load(theory)
    query, notes = query_for_form(loaded, " ".join(_with_name_whole(loaded, words) or words))
    explanation = authoring.explain(loaded, query)
    if format_name == "json":
        click.echo(json_line(explanation.to_dict(depth=depth, full=full)), nl=False)
    else:
        click.echo(explanation.to_text(depth=depth, full=full))
    loader.notices.warn_all([*notes, *loaded.engine.typos_in_query(query)])
    if explanation.error:
        _advise(loaded, explanation.error)
        sys.exit(FAILED)


def _with_name_whole(theory: Theory, words: Sequence[str]) -> Sequence[str] | None:
    """The arguments with the first one escaped, if that is a name or a lemma of several words."""
    if " " in words[0].strip() and "<" not in words[0] and theory.engine.nodes_named(words[0]):
        return [atom_text(words[0], theory.dialect), *words[1:]]
    return None


def _queries_in(theory: Theory, words: Sequence[str]) -> Sequence[str]:
    """The queries in the arguments, which are either whole queries or the node and atoms of one."""
    if len(words) > 1 and (escaped := _with_name_whole(theory, words)):
        return [" ".join(escaped)]
    return words if "<" in words[0] or " " in words[0].strip() else [" ".join(words)]


def _advise(theory: Theory, error: QueryError) -> None:
    """Say what to type in place of a query that has no value, if anything suggests itself."""
    from katr.authoring.advice import nearest_query
    from katr.text.display import printable

    is_lone_word = not error.path and error.node not in theory
    if advice := if_a_form(error.node) if is_lone_word else nearest_query(theory, error):
        tell(f"  {printable(advice)}")
