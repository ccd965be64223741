"""Rows as Arrow's record batches, which are made of the machine's buffers."""

from collections.abc import Iterable, Iterator

from katr.extras import needs_extra
from katr.tables.codec import path_cell
from katr.vm._machine import Columns, Rows

with needs_extra("arrow", "an Arrow table or a Parquet file"):
    import pyarrow

# A batch is a row group of a Parquet file. It must stay far below the 2 GB that offsets can reach.
BYTES_IN_A_BATCH = 16 << 20

_REPEATED = pyarrow.dictionary(pyarrow.int32(), pyarrow.string())
SCHEMA = pyarrow.schema({"node": _REPEATED, "path": _REPEATED, "form": pyarrow.string()})


def table(blocks: Iterable[Rows]) -> pyarrow.Table:
    return pyarrow.Table.from_batches(record_batches(blocks), SCHEMA)


def record_batches(blocks: Iterable[Rows]) -> Iterator[pyarrow.RecordBatch]:
    columns = Columns(path_cell)
    for rows in blocks:
        if columns and columns.size_with(rows) > BYTES_IN_A_BATCH:
            yield _batch(columns)
            columns = Columns(path_cell)
        columns.add(rows)
    if columns:
        yield _batch(columns)


def _batch(columns: Columns) -> pyarrow.RecordBatch:
    nodes, paths = _repeated(*columns.node_buffers()), _repeated(*columns.path_buffers())
    return pyarrow.record_batch([nodes, paths, _texts(*columns.form_buffers())], schema=SCHEMA)


def _repeated(indices: bytes, offsets: bytes, text: bytes) -> pyarrow.Array:
    buffers = [None, pyarrow.py_buffer(indices)]
    count = len(indices) // pyarrow.int32().byte_width
    return pyarrow.DictionaryArray.from_buffers(_REPEATED, count, buffers, _texts(offsets, text))


def _texts(offsets: bytes, text: bytes) -> pyarrow.Array:
    count = len(offsets) // pyarrow.int32().byte_width - 1
    return pyarrow.StringArray.from_buffers(count, *map(pyarrow.py_buffer, (offsets, text)))
