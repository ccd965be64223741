"""`katr analyze`."""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator

import click

from katr.analysis.finder import FORM_GUESSES, TEXT_GUESSES, Search
from katr.analysis.index import Matching
from katr.cli.endings import FAILED
from katr.cli.indexing import search_options
from katr.cli.loader import Loader
from katr.cli.options import format_option, loader_options, output_option, theory_name
from katr.cli.output import choose_format, open_output
from katr.cli.progress import showing_study
from katr.cli.stdin import stdin_blocks
from katr.files import STDIN
from katr.text.characters import in_nfc
from katr.text.wording import counted

_FORMS_AT_A_TIME = 500  # guessing a whole block could take minutes
_PADDING = (b"\n\n", b" \n", b"\n ", b"\t", b"\xc2\xa0")
_SPACES = re.compile("[ \t\u00a0]+")


@click.command()
@theory_name()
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
@loader_options
@search_options
def command(
    search: Search,
    forms: tuple[str, ...],
    is_text: bool,
    guess: bool,
    guesses: int | None,
    format_name: str | None,
    output: str | None,
    loader: Loader,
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
    if guess or guesses:
        search = search._replace(guesses=guesses or (TEXT_GUESSES if is_text else FORM_GUESSES))
    if format_name == "conllu" and not is_text:
        raise click.UsageError("CoNLL-U holds sentences, so --format conllu needs --text")
    with showing_study(wanted=not loader.notices.quiet):
        if is_text:
            from katr.cli.running_text import analyze_texts

            analyze_texts(search, forms, format_name, output, loader)
        else:
            _analyze_forms(search, forms, format_name, output, loader)


def _analyze_forms(
    search: Search, forms: tuple[str, ...], format_name: str, output: str | None, loader: Loader
) -> None:
    blocks: Iterable[bytes] = [in_nfc("\n".join(forms) + "\n").encode()]
    if not forms:
        blocks = stdin_blocks(loader.encoding_of(STDIN), "Type word forms")
    kinds: Counter[str] = Counter()
    with open_output(output) as stream:
        for block in map(_trimmed, blocks):
            for text in _answered(search, block, format_name, kinds):
                stream.write(text)
                stream.flush()
    if kinds["guess"] and not loader.notices.quiet:
        click.echo(f"only guesses for {counted(kinds['guess'], 'form')}", err=True)
    if kinds["unknown"]:
        if not loader.notices.quiet:
            is_plain = not search.guesses and search.matching is Matching.EXACT
            hint = "; --loose ignores accents and case, and --guess tries new words" * is_plain
            click.echo(f"no analysis for {counted(kinds['unknown'], 'form')}{hint}", err=True)
        raise click.exceptions.Exit(FAILED)


def _answered(
    search: Search, block: bytes, format_name: str, kinds: Counter[str]
) -> Iterator[bytes]:
    """The forms that are not known are counted in `kinds`."""
    if format_name == "tsv" and not search.guesses:
        rows, misses = search.finder.index.tsv(block, search.matching)
        kinds["unknown"] += misses
        yield rows
        return
    from katr.analysis.words import answers_to, as_json, as_text, as_tsv

    write = {"text": as_text, "tsv": as_tsv, "jsonl": as_json}[format_name]
    forms = block.decode().split("\n")[:-1]
    for start in range(0, len(forms), _FORMS_AT_A_TIME):
        answers = answers_to(search, forms[start : start + _FORMS_AT_A_TIME])
        kinds.update(answer.kind for answer in answers)
        yield "".join(write(search, answer) for answer in answers).encode()


def _trimmed(block: bytes) -> bytes:
    """The lines without padding and blank lines, which most blocks do not have."""
    if block.startswith((b" ", b"\n")) or any(padding in block for padding in _PADDING):
        lines = (line.strip() for line in _SPACES.sub(" ", block.decode()).split("\n"))
        return "".join(f"{line}\n" for line in lines if line).encode()
    return block
