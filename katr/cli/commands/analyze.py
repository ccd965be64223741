"""`katr analyze` and `katr lookup` go from forms back to lexemes and cells.

Both first build an index of the theory's inflection tables, or open one that was saved.
"""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import click

from katr import __version__
from katr.analysis.finder import FORM_GUESSES, TEXT_GUESSES, FormFinder, FormSearch
from katr.analysis.folding import Matching
from katr.analysis.index import FormIndex, LemmaNaming, LookupProtocol
from katr.cli.loader import Loader
from katr.cli.notices import FAILED
from katr.cli.options import (
    FILE,
    Decorator,
    all_nodes_option,
    format_option,
    loader_options,
    output_option,
    show_option,
    theory_argument,
    together,
)
from katr.cli.streams import choose_format, is_terminal, open_output, stdin_blocks, stdin_chunks
from katr.errors import QueryError, input_error
from katr.files import STDIN, protect_input
from katr.runtime.selection import Selection
from katr.stages import watched_by
from katr.text.characters import in_nfc
from katr.text.wording import counted
from katr.theory import Theory

_FORMS_AT_A_TIME = 500  # Guessing a whole block could take minutes.
# The bytes of a text that are read at a time. The progress bar moves once for each block.
_TEXT_BLOCK, _GUESSED_TEXT_BLOCK = 1 << 18, 1 << 12
_PADDING = (b"\n\n", b" \n", b"\n ", b"\t", b"\xc2\xa0")
_SPACES = re.compile("[ \t\u00a0]+")

_index_options = together(
    click.option("-l", "--loose", is_flag=True, help="Ignore case and diacritics."),
    click.option("--ignore-case", is_flag=True, help="Ignore case alone."),
    click.option("--lemmas", is_flag=True, help="Name cells by lemma and tags: dog+N+Pl."),
    click.option(
        "--citation",
        metavar="PATH",
        multiple=True,
        help="The cell that gives the lemma, in place of #citation. Implies --lemmas.",
    ),
    click.option(
        "--tags",
        metavar="MAP",
        multiple=True,
        help="Tags for atoms: 'plural=Pl past=Prt', or a table. Implies --lemmas.",
    ),
    click.option(
        "--index",
        metavar="FILE",
        type=FILE,
        help="Keep the index in this file. It is rebuilt when the theory changes.",
    ),
    show_option,
    all_nodes_option,
)


def _open_index(
    theory: str,
    loader: Loader,
    *,
    loose: bool,
    ignore_case: bool,
    lemmas: bool,
    citation: tuple[str, ...],
    tags: tuple[str, ...],
    index: str | None,
    show: str | None,
    all_nodes: bool,
) -> FormSearch:
    """The search that the `_index_options` ask for."""
    notices = loader.notices
    loaded = loader.load_late(theory) if index and show is None else loader.load(theory)
    if isinstance(loaded, Theory):
        notices.warn_all(loaded.engine.typos_in_show(show))
    naming = (
        LemmaNaming(citation, loader.tags(tags) or None) if lemmas or citation or tags else None
    )

    def on_error(error: QueryError) -> None:
        notices.cell_skipped(error)
        if loaded.strict:
            sys.exit(FAILED)

    with notices.progress() as progress:
        selection = Selection(
            show=show,
            all_nodes=all_nodes,
            on_error=on_error,
            on_formless=notices.run_ended,
            progress=progress,
        )
        finder = FormFinder(loaded, selection, index, naming)
    if index:
        protect_input(index)
    return FormSearch(finder, Matching.chosen(loose, ignore_case))


