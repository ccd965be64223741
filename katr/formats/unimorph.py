"""The format `unimorph` has a line for each form: its lemma, the form and its features."""

from __future__ import annotations

from typing import BinaryIO

from katr.formats.annotation import RowTagger
from katr.formats.request import ExportRequest
from katr.tables.codec import TSV_ESCAPES
from katr.vm._machine import Source
from katr.vm.lines import Field, Swap, swaps_of

# A backslash is doubled only where it would otherwise be read as the start of an escape.
_SWAPS = [*swaps_of(TSV_ESCAPES), Swap("\\", "\\\\", before=["tnr\\\t\n\r"])]


def write_unimorph(request: ExportRequest, stream: BinaryIO) -> None:
    tagger = RowTagger(request)
    sources = Source.LEMMA, Source.FORM, tagger.features
    lemma, form, tags = (Field(source, _SWAPS) for source in sources)
    tagger.request.write_lines([lemma, "\t", form, "\t", tags, "\n"], stream)
    tagger.warn()
