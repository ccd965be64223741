"""The options that `katr analyze` and `katr lookup` share, and the index that they ask for."""

from __future__ import annotations

from functools import wraps
from typing import Any

import click

from katr.analysis.finder import Finder, Search, open_finder
from katr.analysis.index import Matching
from katr.analysis.rows import Naming
from katr.cli.endings import FAILED
from katr.cli.loader import Loader
from katr.cli.options import Callback, apply_options, show_options
from katr.cli.progress import Progress
from katr.errors import Diagnostic, QueryError
from katr.files import protect_input
from katr.runtime.selection import Selection
from katr.theory import Theory


def search_options(callback: Callback) -> Callback:
    """Under `@loader_options`: add the options for the index and matching, and pass `search`."""

    @wraps(callback)
    def with_search(
        theory: str,
        loose: bool,
        ignore_case: bool,
        lemmas: bool,
        citation: tuple[str, ...],
        tags: tuple[str, ...],
        index: str | None,
        show: str | None,
        all_nodes: bool,
        loader: Loader,
        **arguments: Any,
    ) -> None:
        words = arguments.get("forms", ())
        texts = words if arguments.get("is_text") else ()
        files = [text for text in texts if text != "-"]
        loader.expect(theory, files=files, tags=tags, stdin=not words or "-" in texts)
        loaded = loader.load(theory)
        loader.notices.warn_all(loaded.engine.typos_in_show(show))
        naming = Naming(citation, _tags(tags, loader)) if lemmas or citation or tags else None
        opened = _open(loaded, index, Selection(show=show, all_nodes=all_nodes), naming, loader)
        search = Search(opened, Matching.chosen(loose, ignore_case))
        callback(search=search, loader=loader, **arguments)
        if loader.notices.is_incomplete:
            raise click.exceptions.Exit(FAILED)

    return apply_options(
        with_search,
        click.option("-l", "--loose", is_flag=True, help="Ignore case and diacritics."),
        click.option("--ignore-case", is_flag=True, help="Ignore case alone."),
        click.option("--lemmas", is_flag=True, help="Name cells by lemma and tags: dog+N+Pl."),
        click.option(
            "--citation",
            metavar="PATH",
            multiple=True,
            help="The cell that gives the lemma, in place of #citation. Implies --lemmas.",
        ),
        click.option(
            "--tags",
            metavar="MAP",
            multiple=True,
            help="Tags for atoms: 'plural=Pl past=Prt', or a table. Implies --lemmas.",
        ),
        click.option(
            "--index",
            metavar="FILE",
            type=click.Path(readable=False),
            help="Keep the index in this file. It is rebuilt when the theory changes.",
        ),
        show_options,
    )


def _tags(specs: tuple[str, ...], loader: Loader) -> dict[str, str] | None:
    if not specs:
        return None
    from katr.formats.tags import read_tags

    return read_tags(specs, encoding=loader.settings["encoding"], warn=loader.notices.warn)


def _open(
    theory: Theory, file: str | None, selection: Selection, naming: Naming | None, loader: Loader
) -> Finder:
    def report(error: QueryError) -> None:
        loader.notices.cell_skipped(error)
        if theory.strict:
            raise click.exceptions.Exit(FAILED)

    def on_formless(warnings: list[Diagnostic]) -> None:
        loader.notices.run_ended(warnings, is_empty=False)

    with Progress(wanted=not loader.notices.quiet) as progress:
        loader.notices.clear_line = progress.clear
        selection = selection._replace(on_error=report, on_formless=on_formless, progress=progress)
        finder = open_finder(theory, selection, file, naming)
    if file:
        protect_input(file)
    return finder
