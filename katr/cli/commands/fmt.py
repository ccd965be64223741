"""`katr fmt`."""

from __future__ import annotations

import sys

import click

from katr.authoring.formatting import format_source
from katr.cli.endings import BAD_INPUT, FAILED, error_text
from katr.cli.options import encoding_option, limit_options
from katr.cli.output import open_output
from katr.errors import InputError, input_error
from katr.files import STDIN, read_bytes
from katr.limits import Limits
from katr.syntax.tree import Dialect
from katr.text.decoding import Decoder
from katr.text.encodings import EncodingChoice, Encodings
from katr.text.saving import in_style_of


@click.command()
@click.argument(
    "files", metavar="FILE...", nargs=-1, required=True, type=click.Path(readable=False)
)
@click.option("--check", is_flag=True, help="Change nothing; exit with 1 if a file would change.")
@click.option(
    "--dialect",
    type=click.Choice(["datr", "katr"], case_sensitive=False),
    help="By default, datr for .dtr and .datr files and katr for others.",
)
@encoding_option
@limit_options
def command(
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
            old = _read_stdin() if name == "-" else read_bytes(name, limits=limits)
            new = _formatted(old, shown, dialect, encodings.of_source(shown))
            if not check and (new != old or name == "-"):
                with open_output(name, is_edit=True) as stream:
                    stream.write(new)
        except (InputError, PermissionError) as error:
            click.echo(error_text(error), err=True)
            status = BAD_INPUT
            continue
        if new != old and check:
            click.echo(f"would reformat {shown}")
            status = max(status, FAILED)
        elif new != old and name != "-":
            click.echo(f"reformatted {name}")
    sys.exit(status)


def _read_stdin() -> bytes:
    return sys.stdin.buffer.read() if sys.stdin else b""


def _formatted(old: bytes, name: str, dialect: Dialect | None, named: str | None) -> bytes:
    """The file in the standard layout, with its own encoding and line ends."""
    decoder = Decoder(name, named)
    written, encoding = decoder.decode(old), decoder.encoding
    text = in_style_of(written, format_source(written, path=name, dialect=dialect))
    try:
        return text.encode(encoding)
    except UnicodeEncodeError as error:
        message = f"{encoding} has no composed letter {text[error.start]!r}, so the file is left"
        raise input_error("encoding", message, name, hint="save it as UTF-8") from None
