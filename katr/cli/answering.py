"""What `katr query` does once its arguments have been read."""

import time
from collections.abc import Sequence
from typing import BinaryIO

from katr.cli.endings import BAD_INPUT, FAILED, Ending, error_text, if_a_form
from katr.cli.loader import Loader
from katr.cli.notices import Notices
from katr.cli.output import choose_format, open_output, print_statistics, tell
from katr.errors import KatrError, QueryError, UsageError
from katr.files import STDIN
from katr.results import Path
from katr.syntax.queries import atom_text
from katr.theory import Theory
from katr.vm._machine import LineWriter

QUERY_FORMATS = ("theorem", "tsv", "jsonl")


def with_name_whole(theory: Theory, words: Sequence[str]) -> Sequence[str] | None:
    """If the first argument is a name or a lemma of several words, the same with it escaped."""
    if " " in words[0].strip() and "<" not in words[0] and theory.engine.nodes_named(words[0]):
        return [atom_text(words[0], theory.dialect), *words[1:]]
    return None


def queries_in(theory: Theory, words: Sequence[str]) -> Sequence[str]:
    """Arguments are either whole queries, or the node and atoms of one."""
    if len(words) > 1 and (escaped := with_name_whole(theory, words)):
        return [" ".join(escaped)]
    return words if "<" in words[0] or " " in words[0].strip() else [" ".join(words)]


def advise(theory: Theory, error: QueryError) -> None:
    """Say what to type in place of a query that has no value, if anything suggests itself."""
    from katr.authoring.advice import nearest_query
    from katr.text.display import printable

    is_lone_word = not error.path and error.node not in theory
    if advice := if_a_form(error.node) if is_lone_word else nearest_query(theory, error):
        tell(f"  {printable(advice)}")


def answer(
    theory: str,
    words: tuple[str, ...],
    loader: Loader,
    format_name: str | None = None,
    atoms: bool = False,
    output: str | None = None,
    stats: bool = False,
) -> None:
    extensions = {".tsv": "tsv", ".jsonl": "jsonl"}
    name = choose_format(format_name, output, extensions, "tsv" if atoms else "theorem")
    loader.expect(theory, stdin=not words)
    loaded = loader.load(theory)
    started = time.perf_counter()
    with open_output(output) as stream:
        answers = _Answers(loaded, name, atoms, stream, loader.notices)
        if words:
            for text in queries_in(loaded, words):
                answers.answer(text)
        else:
            from katr.cli.stdin import stdin_blocks

            for block in stdin_blocks(loader.encoding_of(STDIN), "Type queries as Node:<a b>"):
                answers.answer_block(block)
        if answers.status == BAD_INPUT:
            # Leaving by an exception keeps the old output file.
            raise Ending(BAD_INPUT)
    if stats:
        print_statistics(loaded, time.perf_counter() - started)
    raise Ending(answers.status)


class _Answers:
    """Writes the answers to queries, reports those that have none, and keeps the exit status."""

    def __init__(
        self, theory: Theory, format_name: str, atoms: bool, stream: BinaryIO, notices: Notices
    ) -> None:
        self.notices = notices
        self.typos = theory.engine.typos()
        self.suspects: list[tuple[int, str, Path]] = []
        self.theory = theory
        self.atoms = atoms
        self.stream = stream
        self.status = 0
        self.lines_done = 0
        self.writer: LineWriter | None = None
        if format_name != "tsv":
            from katr.formats.records import json_line, theorem_line

            as_json = format_name == "jsonl"
            self.writer = LineWriter(json_line() if as_json else theorem_line(theory.dialect))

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
                    warning = warning._replace(file="<stdin>", line=self.lines_done + line)
                self.notices.warn(warning)
        self.suspects.clear()

    def _report(self, line: int, error: KatrError) -> None:
        self.stream.flush()
        place = f"<stdin>:{self.lines_done + line}: " if line else ""
        tell(place + error_text(error))
        if not line and isinstance(error, QueryError):
            advise(self.theory, error)
        self.status = max(self.status, FAILED if isinstance(error, QueryError) else BAD_INPUT)
