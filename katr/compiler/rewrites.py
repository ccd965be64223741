"""A *rewrite* is a #sandhi, a #rewrite or an #alternative, which changes a query's value.

This pass writes them in order, with *filters*: bitsets that say which rewrites may match at the
next few letters, so that the machine can skip the others.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from functools import partial

from katr.compiler.classes import AtomClass, AtomClasses
from katr.compiler.compilation import Compilation, Where
from katr.compiler.writer import ProgramWriter
from katr.syntax import tree
from katr.syntax.sound_rules import NOTHING
from katr.syntax.words import Mistake
from katr.vm.layout import FILTER_BUCKETS, FILTER_DEPTH, FILTER_WIDTH, Part


def write_rewrites(compilation: Compilation, writer: ProgramWriter, classes: AtomClasses) -> None:
    rewrites = [
        (document, statement)
        for document, statement in compilation.statements
        if isinstance(statement, tree.Rewrite | tree.SoundRule)
    ]
    rewrites.sort(key=lambda found: isinstance(found[1], tree.Rewrite) and found[1].is_alternative)
    groups = -(-len(rewrites) // FILTER_WIDTH)
    writer.words["filters"].extend([0, 0] * groups * FILTER_BUCKETS * FILTER_DEPTH)
    sound_rules = (rule for rule, _ in compilation.statements_of(tree.SoundRule))
    changed = {option for rule in sound_rules for sound in rule.target for option in sound.options}
    for number, (document, rewrite) in enumerate(rewrites):
        where = document, rewrite.offset
        if isinstance(rewrite, tree.Rewrite):
            _write_sandhi(compilation, writer, classes, rewrite, where)
            _open_filter(writer, number, _openings(rewrite.pattern, classes))
            continue
        writer.add("rewrites", place=document.place(rewrite.offset))
        _report_slips(compilation, rewrite, classes, changed, where)
        try:
            class_of = partial(classes.as_listed, where=where)
            write_sound_rule(writer, number, rewrite, compilation.dialect, class_of)
        except Mistake as mistake:
            compilation.report(
                "error", "bad-rewrite", str(mistake), where, mistake.word, mistake.hint
            )


def _report_slips(
    compilation: Compilation,
    rule: tree.SoundRule,
    classes: AtomClasses,
    changed: Collection[object],
    where: Where,
) -> None:
    """Warn of habits from other notations. A letter that some rule changes is likely meant."""
    for sound in rule.left + rule.right:
        for name in (option for option in sound.options if isinstance(option, str)):
            if name.isupper() and name in classes.by_name and name not in changed:
                message, hint = f"'{name}' is a letter here", f"for the class, write ${name}"
                compilation.report("warning", "letter-or-class", message, where, name, hint)
    if jamo := re.search("[\u3131-\u3163]", rule.text):
        message = f"'{jamo[0]}' is a letter by itself, and is never part of a syllable"
        compilation.report("warning", "keyboard-jamo", message, where, jamo[0], _jamo_hint(jamo[0]))
    for side in (rule.target, rule.replacement):
        if len(side) == 1 and side[0].options in (("0",), ("Ø",)) and "\\" not in rule.text:
            letter = str(side[0].options[0])
            hint = f"for nothing, write {NOTHING}; for the letter, \\{letter}"
            message = f"'{letter}' is a letter here"
            compilation.report("warning", "letter-or-nothing", message, where, letter, hint)


def _jamo_hint(letter: str) -> str:
    from unicodedata import lookup, name

    found = []
    for kind, place in (("CHOSEONG", "initial"), ("JUNGSEONG", "vowel"), ("JONGSEONG", "final")):
        with suppress(KeyError):
            found.append(f"{lookup(name(letter).replace('LETTER', kind))} for the {place}")
    return f"write {' or '.join(found)}"


def write_sound_rule(
    writer: ProgramWriter,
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
    compilation: Compilation,
    writer: ProgramWriter,
    classes: AtomClasses,
    rewrite: tree.Rewrite,
    where: Where,
) -> None:
    for at, part in enumerate(rewrite.pattern + rewrite.replacement):
        fields: dict[str, int] = {"kind": Part[part.kind.upper()]}
        if part.kind == "capture":
            fields["captured"] = _captured(compilation, rewrite.pattern[:at], part, where)
        elif part.kind in ("class", "repeat"):
            fields["variable"] = classes.number(part.text, where)
        for choice in _choices(part, classes):
            writer.words["letters"].extend(map(ord, choice))
            writer.add("choices", first=ord(choice[0]) if choice else 0)
        writer.add("parts", **fields)
    first = rewrite.pattern[0] if rewrite.pattern else tree.PatternPart("end")
    writer.add(
        "rewrites",
        is_alternative=rewrite.is_alternative,
        starts_at_boundary=first.kind not in ("literal", "class") or "" in _choices(first, classes),
        pattern_length=len(rewrite.pattern),
        place=where[0].place(rewrite.offset),
    )


def _open_filter(writer: ProgramWriter, number: int, openings: Sequence[Iterable[int]]) -> None:
    filters = writer.words["filters"]
    group, bit = divmod(number, FILTER_WIDTH)
    for depth, buckets in enumerate(openings):
        for bucket in buckets:
            row = (group * FILTER_BUCKETS + bucket) * FILTER_DEPTH + depth
            filters[2 * row + bit // 32] |= 1 << bit % 32


def _captured(
    compilation: Compilation,
    before: tuple[tree.PatternPart, ...],
    part: tree.PatternPart,
    where: Where,
) -> int:
    captures = [at for at, other in enumerate(before) if other.kind in ("class", "repeat")]
    if len(part.text) < 9 and 1 <= int(part.text) <= len(captures):
        return captures[int(part.text) - 1]
    hint = f"each variable of the pattern is a capture, and there are {len(captures)} before this"
    compilation.report(
        "error", "unknown-capture", f"there is no capture {part.text}", where, hint=hint
    )
    return 0


def _choices(part: tree.PatternPart, classes: AtomClasses) -> list[str]:
    """The texts that a part matches; for an open class, the letters that it does not."""
    if part.kind == "literal":
        return [part.text]
    if part.kind not in ("class", "repeat"):
        return []
    members = classes.by_name[part.text]
    if members.is_open:
        return [atom for atom in members.listed if len(atom) == 1]
    return ["" if atom == NOTHING else atom for atom in members.listed]


def _openings(
    pattern: tuple[tree.PatternPart, ...], classes: AtomClasses
) -> list[set[int] | range]:
    """The buckets in which each of the first letters at a match may lie."""
    buckets: dict[int, set[int]] = defaultdict(set)
    reached = {0}
    for part in pattern:
        if part.kind == "space":
            continue
        if part.kind in ("capture", "end") or (
            part.kind != "literal" and classes.by_name[part.text].is_open
        ):
            break
        choices = _choices(part, classes)
        if part.kind == "repeat":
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
