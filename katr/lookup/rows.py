"""The rows of an index: node, path and form, and then the upper side if those do not spell it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from typing import NamedTuple

from katr.errors import UsageError
from katr.lookup.word_classes import declarations_with, tagged_extras
from katr.results import Path
from katr.runtime.selection import Extras, Selection
from katr.runtime.threads import PerThread
from katr.syntax.queries import parse_path
from katr.tags.tagging import Tagging, upper_tags
from katr.theory import Theory, real_words, row_blocks
from katr.vm._machine import LineWriter, Rows, Source, Style
from katr.vm.lines import Field, Line, swaps_of

MAX_INDEX_SIZE = 2_000_000_000
_SWAPS = swaps_of({"\t": "\\t", "\n": "\\n", "\r": "\\r"})


class Naming(NamedTuple):
    """Cells are named by lemma and tags. What is given here overrides the theory's declarations."""

    citation: Sequence[str] = ()
    tags: Mapping[str, str] | None = None


def generate_rows(theory: Theory, selection: Selection, naming: Naming | None) -> bytes:
    rows = BytesIO()
    for block in _blocks(theory, selection, naming):
        rows.write(block)
        if rows.tell() > MAX_INDEX_SIZE:
            raise UsageError(
                f"the index would pass the limit of {MAX_INDEX_SIZE:,} bytes; "
                "choose fewer cells with --show"
            )
    return rows.getvalue()


def _blocks(theory: Theory, selection: Selection, naming: Naming | None) -> Iterator[memoryview]:
    citations: Sequence[Path] = ()
    if naming is None:
        line, extras = _line(theory, selection.show), Extras(distinct=True)
    else:
        declared = declarations_with(theory, naming.tags, selection.show)
        line = _line_with_lemma(Tagging(declared.tags, naming.tags))
        extras = tagged_extras(declared)
        given = [parse_path(text, theory.dialect) for text in naming.citation]
        citations = given or declared.citations
    writers = PerThread(lambda: LineWriter(line))
    has_lemmas: set[bool] = set()

    def write(rows: Rows) -> memoryview:
        if rows:
            has_lemmas.add(rows.has_lemma)
        return writers.own().write(rows)

    yield from row_blocks(real_words(theory), selection, Style.FORMS, write, citations, extras)
    if naming and naming.citation and has_lemmas == {False}:
        raise UsageError(f"no lexeme has a form for the citation cell {naming.citation[0]!r}")


def _line(theory: Theory, show: str | None) -> Line:
    node = Field(Source.NODE, _SWAPS)
    line = node, "\t", Field(" ".join, _SWAPS), "\t", Field(Source.FORM, _SWAPS)
    dimensions = (each for path in theory.shown_paths(show=show) for each in path.dimensions)
    if all(atom and " " not in atom for dimension in dimensions for atom in dimension.atoms):
        return [*line, "\n"]
    return [*line, "\t", node, Field(lambda path: "".join(upper_tags(path)), _SWAPS), "\n"]


def _line_with_lemma(tagging: Tagging) -> Line:
    """Each path has its lexeme's word class in front."""
    path = Field(lambda path: " ".join(path[1:]), _SWAPS)
    tags = Field(lambda path: "".join(upper_tags(path[1:], tagging, path[0])), _SWAPS)
    node, form, lemma = (Field(each, _SWAPS) for each in (Source.NODE, Source.FORM, Source.LEMMA))
    return [node, "\t", path, "\t", form, "\t", lemma, tags, "\n"]
