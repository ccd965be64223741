"""A Parquet file of node, path and form, written a row group at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING, BinaryIO

from katr.extras import needs_extra
from katr.runtime.arrow import SCHEMA, record_batches
from katr.vm._machine import Style

if TYPE_CHECKING:
    from katr.formats.request import Request

with needs_extra("arrow", "a Parquet file"):
    from pyarrow.parquet import ParquetWriter


def write_parquet(request: Request, stream: BinaryIO) -> None:
    blocks = request.blocks(Style.FORMS, lambda rows: rows)
    with ParquetWriter(stream, SCHEMA, use_dictionary=["node", "path"]) as writer:
        for batch in record_batches(blocks):
            writer.write_batch(batch, row_group_size=len(batch))
