"""Reading word forms from a wide table, a long table or a Paralex package."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from katr.charts.model import variants
from katr.errors import Diagnostic, input_error
from katr.limits import Limits
from katr.syntax.source import read_source
from katr.tables.reader import read_rows
from katr.tables.rows import Row, split_header
from katr.text.characters import in_nfc
from katr.text.wording import did_you_mean

Layout = Literal["wide", "unimorph", "katr"]
MISSING_MARKS = ("#DEF#", "#MISSING#", "-", "--", "–", "—")

_LEXEME = ("lexeme", "lemma", "node")
_CELL = ("cell", "features", "tags", "msd", "path")
_FORM = ("form", "orth_form", "phon_form")
_NOT_FORMS = re.compile(
    "variants|gloss|meaning|translation|notes?|remarks?|comments?|id|class|freq|frequency|source"
)


class Entry(NamedTuple):
    line: int
    lexeme: str
    cell: str
    form: str


class FormTable(NamedTuple):
    paradigms: dict[str, dict[str, list[str]]]
    cells: list[str]


def filled(row: Row) -> list[str]:
    """The row's cells, up to the last that is not empty."""
    cells = list(row.cells)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def without_titles(rows: list[Row], name: str) -> list[Row]:
    if not any(len(filled(row)) > 1 for row in rows):
        raise input_error("table", "there is no table with two or more columns", name)
    first, rest = split_header(rows)
    return [first, *rest]


class FormReader(NamedTuple):
    layout: Layout | None
    missing: Collection[str]
    separator: str | None
    ignore: Collection[str]
    encoding: str | None
    limits: Limits
    warn: Callable[[Diagnostic], None]

    def read(self, path: Path) -> FormTable:
        is_package = path.is_dir() or path.suffix.lower() == ".json"
        paradigms: dict[str, dict[str, list[str]]] = {}
        cells: dict[str, bool] = {}
        marks: Counter[str] = Counter()
        joined: Entry | None = None
        for file in self.package_files(path) if is_package else [path]:
            for entry in self.entries(file):
                line, lexeme, cell, text = entry
                cells.setdefault(cell, False)
                if text and not (lexeme and cell):
                    what = "cell" if lexeme else "lexeme"
                    raise input_error("table", f"the form {text!r} has no {what}", str(file), line)
                if "\0" in lexeme + cell + text:
                    raise input_error("table", "this row holds a NUL character", str(file), line)
                if not joined and not self.separator and re.search(r"\w ?[;/~,] ?\w", text):
                    joined = entry
                for form in (
                    map(str.strip, text.split(self.separator)) if self.separator else [text]
                ):
                    if form in self.missing:
                        marks[form] += 1
                    elif form:
                        known = paradigms.setdefault(lexeme, {}).setdefault(cell, [])
                        known += [form] * (form not in known)
                        cells[cell] = True
        for mark, count in marks.items():
            self.note(f"{mark!r} is read as a missing form, {count:,} times", path)
        if joined:
            hint = "if it is a list of variants, name their separator with --separator"
            self.note(f"{joined.form!r} is read as one form", path, joined.line, hint)
        if not paradigms:
            raise input_error("table", "the table has no word forms", str(path))
        used = [cell for cell, has_forms in cells.items() if has_forms]
        for name, (cell, number) in zip(used, variants(tuple(used)), strict=True):
            if number > 1:
                for paradigm in paradigms.values():
                    if name in paradigm:
                        paradigm[cell] = [*paradigm.get(cell, ()), *paradigm.pop(name)]
        return FormTable(paradigms, [cell for cell, n in variants(tuple(used)) if n == 1])

    def note(self, message: str, path: Path, line: int = 0, hint: str = "") -> None:
        self.warn(Diagnostic("note", "table", message, str(path), line, hint=hint))

    def package_files(self, path: Path) -> list[Path]:
        if path.is_dir():
            descriptors = sorted(path.glob("*package.json"))
            if len(descriptors) != 1:
                message = f"expected one Paralex *.package.json here, but found {len(descriptors)}"
                raise input_error("table", message, str(path))
            path = descriptors[0]
        text = read_source(path, limits=self.limits, warn=self.warn).text
        try:
            listed = next(r["path"] for r in json.loads(text)["resources"] if r["name"] == "forms")
            files = [path.parent / n for n in ([listed] if isinstance(listed, str) else listed)]
            inside = all(file.resolve().is_relative_to(path.parent.resolve()) for file in files)
        except (ValueError, LookupError, TypeError, StopIteration, RecursionError):
            message = "this is not a Paralex package: expected JSON with a resource named 'forms'"
            raise input_error("table", message, str(path)) from None
        if not inside:
            raise input_error("table", "the forms must be in the package's folder", str(path))
        return files

    def json_lines(self, path: Path) -> Iterator[Entry]:
        text = read_source(path, encoding=self.encoding, limits=self.limits, warn=self.warn).text
        for number, line in enumerate(text.split("\n"), 1):
            if not line.strip():
                continue
            try:
                row = json.loads(line)
                texts = (row["node"], " ".join(row["path"]), row["form"])
                entry = Entry(number, *(in_nfc(text) for text in texts))
            except (ValueError, LookupError, TypeError, RecursionError):
                message = "expected a JSON object with node, path and form"
                raise input_error("table", message, str(path), number) from None
            yield entry

    def entries(self, path: Path) -> Iterable[Entry]:
        if path.suffix.lower() == ".jsonl":
            return self.json_lines(path)
        rows = read_rows(path, encoding=self.encoding, limits=self.limits, warn=self.warn)
        rows = without_titles(rows, str(path))
        names = [name.casefold() for name in rows[0].cells]
        kept = [name for name in names if name not in map(str.casefold, self.ignore)]
        roles = [[name for name in role if name in kept] for role in (_LEXEME, _CELL, _FORM)]
        if all(roles) and self.layout != "wide":
            lexeme, cell, form = (names.index(found[0]) for found in roles)
            entries = _long(rows[1:], len(names), (lexeme, cell, form), path)
            if names[form] == "phon_form":
                return (entry._replace(form=entry.form.replace(" ", "")) for entry in entries)
            return entries
        layout = self.layout or _layout_of(rows)
        if layout == "wide":
            if not self.layout and _is_long(rows):
                message = "this seems to have a form on each row, but its columns are not clear"
                hint = "add a header that names the columns lexeme, cell and form"
                raise input_error("table", message, str(path), rows[0].number, hint)
            return self.wide(rows[0], rows[1:], path)
        return _long(rows, 3, (0, 2, 1) if layout == "unimorph" else (0, 1, 2), path)

    def wide(self, header: Row, rows: list[Row], path: Path) -> Iterator[Entry]:
        names = filled(header)
        for name in self.ignore:
            if name not in names:
                hint = did_you_mean(name, names)
                raise input_error("table", f"there is no column {name!r}", str(path), 0, hint)
        folded = [name.casefold() for name in names]
        key = next((folded.index(name) for name in _LEXEME if name in folded), 0)
        columns: dict[str, int] = {}
        for place, name in enumerate(names):
            if name in columns:
                message = f"column {name!r} is named twice"
                raise input_error("table", message, str(path), header.number)
            if place == key or name in self.ignore:
                continue
            if _NOT_FORMS.fullmatch(folded[place]):
                hint = "if it holds forms, give it another name"
                self.note(f"column {name!r} is left out", path, header.number, hint)
            elif name or any(any(row.cells[place : place + 1]) for row in rows):
                columns[name] = place
        for row in rows:
            cells = _padded(row, len(names), path)
            if len(row.cells) < len(names) and path.suffix.lower() != ".xlsx":
                message = f"this row has {len(row.cells)} cells for {len(names)} columns"
                hint = "the rest are read as missing forms"
                self.warn(Diagnostic("warning", "table", message, str(path), row.number, hint=hint))
            yield from (Entry(row.number, cells[key], n, cells[p]) for n, p in columns.items())


