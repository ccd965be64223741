"""Expected forms from a table or a Paralex package, in the terms of one theory."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from katr.errors import Option, Warn, input_error
from katr.tables.asides import MARK_A_NOTE
from katr.tables.codec import value_id
from katr.tables.forms import DEFECTIVE, EMPTY, MISSING_MARKS, UNKNOWN, FormReader, FormRow, Forms
from katr.tables.layouts import Clues, Layout
from katr.tables.variants import listed_forms
from katr.testing.entries import Entry, Group, Listing
from katr.testing.names import TheoryNames

if TYPE_CHECKING:
    from katr.tables.reader import TableSource

_NO_FORM = ("!", DEFECTIVE)
_GUESS = Option("katr analyze", "for a bare list of words, see `katr analyze --guess`")
_HEADINGS = ("node", "lemma", "path", "features", "tags")


def table_entries(
    source: TableSource,
    names: TheoryNames,
    layout: Layout | None,
    atoms: bool,
    encoding: str | None,
    warn: Warn,
    formless: list[str],
) -> Iterator[Entry]:
    """With `atoms`, a file that has both forms and values gives its values.

    The words whose rows have no form at all are added to `formless`.
    """
    preferred = (*_HEADINGS, "value", "atoms") if atoms else _HEADINGS
    clues = Clues("--gold-format", "tsv, unimorph or wide", layout, preferred, names=names)
    files = FormReader(clues, encoding, names.theory.limits, warn).read(source)
    for number, file in enumerate(files):
        if not file.layout:
            filled = {row.line for row in file.rows if row.form not in ("", UNKNOWN)}
            formless += dict.fromkeys(row.lexeme for row in file.rows if row.line not in filled)
        entries = _entries(file, names, atoms, Group(number=number))
        yield from _from_paralex(entries, file, names) if file.is_paralex else entries


def _entries(file: Forms, names: TheoryNames, atoms: bool, group: Group) -> Iterator[Entry]:
    is_segmented = file.form_heading == "phon_form" and not atoms
    is_tsv, is_lexc = file.origin == "tsv", file.origin == "lexc"
    texts: dict[int, list[str]] = defaultdict(list)
    for row in () if file.layout else file.rows:
        texts[row.line] += [row.form] * (row.form not in ("", *_NO_FORM, *MISSING_MARKS))
    for row in file.rows:
        # In a wide table, an empty cell is one that has not been filled in.
        if row.form == UNKNOWN or not (row.form or file.layout):
            continue
        is_tagged = _is_tagged(row, file, names)
        lacks_tags = is_tagged and not row.cell and not names.shows_a_cell_without_tags
        if row.written is None or not row.lexeme or lacks_tags:
            needs = "a lemma, a form and features" if is_tagged else "a node, a path and a form"
            is_list = not any(each.cell or each.form for each in file.rows)
            hint = "" if is_list or row.cell or row.form else MARK_A_NOTE
            option = _GUESS if is_list else None
            raise input_error("bad-gold", f"a row needs {needs}", file.name, row.line, hint, option)
        text = row.form.replace(" ", "") if is_segmented else row.form
        forms: tuple[str, ...] = () if text in _NO_FORM else (text,)
        if not file.layout:
            forms = _variants(row, texts[row.line])
        if not atoms:
            forms = tuple("" if form == EMPTY else form for form in forms)
        listings = (Listing(forms, row.written, is_tsv and not is_tagged),)
        own = group if file.layout else group._replace(line=row.line, is_one_lexeme=True)
        where = file.name, row.line, own
        yield Entry(row.lexeme, row.cell, is_tagged, listings, (), *where, is_analysis=is_lexc)


def _variants(row: FormRow, others: list[str]) -> tuple[str, ...]:
    """The forms in a cell of a wide table. `others` are all the texts of its row."""
    is_none = row.form in _NO_FORM or row.form in MISSING_MARKS
    return () if is_none else tuple(listed_forms(row.form, row.lexeme, others))


def _is_tagged(row: FormRow, file: Forms, names: TheoryNames) -> bool:
    if file.layout:
        return file.layout.is_tagged
    if names.is_path(row.cell) and not names.is_cell(row.cell):
        return False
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
