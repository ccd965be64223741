"""`katr chart induce`: a chart from word forms."""

from __future__ import annotations

from typing import Any

import click

from katr.cli.commands.chart.arguments import write
from katr.cli.notices import Notices
from katr.cli.options import encoding_option, limit_options, output_option, warnings_option


@click.command("induce")
@click.argument("table")
@output_option
@click.option(
    "--layout",
    type=click.Choice(["wide", "unimorph", "katr"]),
    help="Lexemes by cells; lemma, form, cell; or lexeme, cell, form. By default, detected.",
)
@click.option(
    "--missing",
    metavar="TEXT",
    multiple=True,
    help="What marks a missing form, in place of #DEF#, #MISSING# and a dash.",
)
@click.option("--separator", metavar="TEXT", help="What stands between variants in one cell.")
@click.option("--ignore", metavar="COLUMN", multiple=True, help="A column that has no forms.")
@encoding_option
@warnings_option
@limit_options
def command(table: str, output: str | None, missing: tuple[str, ...], **settings: Any) -> None:
    """Make a chart from a table of word forms.

    TABLE is CSV, TSV or a workbook with a row for each lexeme, UniMorph triples, a Paralex package,
    or the output of `katr generate`.
    """
    from katr import charts

    notices = Notices(warnings_as_errors=settings.pop("warnings_as_errors"))
    if missing:
        settings["missing"] = missing
    chart = charts.induce(table, **settings)
    notices.warn_all(chart.warnings)
    write(output, [chart.text])
    stems = max(len(lexeme.stems) for lexeme in chart.lexemes)
    sizes = f"lexemes: {len(chart.lexemes):,}; columns: {len(chart.columns):,}"
    click.echo(f"{sizes}; classes: {len(chart.classes):,}; most stems: {stems}", err=True)
