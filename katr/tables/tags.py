"""A user gives tags to atoms in pairs such as `plural=PL`, or in a table. This reads both."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable

from katr.errors import Diagnostic, Option, UsageError, input_error
from katr.features.tags import split_features
from katr.text.characters import in_nfc
from katr.text.encodings import EncodingChoice, Encodings

_EXAMPLE = Option("--tags", "write --tags 'plural=PL Noun=N'")


def _print_warning(warning: Diagnostic) -> None:
    print(warning, file=sys.stderr)


def read_tags(
    specs: Iterable[str],
    *,
    encoding: EncodingChoice = None,
    warn: Callable[[Diagnostic], None] = _print_warning,
) -> dict[str, str]:
    """Tags by atom. Each spec is `atom=TAG atom=TAG …`, or a table of atoms and tags."""
    specs = list(specs)
    tables = tag_tables(specs)
    encodings = Encodings.given(encoding).settled(tables)
    tags: dict[str, str] = {}
    for spec in specs:
        if spec in tables:
            tags |= _read_table(spec, encodings.of(spec), warn)
            continue
        for pair in split_features(in_nfc(spec), r"[,\s]"):
            atom, sign, tag = pair.rpartition("=")
            if not (atom and sign):
                raise UsageError(f"{pair!r} is not of the form atom=TAG", option=_EXAMPLE)
            tags[atom] = tag
    return tags


def tag_tables(specs: Iterable[str]) -> list[str]:
    """The specs that name files."""
    return [spec for spec in specs if "=" not in spec or os.path.isfile(spec)]


def _read_table(
    path: str, encoding: str | None, warn: Callable[[Diagnostic], None]
) -> dict[str, str]:
    from katr.tables.asides import data_rows, refuse_error_values
    from katr.tables.reader import only_table, read_tables
    from katr.tables.rows import first_column

    table = only_table(read_tables(path, encoding=encoding))
    body = data_rows(table, 0, None, warn)
    rows = body.rows()
    pairs = [row for row in rows if len(row.filled) > 1]
    left = first_column(pairs) if pairs else 0
    places = [left, left + 1]
    tags: dict[str, str] = {}
    # Any other header, or a title, only gives a tag to an atom that no path has.
    for row in rows:
        names = [cell.lower().removesuffix("s") for cell in row.cells]
        if "atom" in names and "tag" in names:
            places = [names.index("atom"), names.index("tag")]
            continue
        atom, tag = map(row.cell, places)
        if atom and tags.setdefault(atom, tag) != tag:
            raise input_error("tags", f"{atom!r} already has another tag", path, row.number)
    refuse_error_values(table, body, places)
    if not any(tags.values()):
        raise input_error("tags", "the table needs two columns: an atom, then its tag", path)
    return tags
