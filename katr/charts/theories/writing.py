"""A chart's theory is written only after the machine has shown that it gives the chart's forms.

The layouts are tried from the neatest to the safest, first in KATR and then in plain DATR, and the
first one that passes is kept.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from tempfile import TemporaryDirectory
from typing import BinaryIO

import katr
from katr.charts.model import MISSING, Chart, ChartLexeme, has_variants
from katr.charts.realization import examples, realize
from katr.charts.theories.family import families
from katr.charts.theories.hierarchy import PLANS
from katr.charts.theories.notation import TheoryNotation
from katr.charts.theories.paths import feature_cells, named_cells, unique
from katr.charts.theories.source import LexemeEntry, TheorySource, not_katr
from katr.errors import InputError, KatrError, QueryError, UsageError
from katr.files import StrPath, atomic_write
from katr.lexicon.writing import (
    WrittenRow,
    file_text,
    path_heading,
    plain_cell,
    stays_plain,
    table_rows,
)
from katr.results import Path
from katr.syntax.tree import Dialect
from katr.theory import Theory

_JOINERS = str.maketrans("", "", "\u200c\u200d")


def theory_text(chart: Chart, *, feature_paths: bool = True) -> str:
    """A theory with a query for each cell, checked on the machine against the chart's forms.

    Args:
        chart: From `load`, `parse` or `induce`.
        feature_paths: Whether a cell's path is its features, as in `<ind prs 1 sg>`, with tags
            and lemmas declared. If not, it is the cell's name.
    """
    source, listed, _ = _first_that_passes(chart, feature_paths)
    return source.text(listed)


def write_theory(
    chart: Chart, path: StrPath, *, lexicon: StrPath | None = None, feature_paths: bool = True
) -> None:
    """Save a chart's theory, as `katr chart theory` does. If that fails, no file is changed.

    Args:
        chart: From `load`, `parse` or `induce`.
        path: The theory's file.
        lexicon: A .csv or .tsv file for the lexemes, which the theory names with #lexicon.
        feature_paths: As for `theory_text`.
    """
    with atomic_write(path) as stream:
        table = None if lexicon is None else os.fspath(lexicon)
        write_both(chart, stream, os.fspath(path), table, feature_paths)


def write_both(
    chart: Chart, stream: BinaryIO, file: str | None, lexicon: str | None, feature_paths: bool
) -> None:
    """Write the theory to `stream`, which is to become `file`, and the lexicon to its own file."""
    if lexicon is None:
        stream.write(theory_text(chart, feature_paths=feature_paths).encode())
        return
    if not lexicon.lower().endswith((".csv", ".tsv")):
        raise UsageError(f"the lexicon's name must end in .csv or .tsv, which {lexicon} does not")
    if file and os.path.realpath(file) == os.path.realpath(lexicon):
        raise UsageError(f"the theory and its lexicon cannot both be {lexicon}")
    with atomic_write(lexicon) as table:
        source, listed, rows = _first_that_passes(chart, feature_paths, lexicon)
        table.write(_lexicon_text(rows, lexicon).encode())
        stream.write(source.text(listed, _lexicon_directive(lexicon, file)).encode())
        stream.flush()  # A full disk must stop this before the lexicon is replaced.


def _first_that_passes(
    chart: Chart, feature_paths: bool, lexicon: str = ""
) -> tuple[TheorySource, list[LexemeEntry], list[LexemeEntry]]:
    for source in _sources(chart, feature_paths):
        try:
            return source, *_checked_entries(source, lexicon)
        except (InputError, _TheoryMismatch) as error:
            cause = error
    raise KatrError(f"the theory would not match {chart.name}: {cause}")


def _sources(chart: Chart, feature_paths: bool) -> Iterator[TheorySource]:
    """The theories to try, the best first."""
    chart, wholes = _with_gaps_as_classes(chart)
    lexemes = chart.lexemes or examples(chart, chart.classes)
    chart = replace(chart, lexemes=lexemes + _probes(replace(chart, lexemes=lexemes), wholes))
    forms = list(realize(chart, chart.lexemes))
    texts = {form for _, _, form in forms}
    # KATR has no quotes for a letter that cannot be seen. Plain DATR has no choices.
    is_seen = "".join(texts).translate(_JOINERS).isprintable()
    needs_datr = any(map(not_katr, texts)) or not (is_seen or has_variants(chart))
    dialects: list[Dialect] = ["datr"] if needs_datr else ["katr", "datr"]
    for dialect in dialects:
        cells = (feature_cells if feature_paths else named_cells)(chart.columns, dialect)
        for plan in PLANS:
            notation = TheoryNotation(chart, cells, dialect, wholes)
            paradigms: list[dict[Path, list[str]]] = [{} for _ in chart.lexemes]
            for lexeme, column, form in forms:
                known = paradigms[lexeme].setdefault(notation.paths[column], [])
                known += [form] * (form not in known)
            hierarchies = list(map(plan, families(notation)))
            yield TheorySource(notation, hierarchies, paradigms, len(lexemes), feature_paths)


# A theory must give no form where a chart's lexeme has a gap.


def _with_gaps_as_classes(chart: Chart) -> tuple[Chart, dict[str, str]]:
    """The chart with a class of their own for the members of a class that share some gaps.

    With it comes the class that each new one is a part of.
    """
    classes, taken, lexemes = dict(chart.classes), set(chart.classes), []
    partial: dict[tuple[str, frozenset[int]], str] = {}
    for lexeme in chart.lexemes:
        name = lexeme.inflection_class
        if gaps := chart.gaps.get(lexeme.name):
            if (name, gaps) not in partial:
                partial[name, gaps] = unique(f"{name} with gaps", taken)
                row = chart.classes[name]
                cells = tuple(MISSING if at in gaps else cell for at, cell in enumerate(row.cells))
                classes[partial[name, gaps]] = row._replace(cells=cells, keys=())
            name = partial[name, gaps]
        lexemes.append(lexeme._replace(inflection_class=name))
    wholes = {part: name for (name, _), part in partial.items()}
    return replace(chart, classes=classes, lexemes=tuple(lexemes), gaps={}), wholes


def _probes(chart: Chart, wholes: Mapping[str, str]) -> tuple[ChartLexeme, ...]:
    """A lexeme for each class that has none. Where it can, it has the stems of one with gaps."""
    inhabited = {lexeme.inflection_class for lexeme in chart.lexemes}
    stems = {wholes.get(word.inflection_class): word.stems for word in reversed(chart.lexemes)}
    return tuple(
        probe._replace(stems={**probe.stems, **stems.get(probe.inflection_class, {})})
        for probe in examples(chart, (name for name in chart.classes if name not in inhabited))
    )


# A theory is checked by running it on the machine.


class _TheoryMismatch(Exception):
    """A theory does not give the forms of its chart."""


def _checked_entries(
    source: TheorySource, lexicon: str
) -> tuple[list[LexemeEntry], list[LexemeEntry]]:
    """The lexemes for the theory's text, and those for the table `lexicon`, if it is named.

    A lexeme stays in the text if its row would give other forms. That happens where the theory has
    classes of letters: a row's stem is then cut into letters, which a sandhi rule can tell.
    """
    notation, shown = source.notation, range(source.shown)
    helpers = {notation.lexemes[place] for place, _, _ in notation.helpers.values()}
    entries = [source.entry(place, ()) for place in shown]
    in_table = {entry.node for entry in entries if lexicon and _fits_a_table(entry)} - helpers
    probes = [source.entry(place, ()) for place in range(source.shown, len(source.words))]
    unspelled: set[str] = set()
    while True:
        entries = [source.entry(place, unspelled) for place in shown]
        listed = [entry for entry in entries if entry.node not in in_table]
        rows = [entry for entry in entries if entry.node in in_table]
        theory = _compiled(source, [*listed, *probes], rows, lexicon)
        if strays := set(theory.lexemes).difference(notation.lexemes):
            raise _TheoryMismatch(f"it shows {min(strays)} as a lexeme")
        wrong = dict(_differences(source, theory))
        if cause := next((wrong[node] for node in wrong if node not in in_table), None):
            raise _TheoryMismatch(cause)
        misspelled = set(_wrong_lemmas(source, theory)) - unspelled - set(wrong)
        if not wrong and not misspelled:
            return listed, rows
        unspelled |= misspelled
        in_table -= set(wrong)


def _compiled(
    source: TheorySource, listed: Sequence[LexemeEntry], rows: Sequence[LexemeEntry], name: str
) -> Theory:
    text, title = source.text(listed), f"<theory of {source.notation.chart.name}>"
    if not name:
        return katr.compile(text, path=title)
    # The table is read from a file, just as it will be.
    with TemporaryDirectory() as folder:
        file = os.path.join(folder, os.path.basename(name))
        with open(file, "wb") as stream:
            stream.write(_lexicon_text(rows, name).encode())
        return katr.compile(text, path=title, lexicons=file)


def _differences(source: TheorySource, theory: Theory) -> Iterator[tuple[str, str]]:
    """The nodes whose forms are not the chart's, each with the first cell that differs."""
    nodes = set(theory.nodes)
    got: dict[str, dict[Path, list[str]]] = defaultdict(dict)
    present = [word.node for word in source.words if word.node in nodes]
    # A node with no form is a difference like any other, and no cause for a warning.
    for result in theory.generate(present, on_formless=lambda _: None) if present else ():
        got[result.node].setdefault(result.path, []).append(result.form)
    for _, node, _, forms in source.words:
        if forms != (found := got[node]):
            path = next(path for path in (*forms, *found) if forms.get(path) != found.get(path))
            query = f"{node}:{source.notation.path(path)}"
            yield node, f"{query} is {found.get(path, [])} and not {forms.get(path, [])}"


