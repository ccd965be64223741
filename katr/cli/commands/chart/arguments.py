"""What the chart commands share: the CHART argument, and writing a result."""

from __future__ import annotations

import json
from collections.abc import Iterable
from functools import wraps
from time import monotonic
from typing import Any

import click

from katr.cli.notices import Notices
from katr.cli.options import (
    Callback,
    encoding_option,
    limit_options,
    output_option,
    warnings_option,
)
from katr.cli.output import open_output
from katr.files import refuse_input
from katr.limits import Limits
from katr.text.encodings import EncodingChoice


def chart_argument(callback: Callback) -> Callback:
    """Add CHART and -o, and pass `chart`, loaded, and `output`."""

    @wraps(callback)
    def with_chart(
        chart: str,
        encoding: EncodingChoice,
        limits: Limits,
        warnings_as_errors: bool,
        **arguments: Any,
    ) -> Any:
        from katr.charts import load

        notices = Notices(warnings_as_errors=warnings_as_errors)
        click.get_current_context().meta.update(started=monotonic(), notices=notices)
        loaded = load(chart, encoding=encoding, limits=limits)
        if arguments["output"]:
            refuse_input(arguments["output"])  # now, and not after a long analysis
        notices.warn_all(loaded.warnings)
        return callback(chart=loaded, **arguments)

    with_options = output_option(encoding_option(warnings_option(limit_options(with_chart))))
    return click.argument("chart")(with_options)


def write(output: str | None, texts: Iterable[str]) -> None:
    with open_output(output) as stream:
        for text in texts:
            stream.write(text.encode())


def json_line(data: object) -> str:
    return json.dumps(data, ensure_ascii=False) + "\n"
