"""`katr check`, `diff`, `graph` and `fmt` are the tools of someone who is writing a theory."""

import json
import os
import sys
from collections import Counter
from functools import cache, partial
from typing import Any

import click

from katr import authoring
from katr.cli.loader import Loader
from katr.cli.notices import BAD_INPUT, FAILED, error_text
from katr.cli.options import (
    FILE,
    atoms_option,
    complete_node,
    dialect_option,
    encoding_option,
    format_option,
    limit_options,
    loader_options,
    output_option,
    show_option,
    theory_argument,
)
from katr.cli.streams import (
    choose_format,
    is_terminal,
    json_line,
    not_text_error,
    open_output,
    tell,
)
from katr.errors import InputError, QueryError, input_error, record_of
from katr.files import STDIN, read_bytes
from katr.limits import Limits
from katr.syntax.queries import path_text
from katr.syntax.tree import Dialect
from katr.text.decoding import Decoder
from katr.text.display import printable
from katr.text.encodings import EncodingChoice, Encodings
from katr.text.saving import in_style_of
from katr.text.wording import counted
from katr.theory import Theory

_GRAPH_FORMATS = ("dot", "svg", "png", "pdf", "json")


@click.command()
@theory_argument()
@show_option
@click.option("--fallbacks", is_flag=True, help="Also list rules that fail and give way to others.")
@format_option("text", "json", default="text")
@loader_options
def check_command(
    theory: str, show: str | None, fallbacks: bool, format_name: str, loader: Loader
) -> None:
    """Look for loops, ties, misspellings and unused rules.

    An error or a warning makes the exit status 1. Notes leave it 0, and --quiet hides them.
    """
    from katr.authoring.checking import tally

    try:
        found = authoring.check(loader.load(theory, warn=False), show=show, fallbacks=fallbacks)
        status = FAILED if any(finding.severity != "note" for finding in found) else 0
    except InputError as error:
        if format_name != "json":
            raise
        found, status = list(error.diagnostics), BAD_INPUT
    if loader.notices.quiet:
        found = [finding for finding in found if finding.severity != "note"]
    if format_name == "json":
        click.echo(json_line(list(map(record_of, found))), nl=False)
    else:
        for finding in found:
            click.echo(str(finding))
        loader.notices.note(f"{theory}: {tally(found)}")
    sys.exit(status)


@click.command()
@theory_argument("old")
@theory_argument("new")
@click.argument("nodes", metavar="[NODE]...", nargs=-1)
@show_option
@atoms_option
@format_option("text", "json", default="text")
@loader_options
def diff_command(
    old: str,
    new: str,
    nodes: tuple[str, ...],
    show: str | None,
    atoms: bool,
    format_name: str,
    loader: Loader,
) -> None:
    """List the forms that an edit changed (~), added (+) or removed (-).

    The exit status is 1 if there are any, or if a cell loops or passes a limit.
    """

    def report(theory: Theory, error: QueryError) -> None:
        loader.notices.cell_skipped(error, theory.name)

    loader.expect(old, new)
    before, after = loader.load(old, warn=False), loader.load(new)
    loader.notices.warn_all(after.engine.typos_in_show(show, nodes))
    changes = authoring.diff(before, after, nodes or None, show=show, atoms=atoms, on_error=report)
    text_of = cache(partial(path_text, dialect=after.dialect))
    counts = Counter(changed=0, added=0, removed=0)
    lexemes: set[str] = set()
    for change in changes:
        node, path, was, now = change
        if was is None:
            kind, line = "added", f"+ {node}:{text_of(path)}  {now}"
        elif now is None:
            kind, line = "removed", f"- {node}:{text_of(path)}  {was}"
        else:
            kind, line = "changed", f"~ {node}:{text_of(path)}  {was} → {now}"
        if format_name == "json":
            data = json.dumps({"kind": kind, **change._asdict()}, ensure_ascii=False)
            sys.stdout.write(f"{',' if lexemes else '['}\n{data}")
        else:
            sys.stdout.write(f"{printable(line)}\n")
        counts[kind] += 1
        lexemes.add(node)
    if format_name == "json":
        sys.stdout.write("\n]\n" if lexemes else "[]\n")
    sys.stdout.flush()
    summary = ", ".join(f"{count:,} {kind}" for kind, count in counts.items())
    summary += f" in {counted(len(lexemes), 'lexeme')}"
    loader.notices.note(summary if lexemes else "no form differs")
    sys.exit(FAILED if lexemes or loader.notices.is_incomplete else 0)


