"""The nodes that #uses offers. The list in docs/language.md is checked against this."""

from typing import NamedTuple

from katr.vm.layout import Kind


class LibraryNode(NamedTuple):
    """A node of the library.

    In `value`, P is the path that it is asked, N the first atom of that, and R the rest.
    """

    kind: Kind
    value: str


LIBRARY = {
    name: LibraryNode(kind, value)
    for names, kind, value in [
        ("Idem LocalPath", Kind.IDEM, "P"),
        (
            "Implode",
            Kind.IMPLODE,
            "the atoms of P as one; for `<>`, `''` in `datr` and none in `katr`",
        ),
        ("Explode", Kind.EXPLODE, "an atom for each code point of P"),
        ("Reverse", Kind.REVERSE, "P backward"),
        ("First", Kind.FIRST, "N"),
        ("Rest", Kind.REST, "R"),
        ("Last", Kind.LAST, "the last atom of P"),
        ("Length", Kind.LENGTH, "the number of atoms in P"),
        ("Fail UNDEF", Kind.FAIL, "none: it fails"),
        ("Add", Kind.ADD, "N plus each number that starts R, and then the rest"),
        ("Subtract", Kind.SUBTRACT, "N less each number that starts R, and then the rest"),
        ("Compare", Kind.COMPARE, "`less`, `equal` or `more`, for the first two numbers"),
        (
            "Subseq",
            Kind.SUBSEQ,
            "for `<i j …>`, j atoms from place i; a negative i counts from the end, "
            "and a negative j takes atoms up to i",
        ),
        ("Ascii", Kind.ASCII, "P with a code for each single character, and for `NUL` and `ESC`"),
        ("Chars", Kind.CHARS, "P with a character for each code"),
        ("Hyphenate", Kind.HYPHENATE, "R with N between each two atoms"),
        ("Sed", Kind.SED, "for `<N old N new N text>`, the text with each old replaced by new"),
        ("And", Kind.AND, "`0` if the run of `1` and `0` that starts P has one, or `1`; the rest"),
        ("Or", Kind.OR, "`1` if the run of `1` and `0` that starts P has one, or `0`; the rest"),
        ("Not", Kind.NOT, "P with the run of `1` and `0` that starts it flipped"),
        ("Equal", Kind.EQUAL, "`1` and the rest if the first two atoms are the same, or `0` and P"),
        ("Member", Kind.MEMBER, "`1` if N is in R, or `0`"),
        (
            "Debug",
            Kind.DEBUG,
            "R for `trace`, R less one atom for `tracemsg`, none for `writeline`",
        ),
        ("System", Kind.SYSTEM, "the answer to the request N"),
        ("Local", Kind.LOCAL, "the node N, asked R"),
        ("Global Query", Kind.GLOBAL, "the node N, asked R as the global context"),
        ("GlobalNode", Kind.GLOBAL_NODE, "the global node's name"),
        ("GlobalPath", Kind.GLOBAL_PATH, "the global path"),
        ("Gpath", Kind.GPATH, "the global node, asked P as the global context"),
        ("Gnode", Kind.GNODE, "the node N, asked the global path as the global context"),
        ("QueryNode", Kind.QUERY_NODE, "the queried node's name"),
        ("QueryPath", Kind.QUERY_PATH, "the query's path"),
        ("Qpath", Kind.QPATH, "the queried node, asked P as the global context"),
        ("Qnode", Kind.QNODE, "the node N, asked the query's path as the global context"),
        ("Gensym Uuid", Kind.UNSUPPORTED, "an error, as a query must always give the same"),
    ]
    for name in names.split()
}
