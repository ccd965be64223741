"""Reading files of expected forms: katr's own rows, UniMorph triples and GiellaLT tests."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

from katr.errors import Diagnostic, InputError, input_error
from katr.files import StrPath
from katr.syntax.source import read_source
from katr.tables.reader import read_rows
from katr.tables.rows import Row

if TYPE_CHECKING:
    from katr.theory import Theory

GoldFormat = Literal["tsv", "unimorph", "giellalt"]
_LEXEME_COLUMNS = ("node", "lemma", "lexeme")
_CELL_COLUMNS = ("path", "features", "tags", "cell")
_NO_FORM = "!"
_SAMPLE_ROWS = 200


class Entry(NamedTuple):
    """What a file says of one cell. With no `accepted` or `refused` forms, it must have none.

    If it `is_tagged`, `lexeme` and `cell` are a lemma and tags; if not, a node and a path.
    """

    lexeme: str
    cell: str
    is_tagged: bool
    accepted: tuple[str, ...]
    refused: tuple[str, ...]
    file: str
    line: int


def read_gold(
    path: StrPath,
    theory: Theory,
    gold_format: GoldFormat | None,
    encoding: str | None,
    warn: Callable[[Diagnostic], None],
) -> list[Entry]:
    """A file's entries, one for each cell: rows for the same cell are variants."""
    name = os.fspath(path)
    if gold_format == "giellalt" or (not gold_format and name.lower().endswith((".yaml", ".yml"))):
        source = read_source(path, encoding=encoding, limits=theory.limits, warn=warn)
        entries = _giellalt_entries(source.text, name)
    else:
        rows = read_rows(path, encoding=encoding, limits=theory.limits, warn=warn)
        entries = _table_entries(rows, name, theory, gold_format)
    merged: dict[tuple[str, str], Entry] = {}
    for entry in entries:
        if (first := merged.setdefault((entry.lexeme, entry.cell), entry)) is not entry:
            merged[entry.lexeme, entry.cell] = first._replace(
                accepted=tuple(dict.fromkeys(first.accepted + entry.accepted)),
                refused=first.refused + entry.refused,
            )
    if not merged:
        raise input_error("bad-gold", "there are no forms in this file", name)
    return list(merged.values())


def _table_entries(
    rows: list[Row], name: str, theory: Theory, gold_format: GoldFormat | None
) -> Iterator[Entry]:
    rows = [row for row in rows if not row.cells[0].startswith(("#", "%"))]
    titles = next((at for at, row in enumerate(rows) if any(row.cells[1:])), 0)
    rows, columns = rows[titles:], None
    for at, row in enumerate(rows[:10]):
        if columns := _named_columns(row):
            is_tagged = "path" not in map(str.casefold, row.cells)
            rows = rows[at + 1 :]
            break
    else:
        is_tagged = _looks_tagged(rows[:_SAMPLE_ROWS], theory)
    if gold_format:
        is_tagged = gold_format == "unimorph"
    columns = columns or ((0, 2, 1) if is_tagged else (0, 1, 2))
    # A row may leave off an empty form, but nothing else.
    needed = max(columns[:2]) + 1
    for row in rows:
        cells = (*row.cells, *[""] * max(columns))
        lexeme, cell, form = (cells[column] for column in columns)
        if len(row.cells) < needed or not lexeme or (is_tagged and not cell):
            layout = "a lemma, a form and features" if is_tagged else "a node, a path and a form"
            raise input_error("bad-gold", f"a row needs {layout}", name, row.number)
        yield Entry(lexeme, cell, is_tagged, (form,) * (form != _NO_FORM), (), name, row.number)


def _named_columns(row: Row) -> tuple[int, int, int] | None:
    """The places of the lexeme, the cell and the form, if `row` is a header."""
    names = [cell.casefold() for cell in row.cells]
    lexeme, cell, form = (
        next((names.index(name) for name in choices if name in names), None)
        for choices in (_LEXEME_COLUMNS, _CELL_COLUMNS, ("form", "value", "atoms"))
    )
    return None if lexeme is None or cell is None or form is None else (lexeme, cell, form)


def _looks_tagged(rows: list[Row], theory: Theory) -> bool:
    """Whether the third column reads more like features than the second does like paths."""
    atoms = set(theory.atoms)
    for shown in theory.shown_paths():
        atoms.update(atom for dimension in shown.dimensions for atom in dimension.atoms)
    triples = [row.cells[:3] for row in rows if len(row.cells) > 2]
    paths = sum(node in theory and atoms.issuperset(path.split()) for node, path, _ in triples)
    tags = sum(";" in last or last.isupper() or last in atoms for _, _, last in triples)
    return tags > paths


def _giellalt_entries(text: str, name: str) -> Iterator[Entry]:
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
    groups = dict.fromkeys(group for each in set(sections) for _, group in pairs(each, "'Tests:'"))
    for group in groups:
        for key, value in pairs(group, "a group of tests"):
            items = value.value if isinstance(value, yaml.SequenceNode) else [value]
            if not all(isinstance(item, yaml.ScalarNode) for item in (key, *items)):
                raise refuse("a test needs a form, or a list of forms", key)
            forms = [item.value for item in items if item.value not in ("", "~")]
            lemma, _, tags = key.value.partition("+")
            accepted = tuple(form for form in forms if not form.startswith("~"))
            refused = tuple(form[1:] for form in forms if form.startswith("~"))
            yield Entry(lemma, tags, True, accepted, refused, name, key.start_mark.line + 1)