@click.command()
@theory_argument()
@click.argument("nodes", metavar="[NODE]...", nargs=-1, shell_complete=complete_node)
@click.option("--no-lookups", is_flag=True, help="Draw default inheritance only.")
@click.option("--no-fold", is_flag=True, help="Give each lexeme its own box.")
@format_option(
    *_GRAPH_FORMATS, help="dot, svg, png, pdf or json. By default, as the extension of -o."
)
@output_option
@loader_options
def graph_command(
    theory: str,
    nodes: tuple[str, ...],
    no_lookups: bool,
    no_fold: bool,
    format_name: str | None,
    output: str | None,
    loader: Loader,
) -> None:
    """Draw the inheritance network, or the part that some nodes reach.

    A solid arrow is default inheritance and a dashed one is a lookup. Pictures need Graphviz.

    \b
      katr graph latin -o latin.svg
    """
    extensions = {f".{suffix}": suffix for suffix in _GRAPH_FORMATS}
    name: Any = choose_format(format_name, output, extensions, "dot")
    if name in ("png", "pdf") and is_terminal(output):
        raise not_text_error(name)
    suffix = os.path.splitext(output or "")[1][1:].lower()
    if output and not format_name and suffix not in (*_GRAPH_FORMATS, "gv", ""):
        loader.notices.unknown_extension(output, "DOT", "a picture is .svg, .png or .pdf")
    network = authoring.graph(
        loader.load(theory), nodes or None, lookups=not no_lookups, fold=not no_fold
    )
    if name == "json":
        data = json_line(network.to_dict()).encode()
    else:
        data = network.to_dot().encode() if name == "dot" else network.render(name)
    with open_output(output) as stream:
        stream.write(data)


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option("--check", is_flag=True, help="Change nothing; exit with 1 if a file would change.")
@dialect_option
@encoding_option
@limit_options
def fmt_command(
    files: tuple[str, ...],
    check: bool,
    dialect: Dialect | None,
    encoding: EncodingChoice,
    limits: Limits,
) -> None:
    """Rewrite theories in the standard layout.

    Comments, the encoding and line ends are kept, and no form changes. The FILE - is read from
    stdin and written to stdout.
    """
    status = 0
    names = [STDIN if name == "-" else name for name in files]
    encodings = Encodings.given(encoding).settled((), names)
    for name, shown in zip(files, names, strict=True):
        try:
            if name.lower().endswith(".katrc"):
                raise input_error(
                    "format", "a compiled theory has no layout; name its source", name
                )
            old = sys.stdin.buffer.read() if name == "-" else read_bytes(name, limits=limits)
            new = _formatted(old, shown, dialect, encodings.of_source(shown))
            if not check and (new != old or name == "-"):
                with open_output(name, is_edit=True) as stream:
                    stream.write(new)
        except (InputError, PermissionError) as error:
            tell(error_text(error))
            status = BAD_INPUT
            continue
        if new != old and check:
            click.echo(f"would reformat {shown}")
            status = max(status, FAILED)
        elif new != old and name != "-":
            click.echo(f"reformatted {name}")
    sys.exit(status)


def _formatted(old: bytes, name: str, dialect: Dialect | None, named: str | None) -> bytes:
    """The file in the standard layout, with its own encoding and line ends."""
    decoder = Decoder(name, named)
    written, encoding = decoder.decode(old), decoder.encoding
    text = in_style_of(written, authoring.format_source(written, path=name, dialect=dialect))
    try:
        return text.encode(encoding)
    except UnicodeEncodeError as error:
        message = f"{encoding} has no composed letter {text[error.start]!r}, so the file is left"
        raise input_error("encoding", message, name, hint="save it as UTF-8") from None
