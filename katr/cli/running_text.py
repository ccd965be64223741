"""What `katr analyze --text` does once its arguments have been read."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from functools import partial

from katr.analysis.finder import Search
from katr.analysis.texts import TextRun
from katr.cli.loader import Loader
from katr.cli.output import open_output, tell
from katr.cli.progress import Progress
from katr.cli.stdin import stdin_chunks
from katr.errors import input_error
from katr.files import STDIN, protect_input
from katr.text.streams import line_blocks, normal_lines

_DASH = "-"
# Guessing is slow, and the progress bar moves once for each block.
_BLOCK, _GUESSED_BLOCK = 1 << 18, 1 << 12


def analyze_texts(
    search: Search, files: Sequence[str], format_name: str, output: str | None, loader: Loader
) -> None:
    total = sum(_size_of(file) for file in files if file != _DASH)
    run, notices = TextRun(search), loader.notices
    is_watched = output in (None, "-") and sys.stdout.isatty()
    size, done = _GUESSED_BLOCK if search.guesses else _BLOCK, 0

    def file_chunks(file: str) -> Iterator[bytes]:
        nonlocal done
        with open(file, "rb", buffering=0) as source:
            for chunk in iter(partial(source.read, size), b""):
                progress(min(done, total), total)
                done += len(chunk)
                yield chunk

    def blocks_of(file: str) -> Iterator[str]:
        is_stdin = file == _DASH
        chunks = stdin_chunks("Type sentences") if is_stdin else file_chunks(file)
        # Someone who types a line expects its answer, so there each is a paragraph.
        end = "\n" if is_stdin and sys.stdin and sys.stdin.isatty() else ""
        name = STDIN if is_stdin else file
        for block in line_blocks(chunks, name, loader.encoding_of(name)):
            yield normal_lines(block) + end

    with (
        open_output(output) as stream,
        Progress(wanted=not (notices.quiet or is_watched)) as progress,
    ):
        notices.clear_line = progress.clear
        for file in files or [_DASH]:
            for text in run.written(blocks_of(file), format_name, "" if file == _DASH else file):
                stream.write(text)
                stream.flush()
    if not notices.quiet:
        tell(str(run.coverage))


def _size_of(file: str) -> int:
    """A file that is missing is reported before any is read."""
    if os.path.isdir(file) or not os.path.exists(file):
        cause = "it is a folder" if os.path.isdir(file) else "there is no such file"
        hint = "with --text the arguments are files; to give the text itself, pipe it in"
        raise input_error("missing-file", f"cannot read this file: {cause}", file, hint=hint)
    protect_input(file)
    return os.path.getsize(file)
