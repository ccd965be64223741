"""UniMorph triples: lemma, form and features."""

from __future__ import annotations

from functools import cache, partial
from typing import TYPE_CHECKING, BinaryIO

from katr.formats.records import write_lines
from katr.formats.tags import features, lemmas
from katr.tables.codec import tsv_line

if TYPE_CHECKING:
    from katr.formats.request import Request


def write_unimorph(request: Request, stream: BinaryIO) -> None:
    tagged = cache(partial(features, tags=request.tags))
    rows = (
        (lemma, result.form, tagged(result.path))
        for lemma, results in lemmas(request)
        for result in results
    )
    write_lines(map(tsv_line, rows), stream)
