"""The options of the chart commands that read tables of word forms."""

from __future__ import annotations

from functools import wraps
from typing import Any

import click

from katr.cli.notices import Notices
from katr.cli.options import Callback, encoding_option, limit_options, warnings_option


def table_options(callback: Callback) -> Callback:
    """Add them, and pass `notices` and the keywords that `induce` and `complete` share."""

    @click.option(
        "--layout",
        type=click.Choice(["wide", "unimorph", "katr"]),
        help="Lexemes by cells; lemma, form, cell; or lexeme, cell, form. By default, detected.",
    )
    @click.option(
        "--missing",
        metavar="TEXT",
        multiple=True,
        help="What marks a cell that has no form, in place of #DEF# and a dash.",
    )
    @click.option("--separator", metavar="TEXT", help="What stands between variants in one cell.")
    @click.option("--ignore", metavar="COLUMN", multiple=True, help="A column that has no forms.")
    @encoding_option
    @warnings_option
    @limit_options
    @wraps(callback)
    def with_settings(missing: tuple[str, ...], warnings_as_errors: bool, **arguments: Any) -> Any:
        if missing:
            arguments["missing"] = missing
        return callback(notices=Notices(warnings_as_errors=warnings_as_errors), **arguments)

    return with_settings
