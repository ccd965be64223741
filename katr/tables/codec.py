"""What the writers of katr's own CSV, TSV and workbooks share with their reader."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

# The sheets of a workbook that katr writes. The first is for people, and the second is read back.
TABLES_SHEET, FORMS_SHEET = "Paradigms", "Forms"

_FORMULA_SIGNS = ("=", "+", "-", "@")
# The machine's `write_escaped` does the same for the rows that it writes.
_TSV_ESCAPES = str.maketrans({"\t": "\\t", "\n": "\\n", "\r": "\\r"})


def guard_cell(text: str) -> str:
    """`text`, made safe from a spreadsheet that would take it for a formula."""
    return "'" + text if text.lstrip("'").startswith(_FORMULA_SIGNS) else text


def unguard_cell(text: str) -> str:
    is_guarded = text.lstrip().startswith("'") and text.lstrip().lstrip("'")[:1] in _FORMULA_SIGNS
    return text.replace("'", "", 1) if is_guarded else text


def tsv_cell(text: str) -> str:
    """`text` without the characters that would end its cell. Nothing is quoted."""
    return text.translate(_TSV_ESCAPES)


def tsv_line(cells: Iterable[str]) -> str:
    return "\t".join(map(tsv_cell, cells)) + "\n"


def tsv_rows(blocks: Iterable[bytes]) -> Iterator[list[str]]:
    """The node, path and form of each row of `Theory.generate_tsv`."""
    for block in blocks:
        for line in block.decode().split("\n")[:-1]:
            yield line.split("\t", 2)
