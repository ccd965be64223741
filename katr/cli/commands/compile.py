"""`katr compile` saves a theory as the machine runs it, and `katr disasm` lists that."""

import os

import click

from katr.cli.loader import Loader
from katr.cli.options import FILE, loader_options, output_option, theory_argument
from katr.cli.streams import is_terminal, open_output, write_output
from katr.errors import UsageError


@click.command()
@theory_argument()
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=FILE,
    help="The file to write. By default, THEORY with the extension .katrc.",
)
@loader_options
def compile_command(theory: str, loader: Loader, output: str | None) -> None:
    """Compile a theory to a .katrc file, which loads at once.

    Every command takes the .katrc file in place of the source.
    """
    compiled = loader.load(theory)
    target = output or os.path.splitext(theory)[0] + ".katrc"
    if is_terminal(target):
        raise UsageError("a .katrc file is not text", "name a file with -o")
    with open_output(target) as stream:
        stream.write(compiled.to_bytes())
    if output is None:
        loader.notices.note(f"wrote {target}")


@click.command()
@theory_argument()
@output_option
@loader_options
def disasm_command(theory: str, output: str | None, loader: Loader) -> None:
    """List the instructions that a theory compiles to."""
    instructions = loader.load(theory).disassemble()
    write_output(output, (f"{line}\n" for line in instructions))
