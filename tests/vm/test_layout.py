import re
from pathlib import Path

import pytest

import katr
from katr.vm.conversions import REQUESTS
from katr.vm.layout import ENUMS, TABLES, Op
from katr.vm.library import LIBRARY
from katr.vm.storage import file_of

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = (DOCS / "bytecode.md").read_text("utf-8")


def test_the_manual_has_every_opcode_and_table():
    for op in Op:
        assert f"| {op.value} | `{op.name}` | {op.operand} | {op.meaning} |" in MANUAL
    for table, fields in TABLES.items():
        assert f"| `{table}` | {', '.join(f'`{field}`' for field in fields)} |" in MANUAL
    for name, members in ENUMS.items():
        listed = f"`{name}`: {', '.join(member.name for member in members)}."
        assert name == "Op" or listed in " ".join(MANUAL.split())


def test_the_manual_has_just_the_library_s_nodes_and_requests():
    text = (DOCS / "language.md").read_text("utf-8")
    nodes, requests = (
        re.findall(r"(?m)^\| (`.*?) \| (.*) \|$", text.split(header)[1].split("\n\n")[0])
        for header in ("| node | value |", "| request | value |")
    )
    listed = {name: value for names, value in nodes for name in re.findall(r"\w+", names)}
    assert listed == {name: node.value for name, node in LIBRARY.items()}
    asked = {name for names, _ in requests for name in re.findall(r"`(\w+)", names)}
    assert asked == {*REQUESTS, "query", "exists"}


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


@pytest.mark.parametrize("padding", ["", "a", "aa"])
def test_a_long_text_is_checked_to_its_end(tmp_path, padding):
    word, path = padding + "語" * 20_000 + "é", tmp_path / "a.katrc"
    image = katr.compile(f"A: <> == {word} .").engine.image
    path.write_bytes(image.file())
    assert katr.load(path).query("A:<>").form == word
    path.write_bytes(file_of(image.data.replace("語é".encode(), b"abc\xc3a"), image.sections))
    with pytest.raises(katr.InputError, match="a string is not UTF-8"):
        katr.load(path)


def test_damage_that_shows_when_a_word_is_added_is_named(tmp_path):
    image, path = katr.compile('Noun: <> == "<root>" s .').engine.image, tmp_path / "a.katrc"
    data = bytearray(image.data)
    at = image.sections["extension"][0] + 4 * list(TABLES["extension"]).index("next_place")
    data[at : at + 4] = (0x7FFFFFFF).to_bytes(4, "little")  # the most lines that a file may have
    path.write_bytes(file_of(bytes(data), image.sections))
    theory = katr.load(path)
    with pytest.raises(katr.InputError, match="damaged: it has too many lines"):
        theory.extended(lexicons=[{"name": "Cat", "parent": "Noun", "root": "cat"}])


def test_a_file_is_much_smaller_than_its_tables_and_gives_them_back(tmp_path):
    words = "".join(f"W{n}: <> == Noun <root> == r{n * n % 997} a .\n" for n in range(3000))
    theory, path = katr.compile(f'Noun: <> == "<root>" s .\n{words}'), tmp_path / "a.katrc"
    theory.save(path)
    assert katr.load(path).engine.image.data == theory.engine.image.data
    assert path.stat().st_size < len(theory.engine.image.data) / 3
    with pytest.raises(katr.InputError, match="unpacks to more than the limit of"):
        katr.load(path, limits=katr.Limits(source_size=path.stat().st_size))
