"""`katr serve`: the workbench in the browser."""

from contextlib import closing, suppress

import click

from katr.cli.loader import Loader
from katr.cli.options import loader_options, theory_name
from katr.errors import InputError
from katr.extras import needs_extra
from katr.limits import DEFAULT_LIMITS

# Lower than elsewhere, as a half-typed rule often loops and a page must draw every cell.
_PAGE_LIMITS = {"steps": 1_000_000, "cells": 50_000}


@click.command()
@theory_name(required=False)
@click.option(
    "--port", type=click.IntRange(0, 65535), metavar="N", help="By default, 8527 or the next free."
)
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
@click.option(
    "--time-limit",
    type=click.FloatRange(1, 86400),
    default=30,
    show_default=True,
    metavar="SECONDS",
    help="Stop a compilation, check or export that takes longer.",
)
@loader_options
def command(
    theory: str | None, port: int | None, no_browser: bool, time_limit: float, loader: Loader
) -> None:
    """Edit a theory in the browser and watch its paradigms.

    With no THEORY, the page offers the bundled grammars and a place to paste a theory or a chart.
    """
    import threading
    import webbrowser

    with needs_extra("serve", "katr serve"):
        from katr.workbench.server import Server
    from katr.workbench.state import Workbench

    if theory and loader.notices.warnings_as_errors:
        with suppress(InputError):  # it may be a chart, and the page shows errors
            loader.load(theory)
    limits = loader.settings["limits"]
    unset = {
        k: v for k, v in _PAGE_LIMITS.items() if getattr(limits, k) == getattr(DEFAULT_LIMITS, k)
    }
    settings = loader.settings | {"limits": limits._replace(**unset)}
    with closing(Workbench(theory, settings, time_limit)) as workbench:
        server = Server(workbench, port)
        click.echo(server.url)
        click.echo("The workbench is at this address. Press Ctrl-C to stop it.", err=True)
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        server.run()