def _padded(row: Row, width: int, path: Path) -> list[str]:
    cells = filled(row)
    if len(cells) > width:
        message = f"this row has {len(cells)} cells for {width} columns"
        raise input_error("table", message, str(path), row.number)
    return cells + [""] * (width - len(cells))


def _long(rows: list[Row], width: int, places: tuple[int, int, int], path: Path) -> Iterator[Entry]:
    for row in rows:
        cells = _padded(row, width, path)
        yield Entry(row.number, *(cells[place] for place in places))


def _is_long(rows: list[Row]) -> bool:
    """Whether the first row is no header, as the next row starts with the same lexeme."""
    return len(rows) > 1 and rows[0].cells[0] == rows[1].cells[0] != ""


def _layout_of(rows: list[Row]) -> Layout:
    """Three columns have no header if the first row's values come again below it."""
    triples = [cells for row in rows if len(cells := filled(row)) == 3]
    if not triples or len(filled(rows[0])) != 3:
        return "wide"
    columns = list(zip(*triples, strict=True))
    if not any(column[0] in column[1:] for column in columns):
        return "wide"
    _, second, third = columns
    tagged = [sum(";" in text for text in column) for column in (second, third)]
    if tagged[0] != tagged[1]:
        return "katr" if tagged[0] > tagged[1] else "unimorph"
    # A lexeme has each cell once, and all lexemes have the same cells; forms are the other way.
    repeats = [len({(row[0], row[n]) for row in triples}) / len(set(columns[n])) for n in (1, 2)]
    return "katr" if repeats[0] >= repeats[1] else "unimorph"
