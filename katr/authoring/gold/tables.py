"""Expected forms from a table or a Paralex package, in the terms of one theory."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from katr.authoring.gold.entries import Entry
from katr.authoring.gold.tagging import TheoryNames
from katr.errors import Warn, input_error
from katr.tables.codec import value_id
from katr.tables.forms import DEFECTIVE, MISSING_MARKS, UNKNOWN, FormReader, FormRow, Forms
from katr.tables.layouts import Clues, Layout

if TYPE_CHECKING:
    from katr.tables.reader import TableSource

_NO_FORM = ("!", DEFECTIVE)
_ADVICE = "give --gold-format tsv, unimorph or wide"
_HEADINGS = ("node", "lemma", "path", "features", "tags")


def table_entries(
    source: TableSource,
    names: TheoryNames,
    layout: Layout | None,
    atoms: bool,
    encoding: str | None,
    warn: Warn,
) -> Iterator[Entry]:
    """With `atoms`, a file that has both forms and values gives its values."""
    preferred = (*_HEADINGS, "value", "atoms") if atoms else _HEADINGS
    clues = Clues(_ADVICE, layout, preferred, names=names)
    for file in FormReader(clues, encoding, names.theory.limits, warn).read(source):
        entries = _entries(file, names, atoms)
        is_paralex = file.package or file.form_heading in ("orth_form", "phon_form")
        yield from _from_paralex(entries, file, names) if is_paralex else entries


def _entries(file: Forms, names: TheoryNames, atoms: bool) -> Iterator[Entry]:
    is_segmented = file.form_heading == "phon_form" and not atoms
    no_form = _NO_FORM if file.layout else (*_NO_FORM, *MISSING_MARKS)
    for row in file.rows:
        # In a wide table, an empty cell is one that has not been filled in.
        if row.form == UNKNOWN or not (row.form or file.layout):
            continue
        is_tagged = _is_tagged(row, file, names)
        if row.written is None or not row.lexeme or (is_tagged and not row.cell):
            needs = "a lemma, a form and features" if is_tagged else "a node, a path and a form"
            raise input_error("bad-gold", f"a row needs {needs}", file.name, row.line)
        form = row.form.replace(" ", "") if is_segmented else row.form
        accepted = () if form in no_form else (form,)
        yield Entry(
            row.lexeme, row.cell, is_tagged, accepted, (), file.name, row.line, (row.written,)
        )


def _is_tagged(row: FormRow, file: Forms, names: TheoryNames) -> bool:
    if file.layout:
        return file.layout.is_tagged
    return not (row.cell and names.is_node(row.lexeme) and row.cell in names.shown)


def _from_paralex(entries: Iterator[Entry], file: Forms, names: TheoryNames) -> Iterator[Entry]:
    """The entries with the theory's nodes and paths, or else lemmas and tags, for Paralex's ids."""

    def column(resource: str, key: str, heading: str) -> dict[str, str]:
        return file.package.column(resource, key, heading) if file.package else {}

    lemmas = column("lexemes", "lexeme_id", "label")
    labels, tags = (column("cells", "cell_id", heading) for heading in ("label", "unimorph"))
    paths = {".".join(map(value_id, path or ("",))): text for text, path in names.shown.items()}
    paths |= {cell: label for cell, label in labels.items() if label and label in names.shown}
    for entry in entries:
        is_node = names.is_node(entry.lexeme)
        if is_node and entry.cell in paths:
            yield entry._replace(cell=paths[entry.cell], is_tagged=False)
        else:
            yield entry._replace(
                lexeme=entry.lexeme if is_node else lemmas.get(entry.lexeme) or entry.lexeme,
                cell=tags.get(entry.cell) or entry.cell.replace(".", ";"),
                is_tagged=True,
            )
