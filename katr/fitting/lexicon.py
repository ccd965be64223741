"""Fitted entries as a lexicon table."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count

from katr.analysis.guessing.entries import Value, WordEntry, by_heading, cell_text
from katr.analysis.guessing.models import WordModels
from katr.compiler.names import has_ascii_capital, has_capital
from katr.theory import Theory
from katr.vm.library import LIBRARY


def row_names(theory: Theory, lemmas: Sequence[str]) -> list[str]:
    """A name for each word's row: its lemma if that is free, or else the lemma and a number."""
    image, atoms = theory.engine.image, set(theory.atoms)
    wishes = [re.sub(r"\A(?=[%#])|[\0-\x1f]", "_", lemma.strip()) or "_" for lemma in lemmas]
    wished = set(wishes)
    taken: set[str] = set()

    def is_free(name: str) -> bool:
        is_like_a_node = has_capital(name) and not has_ascii_capital(name)
        return not (
            name in taken
            or image.find_node(name) is not None
            or (is_like_a_node and name in atoms)
            or name in LIBRARY
            or theory.engine.nodes_named(name)
        )

    names = []
    for name in wishes:
        if not is_free(name):
            numbered = (f"{name}{number}" for number in count(2))
            name = next(other for other in numbered if other not in wished and is_free(other))
        taken.add(name)
        names.append(name)
    return names


def row_values(models: WordModels, entries: Sequence[WordEntry]) -> list[dict[str, str]]:
    """The cells of each entry by heading, usual ones first. A heading says what spaces are."""
    letters, hosts = models.letters, models.fields.hosts
    rows = []
    for entry in entries:
        cells = by_heading(entry.values, models.trials.theory.variables).items()
        rows.append(dict(sorted(cells, key=lambda cell: -len(hosts.get(cell[0], ())))))
    is_katr = models.trials.theory.dialect == "katr"
    kinds: dict[str, str] = {}
    for heading, value in (pair for row in rows for pair in row.items()):
        if not isinstance(value, str) or ("," in value and is_katr):
            kinds[heading] = " (atoms)"
        elif " " in value or ("|" in value and not is_katr):
            kinds.setdefault(heading, " (text)")

    def cell(heading: str, value: Value) -> str:
        if isinstance(value, str) and " " in value and kinds[heading] == " (atoms)":
            return cell_text(letters.like(letters.text(value), ()) or value)
        return cell_text(value)

    return [{h + kinds.get(h, ""): cell(h, value) for h, value in row.items()} for row in rows]


def headings_in_order(rows: Sequence[Mapping[str, str]]) -> list[str]:
    """The fullest first, unless there are sets, whose order settles ties."""
    counts = Counter(heading for row in rows for heading in row)
    has_sets = any(heading.startswith("{") for heading in counts)
    if has_sets:
        return sorted(counts, key=lambda heading: re.sub(r" \((text|atoms)\)\Z", "", heading))
    return [heading for heading, _ in counts.most_common()]
