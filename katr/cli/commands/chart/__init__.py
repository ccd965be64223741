"""`katr chart`: the commands for paradigm charts, each in the module of its name."""

import click

from katr.cli.commands.chart import analyze, complete, forms, identify, induce, theory

_MODULES = analyze, complete, forms, identify, induce, theory


@click.group(commands=[each.command for each in _MODULES])
def command() -> None:
    """Analyze or induce a paradigm chart, or fill a table's gaps.

    A CHART is a chart file, a CSV, TSV or workbook of classes by cells, or the name of a
    bundled chart. Try: katr chart analyze latin
    """
