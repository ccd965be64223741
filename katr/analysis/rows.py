"""The rows of an index: node, path and form, and then the upper side if those do not spell it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from typing import NamedTuple

from katr.errors import Option, UsageError
from katr.features.tagging import Tagging, upper_tags
from katr.runtime.lexemes import empty_citation_error
from katr.runtime.selection import Extras, Selection
from katr.syntax.queries import parse_path
from katr.tables.codec import TSV_ESCAPES
from katr.theory import Theory
from katr.vm._machine import Source
from katr.vm.lines import Field, Line, swaps_of

MAX_INDEX_SIZE = 2_000_000_000
_SWAPS = swaps_of(TSV_ESCAPES)


class Naming(NamedTuple):
    """Cells are named by lemma and tags. What is given here overrides the theory's declarations."""

    citation: Sequence[str] = ()
    tags: Mapping[str, str] | None = None


def generate_rows(theory: Theory, selection: Selection, naming: Naming | None) -> bytes:
    theory, rows = Theory.of(theory.engine.with_real_words()), BytesIO()
    blocks = (
        _named_blocks(theory, selection, naming) if naming else _plain_blocks(theory, selection)
    )
    for block in blocks:
        rows.write(block)
        if rows.tell() > MAX_INDEX_SIZE:
            raise UsageError(
                f"the index would pass the limit of {MAX_INDEX_SIZE:,} bytes",
                option=Option("--show", "choose fewer cells with --show"),
            )
    return rows.getvalue()


def _plain_blocks(theory: Theory, selection: Selection) -> Iterator[memoryview]:
    shown = theory.shown_paths(show=selection.show)
    node = Field(Source.NODE, _SWAPS)
    line: list[str | Field] = [
        node,
        "\t",
        Field(" ".join, _SWAPS),
        "\t",
        Field(Source.FORM, _SWAPS),
    ]
    atoms = (atom for path in shown for dimension in path.dimensions for atom in dimension.atoms)
    if not all(atom and " " not in atom for atom in atoms):
        line += ["\t", node, Field(lambda path: "".join(upper_tags(path)), _SWAPS)]
    return theory.engine.line_blocks(selection, [*line, "\n"], (), Extras(distinct=True))


def _named_blocks(theory: Theory, selection: Selection, naming: Naming) -> Iterator[memoryview]:
    declared = theory.engine.declarations
    classes = theory.engine.word_classes(naming.tags, selection.show)
    line = _line_with_lemma(Tagging(declared.tags, naming.tags))
    given = [parse_path(text, theory.dialect) for text in naming.citation]

    def refuse() -> None:
        if given:
            raise empty_citation_error(naming.citation[0])

    citations = given or declared.citations
    return theory.engine.line_blocks(selection, line, citations, classes.extras(), refuse)


def _line_with_lemma(tagging: Tagging) -> Line:
    """Each path has its lexeme's word class in front."""
    path = Field(lambda path: " ".join(path[1:]), _SWAPS)
    tags = Field(lambda path: "".join(upper_tags(path[1:], tagging, path[0])), _SWAPS)
    node, form, lemma = (Field(each, _SWAPS) for each in (Source.NODE, Source.FORM, Source.LEMMA))
    return [node, "\t", path, "\t", form, "\t", lemma, tags, "\n"]
