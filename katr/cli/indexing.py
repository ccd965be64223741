"""The options that `katr analyze` and `katr lookup` share, and the index that they ask for."""

from __future__ import annotations

import click

from katr.cli.endings import FAILED
from katr.cli.loader import Loader
from katr.cli.options import Decorator
from katr.cli.progress import Progress
from katr.errors import QueryError
from katr.files import protect_input
from katr.lookup.analyzer import Analyzer
from katr.theory import Theory

index_option: Decorator = click.option(
    "--index",
    metavar="FILE",
    type=click.Path(readable=False),
    help="Keep the index in this file. It is rebuilt when the theory changes.",
)


def build_analyzer(
    theory: Theory, loader: Loader, index: str | None, show: str | None, all_nodes: bool
) -> Analyzer:
    with Progress(wanted=not loader.notices.quiet) as progress:
        loader.notices.clear_line = progress.clear

        def report(error: QueryError) -> None:
            loader.notices.cell_skipped(error)
            if theory.strict:
                raise click.exceptions.Exit(FAILED)

        analyzer = Analyzer(
            theory, index=index, show=show, all_nodes=all_nodes, on_error=report, progress=progress
        )
    if index:
        protect_input(index)
    return analyzer