@click.command()
@theory_argument()
@click.argument("forms", metavar="[FORM]...", nargs=-1)
@click.option("--text", "is_text", is_flag=True, help="Read running text, from files or stdin.")
@click.option("--guess", is_flag=True, help="Guess at each form that is not listed.")
@click.option(
    "--guesses",
    metavar="N",
    type=click.IntRange(min=1),
    help=f"Guess up to N times for a form; --guess is {FORM_GUESSES}, or {TEXT_GUESSES} in a text.",
)
@format_option(
    "text",
    "tsv",
    "jsonl",
    "conllu",
    help="By default, text at a terminal and else tsv. conllu needs --text.",
)
@output_option
@_index_options
@loader_options
def analyze_command(
    theory: str,
    forms: tuple[str, ...],
    is_text: bool,
    guess: bool,
    guesses: int | None,
    format_name: str | None,
    output: str | None,
    loader: Loader,
    **index_options: Any,
) -> None:
    """Find every lexeme and cell that gives a word form.

    With no FORM, reads one form a line from stdin. The exit status is 1 if a form has no answer.
    With --text, the arguments are files, and a summary tells how many of their words are known.

    \b
      katr analyze latin laudābat
      katr analyze latin --loose laudabat
      katr analyze latin --guess blogābant
      katr analyze THEORY --index theory.index < words.txt
      katr analyze latin --text story.txt -o story.conllu
    """
    default = "text" if output is None and sys.stdout.isatty() else "tsv"
    extensions = {".jsonl": "jsonl"} | ({".conllu": "conllu"} if is_text else {})
    format_name = choose_format(format_name, output, extensions, default)
    if format_name == "conllu" and not is_text:
        raise click.UsageError("CoNLL-U holds sentences, so --format conllu needs --text")
    texts = forms if is_text else ()
    files = [text for text in texts if text != "-"]
    loader.expect(theory, files=files, tags=index_options["tags"], stdin=not forms or "-" in texts)
    search = _open_index(theory, loader, **index_options)
    if guess or guesses:
        search = search._replace(guesses=guesses or (TEXT_GUESSES if is_text else FORM_GUESSES))
    analyze = _analyze_texts if is_text else _analyze_forms
    analyze(search, forms, format_name, output, loader)
    loader.notices.fail_if_incomplete()


def _analyze_forms(
    search: FormSearch, forms: Sequence[str], format_name: str, output: str | None, loader: Loader
) -> None:
    blocks: Iterable[bytes] = [in_nfc("\n".join(forms) + "\n").encode()]
    if not forms:
        blocks = stdin_blocks(loader.encoding_of(STDIN), "Type word forms")
    kinds: Counter[str] = Counter()
    with (
        open_output(output) as stream,
        loader.notices.progress() as progress,
        watched_by(progress.study),
    ):
        for text in _answered(search, map(_trimmed, blocks), format_name, kinds):
            stream.write(text)
            stream.flush()
    if kinds["guess"]:
        loader.notices.note(f"only guesses for {counted(kinds['guess'], 'form')}")
    if kinds["unknown"]:
        summary = f"no analysis for {counted(kinds['unknown'], 'form')}"
        if not search.guesses and search.matching is Matching.EXACT:
            summary += "; --loose ignores accents and case, and --guess tries new words"
        loader.notices.note(summary)
        sys.exit(FAILED)


def _answered(
    search: FormSearch, blocks: Iterable[bytes], format_name: str, kinds: Counter[str]
) -> Iterator[bytes]:
    """The answers to blocks of forms. `kinds` counts the guessed and the unknown forms."""
    if format_name == "tsv" and not search.guesses:
        for block in blocks:
            question = partial(FormIndex.tsv, lines=block, matching=search.matching)
            rows, misses = search.finder.ask(question)
            kinds["unknown"] += misses
            yield rows
        return
    from katr.analysis.single_forms import AnswerWriter, answers_to

    writer = AnswerWriter(search)
    write = {"text": writer.text, "tsv": writer.tsv, "jsonl": writer.json}[format_name]
    for block in blocks:
        forms = block.decode().split("\n")[:-1]
        for start in range(0, len(forms), _FORMS_AT_A_TIME):
            answers = answers_to(search, forms[start : start + _FORMS_AT_A_TIME])
            kinds.update(answer.kind for answer in answers)
            yield b"".join(map(write, answers))


def _trimmed(block: bytes) -> bytes:
    """The lines without padding and blank lines, which most blocks do not have."""
    if block.startswith((b" ", b"\n")) or any(padding in block for padding in _PADDING):
        lines = (line.strip() for line in _SPACES.sub(" ", block.decode()).split("\n"))
        return "".join(f"{line}\n" for line in lines if line).encode()
    return block