def _wrong_lemmas(source: TheorySource, theory: Theory) -> Iterator[str]:
    """The nodes whose listed lemma comes out changed, as sandhi rules apply to it too."""
    for word in source.words:
        if word.node in source.lemmas.listed:
            try:
                if theory.query(word.node, source.lemma_path).form != word.name:
                    yield word.node
            except QueryError:
                yield word.node


# The lexemes may go in a lexicon table, which the theory names.


def _fits_a_table(entry: LexemeEntry) -> bool:
    """Whether a spreadsheet and the reader of lexicons will both take its texts as they are."""
    return all(stays_plain(text or "") for text in entry.texts.values())


def _lexicon_text(entries: Sequence[LexemeEntry], file: str) -> str:
    """The table of these lexemes, in the format that the file's name asks for."""
    paths = sorted(
        {path for entry in entries for path in entry.texts},
        key=lambda path: (-len(path), len(path[-1]), path),
    )
    rows = [
        WrittenRow(node, parent, {path_heading(path): plain_cell(texts[path]) for path in texts})
        for node, parent, texts in entries
    ]
    return file_text(table_rows(rows, list(map(path_heading, paths))), file, is_plain_text=True)


def _lexicon_directive(file: str, theory_file: str | None) -> str:
    """The #lexicon for a file, which a theory names from its own folder."""
    name = os.path.relpath(
        os.path.realpath(file), os.path.dirname(os.path.realpath(theory_file or "x"))
    )
    name = re.sub(r"[^\w./-]", r"\\\g<0>", name.replace(os.sep, "/"))
    return f"#lexicon {name} ."
