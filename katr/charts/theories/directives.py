"""The directives that say which cells a theory shows, and how they are tagged."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from textwrap import fill

from katr.charts.theories.categories import rank_of
from katr.charts.theories.family import Family
from katr.charts.theories.notation import Notation
from katr.charts.theories.products import category_in, products
from katr.features.tagging import Tagging
from katr.results import Path
from katr.syntax.queries import atom_text

WIDTH = 100
# A variable for a part of a category is named after its members, if they are no more than these.
_MOST_IN_A_NAME = 3


def directive(start: str, words: Iterable[str]) -> str:
    """Empty if there are no words."""
    if not (listed := list(words)):
        return ""
    # Only the spaces between words may break, not those inside an atom.
    text = " ".join(word.replace(" ", "\0") for word in [start, *listed[:-1], f"{listed[-1]} ."])
    lines = fill(
        text, WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    return lines.replace("\0", " ")


def show(paths: Iterable[str]) -> str:
    """In #show alone, `::` parts dimensions even inside a word."""
    return directive("#show", (re.sub("(?<=:):", r"\\:", path) for path in paths))


def variable(name: str, members: Iterable[str], notation: Notation) -> str:
    return directive(f"#vars {name}:", map(notation.speller.member, members))


def shown_products(notation: Notation) -> Iterator[str]:
    """#show, with a variable wherever the cells differ in one feature."""
    names: dict[tuple[Path, int], str] = {}
    shown = []
    found = products(notation.cells.columns)
    longest_first = sorted({atoms: None for each in found for atoms in each}, key=len, reverse=True)
    fullest = {category_in(atoms): atoms for atoms in reversed(longest_first)}
    for product in found:
        words = []
        for place, atoms in enumerate(product):
            # One variable has one value in a path, so a second place needs another.
            key = atoms, product[:place].count(atoms)
            if len(atoms) > 1 and key not in names:
                category = category_in(atoms)
                is_whole = bool(category) and fullest[category] == atoms
                names[key] = notation.variable(category if is_whole else _name(category, atoms))
                yield variable(names[key], atoms, notation)
            words.append(names.get(key) or atom_text(atoms[0], notation.dialect))
        shown.append(f"<{' '.join(words)}>")
    yield show(shown)


def _name(category: str, atoms: Path) -> str:
    if len(atoms) > _MOST_IN_A_NAME or not all(a.isascii() and a.isalnum() for a in atoms):
        return category or "feature"
    return "_".join(atoms if atoms[0][0].isalpha() else (category or "feature", *atoms))


def tags(notation: Notation, families: Sequence[Family]) -> str:
    """The word class, and the atoms whose usual tags are not the chart's."""
    cells = notation.cells
    pairs = [(family.top, cells.word_class) for family in families if cells.word_class]
    usual = Tagging({})
    for atom, tag in sorted(cells.tags.items(), key=lambda pair: rank_of(pair[0])):
        if not usual.has_tags(atom) or usual.unimorph((atom,)) != [tag]:
            pairs.append((atom, tag))

    def text(word: str) -> str:
        return atom_text(word, notation.dialect).replace("=", "\\=").replace("\\\\=", "\\=")

    return directive("#tags", (f"{text(atom)}={tag and text(tag)}" for atom, tag in pairs))
