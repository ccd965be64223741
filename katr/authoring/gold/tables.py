"""Expected forms from a table or a Paralex package, in the terms of one theory."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from katr.authoring.gold.entries import Entry, Group, Listing
from katr.authoring.gold.names import TheoryNames
from katr.errors import Warn, input_error
from katr.tables.codec import value_id
from katr.tables.forms import DEFECTIVE, EMPTY, MISSING_MARKS, UNKNOWN, FormReader, FormRow, Forms
from katr.tables.layouts import Clues, Layout

if TYPE_CHECKING:
    from katr.tables.reader import TableSource

_NO_FORM = ("!", DEFECTIVE)
_ADVICE = "give --gold-format tsv, unimorph or wide"
_HEADINGS = ("node", "lemma", "path", "features", "tags")
_BETWEEN_VARIANTS = re.compile(r"\s*[,;/~\n]\s*")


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
    files = FormReader(clues, encoding, names.theory.limits, warn).read(source)
    for number, file in enumerate(files):
        entries = _entries(file, names, atoms, Group(number=number))
        yield from _from_paralex(entries, file, names) if file.is_paralex else entries


def _entries(file: Forms, names: TheoryNames, atoms: bool, group: Group) -> Iterator[Entry]:
    is_segmented = file.form_heading == "phon_form" and not atoms
    is_tsv, is_lexc = file.origin == "tsv", file.origin == "lexc"
    for row in file.rows:
        # In a wide table, an empty cell is one that has not been filled in.
        if row.form == UNKNOWN or not (row.form or file.layout):
            continue
        is_tagged = _is_tagged(row, file, names)
        lacks_tags = is_tagged and not row.cell and not names.shows_a_cell_without_tags
        if row.written is None or not row.lexeme or lacks_tags:
            needs = "a lemma, a form and features" if is_tagged else "a node, a path and a form"
            is_list = not any(each.cell or each.form for each in file.rows)
            hint = "for a bare list of words, see `katr analyze --guess`" if is_list else ""
            raise input_error("bad-gold", f"a row needs {needs}", file.name, row.line, hint)
        text = row.form.replace(" ", "") if is_segmented else row.form
        forms = _variants(text) if not file.layout else () if text in _NO_FORM else (text,)
        if not atoms:
            forms = tuple("" if form == EMPTY else form for form in forms)
        listings = (Listing(forms, row.written, is_tsv and not is_tagged),)
        where = file.name, row.line, group if file.layout else Group("", row.line, True)
        yield Entry(row.lexeme, row.cell, is_tagged, listings, (), *where, is_analysis=is_lexc)


def _variants(text: str) -> tuple[str, ...]:
    """The forms in a cell of a wide table: `a`, `a, b`, `a / b` or `{a | b}`."""
    if text in _NO_FORM or text in MISSING_MARKS:
        return ()
    if choice := re.fullmatch(r"\{([^{}]*\|[^{}]*)\}", text):
        return tuple(form.strip() for form in choice[1].split("|"))
    forms = _BETWEEN_VARIANTS.split(text)
    return tuple(forms) if all(forms) else (text,)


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
    labels = column("cells", "cell_id", "path") or labels
    paths = {".".join(map(value_id, path or ("",))): text for text, path in names.shown.items()}
    paths |= {cell: label for cell, label in labels.items() if label and label in names.shown}
    # Two lexemes with one label are homographs, and their forms are not each other's variants.
    groups: dict[str, Group] = {}
    for entry in entries:
        is_node = names.is_node(entry.lexeme)
        group = groups.setdefault(entry.lexeme, Group(number=len(groups), is_one_lexeme=True))
        if is_node and entry.cell in paths:
            yield entry._replace(cell=paths[entry.cell], is_tagged=False, group=group)
        else:
            yield entry._replace(
                lexeme=entry.lexeme if is_node else lemmas.get(entry.lexeme) or entry.lexeme,
                cell=tags.get(entry.cell) or entry.cell.replace(".", ";"),
                is_tagged=True,
                group=group,
            )
