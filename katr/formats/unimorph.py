"""UniMorph triples: lemma, form and features."""

from __future__ import annotations

from typing import TYPE_CHECKING, BinaryIO

from katr.formats.annotation import Annotation
from katr.tables.codec import TSV_ESCAPES
from katr.vm._machine import Source
from katr.vm.lines import Field, Swap, swaps_of

if TYPE_CHECKING:
    from katr.formats.request import Request

# A backslash is doubled only where it would otherwise be read as the start of an escape.
_SWAPS = [*swaps_of(TSV_ESCAPES), Swap("\\", "\\\\", before=["tnr\\\t\n\r"])]


def write_unimorph(request: Request, stream: BinaryIO) -> None:
    annotation = Annotation(request)
    sources = Source.LEMMA, Source.FORM, annotation.features
    lemma, form, tags = (Field(source, _SWAPS) for source in sources)
    annotation.request.write_lines([lemma, "\t", form, "\t", tags, "\n"], stream)
    annotation.warn()
