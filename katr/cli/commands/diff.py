"""`katr diff`."""

from __future__ import annotations

import json
import sys
from collections import Counter
from functools import cache, partial

import click

from katr import authoring
from katr.cli.endings import FAILED
from katr.cli.loader import Loader
from katr.cli.options import atoms_option, format_option, loader_options, theory_name
from katr.errors import QueryError
from katr.syntax.queries import path_text
from katr.text.display import printable
from katr.text.wording import counted
from katr.theory import Theory


@click.command()
@theory_name("old")
@theory_name("new")
@click.argument("nodes", metavar="[NODE]...", nargs=-1)
@click.option(
    "--show", metavar="PATHS", help="Use these paths, as in '<$a $b>', in place of #show."
)
@atoms_option
@format_option("text", "json", default="text")
@loader_options
def command(
    old: str,
    new: str,
    nodes: tuple[str, ...],
    show: str | None,
    atoms: bool,
    format_name: str,
    loader: Loader,
) -> None:
    """List the forms that an edit changed (~), added (+) or removed (-).

    The exit status is 1 if there are any, or if a cell loops or passes a limit.
    """

    def report(theory: Theory, error: QueryError) -> None:
        loader.notices.cell_skipped(error, theory.name)

    loader.expect(old, new)
    before, after = loader.load(old, warn=False), loader.load(new)
    loader.notices.warn_all(after.engine.typos_in_show(show, nodes))
    changes = authoring.diff(before, after, nodes or None, show=show, atoms=atoms, on_error=report)
    text_of = cache(partial(path_text, dialect=after.dialect))
    counts = Counter(changed=0, added=0, removed=0)
    lexemes: set[str] = set()
    for change in changes:
        node, path, was, now = change
        if was is None:
            kind, line = "added", f"+ {node}:{text_of(path)}  {now}"
        elif now is None:
            kind, line = "removed", f"- {node}:{text_of(path)}  {was}"
        else:
            kind, line = "changed", f"~ {node}:{text_of(path)}  {was} → {now}"
        if format_name == "json":
            data = json.dumps({"kind": kind, **change._asdict()}, ensure_ascii=False)
            sys.stdout.write(f"{',' if lexemes else '['}\n{data}")
        else:
            sys.stdout.write(f"{printable(line)}\n")
        counts[kind] += 1
        lexemes.add(node)
    if format_name == "json":
        sys.stdout.write("\n]\n" if lexemes else "[]\n")
    sys.stdout.flush()
    if not loader.notices.quiet:
        summary = ", ".join(f"{count:,} {kind}" for kind, count in counts.items())
        summary += f" in {counted(len(lexemes), 'lexeme')}"
        click.echo(summary if lexemes else "no form differs", err=True)
    raise click.exceptions.Exit(FAILED if lexemes or loader.notices.is_incomplete else 0)
