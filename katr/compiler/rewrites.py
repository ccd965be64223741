"""#sandhi, #rewrite and #alternative, and the filters that let the machine skip most of them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from functools import partial

from katr.compiler.classes import AtomClass, Classes
from katr.compiler.reading import Document, Reading
from katr.compiler.writer import Writer
from katr.syntax import tree
from katr.syntax.sound_rules import NOTHING
from katr.syntax.words import Mistake
from katr.vm.layout import FILTER_BUCKETS, FILTER_DEPTH, FILTER_WIDTH, Part


def write_rewrites(reading: Reading, writer: Writer, classes: Classes) -> None:
    rewrites = [
        (document, each)
        for document, each in reading.statements
        if isinstance(each, tree.Rewrite | tree.SoundRule)
    ]
    rewrites.sort(key=lambda found: isinstance(found[1], tree.Rewrite) and found[1].is_alternative)
    groups = -(-len(rewrites) // FILTER_WIDTH)
    writer.words["filters"].extend([0, 0] * groups * FILTER_BUCKETS * FILTER_DEPTH)
    sound_rules = (each for _, each in rewrites if isinstance(each, tree.SoundRule))
    changed = {option for rule in sound_rules for sound in rule.target for option in sound.options}
    for number, (document, rewrite) in enumerate(rewrites):
        where = document, rewrite.offset
        if isinstance(rewrite, tree.Rewrite):
            _write_sandhi(reading, writer, classes, rewrite, where)
            _open_filter(writer, number, _openings(rewrite.pattern, classes))
            continue
        writer.add("rewrites", place=document.place(rewrite.offset))
        _report_slips(reading, rewrite, classes, changed, where)
        try:
            class_of = partial(classes.as_listed, where=where)
            write_sound_rule(writer, number, rewrite, reading.dialect, class_of)
        except Mistake as mistake:
            reading.report("error", "bad-rewrite", str(mistake), where, mistake.word, mistake.hint)


def _report_slips(
    reading: Reading,
    rule: tree.SoundRule,
    classes: Classes,
    changed: Collection[object],
    where: tuple[Document, int],
) -> None:
    """Habits from other notations. A letter that some rule changes is likely to be meant."""
    for sound in rule.left + rule.right:
        for name in (each for each in sound.options if isinstance(each, str)):
            if name.isupper() and name in classes.by_name and name not in changed:
                message, hint = f"'{name}' is a letter here", f"for the class, write ${name}"
                reading.report("warning", "letter-or-class", message, where, name, hint)
    if jamo := re.search("[\u3131-\u3163]", rule.text):
        message = f"'{jamo[0]}' is a letter by itself, and is never part of a syllable"
        reading.report("warning", "keyboard-jamo", message, where, jamo[0], _jamo_hint(jamo[0]))
    for side in (rule.target, rule.replacement):
        if len(side) == 1 and side[0].options in (("0",), ("Ø",)) and "\\" not in rule.text:
            letter = str(side[0].options[0])
            hint = f"for nothing, write {NOTHING}; for the letter, \\{letter}"
            message = f"'{letter}' is a letter here"
            reading.report("warning", "letter-or-nothing", message, where, letter, hint)


def _jamo_hint(letter: str) -> str:
    from unicodedata import lookup, name

    found = []
    for kind, place in (("CHOSEONG", "initial"), ("JUNGSEONG", "vowel"), ("JONGSEONG", "final")):
        with suppress(KeyError):
            found.append(f"{lookup(name(letter).replace('LETTER', kind))} for the {place}")
    return f"write {' or '.join(found)}"


def write_sound_rule(
    writer: Writer,
    number: int,
    rule: tree.SoundRule,
    dialect: tree.Dialect,
    class_of: Callable[[str], AtomClass],
) -> None:
    """Make `rule` the rewrite with this number. The filter cannot see letters as it does."""
    from katr.compiler.sound_rules import SoundRuleWriter

    SoundRuleWriter(rule, dialect, class_of).write(writer, number)
    _open_filter(writer, number, [range(FILTER_BUCKETS)] * FILTER_DEPTH)


def _write_sandhi(
    reading: Reading,
    writer: Writer,
    classes: Classes,
    rewrite: tree.Rewrite,
    where: tuple[Document, int],
) -> None:
    for at, piece in enumerate(rewrite.pattern + rewrite.replacement):
        fields: dict[str, int] = {"kind": Part[piece.kind.upper()]}
        if piece.kind == "capture":
            fields["captured"] = _captured(reading, rewrite.pattern[:at], piece, where)
        elif piece.kind in ("class", "repeat"):
            fields["variable"] = classes.number(piece.text, where)
        for choice in _choices(piece, classes):
            writer.words["letters"].extend(map(ord, choice))
            writer.add("choices", first=ord(choice[0]) if choice else 0)
        writer.add("parts", **fields)
    first = rewrite.pattern[0] if rewrite.pattern else tree.Piece("end")
    writer.add(
        "rewrites",
        is_alternative=rewrite.is_alternative,
        starts_at_boundary=first.kind not in ("literal", "class") or "" in _choices(first, classes),
        pattern_length=len(rewrite.pattern),
        place=where[0].place(rewrite.offset),
    )


def _open_filter(writer: Writer, number: int, openings: Sequence[Iterable[int]]) -> None:
    filters = writer.words["filters"]
    group, bit = divmod(number, FILTER_WIDTH)
    for depth, buckets in enumerate(openings):
        for bucket in buckets:
            row = (group * FILTER_BUCKETS + bucket) * FILTER_DEPTH + depth
            filters[2 * row + bit // 32] |= 1 << bit % 32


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
    return ["" if atom == NOTHING else atom for atom in members.listed]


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
