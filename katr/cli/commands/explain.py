"""`katr explain`."""

from __future__ import annotations

import json

import click

from katr import authoring
from katr.authoring.advice import query_for_form
from katr.cli.answering import advise, with_name_whole
from katr.cli.endings import FAILED
from katr.cli.loader import Loader
from katr.cli.options import complete_node, format_option, loader_options, theory_name


@click.command()
@theory_name()
@click.argument("words", metavar="QUERY", nargs=-1, required=True, shell_complete=complete_node)
@click.option(
    "--depth", metavar="N", type=click.IntRange(0), help="Fold the calls more than N levels down."
)
@click.option("--full", is_flag=True, help="Fold no chain of defaults, and leave nothing out.")
@format_option("text", "json", default="text")
@loader_options
def command(
    theory: str,
    words: tuple[str, ...],
    depth: int | None,
    full: bool,
    format_name: str,
    loader: Loader,
) -> None:
    """Show a form in pieces and how it comes about, or why there is none.

    \b
      katr explain THEORY 'Dog:<plural>'
      katr explain THEORY Dog plural --depth 2
      katr explain latin laudābāmus
    """
    loaded = loader.load(theory)
    query, notes = query_for_form(loaded, " ".join(with_name_whole(loaded, words) or words))
    explanation = authoring.explain(loaded, query)
    if format_name == "json":
        click.echo(json.dumps(explanation.to_dict(depth=depth, full=full), ensure_ascii=False))
    else:
        click.echo(explanation.to_text(depth=depth, full=full))
    loader.notices.warn_all([*notes, *loaded.engine.typos_in_query(query)])
    if explanation.error:
        advise(loaded, explanation.error)
        raise click.exceptions.Exit(FAILED)
