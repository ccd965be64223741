"""Arrow tables and Parquet files."""

import subprocess
import sys

import pyarrow
import pyarrow.parquet
import pytest

import katr
from katr.formats import export
from katr.runtime import arrow, schedule
from katr.tables.reader import read_tables

LATIN = katr.load("latin")


def rows_of(results):
    return [{"node": r.node, "path": " ".join(r.path), "form": r.form} for r in results]


def test_a_long_run_is_cut_into_batches_and_row_groups(monkeypatch, tmp_path):
    monkeypatch.setattr(schedule, "CELLS_IN_A_UNIT", 50)
    monkeypatch.setattr(arrow, "BYTES_IN_A_BATCH", 5000)
    table = LATIN.to_arrow(jobs=2)
    table.validate(full=True)
    assert table.to_pylist() == rows_of(LATIN.generate())
    assert table["form"].num_chunks > 3
    frame = table.to_pandas()
    assert list(frame["node"].cat.categories) == list(LATIN.lexemes)
    export(LATIN, tmp_path / "f.parquet")
    file = pyarrow.parquet.ParquetFile(tmp_path / "f.parquet")
    assert file.num_row_groups == table["form"].num_chunks
    assert file.schema_arrow == table.schema
    assert file.read().to_pylist() == table.to_pylist()


def test_it_selects_as_generate_does():
    nodes = "A: <> == a. H: <> == h. L: <> == <>. F: <z> == ."
    theory = katr.compile(f"#show <a> <a>. #hide H. {nodes}")
    for options in (
        {},
        {"nodes": ["A", "H", "A"]},
        {"show": "<z> <y z>", "all_nodes": True},
        {"shard": (1, 2)},
        {"nodes": "F"},
    ):
        heard = [], []
        table, results = (
            method(on_error=log.append, on_formless=log.extend, **options)
            for method, log in zip((theory.to_arrow, theory.generate), heard, strict=True)
        )
        assert table.to_pandas().to_dict("records") == rows_of(results)
        assert table.column_names == ["node", "path", "form"]
        assert list(map(str, heard[0])) == list(map(str, heard[1]))


@pytest.mark.parametrize(
    "call", ["theory.to_arrow()", "export(theory, 'f.parquet')", "verify(theory, 'old.parquet')"]
)
def test_without_pyarrow_the_message_names_the_extra(call, tmp_path):
    export(LATIN, tmp_path / "old.parquet")
    script = (
        f"import os, sys, katr; sys.modules['pyarrow'] = None; os.chdir({str(tmp_path)!r})\n"
        "from katr.authoring import verify; from katr.formats import export\n"
        f"theory = katr.load('latin'); {call}"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "UsageError" in done.stderr.splitlines()[-1]
    assert "pip install '.[arrow]'" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["old.parquet"]


def test_a_parquet_file_that_is_no_table_of_text_is_refused(tmp_path):
    file = tmp_path / "f.parquet"
    pyarrow.parquet.write_table(pyarrow.table({"a": [[1]]}), file)
    with pytest.raises(katr.InputError, match="column 'a' holds list"):
        read_tables(file)[0]
    pyarrow.parquet.write_table(pyarrow.table({"a": ["x" * 1000] * 1000}), file)
    with pytest.raises(katr.InputError, match="unpacks to more than 100,000"):
        read_tables(file, limits=katr.Limits(source_size=100_000))[0]
    file.write_bytes(file.read_bytes()[:-20])
    with pytest.raises(katr.InputError, match="not a readable Parquet file"):
        read_tables(file)[0]
