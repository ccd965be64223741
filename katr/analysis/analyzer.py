"""Reverse queries from Python: from a word form to every lexeme and cell that gives it."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from itertools import islice
from typing import TYPE_CHECKING, BinaryIO

from katr.analysis.finder import FORM_GUESSES, FormFinder, FormSearch
from katr.analysis.folding import Matching
from katr.analysis.index import LemmaNaming, LookupProtocol
from katr.analysis.results import Analysis, Coverage, Guess, Sentence
from katr.arguments import strings
from katr.errors import QueryError, UsageError, input_error
from katr.files import StrPath, atomic_write
from katr.runtime.selection import Selection
from katr.text.characters import normalise
from katr.text.streams import normal_lines
from katr.theory import Theory

if TYPE_CHECKING:
    from katr.analysis.text_runs import TextRun

_LINES_IN_BLOCK = 1000


class Analyzer:
    """An index of a theory's shown cells. Threads may share it, and it can be pickled.

    Args:
        theory: From `katr.load` or `katr.compile`.
        index: A file to read it from. It is built and saved there if the file is absent, damaged
            or made from another theory.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        all_nodes: Whether to include the hidden nodes.
        on_error: Gets each node's first loop, limit or tie, as in `Theory.generate`.
        progress: Called now and then with the cells done and their total.
        lemmas: Whether `lookup` names a cell by lemma, word class and tags, as `dog+N+Pl`, and
            `analyze_tsv` adds that name as a column. `citation` and `tags` imply it.
        citation: The path of the cell that gives the lemma, or one for each word class, in place
            of the theory's #citation.
        tags: Tags by atom, such as `{"plural": "Pl"}`, which override the theory's #tags.
    """

    def __init__(
        self,
        theory: Theory,
        *,
        index: StrPath | None = None,
        show: str | None = None,
        all_nodes: bool = False,
        on_error: Callable[[QueryError], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
        lemmas: bool = False,
        citation: Sequence[str] = (),
        tags: Mapping[str, str] | None = None,
    ) -> None:
        citation = strings(citation)
        naming = LemmaNaming(citation, dict(tags or {})) if lemmas or citation or tags else None
        selection = Selection(show=show, all_nodes=all_nodes, on_error=on_error, progress=progress)
        self._finder = FormFinder(theory, selection, index, naming)

    def analyze(
        self, form: str, *, loose: bool = False, ignore_case: bool = False
    ) -> list[Analysis]:
        """Every cell that gives a form.

        Args:
            form: The word.
            loose: Whether to ignore case and diacritics.
            ignore_case: Whether to ignore case alone.
        """
        matching = Matching.chosen(loose, ignore_case)
        rows = self._finder.ask(lambda index: index.find(form, matching))
        return self._finder.describer.analyses(rows)

    def guess(self, form: str, *, limit: int | None = FORM_GUESSES) -> list[Guess]:
        """The words that would have a form if they were listed, the likeliest first.

        Args:
            form: The word, as the theory would spell it.
            limit: The most guesses to give. With None, all that are found.
        """
        if limit is not None:
            limit = _count("limit", limit)
        return self._finder.guess([form.strip()], limit, is_exact=True)[0]

    def analyze_text(
        self,
        text: str | Iterable[str],
        *,
        loose: bool = False,
        ignore_case: bool = False,
        guesses: int = 0,
    ) -> Iterator[Sentence]:
        """Stream the sentences of running text, with the analyses of each token.

        Args:
            text: A string, or its lines, as an open file gives them.
            loose: Whether to ignore case and diacritics.
            ignore_case: Whether to ignore case alone.
            guesses: The most guesses to give for an unknown word.
        """
        blocks = _text_blocks(text)
        return self._text_run(loose, ignore_case, guesses).sentences(blocks)

    def export_text(
        self,
        text: str | Iterable[str],
        target: StrPath | BinaryIO,
        *,
        format: str | None = None,
        loose: bool = False,
        ignore_case: bool = False,
        guesses: int = 0,
    ) -> Coverage:
        """Write what `katr analyze --text` does, and return its summary.

        Args:
            text: A string, or its lines, as an open file gives them.
            target: A file's name or a binary stream.
            format: "conllu", "tsv", "jsonl" or "text". By default conllu, unless the target's name
                ends in .tsv or .jsonl.
            loose: Whether to ignore case and diacritics.
            ignore_case: Whether to ignore case alone.
            guesses: The most guesses to give for an unknown word.
        """
        blocks = _text_blocks(text)
        run = self._text_run(loose, ignore_case, guesses)
        with _opened_target(target, text) as stream:
            for block in run.written(blocks, format or _format_of(target)):
                stream.write(block)
        return run.coverage

    def _text_run(self, loose: bool, ignore_case: bool, guesses: int) -> TextRun:
        from katr.analysis.text_runs import TextRun

        matching = Matching.chosen(loose, ignore_case)
        return TextRun(FormSearch(self._finder, matching, _count("guesses", guesses)))

    def analyze_tsv(
        self, lines: bytes, *, loose: bool = False, ignore_case: bool = False
    ) -> tuple[bytes, int]:
        """Rows of input, node, path and form, and the number of forms not found.

        A form that is not found gets one row with the other columns empty.

        Args:
            lines: A form on each line, in UTF-8 and NFC.
            loose: Whether to ignore case and diacritics.
            ignore_case: Whether to ignore case alone.
        """
        matching = Matching.chosen(loose, ignore_case)
        return self._finder.ask(lambda index: index.tsv(lines, matching))

    def lookup(
        self,
        lines: bytes,
        *,
        inverse: bool = False,
        echo: bool = True,
        separator: str = "\t",
        word_separator: str = "\n",
        loose: bool = False,
        ignore_case: bool = False,
    ) -> bytes:
        """Answer lines as flookup does.

        Args:
            lines: A form on each line, in UTF-8. They are matched in NFC and echoed as they are.
            inverse: Whether the lines are `Node+a+b`, and the answers forms.
            echo: Whether an answer repeats its input.
            separator: What stands between the input and an answer.
            word_separator: What follows the answers to each line.
            loose: Whether to ignore case and diacritics.
            ignore_case: Whether to ignore case alone.
        """
        lines, matching = _ended(lines), Matching.chosen(loose, ignore_case)
        protocol = LookupProtocol(inverse, echo, separator.encode(), word_separator.encode())
        try:
            text = lines.decode()
        except UnicodeDecodeError as error:
            line = lines.count(b"\n", 0, error.start) + 1
            raise input_error("encoding", "this line is not valid UTF-8", "<lines>", line) from None
        normal = lines if (clean := normal_lines(text)) == text else clean.encode()
        return self._finder.ask(lambda index: index.lookup(normal, lines, matching, protocol))


def _count(name: str, value: int) -> int:
    if value < 0:
        raise UsageError(f"{name} cannot be negative")
    return int(value)


def _ended(lines: bytes) -> bytes:
    return lines + b"\n" if lines and not lines.endswith(b"\n") else lines


def _text_blocks(text: str | Iterable[str]) -> Iterator[str]:
    """A caller's text in blocks of whole lines, in NFC."""
    lines = iter(io.StringIO(text, newline=None) if isinstance(text, str) else text)

    def next_block() -> str:
        block = islice(lines, _LINES_IN_BLOCK)
        return normalise("".join(line.removesuffix("\n") + "\n" for line in block))

    return iter(next_block, "")


def _opened_target(target: StrPath | BinaryIO, text: object) -> AbstractContextManager[BinaryIO]:
    """A stream for the result. The file that is being read is refused, as it would be lost."""
    if not isinstance(target, str | os.PathLike):
        return nullcontext(target)
    if isinstance(text, io.IOBase):
        with suppress(OSError):
            if os.path.samestat(os.fstat(text.fileno()), os.stat(target)):
                raise UsageError(
                    f"{os.fspath(target)} is the text being read", "name another target"
                )
    return atomic_write(target)


def _format_of(target: StrPath | BinaryIO) -> str:
    suffix = os.path.splitext(target)[1] if isinstance(target, str | os.PathLike) else ""
    return {".tsv": "tsv", ".jsonl": "jsonl"}.get(suffix.lower(), "conllu")