def _analyze_texts(
    search: FormSearch, files: Sequence[str], format_name: str, output: str | None, loader: Loader
) -> None:
    from katr.analysis.text_runs import TextRun
    from katr.text.streams import line_blocks, normal_lines

    total = sum(_size_of(file) for file in files if file != "-")
    run, notices = TextRun(search), loader.notices
    size = _GUESSED_TEXT_BLOCK if search.guesses else _TEXT_BLOCK
    at_terminal, done = is_terminal(output), 0

    def file_chunks(file: str) -> Iterator[bytes]:
        nonlocal done
        with open(file, "rb", buffering=0) as source:
            for chunk in iter(partial(source.read, size), b""):
                if not at_terminal:  # There the results themselves show the progress.
                    progress(min(done, total), total)
                done += len(chunk)
                yield chunk

    def blocks_of(file: str) -> Iterator[str]:
        is_stdin = file == "-"
        chunks = stdin_chunks("Type sentences") if is_stdin else file_chunks(file)
        # Someone who types a line expects its answer, so there each is a paragraph.
        end = "\n" if is_stdin and sys.stdin.isatty() else ""
        name = STDIN if is_stdin else file
        for block in line_blocks(chunks, name, loader.encoding_of(name)):
            yield normal_lines(block) + end

    with (
        open_output(output) as stream,
        notices.progress() as progress,
        watched_by(progress.study),
    ):
        for file in files or ["-"]:
            for text in run.written(blocks_of(file), format_name, "" if file == "-" else file):
                stream.write(text)
                stream.flush()
    notices.note(str(run.coverage))


def _size_of(file: str) -> int:
    """The size of a text. Asking it of all texts reports a missing one before any is read."""
    if os.path.isdir(file) or not os.path.exists(file):
        cause = "it is a folder" if os.path.isdir(file) else "there is no such file"
        hint = "with --text the arguments are files; to give the text itself, pipe it in"
        raise input_error("missing-file", f"cannot read this file: {cause}", file, hint=hint)
    protect_input(file)
    return os.path.getsize(file)


def _without_effect(*names: str, **settings: Any) -> Decorator:
    return click.option(*names, expose_value=False, **settings)


@click.command()
@theory_argument()
@click.option("-i", "--inverse", is_flag=True, help="Generate: read Node+a+b, and print forms.")
@click.option("-x", "--no-echo", is_flag=True, help="Do not repeat the input.")
@click.option("-s", "--separator", default="\t", help="Print this between input and output.")
@click.option("-w", "--word-separator", default="\n", help="Print this after each input's answers.")
@_without_effect("-b", "--unbuffered", is_flag=True, help="Answer each line at once, as always.")
@_without_effect("-a", is_flag=True, help="Accepted as by flookup; there is only one net to try.")
@_without_effect("-I", metavar="TYPE", help="Accepted as by flookup; there are no arcs to index.")
@click.version_option(__version__, "-v", "--version", message="katr lookup %(version)s")
@_index_options
@loader_options
def lookup_command(
    theory: str,
    inverse: bool,
    no_echo: bool,
    separator: str,
    word_separator: str,
    loader: Loader,
    **index_options: Any,
) -> None:
    """Analyze or generate as a filter, in place of foma's flookup.

    Each line of stdin gets a line of input, tab and output for each answer, or +? if it has none,
    and then a blank line.

    \b
      echo laudābat | katr lookup latin
      echo Dog+plural | katr lookup -i THEORY
      echo dog+N+Pl | katr lookup -i --lemmas THEORY
    """
    from katr.text.streams import line_blocks, normal_lines

    loader.expect(theory, tags=index_options["tags"], stdin=True)
    search = _open_index(theory, loader, **index_options)
    protocol = LookupProtocol(inverse, not no_echo, separator.encode(), word_separator.encode())
    cells = "lemma+Tag+Tag" if search.finder.naming else "Node+a+b"
    chunks = stdin_chunks(f"Type cells as {cells}" if inverse else "Type word forms")
    look_up = partial(FormIndex.lookup, matching=search.matching, protocol=protocol)
    with open_output(None) as stream:
        for block in line_blocks(chunks, STDIN, loader.encoding_of(STDIN)):
            normal, sent = normal_lines(block), block.removeprefix("\ufeff").encode()
            lines = sent if normal == block else normal.encode()
            stream.write(search.finder.ask(partial(look_up, lines=lines, sent=sent)))
            stream.flush()
    loader.notices.fail_if_incomplete()
