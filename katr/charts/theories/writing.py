"""A chart's theory: the shortest that is found, checked on the machine against the chart."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO, NamedTuple

from katr.charts.model import Chart, has_variants
from katr.charts.realization import examples, realize
from katr.charts.theories.cells import feature_cells, named_cells
from katr.charts.theories.checking import Mismatch, checked_entries
from katr.charts.theories.family import families
from katr.charts.theories.gaps import probes, with_gaps_as_classes
from katr.charts.theories.lexicon import check_name, lexicon_directive, lexicon_text
from katr.charts.theories.notation import Notation
from katr.charts.theories.plans import PLANS
from katr.charts.theories.source import Source, not_katr
from katr.errors import InputError, KatrError, UsageError
from katr.files import StrPath, atomic_write
from katr.results import Path
from katr.syntax.tree import Dialect

_JOINERS = str.maketrans("", "", "\u200c\u200d")


class Texts(NamedTuple):
    theory: str
    lexicon: str


def theory_text(chart: Chart, *, feature_paths: bool = True) -> str:
    """A theory with a query for each cell, checked on the machine against the chart's forms.

    Args:
        chart: From `load`, `parse` or `induce`.
        feature_paths: Whether a cell's path is its features, as in `<ind prs 1 sg>`, with tags
            and lemmas declared. If not, it is the cell's name.
    """
    return checked_texts(chart, feature_paths).theory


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
        stream.write(checked_texts(chart, feature_paths).theory.encode())
        return
    check_name(lexicon)
    if file and os.path.realpath(file) == os.path.realpath(lexicon):
        raise UsageError(f"the theory and its lexicon cannot both be {lexicon}")
    with atomic_write(lexicon) as table:
        texts = checked_texts(chart, feature_paths, lexicon, file)
        table.write(texts.lexicon.encode())
        stream.write(texts.theory.encode())
        stream.flush()  # A full disk must stop this before the lexicon is replaced.


def checked_texts(
    chart: Chart, feature_paths: bool, lexicon: str = "", file: str | None = None
) -> Texts:
    for source in _sources(chart, feature_paths):
        try:
            listed, rows = checked_entries(source, lexicon)
        except (InputError, Mismatch) as error:
            cause = error
            continue
        directive = lexicon and lexicon_directive(lexicon, file)
        return Texts(source.text(listed, directive), lexicon and lexicon_text(rows, lexicon))
    raise KatrError(f"the theory would not match {chart.name}: {cause}")


def _sources(chart: Chart, feature_paths: bool) -> Iterator[Source]:
    """The best first."""
    chart, wholes = with_gaps_as_classes(chart)
    lexemes = chart.lexemes or examples(chart, chart.classes)
    chart = replace(chart, lexemes=lexemes + probes(replace(chart, lexemes=lexemes), wholes))
    forms = list(realize(chart, chart.lexemes))
    texts = {form for _, _, form in forms}
    # KATR has no quotes for a letter that cannot be seen. Plain DATR has no choices.
    is_seen = "".join(texts).translate(_JOINERS).isprintable()
    needs_datr = any(map(not_katr, texts)) or not (is_seen or has_variants(chart))
    dialects: list[Dialect] = ["datr"] if needs_datr else ["katr", "datr"]
    for dialect in dialects:
        cells = (feature_cells if feature_paths else named_cells)(chart.columns, dialect)
        for plan in PLANS:
            notation = Notation(chart, cells, dialect, wholes)
            paradigms: list[dict[Path, list[str]]] = [{} for _ in chart.lexemes]
            for lexeme, column, form in forms:
                known = paradigms[lexeme].setdefault(notation.paths[column], [])
                known += [form] * (form not in known)
            hierarchies = list(map(plan, families(notation)))
            yield Source(notation, hierarchies, paradigms, len(lexemes), feature_paths)
