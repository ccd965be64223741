"""The lines of a chart become a `Chart` here, or errors that name their line and cause.

The format is that of Finkel's Principal-Parts Analyzer. docs/charts.md lists its kinds of line.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Literal, NamedTuple

from katr.charts import notation
from katr.charts.model import (
    DEFAULT_TEMPLATE,
    Chart,
    ChartCell,
    ChartLexeme,
    Harmony,
    InflectionClass,
    KnownForms,
    Sandhi,
    Template,
    slot_numbers,
    source_stem,
    variants,
)
from katr.charts.notation import NotationError, read_name, read_number, read_text
from katr.errors import Diagnostic, InputError
from katr.text.near_misses import did_you_mean

MAX_ERRORS = 20
MAX_STEM = 1000
_STEM_FIELD = re.compile(r"([0-9]+):(.*)", re.DOTALL)


class ChartLine(NamedTuple):
    """A line's fields, without comments. `text` is the whole line, for an error to quote."""

    number: int
    fields: list[str]
    text: str = ""


def looks_like_chart(text: str) -> bool:
    """Whether a text is more likely a paradigm chart than a DATR or KATR theory.

    Args:
        text: The contents of a file.
    """
    code, _ = notation.without_comments(text.lstrip("\ufeff"))
    if re.search(r"[>}#]\s*=|^\s*#\s*(vars|show|load)\b", code, re.MULTILINE):
        return False
    rows = [fields for line in code.splitlines() if (fields := line.split())]
    if any(map(is_statement, rows)):
        return True
    widths = {len(row) for row in rows}
    return len(rows) > 1 and len(widths) == 1 and widths != {1} and not re.search("[<:]", code)


def is_statement(fields: Sequence[str]) -> bool:
    """Whether a line starts with a keyword of the notation."""
    return len(fields) > 1 and fields[0] in notation.KEYWORDS and fields[1] != ":"


def chart_from_text(text: str, name: str) -> Chart:
    code, unclosed = notation.without_comments(text)
    if unclosed is not None:
        line = text.count("\n", 0, unclosed) + 1
        raise InputError([Diagnostic("error", "chart", "this /* is never closed", name, line)])
    pairs = enumerate(zip(code.split("\n"), text.split("\n"), strict=True), 1)
    lines = (
        ChartLine(number, notation.split_fields(bare), whole) for number, (bare, whole) in pairs
    )
    return replace(ChartReader(name, lines).read(), text=text)


def _keyword(fields: Sequence[str]) -> str:
    """The kind of a line, or nothing for a class. A stored chart may have a class named GAPS."""
    if fields[0] in ("HARMONY", "GAPS") and "=>" in fields[2:]:
        return fields[0]
    return "IC" if fields[0] == "CONJ" else fields[0] if fields[0] in notation.KEYWORDS else ""


