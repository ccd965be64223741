"""The formats that give each form a line: tsv, csv, jsonl and theorem."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import islice
from typing import TYPE_CHECKING, BinaryIO

from katr.results import Result

if TYPE_CHECKING:
    from katr.formats.request import Request
    from katr.theory import Theory

Formatter = Callable[[Result], str]


def write_lines(lines: Iterable[str], stream: BinaryIO) -> None:
    """Write text in blocks, which costs far less than a call for each line."""
    rest = iter(lines)
    while block := list(islice(rest, 1000)):
        stream.write("".join(block).encode())


def theorem_formatter(theory: Theory) -> Formatter:
    from katr.syntax.queries import atom_text, query_text

    dialect = theory.dialect

    def line(result: Result) -> str:
        value = " ".join([atom_text(atom, dialect) for atom in result.value])
        comment = "  % " + result.form.replace("\n", " ") if result.form else ""
        return f"{query_text(result.node, result.path, dialect)} = {value}.{comment}\n"

    return line


def json_formatter() -> Formatter:
    from json import JSONEncoder

    encode = JSONEncoder(ensure_ascii=False).encode
    return lambda result: encode(result._asdict()) + "\n"


def write_tsv(request: Request, stream: BinaryIO) -> None:
    for block in request.tsv():
        stream.write(block)


def write_theorem(request: Request, stream: BinaryIO) -> None:
    write_lines(map(theorem_formatter(request.theory), request.results()), stream)


def write_jsonl(request: Request, stream: BinaryIO) -> None:
    write_lines(map(json_formatter(), request.results()), stream)


def write_csv(request: Request, stream: BinaryIO) -> None:
    import codecs
    import csv

    from katr.tables.codec import guard_cell, tsv_rows

    rows = tsv_rows(request.tsv())
    # Without a byte order mark, Excel takes UTF-8 for the local code page.
    writer = csv.writer(codecs.getwriter("utf-8-sig")(stream))
    writer.writerow(["node", "path", "value" if request.atoms else "form"])
    writer.writerows(map(guard_cell, row) for row in rows)
