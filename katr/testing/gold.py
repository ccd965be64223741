"""Gold files, which list the forms that a theory should give.

A table, a Paralex package and GiellaLT's YAML are all read as *entries*: what the file says of one
cell of one lexeme. `katr test` checks the entries, and `katr fit` makes a lexicon of them.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Literal, NamedTuple

from katr.errors import Diagnostic, InputError, Option, UsageError, input_error
from katr.syntax.source import read_source
from katr.tables.asides import MARK_A_NOTE
from katr.tables.codec import tsv_cell, value_id
from katr.tables.forms import (
    DEFECTIVE,
    EMPTY,
    MISSING_MARKS,
    UNKNOWN,
    FormReader,
    FormRow,
    Forms,
    has_unimorph_suffix,
    listed_forms,
)
from katr.tables.frames import AnyTable, table_sources
from katr.tables.layouts import Clues, Layout
from katr.tables.listings import split_analysis
from katr.tables.reader import TableSource, source_name
from katr.testing.names import TheoryNames
from katr.text.encodings import EncodingChoice, Encodings

GoldFormat = Literal["tsv", "unimorph", "wide", "giellalt"]
_LAYOUTS: dict[str | None, Layout] = {"tsv": "katr", "unimorph": "unimorph", "wide": "wide"}
_NO_FORM = ("!", DEFECTIVE)
_GUESS = Option("katr analyze", "for a bare list of words, see `katr analyze --guess`")
_HEADINGS = ("node", "lemma", "path", "features", "tags")


class GoldGroup(NamedTuple):
    """Rows that belong together: a file, a named group in it, or the rows of one lexeme.

    A row of a wide table `is_one_lexeme`, and so are the forms of a Paralex lexeme. Only the row
    has a `line`.
    """

    name: str = ""
    number: int = 0
    is_one_lexeme: bool = False
    line: int = 0


class ListedForms(NamedTuple):
    """A text that was `written` for a cell, and the `forms` that it is read as.

    A theory that gives the very text is right too, be it `!`, `a, b` or a form with padding.
    """

    forms: tuple[str, ...]
    written: str
    is_tsv: bool = False

    def spells(self, form: str) -> bool:
        return self.written == form or (self.is_tsv and self.written == tsv_cell(form))


class GoldEntry(NamedTuple):
    """What a file says of one cell. If it lists and refuses no form, the cell must have none.

    If it `is_tagged`, `lexeme` and `cell` are a lemma and tags; if not, a node and a path. If it
    `is_analysis`, it was written as `a+B+C`: `lexeme` is `a` and `cell` is `+B+C`, though any of
    the three may turn out to be the lemma.
    """

    lexeme: str
    cell: str
    is_tagged: bool
    listings: tuple[ListedForms, ...]
    refused: tuple[str, ...]
    file: str
    line: int
    group: GoldGroup = GoldGroup()
    is_analysis: bool = False

    @property
    def is_negative(self) -> bool:
        """Whether the entry only says what the cell must not have."""
        return not any(listing.forms for listing in self.listings)

    def placed(self, error: UsageError) -> InputError:
        """An error about the entry's cell, with the entry's file and line."""
        where = self.file, self.line
        return input_error("bad-gold", error.message, *where, error.hint, error.option)

    def accepted(self, given: Collection[str] = ()) -> tuple[str, ...]:
        """The listed forms. A text that the theory has `given` is taken as it was written."""
        forms: list[str] = []
        for listing in self.listings:
            forms += [form for form in given if listing.spells(form)] or listing.forms
        return tuple(dict.fromkeys(forms))


class GoldReader:
    """Reads gold files in the terms of one theory, and keeps the `warnings` about them.

    With `atoms`, a table that has both forms and values gives its values. `formless` gets the words
    of wide tables that have no form at all.
    """

    def __init__(
        self, names: TheoryNames, gold_format: GoldFormat | None = None, *, atoms: bool = False
    ) -> None:
        self._names, self._format, self._atoms = names, gold_format, atoms
        self.warnings: list[Diagnostic] = []
        self.formless: list[str] = []

    def read(
        self, tables: AnyTable | Iterable[AnyTable], encoding: EncodingChoice = None
    ) -> list[GoldEntry]:
        sources = table_sources(tables)
        encodings = Encodings.given(encoding).settled(sources)
        entries = []
        for source in sources:
            found = _with_variants_joined(self._file_entries(source, encodings.of(source)))
            if not found:
                raise input_error(
                    "bad-gold", "there are no forms in this file", source_name(source)
                )
            entries += found
        return entries

    def _file_entries(self, source: TableSource, encoding: str | None) -> Iterator[GoldEntry]:
        name, names = source_name(source), self._names
        gold_format = self._format or _format_by_suffix(name)
        if gold_format == "giellalt":
            yield from _giellalt_entries(
                read_source(name, encoding, names.theory.limits).text, name
            )
            return
        layout = _LAYOUTS.get(gold_format)
        preferred = (*_HEADINGS, "value", "atoms") if self._atoms else _HEADINGS
        clues = Clues("--gold-format", "tsv, unimorph or wide", layout, preferred, names=names)
        files = FormReader(clues, encoding, names.theory.limits, self.warnings.append).read(source)
        for number, file in enumerate(files):
            if not file.layout:
                filled = {row.line for row in file.rows if row.form not in ("", UNKNOWN)}
                empty = (row.lexeme for row in file.rows if row.line not in filled)
                self.formless += dict.fromkeys(empty)
            entries = _row_entries(file, names, self._atoms, GoldGroup(number=number))
            yield from _from_paralex(entries, file, names) if file.is_paralex else entries


def _format_by_suffix(name: str) -> GoldFormat | None:
    if has_unimorph_suffix(name):
        return "unimorph"
    return "giellalt" if name.lower().endswith((".yaml", ".yml")) else None


def _with_variants_joined(entries: Iterable[GoldEntry]) -> list[GoldEntry]:
    """The entries, with one for all the rows of a group that are about the same cell."""
    joined: dict[object, GoldEntry] = {}
    for entry in entries:
        key = entry.group, entry.lexeme, entry.cell, not entry.listings, bool(entry.refused)
        if (first := joined.setdefault(key, entry)) is not entry:
            joined[key] = first._replace(
                listings=first.listings + entry.listings, refused=first.refused + entry.refused
            )
    return list(joined.values())


def _row_entries(
    file: Forms, names: TheoryNames, atoms: bool, group: GoldGroup
) -> Iterator[GoldEntry]:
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
            is_list = not any(other.cell or other.form for other in file.rows)
            hint = "" if is_list or row.cell or row.form else MARK_A_NOTE
            option = _GUESS if is_list else None
            raise input_error("bad-gold", f"a row needs {needs}", file.name, row.line, hint, option)
        text = row.form.replace(" ", "") if is_segmented else row.form
        forms: tuple[str, ...] = () if text in _NO_FORM else (text,)
        if not file.layout:
            forms = _variants(row, texts[row.line])
        if not atoms:
            forms = tuple("" if form == EMPTY else form for form in forms)
        listings = (ListedForms(forms, row.written, is_tsv and not is_tagged),)
        own = group if file.layout else group._replace(line=row.line, is_one_lexeme=True)
        where = file.name, row.line, own
        yield GoldEntry(row.lexeme, row.cell, is_tagged, listings, (), *where, is_analysis=is_lexc)


def _variants(row: FormRow, others: list[str]) -> tuple[str, ...]:
    """The forms in a cell of a wide table. `others` are all the texts of its row."""
    is_none = row.form in _NO_FORM or row.form in MISSING_MARKS
    return () if is_none else tuple(listed_forms(row.form, row.lexeme, others))


def _is_tagged(row: FormRow, file: Forms, names: TheoryNames) -> bool:
    """Whether a row names its cell by tags, and not by a path."""
    if file.layout:
        return file.layout.is_tagged
    if names.is_path(row.cell) and not names.is_cell(row.cell):
        return False
    return not (row.cell and names.is_node(row.lexeme) and row.cell in names.shown)


def _from_paralex(
    entries: Iterator[GoldEntry], file: Forms, names: TheoryNames
) -> Iterator[GoldEntry]:
    """The entries with the theory's nodes and paths, or else lemmas and tags, for Paralex's ids."""

    def column(resource: str, key: str, heading: str) -> dict[str, str]:
        return file.package.column(resource, key, heading) if file.package else {}

    lemmas = column("lexemes", "lexeme_id", "label")
    labels, tags = (column("cells", "cell_id", heading) for heading in ("label", "unimorph"))
    labels = column("cells", "cell_id", "path") or labels
    paths = {".".join(map(value_id, path or ("",))): text for text, path in names.shown.items()}
    paths |= {cell: label for cell, label in labels.items() if label and label in names.shown}
    # Two lexemes with one label are homographs, and their forms are not each other's variants.
    groups: dict[str, GoldGroup] = {}
    for entry in entries:
        is_node = names.is_node(entry.lexeme)
        group = groups.setdefault(entry.lexeme, GoldGroup(number=len(groups), is_one_lexeme=True))
        if is_node and entry.cell in paths:
            yield entry._replace(cell=paths[entry.cell], is_tagged=False, group=group)
        else:
            yield entry._replace(
                lexeme=entry.lexeme if is_node else lemmas.get(entry.lexeme) or entry.lexeme,
                cell=tags.get(entry.cell) or entry.cell.replace(".", ";"),
                is_tagged=True,
                group=group,
            )


def _giellalt_entries(text: str, name: str) -> Iterator[GoldEntry]:
    """The entries of GiellaLT's YAML: under `Tests:`, groups of `lemma+Tag+Tag: form`."""
    import yaml

    def refuse(message: str, node: yaml.Node | None = None) -> InputError:
        hint = "under 'Tests:', each group holds lines like 'lemma+Tag+Tag: form'"
        return input_error("bad-gold", message, name, node.start_mark.line + 1 if node else 0, hint)

    def pairs(node: yaml.Node | None, what: str) -> list[tuple[yaml.Node, yaml.Node]]:
        if isinstance(node, yaml.MappingNode):
            return list(node.value)
        if node is None or node.value == "":
            return []
        raise refuse(f"{what} must hold lines of the form 'name: value'", node)

    try:
        # Nodes keep their lines, and leave the forms `no`, `on` and `007` as text.
        document = yaml.compose(re.sub(r"(?m)[ \t]+$", "", text), yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        line = mark.line + 1 if mark else 0
        raise input_error("bad-gold", f"this is not valid YAML: {problem}", name, line) from None
    except RecursionError:
        raise refuse("this YAML is nested too deeply") from None
    sections = [value for key, value in pairs(document, "the file") if key.value == "Tests"]
    if not sections:
        raise refuse("there is no 'Tests:' section")
    # An alias names a group again, and must not multiply the work.
    titles: dict[yaml.Node, str] = {}
    for section in dict.fromkeys(sections):
        for title, tests in pairs(section, "'Tests:'"):
            titles.setdefault(tests, title.value if isinstance(title, yaml.ScalarNode) else "")
    for number, (tests, title_text) in enumerate(titles.items()):
        for key, value in pairs(tests, "a group of tests"):
            items = value.value if isinstance(value, yaml.SequenceNode) else [value]
            if not all(isinstance(item, yaml.ScalarNode) for item in (key, *items)):
                raise refuse("a test needs a form, or a list of forms", key)
            forms = [item.value for item in items if item.value not in ("", "~")]
            line, group = key.start_mark.line + 1, GoldGroup(title_text, number)
            yield _giellalt_entry(key.value, forms, name, line, group)


def _giellalt_entry(
    key: str, forms: list[str], file: str, line: int, group: GoldGroup
) -> GoldEntry:
    """The entry for one line. A `~` refuses the form after it or, before the key, all forms."""
    is_negated = key.startswith("~") and not key.startswith("~+")
    lemma, tags = split_analysis(key[1:] if is_negated else key)
    right = [form for form in forms if not (is_negated or form.startswith("~"))]
    listings = tuple(ListedForms((form,), form) for form in right)
    refused = tuple(form.removeprefix("~") for form in forms if form not in right)
    return GoldEntry(lemma, tags, True, listings, refused, file, line, group, is_analysis=True)