class ChartReader:
    """The reader takes one kind of line after another, so a chart may list them in any order."""

    def __init__(
        self, name: str, lines: Iterable[ChartLine], warnings: Sequence[Diagnostic] = ()
    ) -> None:
        self.name = name
        self.found = list(warnings)
        self.lines: dict[str, list[ChartLine]] = {}
        for line in lines:
            if line.fields:
                self.lines.setdefault(_keyword(line.fields), []).append(line)
        self.columns: dict[str, None] = {}
        self.abbreviations: dict[int, Template] = {}
        self.templates: list[Template] = []
        self.cells: dict[str, list[ChartCell]] = {}
        self.read_cell = cache(partial(notation.read_cell, abbreviations=self.abbreviations))
        self.last_line: dict[str, ChartLine] = {}
        self.classes: dict[str, InflectionClass] = {}
        self.stems_used: dict[str, dict[int, str]] = {}
        self.lexemes: dict[str, ChartLexeme] = {}
        self.helpers: dict[int, tuple[str, str]] = {}
        self.sounds: dict[str, tuple[str, ...]] = {}
        self.sandhi: list[Sandhi] = []
        self.harmony: list[Harmony] = []
        self.gaps: dict[str, frozenset[int]] = {}
        self.questions: list[KnownForms] = []

    def read(self) -> Chart:
        self.read_all("IC", self.column_names)
        self.read_all("ABBR", self.abbreviation)
        self.read_all("TEMPLATE", self.template_row)
        self.read_all("", self.class_row)
        self.stop_on_error()
        self.check_widths()
        self.stop_on_error()
        self.read_all("STEM", self.stem_note)
        self.read_all("KEYS", self.keys)
        self.read_all("REFER", self.referrals)
        self.read_all("CLASS", self.sound_class)
        self.read_all("SANDHI", self.sandhi_rule)
        self.read_all(
            "HARMONY", lambda line: self.harmony.append(notation.read_harmony(line.fields))
        )
        self.read_all("ANALYZE", self.question)
        self.stop_on_error()
        self.note_stems_used()
        self.read_all("LEXEME", self.lexeme)
        self.stop_on_error()
        self.read_all("GAPS", self.gap_list)
        self.read_all("HELPER", self.helper)
        self.stop_on_error()
        self.read_all("TEMPLATE", self.check_helpers)
        self.read_all("", self.check_helpers)
        self.stop_on_error()
        return self.chart()

    def chart(self) -> Chart:
        return Chart(
            name=self.name,
            columns=tuple(self.columns),
            templates=tuple(self.templates),
            classes=self.classes,
            lexemes=tuple(self.lexemes.values()),
            helpers=self.helpers,
            sounds=self.sounds,
            sandhi=tuple(self.sandhi),
            harmony=tuple(self.harmony),
            gaps=self.gaps,
            questions=tuple(self.questions),
            warnings=tuple(self.found),
        )

    def read_all(self, keyword: str, read: Callable[[ChartLine], None]) -> None:
        for line in self.lines.get(keyword, ()):
            try:
                if len(line.fields) == 1:
                    raise NotationError(f"nothing follows {line.fields[0]!r}", line.fields[0])
                read(line)
            except NotationError as error:
                self.report("error", line, str(error), error.word, error.hint)

    def report(
        self,
        severity: Literal["error", "warning"],
        line: ChartLine,
        message: str,
        word: str,
        hint: str,
    ) -> None:
        whole_fields = re.finditer(rf"(?<!\S){re.escape(word)}(?!\S)", line.text)
        offset = max((match.start() for match in whole_fields), default=line.text.find(word))
        place = (line.number, offset + 1 if word else 0, len(word))
        self.found.append(
            Diagnostic(severity, "chart", message, self.name, *place, line.text, hint)
        )
        if severity == "error" and len(self.found) >= MAX_ERRORS:
            self.stop_on_error()

    def stop_on_error(self) -> None:
        if any(finding.severity == "error" for finding in self.found):
            raise InputError(sorted(self.found, key=lambda finding: finding.line))

    def column_names(self, line: ChartLine) -> None:
        for field in line.fields[1:]:
            if read_name(field) in self.columns:
                raise NotationError(f"column {read_name(field)!r} is named twice", field)
            self.columns[read_name(field)] = None

    def abbreviation(self, line: ChartLine) -> None:
        number = read_number(line.fields[1], "ABBR")
        if len(line.fields) != 3:
            raise NotationError("expected ABBR NUMBER TEXT, with no space in the text")
        if number in self.abbreviations:
            raise NotationError(f"abbreviation {number} is defined twice", line.fields[1])
        self.abbreviations[number] = notation.read_template(line.fields[2], self.abbreviations)

    def template_row(self, line: ChartLine) -> None:
        self.templates += [notation.read_template(f, self.abbreviations) for f in line.fields[1:]]

    def class_row(self, line: ChartLine) -> None:
        name = read_name(line.fields[0])
        self.last_line[name] = line
        self.cells.setdefault(name, []).extend(map(self.read_cell, line.fields[1:]))

    def check_widths(self) -> None:
        if not self.cells:
            hint = "a class is a line with its name and then one cell for each column"
            self.report("error", ChartLine(0, []), "the chart has no inflection classes", "", hint)
            return
        width = len(self.columns) or len(self.templates) or len(next(iter(self.cells.values())))
        if self.templates and len(self.templates) != width:
            message = f"there are {len(self.templates)} templates for {width} columns"
            self.report("error", self.lines["TEMPLATE"][-1], message, "TEMPLATE", "")
        for name, cells in self.cells.items():
            self.classes[name] = InflectionClass(tuple(cells), {})
            if len(cells) != width:
                hint = did_you_mean(name, notation.KEYWORDS)
                if len(cells) < width:
                    hint = hint or "write ∅ for an empty cell and !∅ for a missing form"
                elif len(cells) % width == 0:
                    hint = hint or "a second line with the same name adds columns to the class"
                message = f"class {name!r} has {len(cells)} cells for {width} columns"
                line = self.last_line[name]
                self.report("error", line, message, line.fields[0], hint)
        self.columns = self.columns or dict.fromkeys(str(n) for n in range(1, width + 1))
        self.templates = self.templates or [DEFAULT_TEMPLATE] * width

    def known(self, field: str, what: str, names: Iterable[str]) -> str:
        name = read_name(field)
        if name not in names:
            raise NotationError(f"there is no {what} {name!r}", field, did_you_mean(name, names))
        return name

    def stem_note(self, line: ChartLine) -> None:
        """A STEM line is a comment for the reader, so only its number is checked."""
        read_number(line.fields[1], "STEM")

    def keys(self, line: ChartLine) -> None:
        name = self.known(line.fields[1], "class", self.classes)
        for field in line.fields[2:]:
            row = self.classes[name]
            if not field.startswith("FREQ="):
                self.classes[name] = row._replace(keys=(*row.keys, read_name(field)))
            elif re.fullmatch(r"[0-9]{0,15}\.?[0-9]{1,20}([eE][-+]?[0-9]{1,2})?", field[5:]):
                self.classes[name] = row._replace(frequency=float(field[5:]))
            else:
                raise NotationError(f"FREQ needs a number from 0 up, not {field[5:]!r}", field)

    def referrals(self, line: ChartLine) -> None:
        name = self.known(line.fields[1], "class", self.classes)
        referrals = dict(self.classes[name].referrals)
        text = " ".join(line.fields[2:]).replace("→", "->").replace("–", "-")
        for clause in filter(None, map(str.strip, text.split(";"))):
            sources, arrow, target_field = clause.partition("->")
            if not arrow:
                raise NotationError(f"expected a referral like 2, 4-5 -> 1, not {clause!r}", clause)
            target = read_number(target_field.strip(), "a referral")
            for stem in _stem_list(sources):
                if stem <= target:
                    message = f"stem {stem} is referred to stem {target}, which is not lower"
                    raise NotationError(message, clause, "refer the higher stem to the lower")
                if referrals.setdefault(stem, target) != target:
                    message = f"stem {stem} is already referred to stem {referrals[stem]}"
                    raise NotationError(message, clause)
        self.classes[name] = self.classes[name]._replace(referrals=referrals)

    def note_stems_used(self) -> None:
        chart = self.chart()
        for name in self.classes if "LEXEME" in self.lines else ():
            used = self.stems_used[name] = {}
            for column, recipe in zip(chart.columns, chart.recipes(name), strict=True):
                for number in slot_numbers(recipe, "S"):
                    used.setdefault(number, column)

    def lexeme(self, line: ChartLine) -> None:
        words = line.fields[1:]
        stems: dict[int, str] = {}
        while words and (match := _STEM_FIELD.fullmatch(words[-1])):
            number = read_number(match[1], "a stem")
            if number in stems:
                raise NotationError(f"stem {number} is given twice", words[-1])
            stems[number] = read_text(match[2])
            words.pop()
        if len(words) < 2:
            raise NotationError("expected LEXEME GLOSS CLASS 1:STEM …")
        if read_name(words[-1]) not in self.classes and read_name(words[-2]) in self.classes:
            raise NotationError(f"expected a numbered stem, like 1:{words[-1]}", words[-1])
        class_name = self.known(words[-1], "class", self.classes)
        name = " ".join(map(read_name, words[:-1]))
        for number, column in self.stems_used[class_name].items():
            source = source_stem(number, self.classes[class_name].referrals, stems)
            if source not in stems:
                message = f"lexeme {name!r} has no stem {source}, which column {column!r} needs"
                raise NotationError(message, words[0], f"add {source}:STEM, or a REFER line")
        if name in self.lexemes:
            first, count = name, 2
            while (name := f"{first} {count}") in self.lexemes:
                count += 1
            message = f"there is already a lexeme {first!r}; this one is named {name!r}"
            self.report("warning", line, message, words[0], "")
        self.lexemes[name] = ChartLexeme(name, class_name, dict(sorted(stems.items())))

    def gap_list(self, line: ChartLine) -> None:
        arrow = line.fields.index("=>")
        cells = {self.known(field, "column", self.columns) for field in line.fields[arrow + 1 :]}
        named = enumerate(zip(self.columns, variants(tuple(self.columns)), strict=True))
        places = frozenset(at for at, (column, (cell, _)) in named if {column, cell} & cells)
        for field in line.fields[1:arrow]:
            name = self.known(field, "lexeme", self.lexemes)
            self.gaps[name] = self.gaps.get(name, frozenset()) | places

    def helper(self, line: ChartLine) -> None:
        if len(line.fields) < 4:
            raise NotationError("expected HELPER NUMBER LEXEME COLUMN")
        number = read_number(line.fields[1], "HELPER")
        if number in self.helpers:
            raise NotationError(f"helper {number} is defined twice", line.fields[1])
        lexeme = self.known(" ".join(line.fields[2:-1]), "lexeme", self.lexemes)
        column = self.known(line.fields[-1], "column", self.columns)
        recipes = self.chart().recipes(self.lexemes[lexeme].inflection_class)
        recipe = recipes[list(self.columns).index(column)]
        if recipe is None:
            raise NotationError(f"{lexeme!r} has no form for {column!r}", line.fields[-1])
        if any(used not in self.helpers for used in slot_numbers(recipe, "H")):
            message = "a helper's own form may use only the helpers that are defined above it"
            raise NotationError(message, line.fields[-1])
        self.helpers[number] = (lexeme, column)

    def check_helpers(self, line: ChartLine) -> None:
        for field in dict.fromkeys(line.fields[1:]):
            if line.fields[0] == "TEMPLATE" or field.startswith("!"):
                for number in slot_numbers(notation.read_template(field, self.abbreviations), "H"):
                    if number not in self.helpers:
                        raise NotationError(f"helper {number} is not defined", field, "add HELPER")

    def sound_class(self, line: ChartLine) -> None:
        name, *members = line.fields[1:]
        if not members:
            raise NotationError(f"CLASS {name} has no members", name)
        self.sounds[name] = (*self.sounds.get(name, ()), *map(read_text, members))

    def sandhi_rule(self, line: ChartLine) -> None:
        left, arrow, right = " ".join(line.fields[1:]).partition("=>")
        pattern, replacement = map(notation.read_sandhi_side, (left, right))
        if not arrow or all(token.kind in ("space", "edge") for token in pattern):
            raise NotationError("expected SANDHI PATTERN => REPLACEMENT")
        captures = 0
        for token in pattern:
            if token.kind in ("class", "repeat"):
                self.known(token.text, "CLASS", self.sounds)
                captures += 1
            elif token.kind == "capture" and int(token.text) > captures:
                raise NotationError(f"capture {token.text} is used before it is made")
        for token in replacement:
            if token.kind in ("class", "repeat"):
                raise NotationError("a replacement names a captured member as $1", token.text)
            if token.kind == "capture" and int(token.text) > captures:
                raise NotationError(f"the pattern has no capture {token.text}", f"${token.text}")
        self.sandhi.append(Sandhi(pattern, replacement))

    def question(self, line: ChartLine) -> None:
        names = [*self.columns, "ANY"]
        pairs = map(_known_form, line.fields[1:])
        self.questions.append(
            tuple((self.known(column, "column", names), read_text(form)) for column, form in pairs)
        )


def _known_form(field: str) -> tuple[str, str]:
    column, equals, form = field.rpartition("=")
    if not (equals and column and form):
        raise NotationError(f"expected COLUMN=FORM or ANY=FORM, not {field!r}", field)
    return column, form


def _stem_list(text: str) -> list[int]:
    stems: list[int] = []
    for item in re.sub(r"\s*-\s*", "-", text).replace(",", " ").split() or [""]:
        first, dash, last = item.partition("-")
        low, high = (read_number(end, "a referral") for end in (first, last if dash else first))
        if not low <= high <= MAX_STEM:
            raise NotationError(f"a range of stems must rise, to at most {MAX_STEM:,}", item)
        stems += range(low, high + 1)
    return stems
