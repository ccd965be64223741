"""This is the one writer of lexicon rows, for every tool that proposes words.

It is the inverse of the readers beside it: what it writes, they read as the same word. It imports
none of them, as showing a guess must not load the compiler.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, count
from typing import Literal, NamedTuple, TypeAlias

from katr.tables.codec import FORMULA_SIGNS, csv_line, guard_cell

Value: TypeAlias = str | tuple[str, ...]
"""A value is plain text, which the reader cuts into atoms, or else the atoms themselves."""
Spacing: TypeAlias = Literal["text", "atoms"] | None
"""A column's *spacing* says whether a space in a cell is a letter, or separates two atoms."""

NO_FORM = "!"
_NO_LETTERS = "∅"
_KEY_HEADINGS = ("name", "parent")
_PLAIN_TEXT_TITLE = "% plain text"


class WrittenRow(NamedTuple):
    """A row to write. `cells` has its filled cells by their headings."""

    name: str
    parent: str
    cells: Mapping[str, str]


# Names


def free_name(name: str, is_taken: Callable[[str], bool]) -> str:
    """The name itself if it is free, or else the name with the lowest number that frees it."""
    numbered = (f"{name}{number}" for number in count(2))
    return next(free for free in chain([name], numbered) if not is_taken(free))


def row_names(lemmas: Sequence[str], is_taken: Callable[[str], bool]) -> list[str]:
    """A different name for each lemma. A numbered name never takes that of a later lemma."""
    # `%` or `#` would take the row out, and a name holds no tab or line break.
    wishes = [re.sub(r"\A(?=[%#])|[\0-\x1f]", "_", lemma.strip()) or "_" for lemma in lemmas]
    wished = set(wishes)
    names: dict[str, None] = {}

    def name_for(wish: str) -> str:
        return free_name(
            wish, lambda name: name in names or (name != wish and name in wished) or is_taken(name)
        )

    for wish in wishes:
        names[name_for(wish)] = None
    return list(names)


# Headings


def path_heading(atoms: Iterable[str]) -> str:
    """The heading for a path. It has brackets only if it would be read as something else."""
    text = " ".join(atoms)
    is_special = text.casefold() in _KEY_HEADINGS or text.startswith(("%", "#", "{", "<"))
    return f"<{text}>" if is_special else text


def with_spacing(heading: str, spacing: Spacing) -> str:
    return f"{heading} ({spacing})" if spacing else heading


def split_heading(heading: str) -> tuple[str, Spacing]:
    """A heading's path and its spacing: `root (text)` is the path `root`, in plain text."""
    found = re.fullmatch(r"(?is)(.*\S)\s*\((?:plain )?(text|atoms)\)", heading)
    if not found:
        return heading, None
    return found[1], "text" if found[2].lower() == "text" else "atoms"


def _headings_in_order(rows: Sequence[WrittenRow]) -> list[str]:
    """The fullest column comes first, unless there are sets, whose order settles ties."""
    counts = Counter(heading for row in rows for heading in row.cells)
    if any(heading.startswith("{") for heading in counts):
        return sorted(counts, key=lambda heading: split_heading(heading)[0])
    return [heading for heading, _ in counts.most_common()]


# Cells


def cell_text(value: Value) -> str:
    return value if isinstance(value, str) else " ".join(value)


def spacing_of(value: Value) -> Spacing:
    """The spacing that a column needs, to take this one value as it is."""
    if " " not in cell_text(value):
        return None
    return "text" if isinstance(value, str) else "atoms"


def plain_cell(text: str | None) -> str:
    """The cell for a text, which may be empty, or for no form."""
    return NO_FORM if text is None else text or _NO_LETTERS


def stays_plain(text: str) -> bool:
    """Whether a spreadsheet and the reader both take a cell with this text for its letters."""
    letters = re.sub("[\u200c\u200d]", "", text)  # Joiners are letters, though they do not print.
    has_mark = letters.startswith(FORMULA_SIGNS) or re.search(r'[{|}%#"]|\A!\Z', letters)
    return letters.isprintable() and not has_mark


# Tables


def table_rows(rows: Sequence[WrittenRow], headings: Sequence[str] = ()) -> list[list[str]]:
    """A lexicon's header and rows. By default the fullest column is the first after the parent."""
    headings = headings or _headings_in_order(rows)
    body = (
        [name, parent, *(cells.get(heading, "") for heading in headings)]
        for name, parent, cells in rows
    )
    return [[*_KEY_HEADINGS, *headings], *body]


def table_text(table: Iterable[Sequence[str]], separator: str = ",") -> str:
    return "".join(csv_line(map(guard_cell, row), separator=separator) for row in table)


def file_text(table: Sequence[Sequence[str]], file: str, *, is_plain_text: bool = False) -> str:
    """The text of a lexicon's file: TSV if the file's name says so, or else CSV."""
    titles = [[_PLAIN_TEXT_TITLE]] if is_plain_text else []
    separator = "\t" if file.lower().endswith(".tsv") else ","
    # Without a byte order mark, Excel takes UTF-8 for the local code page.
    return "\ufeff" + table_text([*titles, *table], separator)


# One row on one line, as in `Verb root=am`


def spec_text(parent: str, cells: Mapping[str, str]) -> str:
    return f"{parent} {spec_values(cells)}".rstrip()


def spec_values(cells: Mapping[str, str]) -> str:
    return " ".join(f"{heading}={_spec_value(cell)}" for heading, cell in cells.items())


def _spec_value(cell: str) -> str:
    escaped = re.sub(r'["\\]', r"\\\g<0>", cell)
    return f'"{escaped}"' if " " in cell else escaped
