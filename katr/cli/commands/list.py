"""`katr list`."""

from __future__ import annotations

import click

from katr import bundled


@click.command()
@click.option("--paths", is_flag=True, help="Show where each file is, to read or copy it.")
def command(paths: bool) -> None:
    """List the bundled theories.

    Their names work wherever a theory does, as in: katr generate latin Praise
    """
    theories = bundled.theories()
    width = max(map(len, theories))
    for name, file in theories.items():
        summary = file.read_text(encoding="utf-8").partition("\n")[0].lstrip("% ")
        click.echo(f"{name:{width}}  {file if paths else summary}")
