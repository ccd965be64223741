"""`katr disasm`."""

from __future__ import annotations

import click

from katr.cli.options import output_option, theory_argument
from katr.cli.output import open_output
from katr.theory import Theory


@click.command()
@theory_argument
@output_option
def command(theory: Theory, output: str | None) -> None:
    """List the instructions that a theory compiles to."""
    with open_output(output) as stream:
        stream.writelines(f"{line}\n".encode() for line in theory.disassemble())
