"""The four tables of a Paralex package."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

from katr.features.tags import paralex_class
from katr.formats.annotation import Annotation
from katr.formats.paralex_cells import CellNames
from katr.formats.records import csv_field
from katr.results import Path
from katr.tables.codec import csv_line, path_cell
from katr.vm._machine import LineWriter, Source
from katr.vm.lines import Field

if TYPE_CHECKING:
    from katr.formats.request import Request

DEFECTIVE = "#DEF#"


class Table(NamedTuple):
    name: str
    columns: tuple[str, ...]
    lines: Iterable[bytes | memoryview]


class Tables:
    """Each table depends on the lines of those before it, so they must be written in turn."""

    def __init__(self, request: Request) -> None:
        self._annotation = Annotation(request, DEFECTIVE)
        self._request, self._tagging = self._annotation.request, self._annotation.tagging
        self._declared = request.theory.engine.declarations
        self._names = CellNames(self._tagging)
        self._word_classes: dict[Path, set[str]] = {}
        self._has_pos = any(map(paralex_class, self._annotation.word_classes))
        self._lexeme_lines: list[bytes] = []

    def __iter__(self) -> Iterator[Table]:
        yield Table("forms", ("form_id", "lexeme", "cell", "orth_form"), self._form_lines())
        yield self._lexemes()
        has_tags = any(self._tagging.has_tags(atom) for path in self._word_classes for atom in path)
        yield self._cells(has_tags)
        yield self._values(has_tags)
        self._annotation.warn()
        for warning in self._names.warnings():
            self._request.warn(warning)

    def parts_of_speech(self) -> list[str]:
        word_classes = set().union(*self._word_classes.values())
        return sorted(set(map(paralex_class, word_classes)) - {""})

    def _form_lines(self) -> Iterator[memoryview]:
        sources = Source.NUMBER, Source.NODE, self._cell_name, Source.FORM
        number, node, cell, form = (csv_field(Field(source)) for source in sources)
        # Ids depend on all the rows before, so one thread writes lines as the others find forms.
        forms = LineWriter(["f", number, ",", node, ",", cell, ",", form, "\n"])
        line: list[str | Field] = [node, ",", csv_field(Field(Source.LEMMA))]
        if self._has_pos:
            line += [",", Field(lambda path: paralex_class(path[0]))]
        # A gloss is added later, by the node's name. No text can have a NUL in it.
        line += ["\n"] if self._declared.gloss is None else ["\0", Field(Source.NODE), "\0"]
        lexemes = LineWriter(line, once_for_a_node=True)
        for rows in self._request.blocks(forms.style, lambda rows: rows):
            self._lexeme_lines.append(bytes(lexemes.write(rows)))
            yield forms.write(rows)

    def _cell_name(self, path: Path) -> str:
        self._word_classes.setdefault(path[1:], set()).add(path[0])
        return self._names.name(path[1:])

    def _lexemes(self) -> Table:
        columns = ("lexeme_id", "label", "POS") if self._has_pos else ("lexeme_id", "label")
        lines = b"".join(self._lexeme_lines)
        if self._declared.gloss is None:
            return Table("lexemes", columns, [lines])

        headwords = self._request.theory.engine.headwords(
            on_error=self._request.selection["on_error"]
        )
        parts = lines.decode().split("\0")
        glossed = (
            start + csv_line(["", headwords.of(node).gloss])
            for start, node in zip(parts[::2], parts[1::2], strict=False)
        )
        return Table("lexemes", (*columns, "gloss"), ["".join(glossed).encode()])

    def _cells(self, has_tags: bool) -> Table:
        paths = self._names.cells.values()
        columns = {"cell_id": list(self._names.cells), "label": list(map(path_cell, paths))}
        if has_tags:
            columns["unimorph"] = list(map(self._features, paths))
        if self._declared.labels:
            columns |= {"label": _labelled(paths, self._declared.labels), "path": columns["label"]}
        return _table("cells", columns)

    def _features(self, path: Path) -> str:
        """A cell that nouns and adjectives share has neither's tag."""
        word_class, *others = self._word_classes[path]
        return self._annotation.features(("" if others else word_class, *path))

    def _values(self, has_tags: bool) -> Table:
        shown = self._request.theory.shown_paths(show=self._request.selection.get("show"))
        variables = (each for path in shown for each in path.dimensions)
        named = {atom: name for name, atoms in variables if name for atom in atoms}
        feature_of = {part: named[atom] for atom in named for part in self._names.parts(atom)}
        values, labels = self._names.values, self._declared.labels
        columns = {
            "value_id": list(values),
            "label": [labels.get((atom,)) or atom or id for id, atom in values.items()],
            "feature": [feature_of.get(atom, "other") for atom in values.values()],
        }
        if has_tags:
            columns["unimorph"] = list(map(self._tags, values.values()))
        return _table("features-values", columns)

    def _tags(self, atom: str) -> str:
        return ";".join(self._tagging.unimorph((atom,))) if self._tagging.has_tags(atom) else ""


def _table(name: str, columns: Mapping[str, list[str]]) -> Table:
    rows = zip(*columns.values(), strict=True)
    return Table(name, tuple(columns), ["".join(map(csv_line, rows)).encode()])


def _labelled(paths: Iterable[Path], declared: Mapping[Path, str]) -> list[str]:
    """Each path as it would be in the title of a paradigm's table."""
    from katr.runtime.labels import Labels

    labels = Labels(declared)
    return [" ".join(labels.title_of(path)) for path in paths]
