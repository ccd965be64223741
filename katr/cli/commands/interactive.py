"""`katr repl` and `katr serve` start the two interactive shells: the prompt and the workbench."""

import os
import sys
from contextlib import closing, suppress
from functools import partial

import click

from katr.cli.loader import Loader
from katr.cli.options import loader_options, theory_argument
from katr.cli.streams import stdin_blocks, wants_color
from katr.errors import InputError
from katr.extras import needs_extra
from katr.files import STDIN
from katr.limits import DEFAULT_LIMITS, Limits

# This is lower than elsewhere, as a half-typed rule often loops.
_PAGE_STEPS = 1_000_000


@click.command()
@theory_argument(required=False)
@loader_options
def repl_command(theory: str | None, loader: Loader) -> None:
    """Ask queries at a prompt. The theory is read again whenever it changes.

    The history is kept in katr's folder of settings, or in the file that KATR_HISTORY names.
    """
    from katr.repl.session import Session

    at_terminal = sys.stdin.isatty() and sys.stdout.isatty()
    if theory:
        loader.expect(theory, stdin=not at_terminal)
    elif not at_terminal:
        loader.expect(stdin=True)
    if theory and loader.notices.warnings_as_errors:
        loader.load(theory)
    session = Session(partial(loader.load, warn=False), click.echo, loader.notices.note)
    if at_terminal:
        from katr.repl.prompt import converse

        session.color = wants_color()
        default = os.path.join(click.get_app_dir("katr"), "history")
        converse(session, theory, os.environ.get("KATR_HISTORY", default))
    else:
        if theory:
            session.open(theory)
        for block in stdin_blocks(loader.encoding_of(STDIN)):
            for line in block.decode().split("\n")[:-1]:
                if not session.run(line):
                    return


@click.command()
@theory_argument(required=False)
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
def serve_command(
    theory: str | None, port: int | None, no_browser: bool, time_limit: float, loader: Loader
) -> None:
    """Edit a theory in the browser and watch its paradigms.

    With no THEORY, the page offers the bundled grammars and a place to paste a theory or a chart.
    """
    import signal
    import threading
    import webbrowser

    with needs_extra("serve", "katr serve"):
        from katr.workbench.server import WorkbenchServer
    from katr.workbench.state import Workbench

    if theory and loader.notices.warnings_as_errors:
        with suppress(InputError):  # it may be a chart, and the page shows errors
            loader.load(theory)
    settings = loader.settings | {"limits": _page_limits(loader.settings["limits"])}
    with closing(Workbench(theory, settings, time_limit)) as workbench:
        server = WorkbenchServer(workbench, port)
        click.echo(server.url)
        click.echo("The workbench is at this address. Press Ctrl-C to stop it.", err=True)
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        # Ending as for Ctrl-C closes the workers, which would otherwise leave their locks behind.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        server.run()


def _page_limits(given: Limits) -> Limits:
    """The limits that the user has set, and else the page's own."""
    return given._replace(steps=_PAGE_STEPS) if given.steps == DEFAULT_LIMITS.steps else given
