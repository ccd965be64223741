"""Parquet files whose columns hold text or numbers, as those of `katr generate` do."""

from __future__ import annotations

from katr.errors import input_error
from katr.extras import needs_extra
from katr.limits import Limits
from katr.tables.archives import check_size
from katr.tables.rows import Table, table_from_rows

with needs_extra("arrow", "reading a Parquet file"):
    import pyarrow
    import pyarrow.parquet


def parquet_table(name: str, data: bytes, limits: Limits) -> Table:
    """The names of the columns are the header, which is row 0."""
    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        for column in file.schema_arrow:
            if pyarrow.types.is_nested(column.type) or "binary" in str(column.type):
                message = f"column {column.name!r} holds {column.type}, and not text or numbers"
                raise input_error("bad-table", message, name)
        names, columns = _columns(file.schema_arrow)
        rows: list[tuple[object, ...]] = []
        size = 0
        # A few rows at a time, as a small file may hold a long text many times.
        for batch in file.iter_batches(batch_size=256, use_threads=False):
            more = list(zip(*(column.to_pylist() for column in batch.columns), strict=True))
            size += sum(len(str(cell)) + 1 for row in more for cell in row)
            check_size(size, "the file", name, limits)
            rows += more
    except (
        pyarrow.ArrowException,
        OSError,
        ValueError,
        OverflowError,
        TypeError,
        AttributeError,
    ) as error:
        message = f"this is not a readable Parquet file: {error}"
        raise input_error("bad-table", message, name) from None
    return table_from_rows(name, ([row[at] for at in columns] for row in [names, *rows]), 0)


def _columns(schema: pyarrow.Schema) -> tuple[list[str], list[int]]:
    """The headings, and the columns to read. pandas stores its index last, even row numbers."""
    names = schema.names
    listed = (schema.pandas_metadata or {}).get("index_columns", ())
    index = [names.index(level) for level in listed if level in names]
    others = [at for at in range(len(names)) if at not in index]
    for at in [at for at in index if names[at].startswith("__index_level_")]:
        names[at] = "name"
        if pyarrow.types.is_integer(schema.types[at]):
            index.remove(at)
    return names, index + others
