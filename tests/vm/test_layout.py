from pathlib import Path

import pytest

import katr
from katr.vm.layout import TABLES, Op

MANUAL = (Path(__file__).parents[2] / "docs" / "bytecode.md").read_text("utf-8")


def test_the_manual_has_every_opcode_and_table():
    for op in Op:
        assert f"| {op.value} | `{op.name}` | {op.operand} | {op.meaning} |" in MANUAL
    for table, fields in TABLES.items():
        assert f"| `{table}` | {', '.join(f'`{field}`' for field in fields)} |" in MANUAL


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"A: <> == a.", "does not start as a .katrc"),
        (lambda data: data[:-1], "cut short"),
        (lambda data: data[:-1] + b"x", "checksum is wrong"),
        (lambda data: data[:8] + b"\x63" + data[9:], "format version 99"),
    ],
)
def test_damage_is_named(tmp_path, damage, message):
    path = tmp_path / "a.katrc"
    path.write_bytes(damage(katr.compile("A: <> == a.").to_bytes()))
    with pytest.raises(katr.InputError, match=message):
        katr.load(path)
