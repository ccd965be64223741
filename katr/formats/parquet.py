"""The format `parquet` has node, path and form, for data frames. It needs the extra `arrow`."""

from __future__ import annotations

from typing import BinaryIO

from katr.extras import needs_extra
from katr.formats.request import ExportRequest
from katr.runtime.arrow import SCHEMA, record_batches
from katr.vm._machine import Style

with needs_extra("arrow", "a Parquet file"):
    from pyarrow.parquet import ParquetWriter


def write_parquet(request: ExportRequest, stream: BinaryIO) -> None:
    blocks = request.blocks(Style.FORMS, lambda rows: rows)
    with ParquetWriter(stream, SCHEMA, use_dictionary=["node", "path"]) as writer:
        for batch in record_batches(blocks):
            writer.write_batch(batch, row_group_size=len(batch))
