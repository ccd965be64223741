"""`katr repl`."""

from __future__ import annotations

import os
import sys
from functools import partial

import click

from katr.cli.loader import Loader
from katr.cli.options import loader_options, theory_name
from katr.cli.output import tell
from katr.cli.stdin import stdin_blocks
from katr.files import STDIN
from katr.repl.session import Session


@click.command()
@theory_name(required=False)
@loader_options
def command(theory: str | None, loader: Loader) -> None:
    """Ask queries at a prompt. The theory is read again whenever it changes.

    The history is kept in katr's folder of settings, or in the file that KATR_HISTORY names.
    """
    at_terminal = sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()
    if theory:
        loader.expect(theory, stdin=not at_terminal)
    elif not at_terminal:
        loader.expect(stdin=True)
    if theory and loader.notices.warnings_as_errors:
        loader.load(theory)
    warn = (lambda _: None) if loader.notices.quiet else tell
    session = Session(partial(loader.load, warn=False), click.echo, warn)
    if at_terminal:
        from katr.repl.prompt import converse

        default = os.path.join(click.get_app_dir("katr"), "history")
        converse(session, theory, os.environ.get("KATR_HISTORY", default))
    else:
        if theory:
            session.open(theory)
        for block in stdin_blocks(loader.encoding_of(STDIN)):
            for line in block.decode().split("\n")[:-1]:
                if not session.run(line):
                    return
