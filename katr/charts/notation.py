"""A line of a chart is made of fields, and this file reads and writes each kind of field.

They are names, cells, templates, and the sides of sandhi and harmony rules. Both directions are
here, so that they agree about escapes.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import groupby
from typing import Literal, cast

from katr.charts.model import ChartCell, Harmony, Sandhi, SandhiToken, Slot, Template
from katr.text.characters import BIDI, in_nfc, is_mark

EMPTY = "∅"
KEYWORDS = frozenset(
    "IC CONJ TEMPLATE ABBR STEM HELPER REFER LEXEME CLASS SANDHI KEYS ANALYZE".split()  # noqa: SIM905
)

_ESCAPE = r"\\u\{(?:10|[0-9A-Fa-f])?[0-9A-Fa-f]{1,4}\}|\\."
_COMMENT = re.compile(r"\\.|%.*|(?s:/\*.*?(?:\*/|\Z))")
_FIELD = re.compile(r"(?:\\.|\S)+")
_COMPONENT = re.compile(r"((?:\\.|[^-])*)-")
_TEMPLATE_PART = re.compile(rf"{_ESCAPE}|([0-9]{{1,6}})([SCAH])|.")
_SANDHI_TOKEN = re.compile(
    rf"(?P<space>(?:\s|\\s[*+]?)+)|\[:(?P<name>[^\s:]+):\](?P<star>\*?)"
    rf"|[$\\](?P<capture>[1-9])|(?P<edge>\|)|{_ESCAPE}|."
)


class NotationError(ValueError):
    """A field that makes no sense. The reader adds the place."""

    def __init__(self, message: str, word: str = "", hint: str = "") -> None:
        super().__init__(message)
        self.word = word
        self.hint = hint


def without_comments(text: str) -> tuple[str, int | None]:
    """The text with its comments blanked, and the offset of a `/*` that is never closed."""
    unclosed = None

    def blank(match: re.Match[str]) -> str:
        nonlocal unclosed
        if match[0][0] == "\\":
            return match[0]
        if match[0][0] == "/" and not match[0][2:].endswith("*/"):
            unclosed = match.start()
        return re.sub(r"[^\n]", " ", match[0])

    return _COMMENT.sub(blank, text), unclosed


def split_fields(line: str) -> list[str]:
    """Split at white space. One space before a combining mark only carries the mark."""
    fields: list[str] = []
    end = 0
    for match in _FIELD.finditer(line):
        text = match[0].strip(BIDI)
        if not text:
            continue
        if fields and match.start() == end + 1 and is_mark(text[0]):
            fields[-1] += text
        else:
            fields.append(text)
        end = match.end()
    return fields


def _unescaped(match: re.Match[str]) -> str:
    if len(match[0]) == 2:
        return match[0][1]
    code = int(match[0][3:-1], 16)
    if not code or 0xD800 <= code <= 0xDFFF:
        raise NotationError(f"{match[0]} is not a character", match[0])
    return chr(code)


def read_name(field: str) -> str:
    return in_nfc(re.sub(_ESCAPE, _unescaped, field)) if "\\" in field else field


def read_text(field: str) -> str:
    return "" if field == EMPTY else read_name(field)


def read_number(field: str, what: str) -> int:
    if not re.fullmatch("[0-9]{1,6}", field) or not int(field):
        raise NotationError(f"{what} needs a number from 1 up, not {field!r}", field)
    return int(field)


def read_template(field: str, abbreviations: Mapping[int, Template]) -> Template:
    parts: list[str | Slot] = []
    letters = ""
    for match in _TEMPLATE_PART.finditer(field):
        if not match[1]:
            letters += read_text(match[0])
            continue
        parts.append(letters)
        letters = ""
        number = read_number(match[1], match[0])
        if match[2] != "A":
            parts.append(Slot(cast(Literal["S", "C", "H"], match[2]), number))
        elif number in abbreviations:
            parts += abbreviations[number]
        else:
            raise NotationError(f"abbreviation {number} is not defined", match[0], "add ABBR")
        if len(parts) > 1000:
            raise NotationError("a template may have at most 1,000 parts", field)
    return tuple(part for part in [*parts, letters] if part)


def read_cell(field: str, abbreviations: Mapping[int, Template]) -> ChartCell:
    if field.startswith("!"):
        override = read_template(field[1:], abbreviations)
        if any(isinstance(part, Slot) and part.kind == "C" for part in override):
            raise NotationError("a cell that replaces the template has no components", field)
        return ChartCell(override=override)
    return cell_of([read_text(component) for component in _COMPONENT.findall(f"{field}-")])


def cell_of(components: list[str]) -> ChartCell:
    """The cell with these components, less empty ones at the end: `a` and `a-∅` are one value."""
    while components and not components[-1]:
        components = components[:-1]
    return ChartCell(tuple(components))


def read_sandhi_side(text: str) -> tuple[SandhiToken, ...]:
    tokens: list[SandhiToken] = []
    for match in _SANDHI_TOKEN.finditer(text):
        if match["space"]:
            if tokens and tokens[-1].kind != "space":
                tokens.append(SandhiToken("space"))
        elif match["name"]:
            tokens.append(SandhiToken("repeat" if match["star"] else "class", match["name"]))
        elif match["capture"]:
            tokens.append(SandhiToken("capture", match["capture"]))
        elif match["edge"]:
            tokens.append(SandhiToken("edge"))
        elif letter := read_text(match[0]):
            before = tokens.pop().text if tokens and tokens[-1].kind == "letters" else ""
            tokens.append(SandhiToken("letters", before + letter))
    return tuple(tokens[:-1] if tokens and tokens[-1].kind == "space" else tokens)


def read_harmony(fields: list[str]) -> Harmony:
    """The rule `HARMONY Ⓐ => a after a o u ; e after e i`, whose default is its first letter."""
    clauses = [list(c) for is_stop, c in groupby(fields[3:], ";".__eq__) if not is_stop]
    if (
        fields[2] != "=>"
        or not clauses
        or any(clause[1:2] != ["after"] or len(clause) < 3 for clause in clauses)
    ):
        raise NotationError("expected HARMONY SYMBOL => LETTER after LETTER … ; LETTER after …")
    outcomes: dict[str, str] = {}
    for field in fields[1], *(field for clause in clauses for field in (clause[0], *clause[2:])):
        if read_text(field).split() != [read_text(field)]:
            raise NotationError("a harmony rule needs a letter here", field)
    for outcome, _, *triggers in clauses:
        for trigger in triggers:
            if outcomes.setdefault(read_name(trigger), read_name(outcome)) != read_name(outcome):
                raise NotationError(f"{read_name(trigger)!r} calls for two letters", trigger)
    return Harmony(read_name(fields[1]), read_name(clauses[0][0]), outcomes)


def harmony_text(rule: Harmony) -> str:
    clauses = (
        " ".join([escape(outcome, ";"), "after", *(escape(trigger, ";") for trigger in triggers)])
        for outcome, triggers in rule.triggers().items()
    )
    return f"HARMONY {escape(rule.symbol)} => {' ; '.join(clauses)}"


def sandhi_text(rule: Sandhi) -> str:
    """The line for a sandhi rule that has only letters and spaces, as an induced one does."""
    pattern, replacement = (
        " ".join(escape(token.text, "|$[=") for token in side if token.text) for side in rule
    )
    return f"SANDHI {pattern} => {replacement}".rstrip()


@lru_cache(maxsize=4096)  # a large table repeats a few endings
def escape(text: str, special: str = "") -> str:
    """The field that spells `text`. `special` has the letters that mean something there."""
    if text.isalpha() and not any(letter in special for letter in text):
        return f"\\{text}" if text in KEYWORDS else text
    written = ["\\"] if text == "=>" else []
    for place, letter in enumerate(text):
        if not letter.isprintable() and letter not in "\u200c\u200d":
            written.append(f"\\u{{{ord(letter):x}}}")
        elif letter in f" \\%*{EMPTY}{special}" or (place == 0 and is_mark(letter)):
            written.append(f"\\{letter}")
        else:
            written.append(letter)
    return "".join(written) or EMPTY


def template_text(template: Template) -> str:
    parts = (
        f"{part.number}{part.kind}" if isinstance(part, Slot) else escape(part, "0123456789")
        for part in template
    )
    return "".join(parts) or EMPTY


def cell_text(cell: ChartCell) -> str:
    if cell.override is not None:
        return f"!{template_text(cell.override)}"
    return "-".join(escape(component, "-!") for component in cell.components) or EMPTY
