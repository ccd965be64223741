"""`katr compile`."""

from __future__ import annotations

import click

from katr.cli.compiling import compile_theory
from katr.cli.loader import Loader
from katr.cli.options import loader_options, theory_name


@click.command()
@theory_name()
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(readable=False),
    help="The file to write. By default, THEORY with the extension .katrc.",
)
@loader_options
def command(theory: str, loader: Loader, output: str | None) -> None:
    """Compile a theory to a .katrc file, which loads at once.

    Every command takes the .katrc file in place of the source.
    """
    compile_theory(theory, loader, output)
