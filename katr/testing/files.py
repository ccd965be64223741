"""Reading a file of expected forms, whatever its format."""

from __future__ import annotations

from typing import Literal

from katr.errors import Warn, input_error
from katr.syntax.source import read_source
from katr.tables.forms import has_unimorph_suffix
from katr.tables.layouts import Layout
from katr.tables.reader import TableSource, source_name
from katr.testing.entries import Entry
from katr.testing.giellalt import giellalt_entries
from katr.testing.names import TheoryNames
from katr.testing.tables import table_entries

GoldFormat = Literal["tsv", "unimorph", "wide", "giellalt"]
_LAYOUTS: dict[str | None, Layout] = {"tsv": "katr", "unimorph": "unimorph", "wide": "wide"}


def read_gold(
    source: TableSource,
    names: TheoryNames,
    gold_format: GoldFormat | None,
    atoms: bool,
    encoding: str | None,
    warn: Warn,
    formless: list[str] | None = None,
) -> list[Entry]:
    """A file's entries. Rows of one group for the same cell are variants, and make one entry.

    The words of a wide table that have no form at all are added to `formless`.
    """
    name = source_name(source)
    if not gold_format and has_unimorph_suffix(name):
        gold_format = "unimorph"
    if gold_format == "giellalt" or (not gold_format and name.lower().endswith((".yaml", ".yml"))):
        text = read_source(name, encoding, names.theory.limits).text
        entries = giellalt_entries(text, name)
    else:
        layout, formless = _LAYOUTS.get(gold_format), [] if formless is None else formless
        entries = table_entries(source, names, layout, atoms, encoding, warn, formless)
    merged: dict[object, Entry] = {}
    for entry in entries:
        key = entry.group, entry.lexeme, entry.cell, not entry.listings, bool(entry.refused)
        if (first := merged.setdefault(key, entry)) is not entry:
            merged[key] = first._replace(
                listings=first.listings + entry.listings, refused=first.refused + entry.refused
            )
    if not merged:
        raise input_error("bad-gold", "there are no forms in this file", name)
    return list(merged.values())
