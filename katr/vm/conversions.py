"""The library nodes that read atoms as numbers or change their text.

Each takes a path, and gives a value or None for a failure. The machine calls them, and keeps their
answers in its memo. The nodes that only move atoms about are in `evaluation/library.pxi`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import partial

from katr.results import Path
from katr.text.characters import in_nfc
from katr.vm.layout import Kind

_NUMBER = re.compile(r"[+-]?[0-9]{1,300}(?P<fraction>\.[0-9]{1,300}(?:[eE][+-]?[0-9]{1,3})?)?")
_CONTROL_CODES = {"NUL": 0, "ESC": 27}
_CONTROL_NAMES = {code: name for name, code in _CONTROL_CODES.items()}


def _number(atom: str) -> int | float | None:
    found = _NUMBER.fullmatch(atom)
    if not found:
        return None
    return float(atom) if found["fraction"] else int(atom)


def _sums(sign: int, path: Path) -> Path | None:
    first = _number(path[0]) if path else None
    if first is None:
        return None
    sums: list[str] = []
    for number in map(_number, path[1:]):
        if number is None:
            break
        total = first + sign * number
        if not math.isfinite(total):
            return None
        # A number with an exponent needs its point, to be read as one again.
        sums.append(re.sub(r"\A(-?[0-9])e", r"\1.0e", repr(total)))
    return (*sums, *path[1 + len(sums) :])


def _compare(path: Path) -> Path | None:
    one, other = map(_number, (*path, "", "")[:2])
    if one is None or other is None:
        return None
    return ("less" if one < other else "more" if one > other else "equal",)


def _subsequence(path: Path) -> Path | None:
    (place, count), atoms = map(_number, (*path, "", "")[:2]), path[2:]
    if not (isinstance(place, int) and isinstance(count, int) and 0 < abs(place) <= len(atoms)):
        return None
    at = place - 1 if place > 0 else len(atoms) + place
    start, end = (at, at + count) if count >= 0 else (at + 1 + count, at + 1)
    return atoms[start:end] if start >= 0 and end <= len(atoms) else None


def _code(atom: str) -> str:
    return str(ord(atom)) if len(atom) == 1 else str(_CONTROL_CODES.get(atom, atom))


def _character(atom: str) -> str:
    code = _number(atom)
    if not isinstance(code, int) or not (0 <= code < 0xD800 or 0xE000 <= code < 0x110000):
        return atom
    return _CONTROL_NAMES.get(code, chr(code))


def _case_type(atom: str) -> str:
    if atom == atom.lower():
        return "lowercase"
    if atom == atom.upper():
        return "uppercase"
    return "capitalised" if atom == atom.capitalize() else "mixed"


def _all(convert: Callable[[str], str], path: Path) -> Path:
    return tuple(in_nfc(convert(atom)) for atom in path)


def _first(convert: Callable[[str], str], path: Path) -> Path | None:
    return _all(convert, path[:1]) or None


Conversion = Callable[[Path], Path | None]

NODES: dict[int, Conversion] = {
    Kind.ADD: partial(_sums, 1),
    Kind.SUBTRACT: partial(_sums, -1),
    Kind.COMPARE: _compare,
    Kind.SUBSEQ: _subsequence,
    Kind.ASCII: partial(_all, _code),
    Kind.CHARS: partial(_all, _character),
}

# By the first atom of the path that System is asked. `query` and `exists` are the evaluator's.
REQUESTS: dict[str, Conversion] = {
    "lowercase": partial(_all, str.lower),
    "uppercase": partial(_all, str.upper),
    "casetype": partial(_all, _case_type),
    **dict.fromkeys(("atom", "node", "dvar"), partial(_first, str)),
    "nodename": lambda path: (in_nfc("".join(path)),) if path else None,
    "firstline": partial(_first, lambda atom: atom.partition("\n")[0]),
    "skipfirstline": partial(_first, lambda atom: atom.partition("\n")[2]),
}
