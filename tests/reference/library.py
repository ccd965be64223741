"""The library nodes that are functions of their path. None is a failure."""

import re
from itertools import takewhile
from unicodedata import normalize


class Unsupported(Exception):
    """A request that has effects."""


def number(atom):
    if re.fullmatch(r"[+-]?[0-9]+", atom):
        return int(atom)
    return float(atom) if re.fullmatch(r"[+-]?[0-9]+\.[0-9]+", atom) else None


def numbers(path):
    return list(takewhile(lambda value: value is not None, map(number, path)))


def sums(path, sign):
    if not (run := numbers(path)):
        return None
    return (*(str(run[0] + sign * term) for term in run[1:]), *path[len(run) :])


def compare(path):
    run = numbers(path)
    if len(run) < 2:
        return None
    return ("equal" if run[0] == run[1] else "less" if run[0] < run[1] else "more",)


def subsequence(path):
    run, atoms = numbers(path[:2]), dict(enumerate(path[2:], 1))
    if [type(value) for value in run] != [int, int]:
        return None
    first = run[0] if run[0] >= 0 else len(atoms) + 1 + run[0]
    places = sorted(first + step * (1 if run[1] > 0 else -1) for step in range(abs(run[1])))
    return tuple(map(atoms.get, places)) if {first, *places} <= set(atoms) else None


def substitute(path):
    marks = [at for at, atom in enumerate(path) if atom == path[0]]
    if len(marks) < 3 or marks[1] == 1:
        return None
    old, new, text = path[1 : marks[1]], path[marks[1] + 1 : marks[2]], path[marks[2] + 1 :]
    value = ()
    while text:
        size = len(old) * (text[: len(old)] == old)
        value, text = value + (new if size else text[:1]), text[size or 1 :]
    return value


def logic(change):
    def node(path):
        run = list(takewhile(("0", "1").__contains__, path))
        truths = change([atom == "1" for atom in run])
        return (*(str(int(truth)) for truth in truths), *path[len(run) :])

    return node


def debug(path):
    match path:
        case ("trace", *rest) | ("tracemsg", _, *rest):
            return tuple(rest)
        case ("writeline", *_):
            return ()
    return None


def atom_by_atom(change):
    return lambda path: tuple(normalize("NFC", change(atom)) for atom in path)


def character(atom):
    code = number(atom)
    if type(code) is not int or code not in range(0x110000) or code in range(0xD800, 0xE000):
        return atom
    return {0: "NUL", 27: "ESC"}.get(code, chr(code))


def system(path):
    """Random theories make only these requests, besides `query` and `exists`."""
    match path:
        case ():
            return None
        case ("lowercase", *rest):
            return atom_by_atom(str.lower)(rest)
        case ("uppercase", *rest):
            return atom_by_atom(str.upper)(rest)
    raise Unsupported


def unsupported(path):
    raise Unsupported


FUNCTIONS = {
    "Idem": lambda path: path,
    "LocalPath": lambda path: path,
    "Implode": lambda path: (normalize("NFC", "".join(path)),),
    "Explode": lambda path: tuple("".join(path)),
    "Reverse": lambda path: path[::-1],
    "First": lambda path: path[:1] if path else None,
    "Rest": lambda path: path[1:] if path else None,
    "Last": lambda path: path[-1:] if path else None,
    "Length": lambda path: (str(len(path)),),
    "Fail": lambda path: None,
    "UNDEF": lambda path: None,
    "Add": lambda path: sums(path, 1),
    "Subtract": lambda path: sums(path, -1),
    "Compare": compare,
    "Subseq": subsequence,
    "Ascii": atom_by_atom(
        lambda a: str(ord(a) if len(a) == 1 else {"NUL": 0, "ESC": 27}.get(a, a))
    ),
    "Chars": atom_by_atom(character),
    "Hyphenate": lambda path: sum(((path[0], atom) for atom in path[1:]), ())[1:] or None,
    "Sed": substitute,
    "And": logic(lambda truths: [all(truths)]),
    "Or": logic(lambda truths: [any(truths)]),
    "Not": logic(lambda truths: [not truth for truth in truths]),
    "Equal": lambda p: ("1", *p[2:]) if len(p) > 1 and p[0] == p[1] else ("0", *p),
    "Member": lambda path: ("1" if path and path[0] in path[1:] else "0",),
    "Debug": debug,
    "System": system,
    "Gensym": unsupported,
    "Uuid": unsupported,
}
