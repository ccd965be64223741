"""Fitted entries as a lexicon table."""

from __future__ import annotations

from collections.abc import Sequence

from katr.analysis.guessing.entries import WordEntry, by_heading
from katr.analysis.guessing.models import WordModels
from katr.compiler.names import has_ascii_capital, has_capital
from katr.lexicon.writing import Spacing, Value, cell_text, row_names, with_spacing
from katr.theory import Theory
from katr.vm.library import LIBRARY


def entry_names(theory: Theory, lemmas: Sequence[str]) -> list[str]:
    """A name for each lemma that means nothing else in the theory."""
    image, atoms = theory.engine.image, set(theory.atoms)

    def is_taken(name: str) -> bool:
        is_like_a_node = has_capital(name) and not has_ascii_capital(name)
        return (
            image.find_node(name) is not None
            or (is_like_a_node and name in atoms)
            or name in LIBRARY
            or bool(theory.engine.nodes_named(name))
        )

    return row_names(lemmas, is_taken)


def row_values(models: WordModels, entries: Sequence[WordEntry]) -> list[dict[str, str]]:
    """The cells of each entry by heading, usual ones first. A heading says what spaces are."""
    letters, hosts = models.letters, models.fields.hosts
    rows = []
    for entry in entries:
        cells = by_heading(entry.values, models.trials.theory.variables).items()
        rows.append(dict(sorted(cells, key=lambda cell: -len(hosts.get(cell[0], ())))))
    is_katr = models.trials.theory.dialect == "katr"
    spacings: dict[str, Spacing] = {}
    for heading, value in (pair for row in rows for pair in row.items()):
        if not isinstance(value, str) or ("," in value and is_katr):
            spacings[heading] = "atoms"
        elif " " in value or ("|" in value and not is_katr):
            spacings.setdefault(heading, "text")

    def cell(heading: str, value: Value) -> str:
        if isinstance(value, str) and " " in value and spacings[heading] == "atoms":
            return cell_text(letters.like(letters.text(value), ()) or value)
        return cell_text(value)

    return [
        {
            with_spacing(heading, spacings.get(heading)): cell(heading, value)
            for heading, value in row.items()
        }
        for row in rows
    ]
