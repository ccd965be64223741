"""How katr's own tables spell their cells.

The writers and the reader both take it from here, so that what katr writes can be read back.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

# The sheets of a workbook that katr writes. The first is for people, and the second is read back.
TABLES_SHEET, FORMS_SHEET = "Paradigms", "Forms"

# A spreadsheet may take a cell that starts with one of these for a formula. In CSV, such a cell
# gets an apostrophe in front, and so does one that has only apostrophes before the sign.
FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")
TSV_ESCAPES = {"\t": "\\t", "\n": "\\n", "\r": "\\r"}
_TSV_TABLE = str.maketrans(TSV_ESCAPES)
_UNIMORPH_LETTERS = {escape: letter for letter, escape in TSV_ESCAPES.items()} | {"\\\\": "\\"}


def csv_header(atoms: bool) -> str:
    # Without a byte order mark, Excel takes UTF-8 for the local code page.
    return f"\ufeffnode,path,{'value' if atoms else 'form'}\r\n"


def csv_line(cells: Iterable[str], ending: str = "\n", *, separator: str = ",") -> str:
    """A row as CSV. Before Python 3.13, the csv module quotes only the line breaks of `ending`."""
    special = f'[{re.escape(separator)}"\r\n]'
    quoted = ('"' + c.replace('"', '""') + '"' if re.search(special, c) else c for c in cells)
    return separator.join(quoted) + ending


def guard_cell(text: str) -> str:
    return f"'{text}" if text.lstrip("'")[:1] in FORMULA_SIGNS else text


def unguard_cell(text: str) -> str:
    is_guarded = text.lstrip().startswith("'") and text.lstrip().lstrip("'")[:1] in FORMULA_SIGNS
    return text.replace("'", "", 1) if is_guarded else text


def path_cell(path: Iterable[str]) -> str:
    """Atoms with spaces between. As in a query, a backslash keeps a space or a backslash."""
    return " ".join([atom.replace("\\", "\\\\").replace(" ", "\\ ") for atom in path])


def value_id(atom: str) -> str:
    """An atom as Paralex spells a feature's value. A cell's name is these, joined by full stops."""
    return re.sub(r"[.\s]", "_", atom.lower()) or "base"


def unimorph_text(cell: str) -> str:
    """What a cell of a UniMorph file stands for."""
    return re.sub(r"\\[tnr\\]", lambda escape: _UNIMORPH_LETTERS[escape[0]], cell)


def tsv_cell(text: str) -> str:
    """`text` without the characters that would end its cell. Nothing is quoted."""
    return text.translate(_TSV_TABLE)


def tsv_line(cells: Iterable[str]) -> str:
    return "\t".join(map(tsv_cell, cells)) + "\n"
