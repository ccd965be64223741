"""#sandhi and #alternative, and the filters that let the machine skip most of them."""

from __future__ import annotations

from collections import defaultdict

from katr.compiler.classes import Classes
from katr.compiler.reading import Document, Reading
from katr.compiler.writer import Writer
from katr.syntax import tree
from katr.vm.layout import FILTER_BUCKETS, FILTER_DEPTH, FILTER_WIDTH, Part

EMPTY_MEMBER = "∅"


def write_rewrites(reading: Reading, writer: Writer, classes: Classes) -> None:
    rewrites = [(d, s) for d, s in reading.statements if type(s) is tree.Rewrite]
    rewrites.sort(key=lambda found: found[1].is_alternative)
    filters = [0] * (-(-len(rewrites) // FILTER_WIDTH) * FILTER_BUCKETS * FILTER_DEPTH)
    for number, (document, rewrite) in enumerate(rewrites):
        where = document, rewrite.offset
        for at, piece in enumerate(rewrite.pattern + rewrite.replacement):
            fields: dict[str, int] = {"part": Part[piece.kind.upper()]}
            if piece.kind == "capture":
                fields["captured"] = _captured(reading, rewrite.pattern[:at], piece, where)
            elif piece.kind in ("class", "repeat"):
                fields["variable"] = classes.number(piece.text, where)
            for choice in _choices(piece, classes):
                writer.words["letters"].extend(map(ord, choice))
                writer.add("choices", first=ord(choice[0]) if choice else 0)
            writer.add("pieces", **fields)
        openings = _openings(rewrite.pattern, classes)
        group, bit = divmod(number, FILTER_WIDTH)
        for depth, buckets in enumerate(openings):
            for bucket in buckets:
                filters[(group * FILTER_BUCKETS + bucket) * FILTER_DEPTH + depth] |= 1 << bit
        first = rewrite.pattern[0] if rewrite.pattern else tree.Piece("end")
        writer.add(
            "rewrites",
            is_alternative=rewrite.is_alternative,
            starts_at_boundary=first.kind not in ("literal", "class")
            or "" in _choices(first, classes),
            pattern_length=len(rewrite.pattern),
            place=document.place(rewrite.offset),
        )
    for bits in filters:
        writer.words["filters"].extend((bits & 0xFFFFFFFF, bits >> 32))


def _captured(
    reading: Reading, before: tuple[tree.Piece, ...], piece: tree.Piece, where: tuple[Document, int]
) -> int:
    captures = [at for at, other in enumerate(before) if other.kind in ("class", "repeat")]
    if len(piece.text) < 9 and 1 <= int(piece.text) <= len(captures):
        return captures[int(piece.text) - 1]
    hint = f"each variable of the pattern is a capture, and there are {len(captures)} before this"
    reading.report(
        "error", "unknown-capture", f"there is no capture {piece.text}", where, hint=hint
    )
    return 0


def _choices(piece: tree.Piece, classes: Classes) -> list[str]:
    """The texts that a piece matches; for an open class, the letters that it does not."""
    if piece.kind == "literal":
        return [piece.text]
    if piece.kind not in ("class", "repeat"):
        return []
    members = classes.by_name[piece.text]
    if members.is_open:
        return [atom for atom in members.listed if len(atom) == 1]
    return ["" if atom == EMPTY_MEMBER else atom for atom in members.listed]


def _openings(pattern: tuple[tree.Piece, ...], classes: Classes) -> list[set[int] | range]:
    """The buckets in which each of the first letters at a match may lie."""
    buckets: dict[int, set[int]] = defaultdict(set)
    reached = {0}
    for piece in pattern:
        if piece.kind == "space":
            continue
        if piece.kind in ("capture", "end") or (
            piece.kind != "literal" and classes.by_name[piece.text].is_open
        ):
            break
        choices = _choices(piece, classes)
        if piece.kind == "repeat":
            reached = set(range(min(reached, default=FILTER_DEPTH), FILTER_DEPTH))
            choices = [*choices, ""]
        for start in reached:
            for choice in choices:
                for depth, letter in enumerate(choice[:FILTER_DEPTH], start):
                    buckets[depth].add(ord(letter) % FILTER_BUCKETS)
        reached = {
            min(start + len(choice), FILTER_DEPTH) for start in reached for choice in choices
        }
    known = min(reached, default=FILTER_DEPTH)
    return [buckets[at] if at < known else range(FILTER_BUCKETS) for at in range(FILTER_DEPTH)]
