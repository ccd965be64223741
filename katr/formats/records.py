"""The formats tsv, csv, jsonl and theorem give each form a line, with its node and its path.

A writer here only describes the line, as katr/vm/lines.py explains. The machine then writes all the
lines, with no Python code for each form.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, BinaryIO

from katr.formats.request import ExportRequest
from katr.syntax.queries import CONTROL_LETTERS, path_text
from katr.tables.codec import FORMULA_SIGNS, csv_header, path_cell
from katr.text.characters import BIDI
from katr.vm._machine import Source
from katr.vm.lines import BOUNDARY, END, START, Field, Line, Swap, swaps_of, tsv_line

if TYPE_CHECKING:
    from katr.syntax.items import Dialect


def write_tsv(request: ExportRequest, stream: BinaryIO) -> None:
    request.write_lines(tsv_line(atoms=request.atoms), stream)


def write_csv(request: ExportRequest, stream: BinaryIO) -> None:
    guards = [Swap(sign, "'" + sign, after=START, past="'") for sign in FORMULA_SIGNS]
    sources = Source.NODE, path_cell, Source.ATOMS if request.atoms else Source.FORM
    node, path, text = (csv_field(Field(source, guards)) for source in sources)
    request.write_lines([node, ",", path, ",", text, "\r\n"], stream, csv_header(request.atoms))


def csv_field(field: Field) -> Field:
    return field._replace(swaps=[*field.swaps, Swap('"', '""')], quoted_for=',"\r\n')


def write_jsonl(request: ExportRequest, stream: BinaryIO) -> None:
    request.write_lines(json_line(), stream)


def json_line() -> Line:
    from json import JSONEncoder

    encode = JSONEncoder(ensure_ascii=False).encode
    swaps = [Swap(letter, encode(letter)[1:-1]) for letter in ('"', "\\", *map(chr, range(1, 32)))]
    atoms = Field(Source.ATOMS, swaps, separator='", "', opening='"', closing='"')
    return [
        *('{"node": "', Field(Source.NODE, swaps), '", "path": ', Field(encode)),
        *(', "value": [', atoms, '], "form": "', Field(Source.FORM, swaps), '"}\n'),
    ]


def write_theorem(request: ExportRequest, stream: BinaryIO) -> None:
    request.write_lines(theorem_line(request.theory.dialect), stream)


def theorem_line(dialect: Dialect) -> Line:
    swaps = _atom_swaps(dialect)
    node, path = Field(Source.NODE, swaps), Field(partial(path_text, dialect=dialect))
    comment = Field(Source.FORM, swaps_of({"\n": " ", "\r": " "}), opening="  % ")
    atoms = Field(Source.ATOMS, swaps, empty_atom="''")
    return [node, ":", path, " = ", atoms, ".", comment, "\n"]


_CAPITALS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_ASCII = "".join(map(chr, range(128)))
# All that `str.isspace` accepts.
_SPACES = (
    " \t\n\v\f\r\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007"
    "\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000"
)


def _atom_swaps(dialect: Dialect) -> list[Swap]:
    """The swaps that spell an atom as `atom_text` does."""

    def escaped(letter: str, after: str = "", *before: str) -> Swap:
        return Swap(letter, "\\" + letter, after, before=before)

    swaps = [
        *(
            Swap(control, "\\" + letter, before=[_ASCII + END])
            for control, letter in CONTROL_LETTERS[dialect].items()
        ),
        *map(escaped, f'{_SPACES}{BIDI}<>"“”%\\'),
        escaped(".", "", BOUNDARY),
        Swap("$", "$", before=[BOUNDARY + "\n"]),
        escaped("$", BOUNDARY),
        escaped("=", BOUNDARY),
        escaped("#", BOUNDARY, _CAPITALS + _CAPITALS.lower()),
        escaped(":", BOUNDARY + _CAPITALS),
    ]
    if dialect == "datr":
        return [*swaps, escaped("'", BOUNDARY)]
    return [*swaps, *map(escaped, "{}"), escaped("*", "/"), escaped("!", BOUNDARY, BOUNDARY)]
