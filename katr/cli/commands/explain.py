"""`katr explain`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

import click

from katr import authoring
from katr.cli.answering import with_name_whole
from katr.cli.endings import FAILED
from katr.cli.options import complete_node, format_option, theory_argument

if TYPE_CHECKING:
    from katr.theory import Theory


@click.command()
@theory_argument
@click.argument("words", metavar="QUERY", nargs=-1, required=True, shell_complete=complete_node)
@click.option(
    "--depth", metavar="N", type=click.IntRange(0), help="Fold the calls more than N levels down."
)
@click.option("--full", is_flag=True, help="Keep the middle of a very long derivation.")
@format_option("text", "json", default="text")
def command(
    theory: Theory, words: tuple[str, ...], depth: int | None, full: bool, format_name: str
) -> None:
    """Show how a query gets its value, or why it has none.

    \b
      katr explain THEORY 'Dog:<plural>'
      katr explain THEORY Dog plural --depth 2
    """
    explanation = authoring.explain(theory, " ".join(with_name_whole(theory, words) or words))
    if format_name == "json":
        click.echo(json.dumps(explanation.to_dict(depth=depth, full=full), ensure_ascii=False))
    else:
        click.echo(explanation.to_text(depth=depth, full=full))
    if explanation.error:
        raise click.exceptions.Exit(FAILED)
